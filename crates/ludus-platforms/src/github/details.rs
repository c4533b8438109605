//! Fetches all that GitHub knows of one pull request.

use std::collections::HashMap;

use ludus_kernel::{Actor, Kernel, Result};
use ludus_rules::Time;
use ludus_rules::forge::{NoteKind, Repository, Sighting, TopicState, judge_checks};
use ludus_rules::policy::Policy;
use ludus_sources::github::{Api, Trouble, payloads};
use ludus_store::activity::Community;
use ludus_store::forge::StoredTopic;

use crate::forge::fetched::{Fetched, take_in};

/// The checks that each branch of each repository requires.
pub(super) type RequiredChecks = HashMap<(i64, String), Vec<String>>;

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
) -> Result<Fetched> {
    let name = &repository.name;
    let number = known.number;
    let mut details = Fetched::default();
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
    details.is_draft = pull["draft"] == true;
    // What is merged no longer changes.
    if (is_paid && known.diff_json.is_none()) || could_be_copied || facts.state == TopicState::Open
    {
        details.diff = api.diff(name, &pull)?;
        details.commits = api.commits(name, number)?;
        // A squash is a new commit, and may have another of its author's addresses.
        if let Some(landed) = &facts.merge_commit {
            details.commits.extend(api.commit(name, landed)?);
        }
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
