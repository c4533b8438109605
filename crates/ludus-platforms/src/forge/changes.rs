//! Noting that pull requests may be worth something else now. The job in `settling` then pays the difference.

use ludus_kernel::{Context, Result};
use ludus_rules::ids::{ContributionId, UserId};
use ludus_store::jobs::JobKind;

/// Has the person's work on forges settled again. With no person, everyone's is.
pub fn note_person_change(cx: &Context, user: impl Into<Option<UserId>>) -> Result<()> {
    if cx.tx.has_forge_work()? {
        cx.tx.schedule(JobKind::SettleForgeWork, user.into().unwrap_or_default().0, cx.now)?;
    }
    Ok(())
}

/// A commit was flagged, cleared, built or forfeited, and its pull request must follow.
pub fn note_commit_change(cx: &Context, commit: ContributionId) -> Result<()> {
    match cx.tx.landing(commit)?.and_then(|pull| pull.author_id) {
        Some(author) => note_person_change(cx, cx.tx.identity(author)?.user_id),
        None => Ok(()),
    }
}
