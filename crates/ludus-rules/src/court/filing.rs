//! Whether a dispute may be filed.

use super::{Dispute, Status};
use crate::Refusal;
use crate::ids::UserId;
use crate::policy::Court;

pub struct Filing<'a> {
    /// None when a flag opens it.
    pub accuser: Option<UserId>,
    pub accused: UserId,
    pub accused_is_bot: bool,
    /// The accused has disowned the contribution.
    pub disowned: bool,
    /// Every dispute about this contribution.
    pub earlier: &'a [Dispute],
    /// The accuser's disputes that are not over.
    pub by_accuser: &'a [Dispute],
}

pub fn file_dispute(policy: &Court, filing: &Filing) -> Result<(), Refusal> {
    if filing.accuser == Some(filing.accused) {
        return Err(Refusal::invalid(
            "own_contribution",
            "you cannot dispute your own contribution",
        )
        .hint("If it is not your work, disown it."));
    }
    if filing.accused_is_bot {
        return Err(Refusal::invalid(
            "accused_is_bot",
            "a bot earns nothing, and cannot be charged",
        ));
    }
    if filing.disowned {
        return Err(Refusal::conflict(
            "disowned",
            "this work was disowned, and its reward is already reversed",
        ));
    }
    if let Some(open) = filing.earlier.iter().find(|dispute| dispute.is_open()) {
        // Its number would point at a dispute that is not public yet.
        let number =
            open.notice_ts.map_or("another dispute".into(), |_| format!("dispute {}", open.id));
        let message = format!("{number} about this contribution is still open");
        return Err(Refusal::conflict("already_disputed", message));
    }
    let decided =
        |dispute: &&Dispute| dispute.accused_id == filing.accused && dispute.has_verdict();
    if let Some(decided) = filing.earlier.iter().find(decided) {
        let message = format!(
            "dispute {} reached a final verdict on this, and there is no retrial",
            decided.id
        );
        return Err(Refusal::conflict("no_retrial", message));
    }
    let undecided =
        filing.by_accuser.iter().filter(|dispute| dispute.status != Status::Guilty).count();
    if undecided >= policy.open_per_accuser as usize {
        let message = format!("you have {undecided} open disputes, which is the most allowed");
        return Err(Refusal::conflict("too_many_disputes", message)
            .hint("Wait for a verdict, or withdraw one."));
    }
    Ok(())
}

/// Numbers can be guessed, and filing shows the diff. So the work of someone who has not joined must be given by its name.
pub fn may_name_work(typed: &str, is_a_name: bool, author_has_joined: bool) -> Result<(), Refusal> {
    if is_a_name || author_has_joined {
        return Ok(());
    }
    Err(Refusal::not_found(format!("`{typed}`"))
        .hint("Give the commit's hash, or OWNER/REPO#NUMBER."))
}
