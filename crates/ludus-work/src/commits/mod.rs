//! Imports git history. Commits are weighed in parallel while the batch before them is paid, and
//! each batch is one transaction, so an import can be interrupted, repeated or run twice at once.

mod batch;
mod relations;

use std::collections::{HashMap, HashSet};
use std::sync::mpsc::sync_channel;

use ludus_kernel::imports::ImportReport;
use ludus_kernel::{Actor, Context, Error, Kernel, Result, people};
use ludus_rules::Time;
use ludus_rules::activity::{Activity, FileChange};
use ludus_rules::ids::{ContributionId, PolicyVersion};
use ludus_rules::malice::Hollow;
use ludus_rules::people::Provider;
use ludus_rules::policy::Weights;
use ludus_rules::quality::Traits;
use ludus_rules::work::{Fingerprint, Trace, Weight};
use ludus_sources::git::{Commit, History, Repository, Skip};
use ludus_store::Blob;
use ludus_store::activity::Community;

use crate::malice;

const BATCH: usize = 512;
/// How many vanished commits a new one is compared with, in case it is a rewrite of them.
const ORPHANS: usize = 200;
pub const LARGEST_PATCH: usize = 512 << 10;

/// A commit, reduced to what is stored.
struct Weighed {
    activity: Activity,
    weight: Weight,
    trace: Trace,
    fingerprint: Fingerprint,
    traits: Traits,
    hollow: Option<Hollow>,
    prints: Vec<(String, Blob)>,
    /// Compressed, and whether it is complete.
    patch: (Vec<u8>, bool),
}

/// What the batches of one source share.
struct Run<'a> {
    community: Community,
    history: &'a History,
    policy_version: PolicyVersion,
    last_import: Option<Time>,
    /// Its newest contributions that `history` does not hold.
    orphans: Vec<ContributionId>,
}

pub fn import_repository(
    kernel: &Kernel,
    repository: &Repository,
    mut history: History,
    as_history: bool,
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
    let community = kernel.write(Actor::Operator, |cx| {
        follow_mailmap(cx, repository)?;
        community_of(cx, repository, known.values().max())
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
            None => fresh.push(commit),
        }
    }
    progress(report.read);

    std::thread::scope(|scope| {
        let (sender, batches) = sync_channel(1);
        let weights = &policy.policy.work;
        let weigh_all = |commits: &[&Commit]| {
            repository.read(commits, |activity, files| weigh(activity, files, weights))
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
    malice::remember_unmerged(kernel, repository, &history, &run.community)?;
    if report.rejected < report.read - report.skipped {
        kernel.write(Actor::Operator, |cx| Ok(cx.tx.finish_import(run.community.id, began)?))?;
    }
    Ok(report)
}

fn weigh(activity: Activity, files: &[FileChange], weights: &Weights) -> Result<Weighed> {
    let weighing = ludus_signals::work::weigh(files, weights);
    let (patch, complete) = weighing.patch(LARGEST_PATCH);
    let mut patch = zstd::bulk::compress(&patch, 1).map_err(Error::internal)?;
    patch.shrink_to_fit();
    Ok(Weighed {
        activity,
        fingerprint: weighing.fingerprint(),
        traits: weighing.traits(),
        hollow: weighing.hollowness(),
        prints: weighing
            .prints()
            .into_iter()
            .map(|(path, prints)| (path, malice::pack_prints(&prints)))
            .collect(),
        weight: weighing.weight,
        trace: weighing.trace,
        patch: (patch, complete),
    })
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
        (None, Some(known)) => cx.tx.community(cx.tx.contribution(*known)?.community_id)?,
        (None, None) => {
            cx.tx.create_community(Provider::Git, repository.name(), repository.location())?
        }
    })
}

/// Applies `.mailmap` entries that are newer than the commits they cover.
fn follow_mailmap(cx: &Context, repository: &Repository) -> Result<()> {
    for (old, new) in repository.aliases() {
        let Some(old) = cx.tx.identity_by_handle(&old)? else { continue };
        let holder = cx.tx.user(old.user_id)?;
        if !people::is_unclaimed(cx, &old)? {
            continue;
        }
        let new = match cx.tx.identity_by_handle(&new)? {
            Some(new) => new,
            None => people::create_person(cx, &new, &holder.display_name, holder.kind)?,
        };
        if new.user_id != old.user_id && !cx.tx.is_erased(new.user_id)? {
            people::link(cx, &old, new.user_id, "the repository's .mailmap says so")?;
        }
    }
    Ok(())
}
