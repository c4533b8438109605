//! What the parties to a dispute cannot do meanwhile, because it would let them slip out of it.

use super::Dispute;
use crate::Refusal;
use crate::ids::{IdentityId, UserId};

/// `disputes` are those that involve the account's holder.
pub fn may_unlink(account: IdentityId, handle: &str, disputes: &[Dispute]) -> Result<(), Refusal> {
    let still_counts = |dispute: &&Dispute| {
        dispute.accused_identity_id == account && (dispute.is_open() || dispute.penalty_applied)
    };
    let Some(Dispute { id, .. }) = disputes.iter().find(still_counts) else { return Ok(()) };
    let message =
        format!("dispute {id} is about work from {handle}, and unlinking must not shed it");
    Err(Refusal::conflict("account_in_dispute", message))
}

/// `disputes` are those that involve `user`. One of which the accused has had no notice does not hold them back.
pub fn may_be_erased(user: UserId, disputes: &[Dispute]) -> Result<(), Refusal> {
    let holds_back = |dispute: &&Dispute| {
        dispute.is_open() && (dispute.notice_ts.is_some() || dispute.accused_id != user)
    };
    let Some(Dispute { id, .. }) = disputes.iter().find(holds_back) else { return Ok(()) };
    Err(Refusal::conflict(
        "in_dispute",
        format!("they are a party to dispute {id}, which must end first"),
    ))
}
