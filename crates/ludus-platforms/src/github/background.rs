//! What a server does with GitHub by itself: fetch what webhooks told of, post check runs and notices, and sync.

use ludus_court::court;
use ludus_kernel::{Actor, Context, Done, Kernel, Operation, Result, Spec, jobs};
use ludus_rules::forge::TopicState;
use ludus_rules::ids::DisputeId;
use ludus_rules::{Duration, Refusal};
use ludus_sources::github::{Api, Credentials, Pace};
use ludus_store::forge::StoredTopic;
use ludus_store::jobs::{Job, JobKind};
use ludus_work::check::{Judgement, headline, markdown};
use ludus_work::malice;
use ludus_work::malice::Scope;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::pull_check::{check_pull, own_comment};
use super::{details, sync};

const ATTEMPTS: u32 = 12;

/// Does what is due. `go_on` returns false once the server is stopping.
pub fn tend_github(kernel: &Kernel, pace: &dyn Pace, go_on: &dyn Fn() -> bool) -> Result<()> {
    // Sixty requests an hour would not get far, and nobody has asked us to go there.
    let may_ask = !matches!(super::settings(kernel).credentials, Credentials::Anonymous)
        || super::settings(kernel).url.is_some();
    let wanted = [
        (JobKind::FetchPull, may_ask),
        (JobKind::CommentNotice, super::settings(kernel).notices),
        (JobKind::SyncGithub, super::settings(kernel).sync_every.is_some()),
    ];
    let kinds: Vec<_> =
        wanted.into_iter().filter_map(|(kind, is_wanted)| is_wanted.then_some(kind)).collect();
    let due =
        |cx: &Context| Ok(if kinds.is_empty() { None } else { cx.tx.due_job(&kinds, cx.now)? });
    while go_on() && kernel.read(Actor::System, due)?.is_some() {
        // Put off before the attempt, so that a rival skips it and a crash retries it.
        let claimed = kernel.write(Actor::System, |cx| {
            due(cx)?.map(|job| claim(kernel, cx, &job).map(|()| job)).transpose()
        })?;
        let Some(job) = claimed else { continue };
        let done = match job.kind {
            JobKind::FetchPull => {
                follow_pull(kernel, &super::github_api(kernel, pace)?, job.subject)
            }
            JobKind::CommentNotice => {
                post_notice(kernel, &super::github_api(kernel, pace)?, DisputeId(job.subject))
            }
            _ => sync_alone(kernel, pace, go_on),
        };
        done.as_ref()
            .err()
            .filter(|_| go_on())
            .inspect(|error| tracing::warn!("{} {} failed: {error}", job.kind, job.subject));
        kernel.write(Actor::System, |cx| match (&done, job.kind) {
            (Ok(()), JobKind::SyncGithub) => claim(kernel, cx, &job),
            (Err(error), _) if job.attempts < ATTEMPTS || job.kind == JobKind::SyncGithub => {
                jobs::postpone(cx, &job, &error.to_string())
            }
            // A webhook that came during the fetch has made it due again.
            (Ok(()), JobKind::FetchPull) if cx.tx.topic(job.subject)?.due => {
                jobs::postpone(cx, &job, "more is to come")
            }
            _ => Ok(cx.tx.finish_job(job.kind, job.subject)?),
        })?;
    }
    Ok(())
}

/// A sync can outlast the time until the next, and two would spend the same rate limit.
fn sync_alone(kernel: &Kernel, pace: &dyn Pace, go_on: &dyn Fn() -> bool) -> Result<()> {
    let sync = || sync::sync_github(kernel, &sync::github_targets(kernel)?, pace, &|_| go_on());
    if let Some(report) = kernel.alone("github sync", sync)?.transpose()? {
        report.items.problems.iter().for_each(|problem| tracing::warn!("sync: {problem}"));
    }
    Ok(())
}

fn claim(kernel: &Kernel, cx: &Context, job: &Job) -> Result<()> {
    match job.kind {
        JobKind::SyncGithub => Ok(cx.tx.schedule(
            job.kind,
            0,
            cx.now + super::settings(kernel).sync_every.unwrap_or(Duration::hours(1)),
        )?),
        _ => jobs::postpone(cx, job, "under way"),
    }
}

fn owes_check_run(kernel: &Kernel, pull: &StoredTopic) -> bool {
    matches!(super::settings(kernel).credentials, Credentials::App(_))
        && pull.facts_json.state == TopicState::Open
        && pull.reported_head != pull.head
}

/// For a pull request that a sync found, and no webhook told of.
pub(super) fn schedule_check_run(kernel: &Kernel, id: i64) -> Result<()> {
    if owes_check_run(kernel, &kernel.read(Actor::System, |cx| Ok(cx.tx.topic(id)?))?) {
        kernel.write(Actor::System, |cx| Ok(cx.tx.schedule(JobKind::FetchPull, id, cx.now)?))?;
    }
    Ok(())
}

fn follow_pull(kernel: &Kernel, api: &Api, id: i64) -> Result<()> {
    if let Some(warning) = details::fetch_pull(kernel, api, id, &mut Default::default())? {
        tracing::warn!("{warning}");
    }
    let (pull, repository) = kernel.read(Actor::System, |cx| {
        let pull = cx.tx.topic(id)?;
        let repository = cx.tx.community(pull.community_id)?.name;
        Ok((pull, repository))
    })?;
    if pull.merged_ts.is_some() {
        return malice::examine(kernel, Scope::Unexamined).map(drop);
    }
    if owes_check_run(kernel, &pull) {
        let judged = check_pull(api, &repository, pull.number, Some(kernel), None, None)?;
        // A finding is evidence, and must block no merge.
        let conclusion = if judged.check.verdict == Judgement::Ok { "success" } else { "neutral" };
        let output =
            json!({ "title": headline(&judged.check), "summary": markdown(&judged.check) });
        let run = json!({ "name": "Ludus", "head_sha": judged.head, "status": "completed", "conclusion": conclusion, "output": output });
        api.send("POST", &format!("/repos/{repository}/check-runs"), Some(&run))?;
        kernel.write(Actor::System, |cx| {
            Ok(cx.tx.save_topic(&StoredTopic {
                reported_head: Some(judged.head.clone()),
                ..cx.tx.topic(id)?
            })?)
        })?;
    }
    Ok(())
}

/// It is public, so it names neither the charge nor the accuser, and holds no link that signs anyone in.
fn post_notice(kernel: &Kernel, api: &Api, id: DisputeId) -> Result<()> {
    let notice = kernel.read(Actor::System, |cx| {
        let dispute = court::load(cx, id)?;
        let topic = court::disputed_topic(cx, &dispute)?.filter(|_| dispute.is_open() && dispute.notice_ts.is_none());
        let Some(topic) = topic else { return Ok(None) };
        let way_in = if super::settings(kernel).oauth.is_some() { "sign in with GitHub" } else { "ask its operator for an invitation" };
        let text = format!(
            "@{} a member of this project's community has asked for this contribution to be reviewed. Nothing has been decided, \
             and no deadline runs until you join. To read the case and answer it, {way_in} at {}/account.",
            cx.tx.identity(dispute.accused_identity_id)?.name,
            cx.instance.public_url,
        );
        Ok(Some((format!("/repos/{}/issues/{}/comments", cx.tx.community(topic.community_id)?.name, topic.number), text)))
    })?;
    let Some((path, text)) = notice else { return Ok(()) };
    let marker = format!("<!-- ludus notice {id} -->");
    if own_comment(api, &path, |comment| comment["body"] == format!("{marker}\n{text}"))?.is_none()
    {
        api.send("POST", &path, Some(&json!({ "body": format!("{marker}\n{text}") })))?;
    }
    kernel.write(Actor::System, |cx| {
        Ok(cx.tx.add_to_timeline(id, cx.now, "The accused was invited in a comment on GitHub.")?)
    })
}

/// Have the server sync with GitHub now, and not at its usual time
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct RequestSync {}

impl Operation for RequestSync {
    type Output = Done;
    const SPEC: Spec = Spec::command("request_sync", "/github/sync")
        .denial("only members who are Linked or above can ask for a sync");

    fn run(&self, cx: &Context) -> Result<Done> {
        let last =
            cx.tx.targets()?.into_iter().map(|target| target.synced_ts.unwrap_or_default()).min();
        let never =
            || Refusal::conflict("nothing_to_sync", "this server does not sync with GitHub");
        // Or one member could spend the whole rate limit.
        let at = cx.now.max(
            last.filter(|_| super::settings(cx.kernel).sync_every.is_some()).ok_or_else(never)?
                + Duration(60),
        );
        cx.tx.schedule(JobKind::SyncGithub, 0, at)?;
        Done::saying("The server syncs within a minute.")
    }
}
