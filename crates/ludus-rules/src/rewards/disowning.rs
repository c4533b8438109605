//! Who may claim a commit as theirs, and who may disown one.

use super::Reward;
use crate::Refusal;
use crate::activity::Attribution;
use crate::ids::DisputeId;

/// What disowning needs to know of a dispute. The court builds on rewards, so they cannot name its types.
pub trait Accusation {
    /// The dispute's number, if it has ended with a penalty.
    fn final_penalty(&self) -> Option<DisputeId>;
}

/// `own` are the person's rewards for one contribution, and `disputes` those against them about it.
pub fn may_disown(own: &[Reward], disputes: &[impl Accusation]) -> Result<(), Refusal> {
    if own.is_empty() {
        return Err(Refusal::forbidden("not_yours", "this contribution is not in your name"));
    }
    if own.iter().any(|reward| reward.attribution == Attribution::Verified) {
        return Err(Refusal::conflict(
            "attribution_verified",
            "this contribution is signed with your key or was made from your account, so it cannot be disowned",
        ));
    }
    if own.iter().all(|reward| reward.disowned_ts.is_some()) {
        return Err(Refusal::conflict("disowned", "you have already disowned this contribution"));
    }
    match disputes.iter().find_map(Accusation::final_penalty) {
        Some(dispute) => Err(Refusal::conflict(
            "verdict_final",
            format!("the verdict in dispute {dispute} is final"),
        )),
        None => Ok(()),
    }
}

/// `own` are the rewards that an imported commit pays the claimant, and that they have not disowned.
pub fn may_claim(own: &[Reward]) -> Result<(), Refusal> {
    if !own.is_empty() {
        return Ok(());
    }
    let message = "this commit does not name you as an author, or you have disowned it";
    Err(Refusal::forbidden("not_author", message)
        .hint("If its address is yours, ask the operator to link it to you."))
}
