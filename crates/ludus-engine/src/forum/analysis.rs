//! The analysis of all forums. It reads and computes outside any write.
//!
//! Someone who waits for it gets it in one pass. Workers share it: each clusters whichever domains are free, and then one
//! surveys what crosses domains.

use ludus_rules::Duration;
use ludus_rules::ids::DomainId;
use ludus_rules::people::Provider;
use ludus_signals::forum::{Clustering, Survey, cluster, survey_with};
use ludus_store::Tx;

use ludus_store::jobs::{Job, JobKind};
use ludus_store::narratives::Narrative;

use super::records::{Holders, Records};
use super::{camps, label_acts};
use crate::pipeline::{Actor, Context};
use crate::{Engine, Result, jobs, malice};

const JOB: JobKind = JobKind::AnalyzeForums;
const CLUSTER: JobKind = JobKind::ClusterDomain;
const SURVEY: JobKind = JobKind::SurveyForums;

/// Something has changed that the results depend on.
pub(crate) fn request_analysis(cx: &Context, patience: Duration) -> Result<()> {
    let is_waiting = cx.tx.job(JOB, 0)?.is_some_and(|job| job.attempts == 0);
    let schedule = if is_waiting { Tx::schedule_by } else { Tx::schedule };
    Ok(schedule(cx.tx, JOB, 0, cx.now + patience)?)
}

impl Engine {
    /// Does nothing unless an analysis is due, or with `early` is waiting at all.
    pub fn analyze_forums_if_asked(&self, early: bool) -> Result<()> {
        if !early {
            return self.share_analysis();
        }
        let is_asked = |cx: &Context| Ok(cx.tx.job(JOB, 0)?.or(cx.tx.job(SURVEY, 0)?).is_some());
        if self.read(Actor::System, is_asked)? { self.analyze_forums() } else { Ok(()) }
    }

    pub(crate) fn analyze_forums(&self) -> Result<()> {
        self.write(Actor::System, |cx| {
            // This takes the place of whatever the workers have left.
            for stage in [cx.tx.jobs_of(CLUSTER)?, cx.tx.jobs_of(SURVEY)?].concat() {
                cx.tx.finish_job(stage.kind, stage.subject)?;
                cx.tx.schedule(JOB, 0, cx.now)?;
            }
            cx.tx.job(JOB, 0)?.map_or(Ok(()), |job| begin(cx, &job))
        })?;
        self.survey(JOB, None)
    }

    fn share_analysis(&self) -> Result<()> {
        if self.read(Actor::System, can_plan)? {
            self.write(Actor::System, plan)?;
        }
        let mut holders = None;
        for job in self.read(Actor::System, |cx| Ok(cx.tx.jobs_of(CLUSTER)?))? {
            self.do_alone(&job, || {
                let holders = match &mut holders {
                    Some(holders) => holders,
                    none => none.insert(self.read(Actor::System, Holders::load)?),
                };
                self.cluster_domain(DomainId(job.subject), holders)
            })?;
        }
        // A domain that has failed twice keeps its old clusters, and holds up no other.
        let ready = |cx: &Context| {
            let is_clustered = cx.tx.jobs_of(CLUSTER)?.iter().all(|job| job.attempts > 1);
            Ok(cx.tx.job(SURVEY, 0)?.filter(|_| is_clustered))
        };
        let Some(job) = self.read(Actor::System, ready)? else { return Ok(()) };
        self.do_alone(&job, || self.survey(SURVEY, Some(self.read(Actor::System, camps::stored)?)))
    }

    /// Unless it is not due, or another worker is at it.
    fn do_alone(&self, job: &Job, work: impl FnOnce() -> Result<()>) -> Result<()> {
        if self.read(Actor::System, |cx| jobs::still_due(cx, job))?.is_none() {
            return Ok(());
        }
        let attempt = || {
            let begun = self.write(Actor::System, |cx| {
                jobs::still_due(cx, job)?.map(|job| begin(cx, &job)).transpose()
            })?;
            begun.map_or(Ok(()), |()| work())
        };
        self.alone(&format!("{} {}", job.kind, job.subject), attempt)?.unwrap_or(Ok(()))
    }

    fn cluster_domain(&self, domain: DomainId, holders: &Holders) -> Result<()> {
        let (forum, volumes) = self.gather(holders, Some(domain))?;
        let policy = self.read(Actor::System, |cx| Ok(cx.policy_file.clone()))?;
        let clustering = cluster(&forum, &policy.policy).pop();
        self.write(Actor::System, |cx| {
            if let Some(volume) = volumes.get(&domain) {
                camps::store(cx, domain, clustering.as_ref(), volume)?;
            }
            end(cx, CLUSTER, domain.0)
        })
    }

    /// With no `clusters` it finds them too. `job` ends with it.
    fn survey(&self, job: JobKind, clusters: Option<Vec<Clustering>>) -> Result<()> {
        let (holders, policy) =
            self.read(Actor::System, |cx| Ok((Holders::load(cx)?, cx.policy_file.clone())))?;
        let (forum, mut volumes) = self.gather(&holders, None)?;
        let has_clusters = clusters.is_some();
        let mut found = survey_with(&forum, &policy.policy, clusters);
        drop(forum);
        let records = self.read(Actor::System, |cx| {
            Records::gather(cx, std::mem::take(&mut found.conduct), &holders, &mut volumes)
        })?;
        self.write(Actor::System, |cx| {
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
    label_acts::store(cx, &found.labels)?;
    crate::claims::follow_analysis(cx)?;
    malice::flag_groups(cx, &found.findings)?;
    malice::reprioritise(cx)
}
