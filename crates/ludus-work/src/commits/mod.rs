//! Imports git history. Commits are weighed in parallel while the batch before them is paid, and
//! each batch is one transaction, so an import can be interrupted, repeated or run twice at once.

mod authorship;
mod batch;
mod gaps;
mod mailmap;
mod relations;
mod reweigh;
mod weighed;

pub(crate) use gaps::are_first_times_known;
pub use reweigh::{Reweighed, reweigh};
pub use weighed::LARGEST_PATCH;

use std::collections::{HashMap, HashSet};
use std::sync::mpsc::sync_channel;

use ludus_kernel::imports::ImportReport;
use ludus_kernel::{Actor, Context, Error, Kernel, Result};
use ludus_rules::Time;
use ludus_rules::activity::Span;
use ludus_rules::ids::{ContributionId, PolicyVersion};
use ludus_rules::people::Provider;
use ludus_sources::git::{Commit, History, Repository, Skip};
use ludus_store::activity::Community;

use crate::malice;
use weighed::Weighed;

const BATCH: usize = 512;
/// How many vanished commits a new one is compared with, in case it is a rewrite of them.
const ORPHANS: usize = 200;

/// What the batches of one source share.
struct Run<'a> {
    community: Community,
    history: &'a History,
    policy_version: PolicyVersion,
    last_import: Option<Time>,
    /// Its newest contributions that `history` does not hold.
    orphans: Vec<ContributionId>,
}

/// Takes the commits whose author dates lie in `span`.
pub fn import_repository(
    kernel: &Kernel,
    repository: &Repository,
    mut history: History,
    as_history: bool,
    span: Span,
    progress: &dyn Fn(u64),
) -> Result<ImportReport> {
    // In one view, or a rival import's new contributions would seem to have left the history.
    let (began, policy_version, policy, known, mut listed) =
        kernel.read(Actor::Operator, |cx| {
            let listing =
                |community: Community| Ok((community.id, cx.tx.contributions_in(community.id)?));
            let listed =
                cx.tx.communities()?.into_iter().map(listing).collect::<Result<HashMap<_, _>>>()?;
            Ok((cx.now, cx.policy_version, cx.policy_file.clone(), claimed(cx, &history)?, listed))
        })?;
    history.mark_known(|commit| known.contains_key(&commit.event_key()));
    // A contribution's first commit is its own, and any other only repeats it.
    let with_contribution = |commit| Some((*known.get(&Commit::event_key(commit))?, commit));
    let imported = history.commits.iter().rev().filter_map(with_contribution).collect();
    let community = kernel.write(Actor::Operator, |cx| {
        mailmap::follow(cx, repository, &imported)?;
        let community = community_of(cx, repository, known.values().max())?;
        gaps::note(cx, &community, &history, span)?;
        Ok(community)
    })?;
    let last_import = community.last_import_ts.filter(|_| !as_history);
    let held: HashSet<_> = known.values().collect();
    let orphans = listed
        .remove(&community.id)
        .unwrap_or_default()
        .into_iter()
        .filter(|id| !held.contains(id))
        .take(ORPHANS)
        .collect();
    let run = Run { community, history: &history, policy_version, last_import, orphans };

    let mut report = ImportReport::default();
    let mut fresh = Vec::new();
    for commit in &history.commits {
        match commit.skip {
            _ if commit.known => report.count_duplicate(),
            Some(Skip::Merge) => report.count_skipped("merge"),
            Some(Skip::ShallowBoundary) => report.count_skipped("shallow_boundary"),
            None if !span.holds(commit.authored) => report.count_skipped("other_date"),
            None => fresh.push(commit),
        }
    }
    progress(report.read);

    std::thread::scope(|scope| {
        let (sender, batches) = sync_channel(1);
        let weights = &policy.policy.work;
        let weigh_all = |commits: &[&Commit]| {
            repository.read(commits, |activity, files| Weighed::of(activity, files, weights))
        };
        // Sending fails once the receiver has given up, which ends this thread too.
        scope.spawn(move || {
            fresh
                .chunks(BATCH)
                .try_for_each(|commits| sender.send((commits.to_vec(), weigh_all(commits))).ok())
        });
        for (commits, results) in batches {
            let mut weighed = Vec::with_capacity(commits.len());
            for (commit, result) in commits.iter().zip(results) {
                match result {
                    Ok(one) => weighed.push(one?),
                    Err(error) => report.count_rejected(&commit.hash(), &error),
                }
            }
            report.absorb(kernel.write(Actor::Operator, |cx| batch::pay(cx, &run, &weighed))?);
            progress(commits.len() as u64);
        }
        Ok::<_, Error>(())
    })?;
    malice::remember_unmerged(kernel, repository, &history, &run.community, began)?;
    if report.rejected < report.read - report.skipped {
        // What is dated after `until` was there, and must not seem backdated when it is imported.
        let covered = span.until.map_or(began, |until| until.min(began));
        kernel.write(Actor::Operator, |cx| {
            // Whether old hollow commits matter depends on all that came after them.
            if last_import.is_none() {
                malice::judge_all_bursts(cx)?;
            }
            Ok(cx.tx.finish_import(run.community.id, covered)?)
        })?;
    }
    Ok(report)
}

fn claimed(cx: &Context, history: &History) -> Result<HashMap<String, ContributionId>> {
    let mut known = HashMap::new();
    for commits in history.commits.chunks(BATCH) {
        known.extend(
            cx.tx.claimed_events(&commits.iter().map(Commit::event_key).collect::<Vec<_>>())?,
        );
    }
    Ok(known)
}

/// Another clone of a known repository is the same source, wherever it lies.
fn community_of(
    cx: &Context,
    repository: &Repository,
    known: Option<&ContributionId>,
) -> Result<Community> {
    Ok(match (cx.tx.community_at(Provider::Git, repository.location())?, known) {
        (Some(community), _) => community,
        (None, Some(known)) => {
            let mut community = cx.tx.community(cx.tx.contribution(*known)?.community_id)?;
            // `credits` and `reweigh` read the repository again, so they must follow it if it has moved.
            if is_gone(&community.location) {
                community.location = repository.location().to_owned();
                cx.tx.save_community(&community)?;
            }
            community
        }
        (None, None) => {
            cx.tx.create_community(Provider::Git, repository.name(), repository.location())?
        }
    })
}

fn is_gone(location: &str) -> bool {
    let folder = std::path::Path::new(location);
    folder.is_absolute() && !folder.exists()
}
