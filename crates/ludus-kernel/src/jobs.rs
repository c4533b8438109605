//! Work that falls due with time. A server's worker does it, and without one it is done before every operation.

use ludus_rules::Duration;
use ludus_rules::ids::UserId;
use ludus_store::jobs::{Job, JobKind};
use ludus_store::people::Trust;

use crate::{Actor, Context, Kernel, Result, grants};

const SHORTEST_BACKOFF: Duration = Duration(60);
const LONGEST_BACKOFF: Duration = Duration::hours(6);

impl Kernel {
    pub fn run_due_jobs(&self) -> Result<()> {
        while let Some(work) = self.read(Actor::System, next)? {
            match work {
                Due::Profiles(stale) => self.refresh_profiles(&stale)?,
                Due::Job(job) => self.attempt(&job)?,
            }
        }
        Ok(())
    }

    /// Does one job if it is due, and no other.
    pub(crate) fn run_job_if_due(&self, kind: JobKind, subject: i64) -> Result<()> {
        let due = self.read(Actor::System, |cx| {
            Ok(cx.tx.job(kind, subject)?.filter(|job| job.run_ts <= cx.now))
        })?;
        due.map_or(Ok(()), |job| self.attempt(&job))
    }

    /// Works out these people's tiers again. A profile that fails is put off, so that it holds up no other.
    fn refresh_profiles(&self, stale: &[UserId]) -> Result<()> {
        let refreshed = self.write(Actor::System, |cx| {
            stale.iter().try_for_each(|user| grants::refresh_trust(cx, *user))
        });
        match (refreshed, stale) {
            (Ok(()), _) => Ok(()),
            (Err(error), [user]) => {
                tracing::error!(
                    "the tier of person {user} could not be refreshed, and will be tried again: {error}"
                );
                self.write(Actor::System, |cx| {
                    Ok(cx.tx.save_trust(&Trust {
                        stale_ts: Some(cx.now + SHORTEST_BACKOFF),
                        ..cx.tx.trust(*user)?
                    })?)
                })
            }
            (Err(_), _) => stale.chunks(1).try_for_each(|one| self.refresh_profiles(one)),
        }
    }

    fn attempt(&self, job: &Job) -> Result<()> {
        let Err(error) = self.write(Actor::System, |cx| run(cx, job)) else { return Ok(()) };
        tracing::error!("{} {} failed, and will be tried again: {error}", job.kind, job.subject);
        self.write(Actor::System, |cx| match still_due(cx, job)? {
            Some(job) => postpone(cx, &job, &error.to_string()),
            None => Ok(()),
        })
    }
}

enum Due {
    Profiles(Vec<UserId>),
    Job(Job),
}

fn next(cx: &Context) -> Result<Option<Due>> {
    if !cx.tx.is_anything_due(cx.now)? {
        return Ok(None);
    }
    Ok(match cx.tx.stale_profiles(cx.now)? {
        stale if stale.is_empty() => {
            cx.tx.due_job(cx.kernel.wiring.local_jobs, cx.now)?.map(Due::Job)
        }
        stale => Some(Due::Profiles(stale)),
    })
}

/// The job as it is stored now, or None if another process has done it meanwhile.
pub fn still_due(cx: &Context, job: &Job) -> Result<Option<Job>> {
    Ok(cx.tx.job(job.kind, job.subject)?.filter(|job| job.run_ts <= cx.now))
}

fn run(cx: &Context, job: &Job) -> Result<()> {
    if still_due(cx, job)?.is_none() {
        return Ok(());
    }
    (cx.kernel.wiring.run_job)(cx, job)
}

/// Puts a job off for twice as long each time, so that one failure does not block the queue.
pub fn postpone(cx: &Context, job: &Job, why: &str) -> Result<()> {
    let wait = Duration(SHORTEST_BACKOFF.0 << job.attempts.min(16)).min(LONGEST_BACKOFF);
    Ok(cx.tx.save_job(&Job {
        run_ts: cx.now + wait,
        attempts: job.attempts + 1,
        last_error: Some(why.into()),
        ..*job
    })?)
}
