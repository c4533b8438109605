//! The parts of a dispute that let people check its draw and its ballots.

use ludus_engine::community::Role;
use ludus_engine::court::{DisputeView, NamedSeat, ShowBallot};
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::components::{heading, person, text_area};
use super::visit::{Reply, Visit};

pub(super) fn nonce_field(required: bool) -> Markup {
    html! {
        label.field {
            span { "Your nonce" @if !required { " (optional)" } }
            small {
                "Type a few random words. They go into the draw, so that the server alone does not decide who sits."
            }
            input name="nonce" autocomplete="off" required[required];
        }
    }
}

pub(super) fn card(visit: &Visit, dispute: &DisputeView) -> Markup {
    let draw = &dispute.draw;
    let id = dispute.summary.id;
    html! {
        section.card.stack #draw {
            h2 { "The draw" }
            p.muted {
                "Filing froze a pool of " (count(draw.pool, "Master"))
                " and committed to a secret. Seats follow from that secret and the parties' nonces."
            }
            dl.pairs {
                dt { "Commitment" }
                dd.hash { (draw.secret_sha256) }
                dt { "Secret" }
                @match &draw.secret {
                    Some(secret) => dd.hash { (secret) },
                    None => dd.muted { "Revealed when the dispute ends." },
                }
                @for nonce in &draw.nonces { dt { "Nonce" } dd.hash { (nonce) } }
            }
            @if dispute.you.can_add_nonce {
                form.inline #nonce method="post" action={ "/disputes/" (id) "/nonce" } {
                    (nonce_field(true))
                    button { "Add it" }
                }
            }
            @if dispute.you.can_open_names {
                details.guarded {
                    summary { "Open the jurors' names" }
                    form.stack method="post" action={ "/disputes/" (id) "/open-names" } {
                        (text_area("reason", "Why", "It goes on the ledger, and each juror is told."))
                        div { button { "Open the names" } }
                    }
                }
            }
            p {
                a href={ "/ledger?evidence=dispute:" (id) } { "Its ledger entries and receipts" }
                @if visit.viewer.role == Role::Member {
                    " · " a href={ "/disputes/" (id) "/my-ballot" } { "Your part in the draw" }
                }
            }
        }
    }
}

pub(super) fn own_ballot(visit: &Visit) -> Reply {
    let ballot = visit.ask::<ShowBallot>()?;
    visit.page("Your ballot", &html! {
        div.narrow.stack {
            (heading(&format!("Your part in dispute {}", ballot.dispute), "Only you see this page."))
            @match ballot.confirm() {
                Ok(()) => section.card.standing { p #confirmation { (ballot.in_words()) } },
                Err(why) => section.banner role="alert" {
                    h2 { "Your ballot does not check out" }
                    p { (why) }
                },
            }
            section.card.stack {
                dl.pairs { dt { "Your ticket" } dd.hash { (ballot.ticket) } }
                @if let Some(seal) = &ballot.seal {
                    p { "The server signed this note when you voted. Keep a copy: it proves how you voted." }
                    pre.secret { (seal) }
                }
                p.muted {
                    "This page is the server's word. To check it on your own machine, run "
                    code { "ludus disputes ballot " (ballot.dispute) } "."
                }
                p {
                    a href={ "/disputes/" (ballot.dispute) } { "Back to the dispute" }
                    @if let Some(position) = ballot.receipt.as_ref().and_then(|receipt| receipt.entry.position) {
                        " · " a href={ "/ledger/entries/" (position) } { "The ledger entry" }
                    }
                }
            }
        }
    })
}

pub(super) fn names(visit: &Visit, seats: Vec<NamedSeat>) -> Reply {
    visit.page(
        "Jurors",
        &html! {
            (heading("Who sat", "That you have seen this is on the ledger."))
            ul.card.rows {
                @for seat in &seats {
                    li {
                        div { (person(&seat.juror)) small.hash { (seat.ticket) } }
                        small.number { "Panel " (seat.panel) ", seat " (seat.seat) }
                    }
                }
            }
        },
    )
}
