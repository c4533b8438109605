//! Who may say that a contribution is sound.

use super::Dispute;
use crate::Refusal;
use crate::ids::UserId;
use crate::rewards::Reward;

/// `rewards`, `reviewers` and `disputes` are those that the contribution has so far.
pub fn may_review(
    reviewer: UserId,
    rewards: &[Reward],
    reviewers: &[UserId],
    disputes: &[Dispute],
) -> Result<(), Refusal> {
    if rewards.iter().any(|reward| reward.user_id == reviewer) {
        return Err(Refusal::invalid("own_contribution", "nobody reviews their own work"));
    }
    if reviewers.contains(&reviewer) {
        return Err(Refusal::conflict("already_reviewed", "you have already reviewed this"));
    }
    if disputes.iter().any(|dispute| dispute.is_open() && dispute.notice_ts.is_some()) {
        return Err(Refusal::conflict(
            "already_disputed",
            "it cannot be reviewed while it is before the court",
        ));
    }
    Ok(())
}
