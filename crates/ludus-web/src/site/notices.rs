//! The page behind a private link, for someone who never joined and knows nothing of Ludus.

use ludus_engine::offices::{AnswerNotice, Notice, ShowNotice};
use maud::{Markup, html};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::acts::hearing;
use super::components::{moment, text_area};
use super::forms::Forms;
use super::texts;
use super::visit::{Reply, Visit, back, page};
use crate::request::Routes;

pub(super) fn routes() -> Routes {
    Routes::new().route("/notices/{link}", page(show)).form::<AnswerNotice>(back)
}

fn show(visit: &Visit) -> Reply {
    let asked = visit.operation::<ShowNotice>()?;
    let notice = visit.run(&asked)?;
    visit.page("A decision about you", &html! {
        header.heading {
            p.eyebrow { "A decision about you" }
            h1 { (notice.title) }
            p.lead { "This page is private. You need no account to read it or to appeal, so keep its link." }
        }
        section.card.standing #state {
            @if let Some(term) = &notice.term { p { strong { (term.title) ": " } (term.meaning) } }
            @match (notice.state.as_str(), notice.until) {
                ("in force", Some(until)) => p { "It is in force until " (moment(until)) " UTC." },
                ("in force", None) => p { "It is in force, and has no end date." },
                ("proposed", Some(until)) => p { "It has not begun. If it does, it lasts until " (moment(until)) " UTC." },
                ("overturned", _) => p { "It was overturned, and counts for nothing against you." },
                _ => p { "It is not in force." },
            }
            @if let Some(next) = &notice.next { p { (next) } }
        }
        section.card.notes {
            h2 { "The reason" }
            p.words { (notice.reason) }
            @if !notice.evidence.is_empty() { h3 { "What it is about" } }
            @for text in &notice.evidence { (texts::quoted(text, false)) }
        }
        (hearing(&notice.reviews, &notice.answers))
        (form(&asked.link, &notice))
    })
}

fn form(link: &str, notice: &Notice) -> Markup {
    let (title, help) = match notice.you_can.as_deref() {
        None => return html! {},
        Some("answer") => (
            "Answer",
            "The moderators read it before the suspension begins. You can still appeal afterwards.",
        ),
        Some("addition") => {
            ("Add to the appeal", "An appeal is under way. Those who hear it will read this too.")
        }
        Some(_) => (
            "Appeal",
            "At least two people who had no part in the decision will read it. It is not published.",
        ),
    };
    let here = format!("/notices/{}", utf8_percent_encode(link, NON_ALPHANUMERIC));
    let query = form_urlencoded::Serializer::new(String::new())
        .append_pair(super::visit::RETURN_TO, &here)
        .finish();
    html! {
        form.card.call.stack #answer_notice method="post" action={ (here) "/statements?" (query) } {
            h2 { (title) }
            (text_area("statement", "Your side of it", help))
            div { button.primary { (title) } }
            small {
                "Whoever sent you this link could use it too. So nothing that is sent here uses up your right to appeal: "
                "if an appeal above is not yours, say so, and send your own."
            }
        }
    }
}
