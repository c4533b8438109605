//! What the reader can do about a claim. The engine decides what is allowed.

use ludus_engine::claims::*;
use ludus_engine::offices::Power;
use ludus_rules::claims::Step;
use maud::{Markup, html};

use crate::site::forms::{button, folded, form, open};
use crate::site::visit::Visit;

pub(super) fn is_open_to(view: &ClaimView, power: Power) -> bool {
    view.your_powers.contains(&power) && view.summary.merged_into.is_none()
}

fn is_author(visit: &Visit, view: &ClaimView) -> bool {
    view.summary.author.as_ref().is_some_and(|author| visit.is_own(author.handle.as_ref()))
}

pub(super) fn stance(view: &ClaimView) -> Markup {
    html! {
        @if is_open_to(view, Power::Post) {
            details.tool #stance {
                summary { "Take a stance" }
                (form::<TakeStance>("Take it", &[("id", &view.summary.id.to_string())], &[]))
            }
        }
    }
}

pub(super) fn vote(visit: &Visit, view: &ClaimView) -> Markup {
    let id = view.summary.id.to_string();
    html! {
        @if is_open_to(view, Power::Post) && !is_author(visit, view) {
            div.inline.vote {
                @for (ballot, label) in [(Ballot::Up, "Accept"), (Ballot::Down, "Reject"), (Ballot::Pass, "Pass")] {
                    @if view.your_vote == Some(ballot) {
                        span.button.primary { (label) " ✓" }
                    } @else {
                        (button::<VoteOnClaim>(label, &[("id", &id), ("vote", ballot.as_str())]))
                    }
                }
                small { "A vote decides its reach. Only a stance is scored." }
            }
        }
    }
}

/// The reader's step in its trial.
pub(super) fn awaited(view: &ClaimView) -> Markup {
    let id = view.summary.id.to_string();
    let given = &[("id", &*id)];
    html! {
        @match view.your_step {
            Some(Step::Rewrite) => section.card.call {
                h2 { "Settle the wording" }
                (form::<RewriteForTrial>("Settle it", given, &[("wording", &view.summary.claim)]))
            },
            Some(Step::Context) => (open::<GiveContext>("Give the context", given)),
            Some(Step::Certify) => (open::<GiveOutcome>("Certify the outcome", given)),
            None => {},
        }
    }
}

pub(super) fn others(visit: &Visit, view: &ClaimView) -> Markup {
    let claim = &view.summary;
    let id = view.summary.id.to_string();
    let given = &[("id", &*id)];
    let may = |power| is_open_to(view, power);
    let is_own = is_author(visit, view);
    let is_on_trial = view.trials.iter().any(|trial| trial.ended_at.is_none());
    let is_tried = view.trials.iter().any(|trial| trial.outcome.is_some());
    let is_editable = !is_on_trial && claim.outcome.is_none() && !claim.corrected && !claim.deleted;
    html! {
        div.sides.tools {
            @if may(Power::Post) {
                (folded::<AttachEvidence>("Attach evidence", given))
                (folded::<AnnotateClaim>("Annotate some words", given))
                (folded::<LinkClaims>("Link another claim", given))
                @if !view.related.is_empty() { (folded::<UnlinkClaims>("Remove a link", given)) }
            }
            @if may(Power::Contest) && !is_on_trial && !is_tried {
                (folded::<OpenTrial>("Send it to trial", given))
            }
            @if may(Power::Propose) {
                @if is_editable {
                    (folded::<ProposeRewrite>("Propose a rewrite", given))
                    (folded::<ProposeMerge>("Propose a merge", given))
                    (folded::<ProposeSplit>("Propose a split", given))
                }
                (folded::<ProposeDisambiguation>("Propose what a name means", given))
            }
            @if may(Power::Curate) { (folded::<PinEvidence>("Pin a bundle", given)) }
            @if may(Power::Certify) && view.bundle.as_ref().is_some_and(|bundle| bundle.certificate.is_none()) {
                (folded::<CertifyEvidence>("Certify the bundle", given))
            }
            @if may(Power::Recheck) && is_tried && !is_on_trial {
                (folded::<OrderRecheck>("Order a re-check", given))
            }
            @if is_own && !claim.corrected { (folded::<CorrectClaim>("Correct it", given)) }
            @if is_own && !claim.deleted { (folded::<DeleteClaim>("Delete it", given)) }
            @if may(Power::Flag) && !is_own { (folded::<FlagClaim>("Flag it", given)) }
        }
    }
}
