//! Whether work can be disowned.

use super::Reward;
use crate::Refusal;
use crate::activity::Attribution;
use crate::court::Dispute;

/// `own` are the person's rewards for one contribution, and `disputes` those against them about it.
pub fn may_disown(own: &[Reward], disputes: &[Dispute]) -> Result<(), Refusal> {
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
    match disputes.iter().find(|dispute| dispute.penalty_applied && !dispute.is_open()) {
        Some(decided) => Err(Refusal::conflict(
            "verdict_final",
            format!("the verdict in dispute {} is final", decided.id),
        )),
        None => Ok(()),
    }
}
