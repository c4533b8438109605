//! Asking for the analysis to be run again.

use ludus_kernel::{Context, Result};
use ludus_rules::Duration;
use ludus_rules::ids::UserId;
use ludus_store::jobs::JobKind;
use ludus_store::people::Identity;

/// The job that stands for a request to analyse everything.
pub(super) const REQUEST: JobKind = JobKind::AnalyzeForums;

/// Asks for an analysis within `patience`, because something has changed that its results depend on.
pub fn request_analysis(cx: &Context, patience: Duration) -> Result<()> {
    let due = cx.now + patience;
    let is_waiting = cx.tx.job(REQUEST, 0)?.is_some_and(|job| job.attempts == 0);
    if is_waiting {
        cx.tx.schedule_by(REQUEST, 0, due)?;
    } else {
        cx.tx.schedule(REQUEST, 0, due)?;
    }
    Ok(())
}

/// An account has moved from its former holder, whom it still names, to `owner`.
///
/// Someone who is left with no account has nothing to keep, so what was found about them passes on at once.
/// Where two histories must be joined or parted, that takes an analysis.
pub fn follow_account(cx: &Context, account: &Identity, owner: UserId) -> Result<()> {
    let former = account.user_id;
    if cx.tx.identities_of(former)?.is_empty() {
        cx.tx.pass_findings_of_analysis(former, owner)?;
    }
    if account.provider.is_forum() {
        request_analysis(cx, Duration(0))?;
    }
    Ok(())
}
