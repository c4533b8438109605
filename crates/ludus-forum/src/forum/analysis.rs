//! The analysis of all forums. It reads and computes outside any write.
//!
//! Someone who waits for it gets it in one pass. Workers share it: each clusters whichever domains are free, and then one
//! surveys what crosses domains.

use ludus_kernel::{Actor, Context, Event, Kernel, Result, jobs};
use ludus_rules::Duration;
use ludus_rules::ids::DomainId;
use ludus_rules::people::Provider;
use ludus_signals::forum::{Clustering, Survey, cluster, survey_with};
use ludus_store::Tx;
use ludus_store::jobs::{Job, JobKind};
use ludus_store::narratives::Narrative;

use super::records::{Holders, Records};
use super::{camps, findings, gathering, labelling};

const JOB: JobKind = JobKind::AnalyzeForums;
const CLUSTER: JobKind = JobKind::ClusterDomain;
const SURVEY: JobKind = JobKind::SurveyForums;

/// Something has changed that the results depend on.
pub fn request_analysis(cx: &Context, patience: Duration) -> Result<()> {
    let is_waiting = cx.tx.job(JOB, 0)?.is_some_and(|job| job.attempts == 0);
    let schedule = if is_waiting { Tx::schedule_by } else { Tx::schedule };
    Ok(schedule(cx.tx, JOB, 0, cx.now + patience)?)
}

/// Does nothing unless an analysis is due, or with `early` is waiting at all.
pub fn analyze_forums_if_asked(kernel: &Kernel, early: bool) -> Result<()> {
    if !early {
        return share_analysis(kernel);
    }
    let is_asked = |cx: &Context| Ok(cx.tx.job(JOB, 0)?.or(cx.tx.job(SURVEY, 0)?).is_some());
    if kernel.read(Actor::System, is_asked)? { analyze_forums(kernel) } else { Ok(()) }
}

pub fn analyze_forums(kernel: &Kernel) -> Result<()> {
    kernel.write(Actor::System, |cx| {
        // This takes the place of whatever the workers have left.
        for stage in [cx.tx.jobs_of(CLUSTER)?, cx.tx.jobs_of(SURVEY)?].concat() {
            cx.tx.finish_job(stage.kind, stage.subject)?;
            cx.tx.schedule(JOB, 0, cx.now)?;
        }
        cx.tx.job(JOB, 0)?.map_or(Ok(()), |job| begin(cx, &job))
    })?;
    survey(kernel, JOB, None)
}

fn share_analysis(kernel: &Kernel) -> Result<()> {
    if kernel.read(Actor::System, can_plan)? {
        kernel.write(Actor::System, plan)?;
    }
    let mut holders = None;
    for job in kernel.read(Actor::System, |cx| Ok(cx.tx.jobs_of(CLUSTER)?))? {
        do_alone(kernel, &job, || {
            let holders = match &mut holders {
                Some(holders) => holders,
                none => none.insert(kernel.read(Actor::System, Holders::load)?),
            };
            cluster_domain(kernel, DomainId(job.subject), holders)
        })?;
    }
    // A domain that has failed twice keeps its old clusters, and holds up no other.
    let ready = |cx: &Context| {
        let is_clustered = cx.tx.jobs_of(CLUSTER)?.iter().all(|job| job.attempts > 1);
        Ok(cx.tx.job(SURVEY, 0)?.filter(|_| is_clustered))
    };
    let Some(job) = kernel.read(Actor::System, ready)? else { return Ok(()) };
    do_alone(kernel, &job, || {
        survey(kernel, SURVEY, Some(kernel.read(Actor::System, camps::stored)?))
    })
}

/// Unless it is not due, or another worker is at it.
fn do_alone(kernel: &Kernel, job: &Job, work: impl FnOnce() -> Result<()>) -> Result<()> {
    if kernel.read(Actor::System, |cx| jobs::still_due(cx, job))?.is_none() {
        return Ok(());
    }
    let attempt = || {
        let begun = kernel.write(Actor::System, |cx| {
            jobs::still_due(cx, job)?.map(|job| begin(cx, &job)).transpose()
        })?;
        begun.map_or(Ok(()), |()| work())
    };
    kernel.alone(&format!("{} {}", job.kind, job.subject), attempt)?.unwrap_or(Ok(()))
}

fn cluster_domain(kernel: &Kernel, domain: DomainId, holders: &Holders) -> Result<()> {
    let (forum, volumes) = gathering::gather(kernel, holders, Some(domain))?;
    let policy = kernel.read(Actor::System, |cx| Ok(cx.policy_file.clone()))?;
    let clustering = cluster(&forum, &policy.policy).pop();
    kernel.write(Actor::System, |cx| {
        if let Some(volume) = volumes.get(&domain) {
            camps::store(cx, domain, clustering.as_ref(), volume)?;
        }
        end(cx, CLUSTER, domain.0)
    })
}

/// With no `clusters` it finds them too. `job` ends with it.
fn survey(kernel: &Kernel, job: JobKind, clusters: Option<Vec<Clustering>>) -> Result<()> {
    let (holders, policy) =
        kernel.read(Actor::System, |cx| Ok((Holders::load(cx)?, cx.policy_file.clone())))?;
    let (forum, mut volumes) = gathering::gather(kernel, &holders, None)?;
    let has_clusters = clusters.is_some();
    let mut found = survey_with(&forum, &policy.policy, clusters);
    drop(forum);
    let records = kernel.read(Actor::System, |cx| {
        Records::gather(cx, std::mem::take(&mut found.conduct), &holders, &mut volumes)
    })?;
    kernel.write(Actor::System, |cx| {
        cx.tx.replace_reputations(&records.presences, &records.signals)?;
        for (&domain, volume) in volumes.iter().filter(|_| !has_clusters) {
            let place = found.clusterings.binary_search_by_key(&domain, |one| one.domain).ok();
            camps::store(cx, domain, place.map(|place| &found.clusterings[place]), volume)?;
        }
        camps::count(cx, &volumes)?;
        store(cx, &found)?;
        end(cx, job, 0)
    })
}

fn can_plan(cx: &Context) -> Result<bool> {
    Ok(cx.tx.job(JOB, 0)?.is_some_and(|job| job.run_ts <= cx.now)
        && cx.tx.job(SURVEY, 0)?.is_none())
}

/// Turns the request into a job for each domain, and one to follow them.
fn plan(cx: &Context) -> Result<()> {
    if !can_plan(cx)? {
        return Ok(());
    }
    for community in cx.tx.communities()? {
        if !matches!(community.provider, Provider::Git | Provider::Github) {
            cx.tx.schedule(CLUSTER, community.domain_id.0, cx.now)?;
        }
    }
    cx.tx.schedule(SURVEY, 0, cx.now)?;
    Ok(cx.tx.finish_job(JOB, 0)?)
}

/// It is put off first, so that a crash retries it.
fn begin(cx: &Context, job: &Job) -> Result<()> {
    jobs::postpone(cx, job, "under way")
}

/// Unless it has been asked for again since it began.
fn end(cx: &Context, kind: JobKind, subject: i64) -> Result<()> {
    let begun = cx.tx.job(kind, subject)?.filter(|job| job.attempts > 0);
    Ok(begun.map_or(Ok(()), |_| cx.tx.finish_job(kind, subject))?)
}

fn store(cx: &Context, found: &Survey) -> Result<()> {
    let narratives = found.narratives.iter().map(|one| {
        (
            Narrative {
                id: 0,
                kind: one.kind,
                text: one.text.clone(),
                carriers: one.carriers as u32,
                first_ts: one.span.0,
                last_ts: one.span.1,
                uses_json: one.uses.clone(),
            },
            &one.domains[..],
        )
    });
    cx.tx.replace_narratives(&narratives.collect::<Vec<_>>())?;
    labelling::store(cx, &found.labels)?;
    cx.announce(Event::ForumsSurveyed)?;
    findings::flag_groups(cx, &found.findings)?;
    findings::reprioritise(cx)
}
