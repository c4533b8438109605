//! Where the operator corrects credit: by joining one person's accounts, and by having old commits weighed again.

use ludus_engine::people::{DismissLink, LinkAccount, SuggestLinks, SuggestedLink, mailmap};
use ludus_engine::rewards::{Reweigh, Reweighing};
use ludus_rules::Amount;
use maud::{Markup, html};

use super::components::{empty, heading};
use super::forms;
use super::views::{named, tabs};
use super::visit::{Reply, Visit};

const SHOWN: usize = 100;

pub(super) fn links(visit: &Visit) -> Reply {
    let suggestions = visit.run(&SuggestLinks {})?;
    visit.page("Same person?", &html! {
        (heading(
            "Same person?",
            "Git accounts that look like one person's, the best placed first. Nothing is linked until you accept it, \
             and a link can be undone.",
        ))
        (tabs(visit, "/links"))
        @if suggestions.is_empty() {
            (empty("No two accounts look like one person's", "`ludus members link` joins any two that you know of."))
        } @else {
            details.card.tool {
                summary { "As lines for .mailmap, which git uses too" }
                textarea readonly rows="16" aria-label="The suggestions as .mailmap lines" { (mailmap(&suggestions)) }
            }
            ul.card.rows.links { @for link in suggestions.iter().take(SHOWN) { (suggestion(link)) } }
            @if suggestions.len() > SHOWN {
                p.muted { (suggestions.len() - SHOWN) " more appear as you deal with these." }
            }
        }
    })
}

fn suggestion(link: &SuggestedLink) -> Markup {
    let account = |handle: &str, name: &str, xp: Amount| {
        html! { p { (named(handle, name)) " " span.muted { (handle) ", " (xp.brief()) " XP" } } }
    };
    let reason = format!("The operator accepted a suggestion. {}", link.reasons.join(" "));
    html! {
        li {
            div {
                (account(&link.a, &link.a_name, link.a_xp))
                (account(&link.b, &link.b_name, link.b_xp))
                small { span.badge { (format!("{:.2}", link.score)) } " " (link.reasons.join(" ")) }
            }
            div.inline {
                (forms::button::<LinkAccount>("Accept", &[("account", &link.b), ("handle", &link.a), ("reason", &reason)]))
                (forms::button::<DismissLink>("Dismiss", &[("a", &link.a), ("b", &link.b)]))
            }
        }
    }
}

/// For the operator's standings.
pub(super) fn offer_to_reweigh() -> Markup {
    html! {
        details.card.tool {
            summary { "Weigh all commits again" }
            p {
                "A newer Ludus or a new line in .gitattributes may weigh old commits differently. "
                "You see what would change before anything does."
            }
            (forms::button::<Reweigh>("Preview the corrections", &[]))
        }
    }
}

pub(super) fn reweighed(visit: &Visit, reweighing: Reweighing) -> Reply {
    let title =
        if reweighing.applied { "Rewards are corrected" } else { "A preview of the corrections" };
    visit.page(title, &html! {
        (heading(title, &reweighing.summary()))
        @for warning in &reweighing.warnings { p.card.standing { (warning) } }
        @if !reweighing.applied {
            div.toolbar {
                p { "Nothing has changed yet. Each difference would be a new entry, and members would be told." }
                (forms::button::<Reweigh>("Book the corrections", &[("apply", "true")]))
            }
        }
        @if !reweighing.people.is_empty() {
            table.card.board {
                thead { tr { th { "Name" } th.number { "XP before" } th.number { "XP after" } } }
                tbody {
                    @for person in &reweighing.people {
                        tr {
                            td { bdi { (person.name) } small.account { (person.handle) } }
                            td.number { (person.xp_before) }
                            td.number { strong { (person.xp_after) } }
                        }
                    }
                }
            }
        }
    })
}
