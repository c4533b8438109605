//! One reward, explained.

use ludus_engine::rewards::{BuildView, Explain, Explanation, ListBuilds};
use ludus_engine::stellar::{ListReviews, ReviewView};
use ludus_rules::Refusal;
use ludus_rules::activity::Attribution;
use ludus_rules::ids::RewardId;
use ludus_rules::people::Privilege;
use ludus_rules::rewards::Hold;
use maud::{Markup, html};

use super::components::{capitalized, date, guarded, moment, person, text_area, tool};
use super::visit::{Reply, Visit};

pub(super) fn show(visit: &Visit) -> Reply {
    let explanation = visit.ask::<Explain>()?;
    let reward = explanation.reward.as_ref().ok_or_else(|| Refusal::not_found("this reward"))?;
    let own = visit.is_own(explanation.person.handle.as_ref());
    let contribution = format!("reward:{}", reward.id);
    let reviews = visit.run(&ListReviews { contribution: contribution.clone() })?;
    let builds = visit.run(&ListBuilds { contribution })?;
    let can_disown =
        own && reward.attribution == Attribution::Claimed && reward.hold != Some(Hold::Disowned);
    let can_review = !own
        && visit.may(Privilege::ReviewWork)
        && !reviews.iter().any(|review| visit.is_own(review.reviewer.handle.as_ref()));
    visit.page(&reward.title, &html! {
        header.heading {
            p.eyebrow { "Reward " (reward.id) }
            h1 { (reward.title) }
            p.lead {
                (person(&explanation.person)) " · " (date(reward.at)) " · "
                code { (format!("{:.10}", reward.reference)) } " in " (reward.repository)
            }
        }
        div.columns {
            section.card {
                h2 { "Why it pays " (reward.paid) }
                ol.steps { @for step in &explanation.steps { li { (step) } } }
            }
            aside.stack {
                (payments(&explanation))
                @for build in &builds {
                    (build_card(build, reward.id))
                }
                @if !reviews.is_empty() {
                    (peer_reviews(&reviews))
                }
                @if can_review {
                    (review_form(reward.id))
                }
                @if let Some(flag) = explanation.flag {
                    a.button #flag href={ "/flags/" (flag) } { "See flag " (flag) }
                }
                @for dispute in &explanation.disputes {
                    a.button href={ "/disputes/" (dispute) } { "See dispute " (dispute) }
                }
                @if can_disown {
                    (guarded(
                        "This is not my work",
                        "Anyone can put your name on a commit. Disowning it reverses its reward for good.",
                        &format!("/contributions/{}/disown", reward.id),
                        "Disown it",
                    ))
                } @else if !own && visit.viewer.can_file_disputes {
                    a.button #challenge href={ "/disputes/new?contribution=" (reward.id) } {
                        "Challenge this contribution"
                    }
                }
            }
        }
    })
}

fn payments(explanation: &Explanation) -> Markup {
    html! {
        section.card {
            h2 { "Payments" }
            @if explanation.payments.is_empty() { p.muted { "None." } }
            ol.timeline {
                @for payment in &explanation.payments {
                    li {
                        (moment(payment.at))
                        (capitalized(payment.cause.as_str())) ": " (payment.change)
                    }
                }
            }
        }
    }
}

fn build_card(build: &BuildView, reward: RewardId) -> Markup {
    html! {
        section.card {
            h2 { "Build" }
            p {
                code { (build.build.command.join(" ")) } ", attested by " (build.signed_by) ". "
                (build.message)
            }
            p {
                small {
                    a href={ "/ledger?evidence=build:" (build.id) } { "On the ledger" } " · "
                    a href={ "/api/v1/contributions/" (reward) "/builds" } {
                        "Attestation and log"
                    }
                }
            }
        }
    }
}

fn peer_reviews(reviews: &[ReviewView]) -> Markup {
    html! {
        section.card {
            h2 { "Peer reviews" }
            @for review in reviews {
                article.statement {
                    small { (person(&review.reviewer)) " · " (date(review.at)) }
                    p.words { (review.statement) }
                }
            }
        }
    }
}

fn review_form(reward: RewardId) -> Markup {
    html! {
        (tool(
            "Review this contribution",
            &format!("/contributions/{reward}/reviews"),
            "It is sound",
            &text_area(
                "statement",
                "What you checked",
                "It is public, and gives its authors Stellar score from yours.",
            ),
        ))
    }
}
