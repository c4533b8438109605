//! The evidence of a flag on a group: its graph, its timeline and its texts.

use ludus_engine::malice::{FindingView, FlagDetail, FlaggedAccount};
use ludus_rules::forum::Pattern;
use ludus_rules::offices::Ground;
use ludus_rules::wording::{count, list};
use maud::{Markup, html};

use super::components::{date, excerpt, field, moment, reputed, thread_link, tool};
use super::visit::Visit;
use super::{plots, sanctioning};

/// More would be a blot.
const MOST_DRAWN: usize = 40;

pub(super) fn show(visit: &Visit, detail: &FlagDetail, finding: &FindingView) -> Markup {
    let accounts: Vec<_> = finding.accounts.iter().filter(|account| !account.cleared).collect();
    html! {
        div.sides { (graph(finding, &accounts)) (timeline(finding, &accounts)) }
        @for account in &finding.accounts {
            @if let Some(appeal) = &account.appeal {
                section.card {
                    h2 {
                        "The answer of account " (account.number)
                        @if account.cleared { ", which is cleared" }
                    }
                    p.words { (appeal) }
                }
            }
        }
        (texts(visit, finding))
        (sanction(visit, detail, finding, &accounts))
        @if detail.can_dismiss {
            (tool(
                "Clear one account",
                &format!("/flags/{}/dismiss", detail.flag.id),
                "Clear it",
                &html! { (field("account", "Its number")) (field("reason", "Why; they are told")) },
            ))
        }
    }
}

/// One act against all of its accounts.
fn sanction(
    visit: &Visit,
    detail: &FlagDetail,
    finding: &FindingView,
    accounts: &[&FlaggedAccount],
) -> Markup {
    let handles: Vec<_> = accounts.iter().filter_map(|account| account.handle.as_deref()).collect();
    let is_theirs_to_act_on = detail.can_dismiss && handles.len() == accounts.len();
    if !is_theirs_to_act_on {
        return html! {};
    }
    let ground = if detail.flag.pattern == Some(Pattern::Sockpuppets) {
        Ground::Sockpuppetry
    } else {
        Ground::Brigading
    };
    let handles = handles.join(", ");
    let flag = detail.flag.id.to_string();
    let filled = [("handle", &*handles), ("ground", ground.as_str()), ("flag", &flag)];
    sanctioning::form(visit, &finding.domain, "Sanction these accounts", &filled)
}

fn graph(finding: &FindingView, accounts: &[&FlaggedAccount]) -> Markup {
    let drawn: Vec<_> = accounts.iter().take(MOST_DRAWN).map(|account| account.number).collect();
    let occasions_shared = |one, other| {
        let shared = finding.timeline.iter().filter(|occasion| {
            let took_part = |wanted| occasion.texts.iter().any(|(number, _)| *number == wanted);
            took_part(one) && took_part(other)
        });
        shared.count()
    };
    html! {
        section.card #graph {
            h2 { "Who acted with whom" }
            (plots::ring(&drawn, occasions_shared))
            @if !finding.sites.is_empty() { p { "They amplify " (list(&finding.sites)) "." } }
        }
    }
}

fn timeline(finding: &FindingView, accounts: &[&FlaggedAccount]) -> Markup {
    let texts = || finding.timeline.iter().flat_map(|occasion| &occasion.texts);
    let first = texts().map(|(_, text)| text.at).min().unwrap_or_default();
    let last = texts().map(|(_, text)| text.at).max().unwrap_or_default();
    let span = (last.0 - first.0).max(1) as f64;
    let ticks = |account: u32| {
        let theirs = texts().filter(|(number, _)| *number == account);
        plots::ticks(theirs.map(|(_, text)| (text.at.0 - first.0) as f64 / span))
    };
    html! {
        section.card #timeline {
            h2 { "When" }
            table.bars.ink-0 {
                @for account in accounts {
                    tr { th.anywhere scope="row" { (name(account)) } td { (ticks(account.number)) } }
                }
                tr { td {} td { small.toolbar { (date(first)) (date(last)) } } }
            }
        }
    }
}

fn name(account: &FlaggedAccount) -> Markup {
    html! {
        @match &account.handle {
            Some(handle) => { (account.number) ". " (reputed(handle)) },
            None => { "Account " (account.number) },
        }
    }
}

fn texts(visit: &Visit, finding: &FindingView) -> Markup {
    html! {
        section.card #texts {
            h2 { "What they wrote" }
            @for (index, occasion) in finding.timeline.iter().enumerate() {
                details open[index == 0] {
                    summary {
                        @if let Some((_, text)) = occasion.texts.first() {
                            (moment(text.at)) " · " (count(occasion.texts.len(), "text")) " in "
                            (text.community)
                        }
                    }
                    @for (number, text) in &occasion.texts {
                        (excerpt(&html! {
                            strong { "Account " (number) } " · "
                            @if let Some(handle) = text.author.as_ref().filter(|_| visit.viewer.reads_texts) {
                                (super::texts::author(handle)) " · "
                                a href=(thread_link(&text.id.to_string())) { "in its thread" } " · "
                            }
                        }, text))
                    }
                }
            }
        }
    }
}
