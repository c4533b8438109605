//! Takes in all that a forge knows of one pull request, as one transaction.

use ludus_kernel::{Context, Error, Result};
use ludus_rules::Duration;
use ludus_rules::forge::{ChecksVerdict, Diff, PullCommit, Sighting, TopicState};
use ludus_signals::work::weigh;
use ludus_store::Blob;
use ludus_store::activity::{Community, Contribution, Patch};
use ludus_store::forge::{StoredTopic, WeighedDiff};
use ludus_work::commits::LARGEST_PATCH;
use ludus_work::{malice, queue};

use super::{accounts, intake, pulls};

/// How long after a merge its checks are still waited for.
const CHECKS_MAY_RUN: Duration = Duration::days(1);

/// What a forge's own code has fetched. Whatever it did not need to ask for is left empty.
#[derive(Default)]
pub(crate) struct Fetched {
    /// The pull request first, and then its reviews.
    pub(crate) sightings: Vec<Sighting>,
    pub(crate) diff: Option<Diff>,
    pub(crate) commits: Vec<PullCommit>,
    pub(crate) is_draft: bool,
    pub(crate) checks: Option<ChecksVerdict>,
    /// Something that the forge would not show, for the operator.
    pub(crate) warning: Option<String>,
}

/// The pull requests that have changed, and the open ones that the queue has no reading of, as after an upgrade.
pub(crate) fn to_fetch(cx: &Context, community: &Community) -> Result<Vec<i64>> {
    let mut topics = cx.tx.due_topics(community.id)?;
    let unread = cx.tx.unread_topics(community.id)?.into_iter();
    let open = unread.filter(|topic| !topic.due && topic.facts_json.state == TopicState::Open);
    topics.extend(open.map(|topic| topic.id));
    Ok(topics)
}

/// `before` is the pull request as it was stored when the fetch began.
pub(crate) fn take_in(cx: &Context, before: &StoredTopic, fetched: &Fetched) -> Result<()> {
    let platform = cx.tx.community(before.community_id)?.platform();
    let arrived_meanwhile = cx.tx.topic(before.id)?.facts_json != before.facts_json;
    for sighting in &fetched.sightings {
        intake::observe(cx, &platform, sighting)?;
    }
    let mut topic = cx.tx.topic(before.id)?;
    let checks_run = fetched.checks == Some(ChecksVerdict::Running)
        && topic.merged_ts.is_some_and(|merged| cx.now < merged + CHECKS_MAY_RUN);
    topic.due = arrived_meanwhile || checks_run;
    if let Some(ChecksVerdict::Green(passed)) = &fetched.checks {
        topic.green_checks_json.clone_from(passed);
    }
    cx.tx.save_topic(&topic)?;
    if let Some(diff) = &fetched.diff {
        keep_for_comparison(cx, &topic, diff, &fetched.commits)?;
        queue::keep_reading(cx, &topic, diff, &fetched.commits, fetched.is_draft)?;
        if topic.merged_ts.is_some() && topic.diff_json.is_none() && !arrived_meanwhile {
            take_in_merged(cx, topic, diff, &fetched.commits)?;
        }
    }
    pulls::pay_topic(cx, before.id)?;
    let is_news = cx.tx.topic(before.id)? != StoredTopic { due: false, ..before.clone() }
        || cx.has_unrecorded_payments();
    if is_news {
        intake::record(cx, &platform, &[format!("topic:{} details", before.id)])?;
    }
    Ok(())
}

/// Unmerged work is what someone else might copy.
fn keep_for_comparison(
    cx: &Context,
    topic: &StoredTopic,
    diff: &Diff,
    commits: &[PullCommit],
) -> Result<()> {
    let facts = &topic.facts_json;
    let account = topic.author_id.map(|author| cx.tx.identity(author)).transpose()?;
    let addresses = commits.iter().flat_map(|commit| {
        [format!("git:{}", commit.address.to_lowercase()), commit.name.to_lowercase()]
    });
    let authors: Vec<_> =
        account.map(|account| account.handle().to_string()).into_iter().chain(addresses).collect();
    let Some(head) = &facts.head else { return Ok(()) };
    let files = if facts.state == TopicState::Merged { &[] } else { &diff.files[..] };
    // Its last change, and not its opening, or code pushed into an old pull request would seem the original.
    malice::remember_pull(
        cx,
        &cx.tx.community(topic.community_id)?,
        (&format!("pull request #{}", topic.number), head),
        facts.as_of,
        &authors,
        files,
    )
}

/// Weighs the diff of a merged pull request, pays for it, and keeps what later comparisons need.
fn take_in_merged(
    cx: &Context,
    mut topic: StoredTopic,
    diff: &Diff,
    commits: &[PullCommit],
) -> Result<()> {
    let Some(author) = topic.author_id.map(|author| cx.tx.identity(author)).transpose()? else {
        return Ok(());
    };
    let why = format!(
        "{} gives this address to the author of a merged pull request",
        author.provider.title()
    );
    for commit in commits {
        cx.tx.add_pull_commit(topic.id, &commit.reference, commit.authored, &commit.title)?;
        if commit.account.is_some_and(|id| id.to_string() == author.stable_id) {
            accounts::adopt_address(cx, author.user_id, &commit.address, &why)?;
        }
    }
    let weighing = weigh(&diff.files, &cx.policy().work);
    let fingerprint = weighing.fingerprint();
    let traits = weighing.traits();
    let own = fingerprint.patch_id();
    let opposite = fingerprint.revert_id();
    topic.diff_json = Some(WeighedDiff {
        weight: weighing.weight.clone(),
        traits: traits.clone(),
        complete: diff.complete,
        forward: own < opposite,
    });
    topic.change_id = own.min(opposite);
    cx.tx.save_topic(&topic)?;
    cx.tx.save_pull_trace(topic.id, Blob(weighing.trace.to_bytes()))?;
    pulls::relate_to_others(cx, &topic)?;
    pulls::pay_topic(cx, topic.id)?;
    cx.tx
        .pulls_sharing_commits(topic.id)?
        .into_iter()
        .try_for_each(|other| pulls::pay_topic(cx, other))?;

    let Some(id) = cx.tx.topic(topic.id)?.contribution_id else { return Ok(()) };
    let mut habits = cx.tx.community(topic.community_id)?.habits_json;
    cx.tx.save_contribution(&Contribution {
        habits_json: habits,
        examined: false,
        ..cx.tx.contribution(id)?
    })?;
    habits += traits.brings;
    cx.tx.save_habits(topic.community_id, &habits)?;
    cx.tx.save_files(id, &weighing.shares())?;
    let (patch, fits) = weighing.patch(LARGEST_PATCH);
    cx.tx.add_patch(&Patch {
        contribution_id: id,
        complete: fits && diff.complete,
        zstd: Blob(zstd::bulk::compress(&patch, 1).map_err(Error::internal)?),
    })?;
    Ok(weighing
        .prints()
        .iter()
        .try_for_each(|(path, prints)| cx.tx.add_prints(id, path, &malice::pack_prints(prints)))?)
}
