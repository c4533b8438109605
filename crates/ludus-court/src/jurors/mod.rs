//! Jurors between cases: their pay, and the review of their records.

mod pay;
mod records;
mod review;

pub use pay::owe;
pub use records::{Estimate, JurorView, ListJurors, ShowJuror};

use ludus_kernel::{Context, Result};
use ludus_rules::court::next_review;
use ludus_store::jobs::JobKind;

/// Pays a batch and reviews the jurors' records. It is scheduled whenever a dispute ends, and again for as long as there is a bloc.
pub fn pay_and_review(cx: &Context) -> Result<()> {
    cx.tx.finish_job(JobKind::ReviewJurors, 0)?;
    pay::pay_batch(cx)?;
    review::review_records(cx)?;
    if !cx.tx.blocs()?.is_empty() {
        schedule(cx)?;
    }
    Ok(())
}

fn schedule(cx: &Context) -> Result<()> {
    let due = next_review(&cx.policy().jurors, cx.now);
    Ok(cx.tx.schedule_by(JobKind::ReviewJurors, 0, due)?)
}
