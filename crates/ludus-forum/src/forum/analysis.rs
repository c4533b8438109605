//! The analysis of all forums. It reads and computes outside any write.
//!
//! Someone who waits for it gets it in one pass. Workers share it: each clusters whichever domains are free, and then one
//! surveys what crosses domains.

use ludus_kernel::{Actor, Context, Event, Kernel, Result, jobs};
use ludus_rules::ids::DomainId;
use ludus_signals::forum::{Clustering, Survey, cluster, dealings, survey_with};
use ludus_store::jobs::{Job, JobKind};
use ludus_store::narratives::Narrative;

use super::records::{Holders, Records};
use super::requests::REQUEST;
use super::{camps, circles, findings, gathering, labelling};
/// The first stage of a shared analysis, with one job for each domain.
const CLUSTER: JobKind = JobKind::ClusterDomain;
/// The second stage of a shared analysis, which looks across domains.
const SURVEY: JobKind = JobKind::SurveyForums;

/// Does this worker's share of an analysis that is due. With `early`, it runs the whole of a requested analysis, due or not.
pub fn analyze_forums_if_asked(kernel: &Kernel, early: bool) -> Result<()> {
    if !early {
        return share_analysis(kernel);
    }
    let is_asked = |cx: &Context| Ok(cx.tx.job(REQUEST, 0)?.or(cx.tx.job(SURVEY, 0)?).is_some());
    if kernel.read(Actor::System, is_asked)? {
        analyze_forums(kernel)?;
    }
    Ok(())
}

/// Analyses everything in one pass, for someone who waits for the result.
pub fn analyze_forums(kernel: &Kernel) -> Result<()> {
    kernel.write(Actor::System, |cx| {
        // This takes the place of whatever the workers have left.
        for stage in [cx.tx.jobs_of(CLUSTER)?, cx.tx.jobs_of(SURVEY)?].concat() {
            cx.tx.finish_job(stage.kind, stage.subject)?;
            cx.tx.schedule(REQUEST, 0, cx.now)?;
        }
        if let Some(job) = cx.tx.job(REQUEST, 0)? {
            begin(cx, &job)?;
        }
        Ok(())
    })?;
    survey(kernel, REQUEST, None)
}

/// Clusters each domain that no other worker has taken, and runs the survey once all of them are done.
fn share_analysis(kernel: &Kernel) -> Result<()> {
    if kernel.read(Actor::System, can_plan)? {
        kernel.write(Actor::System, plan)?;
    }
    // The holders are read only once this worker has a domain to cluster, and then kept for the next.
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
        let clusters = kernel.read(Actor::System, camps::stored)?;
        survey(kernel, SURVEY, Some(clusters))
    })
}

/// Runs `work` under a lease on the job. It does nothing if the job is not due, or if another worker holds the lease.
fn do_alone(kernel: &Kernel, job: &Job, work: impl FnOnce() -> Result<()>) -> Result<()> {
    if kernel.read(Actor::System, |cx| jobs::still_due(cx, job))?.is_none() {
        return Ok(());
    }
    let attempt = || -> Result<()> {
        // Another worker may have finished the job before this one took the lease.
        let has_begun = kernel.write(Actor::System, |cx| {
            let Some(job) = jobs::still_due(cx, job)? else { return Ok(false) };
            begin(cx, &job)?;
            Ok(true)
        })?;
        if has_begun {
            work()?;
        }
        Ok(())
    };
    let lease = format!("{} {}", job.kind, job.subject);
    match kernel.alone(&lease, attempt)? {
        Some(outcome) => outcome,
        None => Ok(()),
    }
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

/// Finds and stores reputations, circles, narratives, labels and coordinated groups, and then ends `job`.
/// If it is given no `clusters`, it finds and stores those too.
fn survey(kernel: &Kernel, job: JobKind, clusters: Option<Vec<Clustering>>) -> Result<()> {
    let (holders, policy) =
        kernel.read(Actor::System, |cx| Ok((Holders::load(cx)?, cx.policy_file.clone())))?;
    let (forum, mut volumes) = gathering::gather(kernel, &holders, None)?;
    let has_clusters = clusters.is_some();
    let mut found = survey_with(&forum, &policy.policy, clusters);
    let mut dealings = dealings(&forum, &policy.policy.forum).into_iter().collect();
    drop(forum);
    kernel.read(Actor::System, |cx| circles::add_work(cx, &holders, &mut dealings))?;
    let circles = circles::find(dealings);
    let records = kernel.read(Actor::System, |cx| {
        let conduct = std::mem::take(&mut found.conduct);
        Records::gather(cx, conduct, &holders, &mut volumes)
    })?;
    kernel.write(Actor::System, |cx| {
        cx.tx.replace_reputations(&records.presences, &records.signals)?;
        cx.tx.replace_circles(&circles)?;
        if !has_clusters {
            for (&domain, volume) in &volumes {
                let place = found.clusterings.binary_search_by_key(&domain, |one| one.domain).ok();
                let clustering = place.map(|place| &found.clusterings[place]);
                camps::store(cx, domain, clustering, volume)?;
            }
        }
        camps::count(cx, &volumes)?;
        store(cx, &found)?;
        end(cx, job, 0)
    })
}

/// Whether a request is due, and the last shared analysis has ended.
fn can_plan(cx: &Context) -> Result<bool> {
    Ok(cx.tx.job(REQUEST, 0)?.is_some_and(|job| job.run_ts <= cx.now)
        && cx.tx.job(SURVEY, 0)?.is_none())
}

/// Turns the request into a job for each domain, and one to follow them.
fn plan(cx: &Context) -> Result<()> {
    if !can_plan(cx)? {
        return Ok(());
    }
    for community in cx.tx.communities()? {
        if community.provider.is_forum() {
            cx.tx.schedule(CLUSTER, community.domain_id.0, cx.now)?;
        }
    }
    cx.tx.schedule(SURVEY, 0, cx.now)?;
    Ok(cx.tx.finish_job(REQUEST, 0)?)
}

/// Marks a job as under way by putting it off, so that it is tried again after a crash.
fn begin(cx: &Context, job: &Job) -> Result<()> {
    jobs::postpone(cx, job, "under way")
}

/// Finishes a job, unless it has been asked for again since it began.
fn end(cx: &Context, kind: JobKind, subject: i64) -> Result<()> {
    let has_begun = cx.tx.job(kind, subject)?.is_some_and(|job| job.attempts > 0);
    if has_begun {
        cx.tx.finish_job(kind, subject)?;
    }
    Ok(())
}

fn store(cx: &Context, found: &Survey) -> Result<()> {
    let mut narratives = Vec::new();
    for one in &found.narratives {
        let (first_ts, last_ts) = one.span;
        let narrative = Narrative {
            id: 0,
            kind: one.kind,
            text: one.text.clone(),
            carriers: one.carriers as u32,
            first_ts,
            last_ts,
            uses_json: one.uses.clone(),
        };
        narratives.push((narrative, one.domains.as_slice()));
    }
    cx.tx.replace_narratives(&narratives)?;
    labelling::store(cx, &found.labels)?;
    cx.announce(Event::ForumsSurveyed)?;
    findings::flag_groups(cx, &found.findings)?;
    findings::reprioritise(cx)
}
