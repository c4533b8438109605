//! A record with deadlines, such as a dispute or an act, has one job, which is due at the earliest of them.
//!
//! A deadline that has passed stays due until that job has dealt with it. The job may run late, so a command
//! first calls [`Timer::settle`] on the record that it touches.

use ludus_rules::Time;
use ludus_store::jobs::{Job, JobKind};

use crate::{Actor, Context, Result};

/// The job that looks after one record's deadlines.
#[derive(Clone, Copy, Debug)]
pub struct Timer {
    kind: JobKind,
    record: i64,
}

impl Timer {
    pub fn new(kind: JobKind, record: i64) -> Self {
        Self { kind, record }
    }

    /// Has the job run at the earliest of `deadlines`, which is at once if that has passed. With none, it ends the job.
    pub fn set(self, cx: &Context, deadlines: impl IntoIterator<Item = Time>) -> Result<()> {
        match deadlines.into_iter().min() {
            Some(earliest) => Ok(cx.tx.schedule(self.kind, self.record, earliest)?),
            None => self.stop(cx),
        }
    }

    pub fn stop(self, cx: &Context) -> Result<()> {
        Ok(cx.tx.finish_job(self.kind, self.record)?)
    }

    /// The earliest deadline that has passed and has not been dealt with, if there is one.
    pub fn overdue_since(self, cx: &Context) -> Result<Option<Time>> {
        Ok(self.overdue_job(cx)?.map(|job| job.due_ts))
    }

    /// Does what the record's passed deadlines call for, in this transaction.
    pub fn settle(self, cx: &Context) -> Result<()> {
        match self.overdue_job(cx)? {
            Some(job) => (cx.kernel.wiring.run_job)(&cx.acting_as(Actor::System), &job),
            None => Ok(()),
        }
    }

    /// A job that has failed is put off, but its deadline has passed all the same. So this goes by `due_ts`.
    fn overdue_job(self, cx: &Context) -> Result<Option<Job>> {
        Ok(cx.tx.job(self.kind, self.record)?.filter(|job| job.due_ts <= cx.now))
    }
}
