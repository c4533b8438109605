//! The ledger: searching it, and one entry with its proof.

use ludus_engine::community::Role;
use ludus_engine::ledger::{LedgerRow, ShowCheckpoint, ShowEntry, ShowLedger, ShowReceipt};
use ludus_ledger::{ActorKind, Receipt, fields};
use ludus_rules::wording::{grouped, list as listed};
use maud::{Markup, html};

use super::components::{empty, heading, moment, next_page, person, text_area, words};
use super::visit::{Reply, Visit};

/// Offered in the filter. Any other code can be typed.
const REASONS: [&str; 12] = [
    "dispute_filed",
    "vote_closed",
    "penalty_imposed",
    "penalty_lifted",
    "dispute_ended",
    "granted",
    "grant_ended",
    "policy_applied",
    "imported",
    "build_attested",
    "names_opened",
    "content_erased",
];

pub(super) fn list(visit: &Visit) -> Reply {
    let query = visit.operation::<ShowLedger>()?;
    let page = visit.run(&query)?;
    let head = visit.run(&ShowCheckpoint {})?;
    visit.page("Ledger", &html! {
        (heading(
            "Ledger",
            "Every decision and every act of the operator, in a signed log that anyone can check.",
        ))
        section.card.standing {
            p {
                "The " a href="/ledger/checkpoint" { "checkpoint" } " signs "
                (grouped(head.size.cast_signed())) " entries with " a href="/ledger/key" { "this key" }
                ". You need no account to check them all:"
            }
            p { code { "ludus --server " (visit.viewer.url) " verify" } }
        }
        (filters(&query))
        @if page.items.is_empty() {
            (empty("No entry fits", "A search finds only what you may read."))
        } @else {
            (rows(&page.items))
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

pub(super) fn rows(entries: &[LedgerRow]) -> Markup {
    html! {
        ul.card.rows {
            @for row in entries {
                li {
                    div {
                        a.title href={ "/ledger/entries/" (row.position) } {
                            span.muted { "#" (row.position) } " " (words(&row.reason_code))
                        }
                        small { (parties(row)) " · " (moment(row.at)) }
                    }
                    @if !row.erased.is_empty() {
                        span.badge.status-guilty { "Partly erased" }
                    } @else if !row.private.is_empty() {
                        span.badge { "Private" }
                    }
                }
            }
        }
    }
}

fn filters(query: &ShowLedger) -> Markup {
    let field = |label: &str, name: &str, kind: &str, value: &Option<String>| {
        html! {
            label.field {
                span { (label) }
                input type=(kind) name=(name) value=[value] list=[(name == "reason").then_some("reasons")];
            }
        }
    };
    let narrowed = [&query.reason, &query.evidence, &query.person, &query.since, &query.until]
        .iter()
        .any(|filter| filter.is_some());
    html! {
        form.card.stack method="get" action="/ledger" role="search" {
            div.inline { (field("Search", "search", "search", &query.search)) button.primary { "Find" } }
            details.guarded open[narrowed || query.actor.is_some()] {
                summary { "Filters" }
                div.grid {
                    (field("Reason code", "reason", "text", &query.reason))
                    label.field {
                        span { "Actor" }
                        select name="actor" {
                            option value="" { "Anyone" }
                            @for kind in ActorKind::ALL {
                                option value=(kind) selected[query.actor == Some(*kind)] {
                                    (words(kind.as_str()))
                                }
                            }
                        }
                    }
                    (field("Person", "person", "text", &query.person))
                    (field("Record, such as dispute:3", "evidence", "text", &query.evidence))
                    (field("From", "since", "date", &query.since))
                    (field("To", "until", "date", &query.until))
                }
                datalist #reasons { @for reason in REASONS { option value=(reason) {} } }
            }
        }
    }
}

fn parties(row: &LedgerRow) -> Markup {
    html! {
        @match (&row.member, row.actor) {
            (Some(member), _) => { "By " (person(member)) },
            (None, ActorKind::Member) => "By a member",
            (None, ActorKind::Operator) => "By the operator",
            (None, ActorKind::System) => "By rule",
        }
        @if let Some(subject) = &row.subject { ", about " (person(subject)) }
        @if let Some(evidence) = &row.evidence {
            " · "
            @match evidence.split_once(':') {
                // One that is private to the reader has no page for them.
                Some(("dispute", id)) if row.private.is_empty() && row.subject.is_some() => a href={ "/disputes/" (id) } {
                    "dispute " (id)
                },
                Some(("entry", position)) => a href={ "/ledger/entries/" (position) } { "entry " (position) },
                _ => (evidence.replace(':', " ")),
            }
        }
    }
}

pub(super) fn entry(visit: &Visit) -> Reply {
    let detail = visit.ask::<ShowEntry>()?;
    let row = &detail.row;
    let here = format!("/ledger/entries/{}", detail.row.position);
    let erasable: Vec<_> = detail
        .receipt
        .entry
        .openings
        .iter()
        .filter(|opening| fields::is_erasable(&opening.field) && !opening.is_erased())
        .collect();
    visit.page(&format!("Entry {}", row.position), &html! {
        header.heading {
            p.eyebrow { "Ledger entry " (row.position) }
            h1 { (words(&row.reason_code)) }
            p.lead { (parties(row)) " · " (moment(row.at)) }
        }
        div.columns {
            div.stack {
                (contents(row))
                details.card.file {
                    summary { "The leaf, as it is hashed" }
                    pre.secret { (detail.receipt.entry.leaf) }
                }
                @for opening in detail.receipt.entry.openings.iter().filter(|opening| fields::is_disclosed(&opening.field)) {
                    details.card.file {
                        summary { "Disclosed to everyone: " (opening.field) }
                        pre.secret { (opening.value) }
                    }
                }
                @if visit.viewer.role == Role::Operator && !erasable.is_empty() {
                    details.card.tool {
                        summary { "Erase a text" }
                        form.stack method="post" action={ (here) "/erase" } {
                            label.field {
                                span { "Which" }
                                select name="field" {
                                    @for opening in erasable { option { (opening.field) } }
                                }
                            }
                            (text_area("reason", "Why", "It is public. Erasing cannot be undone."))
                            div { button { "Erase it" } }
                        }
                    }
                }
            }
            (proof(&detail.receipt, &here))
        }
    })
}

fn contents(row: &LedgerRow) -> Markup {
    html! {
        section.card.stack {
            h2 { "What it says" }
            dl.pairs {
                @for (name, value) in row.details.iter().filter(|(_, value)| !value.is_null()) {
                    dt { (words(name)) }
                    @match value.as_str() {
                        Some(text) if text.len() < 40 || text.contains(' ') => dd.words { (text) },
                        Some(hash) => dd.hash { (hash) },
                        None if value.is_object() || value.is_array() => dd.hash.words {
                            (format!("{value:#}"))
                        },
                        None => dd { (value) },
                    }
                }
                @for field in &row.erased {
                    dt { (words(field)) }
                    dd { a href={ "/ledger?evidence=entry:" (row.position) } { "Erased by the operator" } }
                }
            }
            @if !row.private.is_empty() {
                p.muted { "Private to those whom it concerns: " (listed(&row.private)) "." }
            } @else if row.details.is_empty() && row.erased.is_empty() {
                p.muted { "Nothing beyond who acted, and when." }
            }
        }
    }
}

fn proof(receipt: &Receipt, here: &str) -> Markup {
    html! {
        aside.card.stack #proof {
            h2 { "Proof" }
            @match receipt.check() {
                Ok((head, _)) => p {
                    span.badge.status-innocent { "Included" } " in the checkpoint of size " (head.size) "."
                },
                Err(why) => p { span.badge.status-guilty { "Does not hold" } " " (why) },
            }
            @if let Ok(Some(signer)) = receipt.signer() {
                p { "The command was signed by " span.hash { (signer) } }
            }
            details.guarded {
                summary { "Hashes from leaf to root" }
                ol.steps { @for hash in &receipt.proof { li.hash { (hash) } } }
            }
            a.button.primary href={ (here) "/receipt" } { "Download the receipt" }
            p { small { "Check it offline with " code { "ludus verify --receipt FILE" } "." } }
        }
    }
}

pub(super) fn receipt(visit: &Visit) -> Reply {
    let receipt = visit.ask::<ShowReceipt>()?;
    let name = format!("receipt-{}.json", receipt.entry.position.unwrap_or_default());
    super::visit::download(
        "application/json",
        Some(&name),
        format!("{:#}\n", serde_json::json!(receipt)),
    )
}
