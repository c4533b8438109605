//! What a server does with GitHub by itself: fetch what webhooks told of, post check runs and notices, and sync.

use ludus_kernel::{Actor, Context, Done, Kernel, Operation, Result, Spec, jobs};
use ludus_rules::Duration;
use ludus_rules::ids::DisputeId;
use ludus_rules::imports::time_of_asked_sync;
use ludus_sources::github::{Api, Credentials, Pace};
use ludus_store::jobs::{Job, JobKind};
use ludus_work::malice;
use ludus_work::malice::Scope;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::connection::{Settings, github_api, platform, settings};
use super::{check_runs, details, notices, sync};

/// A fetch or a notice is given up after this many. A sync never is.
const ATTEMPTS: u32 = 12;

/// Does what is due on the host of this process. `go_on` returns false once the server is stopping.
pub fn tend_github(kernel: &Kernel, pace: &dyn Pace, go_on: &dyn Fn() -> bool) -> Result<()> {
    let kinds = wanted_jobs(settings(kernel));
    if kinds.is_empty() {
        return Ok(());
    }
    let due = |cx: &Context| Ok(cx.tx.due_job_on(&platform(cx)?, &kinds, cx.now)?);
    while go_on() && kernel.read(Actor::System, due)?.is_some() {
        // It is put off before the attempt, so that a rival skips it and a crash retries it.
        let taken = kernel.write(Actor::System, |cx| {
            due(cx)?.map(|job| put_off(cx, &job).map(|()| job)).transpose()
        })?;
        let Some(job) = taken else { continue };
        let done = match job.kind {
            JobKind::FetchPull => follow_pull(kernel, &github_api(kernel, pace)?, job.subject),
            JobKind::CommentNotice => {
                notices::post(kernel, &github_api(kernel, pace)?, DisputeId(job.subject))
            }
            _ => sync_alone(kernel, job.subject, pace, go_on),
        };
        if let Err(error) = &done
            && go_on()
        {
            tracing::warn!("{} {} failed: {error}", job.kind, job.subject);
        }
        kernel.write(Actor::System, |cx| conclude(cx, &job, &done))?;
    }
    Ok(())
}

fn wanted_jobs(settings: &Settings) -> Vec<JobKind> {
    let mut kinds = Vec::new();
    // Without a token, sixty requests an hour would not get far, and nobody has asked us to go to github.com.
    if !matches!(settings.credentials, Credentials::Anonymous) || settings.url.is_some() {
        kinds.push(JobKind::FetchPull);
    }
    if settings.notices {
        kinds.push(JobKind::CommentNotice);
    }
    if settings.sync_every.is_some() {
        kinds.push(JobKind::SyncHost);
    }
    kinds
}

fn put_off(cx: &Context, job: &Job) -> Result<()> {
    if job.kind != JobKind::SyncHost {
        return jobs::postpone(cx, job, "under way");
    }
    let pause = settings(cx.kernel).sync_every.unwrap_or(Duration::hours(1));
    Ok(cx.tx.schedule(job.kind, job.subject, cx.now + pause)?)
}

/// Ends the job, or sets the time at which it runs again.
fn conclude(cx: &Context, job: &Job, done: &Result<()>) -> Result<()> {
    match (done, job.kind) {
        (Ok(()), JobKind::SyncHost) => put_off(cx, job),
        (Err(error), _) if job.attempts < ATTEMPTS || job.kind == JobKind::SyncHost => {
            jobs::postpone(cx, job, &error.to_string())
        }
        // A webhook that came during the fetch has made it due again.
        (Ok(()), JobKind::FetchPull) if cx.tx.topic(job.subject)?.due => {
            jobs::postpone(cx, job, "more is to come")
        }
        _ => Ok(cx.tx.finish_job(job.kind, job.subject)?),
    }
}

/// A sync can outlast the time until the next, and two of one host would spend the same rate limit.
fn sync_alone(kernel: &Kernel, host: i64, pace: &dyn Pace, go_on: &dyn Fn() -> bool) -> Result<()> {
    let sync = || sync::sync_github(kernel, &sync::github_targets(kernel)?, pace, &|_| go_on());
    if let Some(report) = kernel.alone(&format!("sync of host {host}"), sync)?.transpose()? {
        report.items.problems.iter().for_each(|problem| tracing::warn!("sync: {problem}"));
    }
    Ok(())
}

fn follow_pull(kernel: &Kernel, api: &Api, id: i64) -> Result<()> {
    if let Some(warning) = details::fetch_pull(kernel, api, id, &mut Default::default())? {
        tracing::warn!("{warning}");
    }
    let pull = kernel.read(Actor::System, |cx| Ok(cx.tx.topic(id)?))?;
    if pull.merged_ts.is_some() {
        return malice::examine(kernel, Scope::Unexamined).map(drop);
    }
    check_runs::post_if_owed(kernel, api, &pull)
}

/// Have the server sync with GitHub now, and not at its usual time
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct RequestSync {}

impl Operation for RequestSync {
    type Output = Done;
    const SPEC: Spec = Spec::command("request_sync", "/github/sync")
        .denial("only members who are Linked or above can ask for a sync");

    fn run(&self, cx: &Context) -> Result<Done> {
        let platform = platform(cx)?;
        let targets = cx.tx.targets(&platform)?;
        let oldest_sync = targets.iter().map(|target| target.synced_ts.unwrap_or_default()).min();
        let is_syncing = settings(cx.kernel).sync_every.is_some();
        let at = time_of_asked_sync(platform.provider, oldest_sync.filter(|_| is_syncing), cx.now)?;
        if let Some(host) = cx.tx.host(&platform)? {
            cx.tx.schedule(JobKind::SyncHost, host.id, at)?;
        }
        Done::saying("The server syncs within a minute.")
    }
}
