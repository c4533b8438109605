//! Fetches all that GitHub knows of one pull request, and takes it in as one transaction.

use std::collections::HashMap;

use ludus_kernel::{Actor, Context, Error, Kernel, Result};
use ludus_rules::forge::{ChecksVerdict, NoteKind, Repository, Sighting, TopicState, judge_checks};
use ludus_rules::policy::Policy;
use ludus_rules::{Duration, Time};
use ludus_signals::work::weigh;
use ludus_sources::github::pulls::{Diff, PullCommit};
use ludus_sources::github::{Api, Trouble, payloads};
use ludus_store::Blob;
use ludus_store::activity::{Community, Contribution, Patch};
use ludus_store::forge::{StoredTopic, WeighedDiff};
use ludus_work::commits::LARGEST_PATCH;
use ludus_work::malice;

use super::{accounts, intake, pulls};

/// How long after a merge its checks are still waited for.
const CHECKS_MAY_RUN: Duration = Duration::days(1);

/// The checks that each branch of each repository requires.
pub(super) type RequiredChecks = HashMap<(i64, String), Vec<String>>;

#[derive(Default)]
struct Details {
    /// The pull request first, and then its reviews.
    sightings: Vec<Sighting>,
    diff: Option<Diff>,
    commits: Vec<PullCommit>,
    checks: Option<ChecksVerdict>,
    warning: Option<String>,
}

fn repository_of(community: &Community) -> Repository {
    Repository { id: community.location.parse().unwrap_or_default(), name: community.name.clone() }
}

/// Returns a warning, if the token may not read its checks.
pub(super) fn fetch_pull(
    kernel: &Kernel,
    api: &Api,
    id: i64,
    required: &mut RequiredChecks,
) -> Result<Option<String>> {
    let (known, repository, file, now) = kernel.read(Actor::System, |cx| {
        let topic = cx.tx.topic(id)?;
        let repository = repository_of(&cx.tx.community(topic.community_id)?);
        Ok((topic, repository, cx.policy_file.clone(), cx.now))
    })?;
    let details = fetch(api, &repository, &known, (&file.policy, now), required)?;
    kernel.write(Actor::System, |cx| take_in(cx, &known, &details))?;
    Ok(details.warning)
}

fn fetch(
    api: &Api,
    repository: &Repository,
    known: &StoredTopic,
    (policy, now): (&Policy, Time),
    required: &mut RequiredChecks,
) -> Result<Details> {
    let name = &repository.name;
    let number = known.number;
    let mut details = Details::default();
    let pull = api.find(&format!("/repos/{name}/pulls/{number}"))?.unwrap_or_default();
    // The name may have passed to another repository since.
    let is_ours = pull["base"]["repo"]["id"].as_i64().is_none_or(|id| id == repository.id);
    let Some(mut sighting) = payloads::topic(repository, &pull, now).filter(|_| is_ours) else {
        return Ok(details);
    };
    let facts = sighting.topic.clone();
    if facts.state == TopicState::Closed {
        sighting.topic.closed_by = api
            .find(&format!("/repos/{name}/issues/{number}"))?
            .and_then(|issue| issue["closed_by"]["id"].as_i64());
    }
    details.sightings.push(sighting);
    for (kind, listing) in [(NoteKind::Review, "reviews"), (NoteKind::ReviewComment, "comments")] {
        if kind == NoteKind::Review || pull["review_comments"] != 0 {
            let notes =
                api.list(&format!("/repos/{name}/pulls/{number}/{listing}"))?.unwrap_or_default();
            let notes = notes.iter().filter_map(|note| payloads::note(kind, note));
            details.sightings.extend(notes.map(|note| Sighting {
                note: Some(note),
                ..payloads::mention(repository, number, now)
            }));
        }
    }
    let is_paid = facts.state == TopicState::Merged && facts.on_main;
    let could_be_copied =
        facts.state != TopicState::Merged && now <= facts.as_of + policy.malice.unmerged_window;
    // What is merged no longer changes.
    if (is_paid && known.diff_json.is_none()) || could_be_copied {
        (details.diff, details.commits) = (api.diff(name, &pull)?, api.commits(name, number)?);
        // A squash is a new commit, and may have another of its author's addresses.
        details.commits.extend(
            facts
                .merge_commit
                .as_ref()
                .map(|landed| api.commit(name, landed))
                .transpose()?
                .flatten(),
        );
    }
    if let Some((base, head)) =
        facts.base.zip(facts.head).filter(|_| is_paid && known.green_checks_json.is_empty())
    {
        let required = match required.entry((repository.id, base.clone())) {
            std::collections::hash_map::Entry::Occupied(cached) => cached.into_mut(),
            unknown => unknown.or_insert(api.required_checks(name, &base)?),
        };
        if !required.is_empty() || policy.rewards.unrequired_checks {
            match api.check_results(name, &head) {
                Err(error) if error.trouble == Trouble::Forbidden => {
                    details.warning = Some(format!(
                        "the token may not read the checks of {name}, so they give no verified builds"
                    ))
                }
                results => {
                    details.checks = Some(judge_checks(&policy.rewards, required, &results?))
                }
            }
        }
    }
    Ok(details)
}

fn take_in(cx: &Context, before: &StoredTopic, details: &Details) -> Result<()> {
    let arrived_meanwhile = cx.tx.topic(before.id)?.facts_json != before.facts_json;
    details.sightings.iter().try_for_each(|sighting| intake::observe(cx, sighting).map(drop))?;
    let mut topic = cx.tx.topic(before.id)?;
    let checks_run = details.checks == Some(ChecksVerdict::Running)
        && topic.merged_ts.is_some_and(|merged| cx.now < merged + CHECKS_MAY_RUN);
    topic.due = arrived_meanwhile || checks_run;
    if let Some(ChecksVerdict::Green(passed)) = &details.checks {
        topic.green_checks_json.clone_from(passed);
    }
    cx.tx.save_topic(&topic)?;
    if let Some(diff) = &details.diff {
        keep_for_comparison(cx, &topic, diff, &details.commits)?;
        if topic.merged_ts.is_some() && topic.diff_json.is_none() && !arrived_meanwhile {
            take_in_merged(cx, topic, diff, &details.commits)?;
        }
    }
    intake::pay(cx, before.id)?;
    let is_news = cx.tx.topic(before.id)? != StoredTopic { due: false, ..before.clone() }
        || cx.has_unrecorded_payments();
    intake::record(
        cx,
        &Vec::from_iter(is_news.then(|| format!("github:topic:{} details\n", before.id))),
    )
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

fn take_in_merged(
    cx: &Context,
    mut topic: StoredTopic,
    diff: &Diff,
    commits: &[PullCommit],
) -> Result<()> {
    let Some(author) = topic.author_id.map(|author| cx.tx.identity(author)).transpose()? else {
        return Ok(());
    };
    for commit in commits {
        cx.tx.add_pull_commit(topic.id, &commit.reference, commit.authored, &commit.title)?;
        if commit.account.is_some_and(|id| id.to_string() == author.stable_id) {
            accounts::adopt_address(
                cx,
                author.user_id,
                &commit.address,
                "GitHub gives this address to the author of a merged pull request",
            )?;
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
    intake::pay(cx, topic.id)?;
    cx.tx
        .pulls_sharing_commits(topic.id)?
        .into_iter()
        .try_for_each(|other| intake::pay(cx, other))?;

    let Some(id) = cx.tx.topic(topic.id)?.contribution_id else { return Ok(()) };
    let mut habits = cx.tx.community(topic.community_id)?.habits_json;
    cx.tx.save_contribution(&Contribution {
        habits_json: habits,
        examined: false,
        ..cx.tx.contribution(id)?
    })?;
    habits += traits.brings;
    cx.tx.save_habits(topic.community_id, &habits)?;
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
