//! Jurors between cases: their pay, and the review of their records.

mod pay;
mod records;
mod review;

pub use pay::owe;
pub use records::{Estimate, JurorView, ListJurors, ShowJuror};

use ludus_kernel::{Context, Result};
use ludus_store::jobs::JobKind;

/// It is scheduled whenever a dispute ends, and again for as long as it has left something open.
pub fn pay_and_review(cx: &Context) -> Result<()> {
    cx.tx.finish_job(JobKind::ReviewJurors, 0)?;
    pay::pay_batch(cx)?;
    review::review_records(cx)?;
    if cx.tx.blocs()?.is_empty() { Ok(()) } else { schedule(cx) }
}

fn schedule(cx: &Context) -> Result<()> {
    Ok(cx.tx.schedule_by(
        JobKind::ReviewJurors,
        0,
        ludus_rules::court::next_review(&cx.policy().jurors, cx.now),
    )?)
}
