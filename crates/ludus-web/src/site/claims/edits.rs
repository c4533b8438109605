//! The log of edits, and one edit with its diff.

use ludus_engine::claims::{Change, DecideEdit, EditSummary, ListEdits, ShowEdit};
use ludus_rules::claims::EditStatus;
use maud::{Markup, html};

use super::{badge, feed_link, rows};
use crate::site::components::{date, empty, filters, heading, next_page, person, words};
use crate::site::forms;
use crate::site::visit::{Reply, Visit};

pub(super) fn byline(edit: &EditSummary) -> Markup {
    html! {
        @match &edit.proposer {
            Some(proposer) => (person(proposer)),
            None => "Members' flags",
        }
        " · " (date(edit.proposed_at))
    }
}

pub(super) fn list(visit: &Visit) -> Reply {
    let query = visit.operation::<ListEdits>()?;
    let page = visit.run(&query)?;
    let by_status = EditStatus::ALL.iter().map(|status| {
        (format!("/edits?status={status}"), words(status.as_str()), query.status == Some(*status))
    });
    visit.page("Edits", &html! {
        (heading(
            "Edits",
            "Contributors propose. Curators and editors decide, give their reasons, and can be appealed.",
        ))
        (filters([("/edits".into(), "All".into(), query.status.is_none())].into_iter().chain(by_status)))
        @if page.items.is_empty() {
            (empty("No edits", "A contributor proposes one from a claim's page."))
        } @else {
            ul.card.rows {
                @for edit in &page.items {
                    li {
                        div {
                            a.title href={ "/edits/" (edit.id) } {
                                span.muted { "#" (edit.id) } " " (edit.title)
                            }
                            p.remark.clipped { (edit.reason) }
                            small { (byline(edit)) }
                        }
                        (badge(edit.status.as_str()))
                    }
                }
            }
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

pub(super) fn show(visit: &Visit) -> Reply {
    let view = visit.ask::<ShowEdit>()?;
    let edit = &view.summary;
    let id = view.summary.id.to_string();
    visit.page(&format!("Edit {id}"), &html! {
        header.heading {
            p.eyebrow {
                a.plain href=(feed_link(&view.domain)) { (view.domain) } "Edit " (id)
                span #status { (badge(edit.status.as_str())) }
            }
            h1 { (edit.title) }
            p.lead { (byline(edit)) }
        }
        section.card.notes { h2 { "The reason" } p.words { (edit.reason) } }
        @if !view.diff.is_empty() {
            section.card.notes #diff {
                h2 { "The change" }
                p.words {
                    @for (change, text) in &view.diff {
                        @match change {
                            Change::Kept => (text),
                            Change::Removed => del { (text) },
                            Change::Added => ins { (text) },
                        }
                    }
                }
                @if let Some(page) = view.page {
                    p {
                        a href={ "/events/" (page) "?revision=" (id) } {
                            "Read the page as this revision has it"
                        }
                    }
                }
            }
        }
        @if !view.claims.is_empty() { (rows(&view.claims)) }
        @if let Some(((who, rationale), act)) = view.decision.as_ref().zip(edit.act) {
            section.card.standing {
                p {
                    "Decided by " (person(who)) ". " a href={ "/acts/" (act) } { "See the act, or appeal it" }
                }
                p.words { (rationale) }
                @if view.lowered_contradiction { p { "It lowered the domain's contradiction." } }
            }
        }
        div.sides {
            @for decision in &view.you_can {
                div class=(decision) {
                    (forms::folded::<DecideEdit>(
                        &format!("{} it", words(decision.as_str())),
                        &[("id", &id), ("decision", decision.as_str())],
                    ))
                }
            }
        }
    })
}
