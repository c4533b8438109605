//! What a merged pull request pays. It takes the place of its author's rewards for the commits that
//! it landed as, and never counts for more work than they do.

use std::collections::BTreeSet;

use ludus_kernel::{Context, Result, grants};
use ludus_rules::activity::ContributionKind;
use ludus_rules::forge::{Merged, PullWork, cancel_among, void_reverts};
use ludus_rules::ids::{ContributionId, UserId};
use ludus_rules::quality::{Assessment, assess};
use ludus_rules::rewards::{Cause, Reward};
use ludus_rules::work::{Trace, Weight};
use ludus_rules::{Fixed, Time, Work};
use ludus_store::activity::{Community, Contribution};
use ludus_store::forge::StoredTopic;
use ludus_work::rewards::{Occasion, settle_day};

use super::paying::Due;
use super::reviews;

/// Brings everything that one pull request or issue pays into line with its facts.
pub(super) fn pay_topic(cx: &Context, id: i64) -> Result<()> {
    let topic = cx.tx.topic(id)?;
    if topic.facts_json.is_pull {
        pay_with_reviews(cx, topic)
    } else {
        reviews::pay_issue(cx, &topic)
    }
}

/// Call when a merged pull request's diff has arrived: it may revert or undo others.
pub(super) fn relate_to_others(cx: &Context, topic: &StoredTopic) -> Result<()> {
    let mut alike = topic
        .change_id
        .as_ref()
        .map(|change| cx.tx.pulls_changing(topic.community_id, change))
        .transpose()?
        .unwrap_or_default();
    alike.retain(|pull| pull.author_id.is_some());
    let merged = |pull: &StoredTopic| {
        let author = pull
            .author_id
            .map(|author| cx.tx.identity(author))
            .transpose()?
            .map(|author| author.user_id)
            .unwrap_or_default();
        Ok(Merged {
            author,
            at: pull.merged_ts.unwrap_or_default(),
            forward: pull.diff_json.as_ref().is_some_and(|diff| diff.forward),
        })
    };
    let series = alike.iter().map(merged).collect::<Result<Vec<_>>>()?;
    for (pull, void) in alike
        .into_iter()
        .zip(void_reverts(&cx.policy().rewards, &series))
        .filter(|(pull, void)| pull.void != *void)
    {
        let pull = StoredTopic { void, ..pull };
        cx.tx.save_topic(&pull)?;
        pay_with_reviews(cx, pull)?;
    }
    let authors: BTreeSet<_> =
        series.iter().map(|pull| pull.author).chain([merged(topic)?.author]).collect();
    authors.into_iter().try_for_each(|author| net_pulls_of(cx, author))
}

/// Works out again how much of each of the person's pull requests is undone by their others.
pub(super) fn net_pulls_of(cx: &Context, user: UserId) -> Result<()> {
    let pulls = cx.tx.pull_traces(user)?;
    let cancelled = cancel_among(
        &cx.policy().rewards,
        pulls.iter().map(|(_, at, _, lines)| (*at, Trace::from_bytes(&lines.0))).collect(),
    );
    for ((id, ..), cancelled_work) in
        pulls.iter().zip(cancelled).filter(|((_, _, before, _), now)| before != now)
    {
        let pull = StoredTopic { cancelled_work, ..cx.tx.topic(*id)? };
        cx.tx.save_topic(&pull)?;
        pay_with_reviews(cx, pull)?;
    }
    Ok(())
}

fn pay_with_reviews(cx: &Context, topic: StoredTopic) -> Result<()> {
    let built = pay(cx, topic.clone())?;
    reviews::pay_reviews(cx, &topic, built)
}

/// An imported commit in a pull request, with the reward that the pull request's author has for it.
struct Part {
    commit: Contribution,
    reward: Reward,
}

impl Part {
    fn work(&self) -> Work {
        let Reward { flag_id, forfeited_by, disowned_ts, sharers, snapshot_json, .. } = self.reward;
        let stands = flag_id.is_none() && forfeited_by.is_none() && disowned_ts.is_none();
        let work = self.commit.work - self.commit.cancelled_work();
        match snapshot_json.and_then(|snapshot| snapshot.factors.share) {
            _ if !stands => Work::ZERO,
            Some(share) => work.times(share),
            None => Fixed(work.0 / i64::from(sharers.max(1))),
        }
    }
}

/// Returns when it got a verified build.
fn pay(cx: &Context, topic: StoredTopic) -> Result<Option<Time>> {
    let Some((merged, author)) = topic.merged_ts.zip(topic.author_id) else { return Ok(None) };
    let user = cx.tx.identity(author)?.user_id;
    let commits = cx.tx.landed_commits(&topic)?;
    let (parts, displaced) = claim_commits(cx, &topic, user, &commits)?;
    let diff = topic.diff_json.as_ref();
    let measures = PullWork {
        diff: diff.map(|diff| (diff.weight.work, diff.complete)),
        cancelled: diff
            .filter(|_| topic.void)
            .map_or(topic.cancelled_work, |diff| diff.weight.work),
        commits: (!commits.is_empty()).then(|| parts.iter().map(Part::work).sum()),
        repeated: cx.tx.repeated_share(&topic)?,
        added_lines: topic.facts_json.additions,
    };
    let Some((work, cancelled)) = measures.settle(&cx.policy().rewards) else { return Ok(None) };
    let checked = (!topic.green_checks_json.is_empty()).then_some(merged);
    let built = checked.or(parts.iter().filter_map(|part| part.reward.built_ts).min());
    let prose_in_commits = parts.iter().map(|part| part.commit.weight_json.prose).sum::<Work>();
    let prose =
        diff.map_or(prose_in_commits, |diff| diff.weight.prose.max(prose_in_commits)).min(work);
    let bulk_in_commits = parts.iter().map(|part| part.commit.weight_json.bulk).sum::<Work>();
    // The commits may remove what they added themselves, which the diff leaves out.
    let bulk = diff.filter(|diff| diff.complete).map_or(bulk_in_commits, |diff| diff.weight.bulk);
    let bulk = bulk.min(work - prose);
    let due = Due {
        topic: &topic,
        kind: ContributionKind::MergedPullRequest,
        author,
        at: merged,
        text: [&topic.facts_json.title, &topic.facts_json.body]
            .into_iter()
            .flatten()
            .cloned()
            .collect::<Vec<_>>()
            .join("\n\n"),
        weight: Weight {
            work,
            prose,
            bulk,
            ..diff.map(|diff| diff.weight.clone()).unwrap_or_default()
        },
        cancelled,
        quality: quality(cx, &topic, &parts)?,
        built,
    };
    let contribution_id = due.pay(cx, true)?;
    if topic.contribution_id != contribution_id {
        cx.tx.save_topic(&StoredTopic { contribution_id, ..topic })?;
    }
    if let Some(id) = contribution_id {
        supersede(cx, id, &parts)?;
    }
    displaced.into_iter().try_for_each(|other| pay_topic(cx, other))?;
    Ok(built)
}

/// The author's parts in those of `commits` that no earlier pull request holds, and the later ones that held some.
fn claim_commits(
    cx: &Context,
    topic: &StoredTopic,
    author: UserId,
    commits: &[ContributionId],
) -> Result<(Vec<Part>, BTreeSet<i64>)> {
    let mut parts = Vec::new();
    let mut displaced = BTreeSet::new();
    for id in commits {
        let commit = cx.tx.contribution(*id)?;
        let holder = cx.tx.landing(*id)?;
        match holder
            .as_ref()
            .map(|holder| ((holder.merged_ts, holder.number, holder.id), holder.id))
        {
            Some((_, holder)) if holder == topic.id => {}
            Some((order, _)) if order < (topic.merged_ts, topic.number, topic.id) => continue,
            later => {
                cx.tx.save_landing(*id, topic.id)?;
                displaced.extend(later.map(|(_, holder)| holder));
                let community = cx.tx.community(topic.community_id)?;
                cx.tx.save_community(&Community {
                    same_as: community.same_as.or(Some(commit.community_id)),
                    ..community
                })?;
            }
        }
        let own = cx.tx.rewards_for(*id)?.into_iter().filter(|reward| reward.user_id == author);
        parts.extend(own.map(|reward| Part { commit: commit.clone(), reward }));
    }
    Ok((parts, displaced))
}

/// Its commits were judged by the project's whole history, so where they are known they decide.
fn quality(cx: &Context, topic: &StoredTopic, parts: &[Part]) -> Result<Assessment> {
    if let Some(diff) = topic.diff_json.as_ref().filter(|_| parts.is_empty()) {
        let project = topic
            .contribution_id
            .map(|id| cx.tx.contribution(id))
            .transpose()?
            .map(|known| known.habits_json)
            .unwrap_or_default();
        return Ok(assess(&cx.policy().quality, &diff.traits, &diff.traits.brings, &project));
    }
    let work = |low: bool| {
        parts.iter().filter(|part| part.commit.low_quality == low).map(Part::work).sum::<Work>()
    };
    let hints: BTreeSet<_> = parts.iter().flat_map(|part| part.commit.hints_json.clone()).collect();
    Ok(Assessment { low_quality: work(true) > work(false), hints: hints.into_iter().collect() })
}

fn supersede(cx: &Context, pull: ContributionId, parts: &[Part]) -> Result<()> {
    let mut released = cx.tx.superseded_rewards(pull)?;
    released.retain(|reward| parts.iter().all(|part| part.reward.id != reward.id));
    let taken = parts
        .iter()
        .filter(|part| part.reward.superseded_by != Some(pull))
        .map(|part| (part.reward.id, Some(pull)));
    for (id, superseded_by) in released.iter().map(|reward| (reward.id, None)).chain(taken) {
        // Read afresh, since settling one reward of a day rewrites the others.
        let Some(reward) = cx.tx.reward(id)? else { continue };
        cx.tx.save_reward(&Reward { superseded_by, ..reward.clone() })?;
        settle_day(cx, reward.user_id, reward.counted_ts, Occasion::of(Cause::Correction))?;
        cx.tx.recount_contributions(reward.user_id)?;
        grants::refresh_trust(cx, reward.user_id)?;
    }
    Ok(())
}
