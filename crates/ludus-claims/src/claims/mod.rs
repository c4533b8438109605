//! Claims: posting, discussing, editing and trying them, and the event pages that are built from them.

mod bundle_views;
mod bundles;
mod decisions;
mod discussion;
mod edit_records;
mod edit_rights;
mod edit_summaries;
mod edit_views;
mod edits;
mod events;
mod feed;
mod forum_ties;
mod links;
mod meanings;
mod mirror;
mod overview;
mod posting;
mod reach;
mod redaction;
mod revisions;
mod scores;
mod search;
mod trial_calls;
mod trial_opening;
mod trial_steps;
mod trials;
mod upkeep;
mod views;
mod voices;

pub use bundle_views::BundleView;
pub use bundles::{CertifyEvidence, PinEvidence};

pub use decisions::{DecideEdit, overturn};
pub use discussion::{AnnotateClaim, AttachEvidence, FlagClaim, Reply, WithdrawNote};
pub use edit_summaries::EditSummary;
pub use edit_views::{Change, EditView, ListEdits, ShowEdit};
pub use edits::{
    ProposeDisambiguation, ProposeMerge, ProposeRewrite, ProposeSourceNote, ProposeSplit,
};
pub use events::{
    CreateEvent, EventSummary, EventView, ListEvents, LockSnapshot, MomentView, ReviseEvent,
    ShowEvent,
};
pub use feed::{Feed, FeedItem};
pub use forum_ties::{OpenDomain, follow_analysis};
pub use links::{LinkClaims, UnlinkClaims};
pub use ludus_rules::claims::editing::Decision;
pub use meanings::{Meanings, embed_claims, pull_model, score_pairs};
pub use overview::{Discourse, ShowDiscourse};
pub use posting::{CorrectClaim, DeleteClaim, LiftClaim, PostClaim};
pub use scores::settle_edit;
pub use search::{SearchClaims, Suggest, Suggestion};
pub use trial_calls::advance_trial;
pub use trial_opening::{OpenTrial, OrderRecheck};
pub use trial_steps::{GiveContext, GiveOutcome, RewriteForTrial};
pub use upkeep::follow_erasure;
pub use views::{ClaimSummary, ClaimView, NoteView, ShowClaim, StanceView, TrialView};
pub use voices::{Ballot, TakeStance, VoteOnClaim};

use ludus_kernel::notices::About;
use ludus_kernel::{Actor, Context, Result};
use ludus_rules::Refusal;
use ludus_rules::claims::Claim;
use ludus_rules::ids::{ClaimId, UserId};

/// Loads a claim. One that the actor may not see is refused as if it did not exist.
fn load(cx: &Context, id: ClaimId) -> Result<Claim> {
    match cx.tx.claim(id)? {
        Some(claim) if is_visible(cx, &claim) => Ok(claim),
        _ => Err(Refusal::not_found(format!("claim {id}")).into()),
    }
}

/// Imported claims are hidden from visitors.
fn is_visible(cx: &Context, claim: &Claim) -> bool {
    !claim.imported || cx.actor != Actor::Visitor
}

/// Sends one notice to each of `users` but the actor. A notice quotes no claim, so that erasing one leaves no copy.
fn tell(
    cx: &Context,
    users: impl IntoIterator<Item = UserId>,
    page: &str,
    subject: &str,
    body: &str,
) -> Result<()> {
    let users: std::collections::BTreeSet<_> =
        users.into_iter().filter(|user| Some(*user) != cx.actor.member()).collect();
    for user in users {
        cx.send(Some(user), About::Page(page), subject, body)?;
    }
    Ok(())
}

/// A claim's author, and everyone with a stance on it.
fn stakeholders(cx: &Context, claim: &Claim) -> Result<Vec<UserId>> {
    let stances = cx.tx.stances_on(claim.id)?;
    Ok(stances.iter().map(|stance| stance.user_id).chain(claim.author_id).collect())
}
