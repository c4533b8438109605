//! What stands behind a person: their vouches, their strikes, and where their Stellar score comes from.

use ludus_engine::people::{Status, VouchView};
use ludus_engine::stellar::ShowStellar;
use ludus_rules::people::Privilege;
use maud::{Markup, html};

use super::components::{capitalized, date, empty, field, person, profile_link, tool};
use super::visit::{Reply, Visit};

pub(super) fn card(status: &Status, own: bool) -> Markup {
    let until = |vouch: &VouchView| {
        html! {
            @if let Some(until) = vouch.until { " " small { "until " (date(until)) } }
        }
    };
    html! {
        section.card.notes #vouches {
            h2 { "Vouches" }
            @if status.vouches.chains.is_empty() {
                p.muted { "No Master vouches for " @if own { "you." } @else { "them." } }
            }
            @for chain in &status.vouches.chains {
                ol.chain {
                    @for (step, vouch) in chain.iter().enumerate() {
                        li {
                            @if step == 0 { "Vouched for by " } @else { "who is vouched for by " }
                            (person(&vouch.person))
                            (until(vouch))
                        }
                    }
                }
            }
            @for vouch in &status.vouches.given {
                p { "Vouches for " (person(&vouch.person)) (until(vouch)) }
            }
            @for strike in &status.strikes {
                p { span.badge.status-pending { "Strike" } " " (strike.in_words()) }
            }
        }
    }
}

/// What the visitor can do for, or about, this member.
pub(super) fn tools(visit: &Visit, status: &Status) -> Markup {
    let here = profile_link(&status.handle);
    let other = !visit.is_own(Some(&status.handle));
    let vouches = status.vouched_by.iter().any(|voucher| visit.is_own(voucher.handle.as_ref()));
    html! {
        div.grid.tools {
            @if other && visit.may(Privilege::Vouch) {
                (tool(
                    if vouches { "Renew your vouch" } else { "Vouch for them" },
                    &format!("{here}/vouch"),
                    "Vouch",
                    &html! {
                        p.muted { "If they are found guilty, you lose Stellar score too." }
                        (field("reason", "What you know of them"))
                    },
                ))
            }
            @if vouches {
                (tool(
                    "Withdraw your vouch",
                    &format!("{here}/vouch/withdraw"),
                    "Withdraw",
                    &field("reason", "Why; they are told"),
                ))
            }
            @if other && visit.may(Privilege::SendLumens) && status.tier.may_receive_lumens() {
                (tool("Send them lumens", "/lumens", "Send", &super::lumens::fields(Some(&status.handle))))
            }
            @if !other {
                div.inline {
                    a.button href="/lumens" { "Your lumens" }
                    a.button href="/jurors" { "Your jury duty" }
                }
            }
        }
    }
}

pub(super) fn stellar(visit: &Visit) -> Reply {
    let stellar = visit.ask::<ShowStellar>()?;
    visit.page("Stellar score", &html! {
        header.heading {
            p.eyebrow { (person(&stellar.person)) }
            h1 { "A Stellar score of " (stellar.score) }
            p.lead {
                "It multiplies high-stakes rewards by " (stellar.multiplier)
                ". It flows from established members and trusted builders, "
                "along reviews, verified builds and vouches. Anyone else passes on only a part of what they were given."
            }
        }
        @if stellar.sources.is_empty() && stellar.established.is_zero() {
            (empty("No score yet", "A review by an established member, or a verified build, is the way in."))
        } @else {
            ul.card.rows {
                @if !stellar.established.is_zero() {
                    li {
                        div { span.title { "Established" } small { "By the operator's appointment" } }
                        strong.number { (stellar.established.signed()) }
                    }
                }
                @for source in &stellar.sources {
                    li {
                        div {
                            @match &source.from {
                                Some(from) => (person(from)),
                                None => span.title { "Trusted builders" },
                            }
                            small { (capitalized(&source.in_words())) }
                        }
                        strong.number { (source.points.signed()) }
                    }
                }
            }
        }
        @for loss in &stellar.losses {
            p.card {
                (loss.in_words())
                @if let Some(id) = loss.dispute { " " a href={ "/disputes/" (id) } { "See the dispute" } }
            }
        }
    })
}
