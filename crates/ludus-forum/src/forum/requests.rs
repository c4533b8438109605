//! Asking for the analysis to be run again.

use ludus_kernel::{Context, Result};
use ludus_rules::Duration;
use ludus_store::jobs::JobKind;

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
