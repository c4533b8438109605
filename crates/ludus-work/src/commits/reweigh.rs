//! Weighs imported commits again, in today's way. Nothing is rewritten: each difference is booked as a correction.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use ludus_kernel::ledger::ERASED;
use ludus_kernel::{Context, Event, Result};
use ludus_rules::activity::{Activity, FileChange};
use ludus_rules::ids::{ContributionId, UserId};
use ludus_rules::people::{PersonKind, Provider};
use ludus_rules::quality::Habits;
use ludus_rules::rewards::Cause;
use ludus_rules::work::{METHOD, RecentWork, Trace};
use ludus_rules::{Time, Work};
use ludus_signals::work::weigh;
use ludus_sources::git::{Commit, Repository, Signer};
use ludus_store::Blob;
use ludus_store::activity::{Community, Contribution};
use ludus_store::people::User;

use super::authorship::{follow_signers, put_a_person_first};
use super::weighed::Measures;
use crate::rewards::{Occasion, assess_quality, settle_all};

#[derive(Default)]
pub struct Reweighed {
    pub commits: u64,
    /// Of those, how many now have another weight or other authors.
    pub changed: u64,
    /// Why a repository was left as it is.
    pub warnings: Vec<String>,
}

/// A stored commit, with what it shows when it is read today.
struct Reading {
    stored: Contribution,
    pull: Option<u64>,
    signers: Vec<Signer>,
    measures: Measures,
}

/// Reads each repository from where it was last imported.
pub fn reweigh(cx: &Context) -> Result<Reweighed> {
    let mut outcome = Reweighed::default();
    let mut readings = Vec::new();
    let mut has_rewrites = false;
    for community in cx.tx.communities()?.iter().filter(|one| one.provider == Provider::Git) {
        match Repository::open(Path::new(&community.location)) {
            Ok(repository) => {
                let (found, missing) = read(cx, community, &repository)?;
                readings.extend(found);
                has_rewrites |= missing;
            }
            Err(error) => outcome.warnings.push(format!(
                "{} is left as it is: {error}. Import it from where it is now, and try again.",
                community.name
            )),
        }
    }
    readings.sort_by_key(|reading| reading.stored.id);
    outcome.commits = readings.len() as u64;

    let paid_before = what_each_pays(cx, &readings)?;
    let mut changed = correct_people(cx, &readings)?;
    let netting = net(cx, &readings)?;
    let mut habits: BTreeMap<_, Habits> = BTreeMap::new();
    for reading in &readings {
        let before = habits.entry(reading.stored.community_id).or_default();
        store(cx, reading, &netting, *before, has_rewrites)?;
        *before += reading.measures.traits.brings;
        if reading.stored.work != reading.measures.weight.work {
            changed.insert(reading.stored.id);
        }
    }
    for (community, habits) in habits {
        cx.tx.save_habits(community, &habits)?;
    }
    settle(cx, &readings)?;

    for (reading, (before, after)) in
        readings.iter().zip(paid_before.iter().zip(what_each_pays(cx, &readings)?))
    {
        if *before != after || changed.contains(&reading.stored.id) {
            cx.tx.add_reweighing(reading.stored.id, cx.now, reading.stored.work)?;
        }
    }
    outcome.changed = changed.len() as u64;
    Ok(outcome)
}

/// Also returns whether some of the community's commits are no longer in the repository's history.
fn read(
    cx: &Context,
    community: &Community,
    repository: &Repository,
) -> Result<(Vec<Reading>, bool)> {
    let history = repository.history()?;
    let by_key: HashMap<_, _> =
        history.commits.iter().map(|commit| (commit.event_key(), commit)).collect();
    let mut stored = Vec::new();
    let mut commits: Vec<&Commit> = Vec::new();
    let mut policies = HashMap::new();
    let mut is_any_missing = false;
    for contribution in cx.tx.commits_in(community.id)? {
        let Some(commit) = by_key.get(&contribution.event_key) else {
            is_any_missing = true;
            continue;
        };
        // What a jury has seen stays as it was.
        let first_reward = cx.tx.rewards_for(contribution.id)?.into_iter().next();
        if let Some(reward) = first_reward
            && cx.tx.disputes_about(contribution.id)?.is_empty()
        {
            let is_skipped_now = commit.skip.is_some();
            policies
                .insert(commit.hash(), (cx.policy_at(reward.policy_snapshot_id)?, is_skipped_now));
            commits.push(commit);
            stored.push(contribution);
        }
    }
    let measure = |activity: Activity, files: &[FileChange]| {
        let (file, is_skipped_now) = &policies[&activity.reference];
        let weighing = weigh(if *is_skipped_now { &[] } else { files }, &file.policy.work);
        (activity.pull, Measures::of(weighing, &activity.message))
    };
    let measured = repository.read(&commits, measure);
    let signers = repository.signers(&commits)?;
    let reading = |((stored, signers), measured): ((_, _), std::result::Result<_, _>)| {
        let (pull, measures) = measured.ok()?;
        Some(Reading { stored, pull, signers, measures })
    };
    Ok((
        stored.into_iter().zip(signers).zip(measured).filter_map(reading).collect(),
        is_any_missing,
    ))
}

fn what_each_pays(cx: &Context, readings: &[Reading]) -> Result<Vec<Vec<ludus_rules::Amount>>> {
    let pays = |reading: &Reading| {
        Ok(cx.tx.rewards_for(reading.stored.id)?.iter().map(|reward| reward.paid().xp).collect())
    };
    readings.iter().map(pays).collect()
}

/// Marks the bots that were taken for people, and returns the commits whose authors changed.
fn correct_people(cx: &Context, readings: &[Reading]) -> Result<BTreeSet<ContributionId>> {
    let mut changed = BTreeSet::new();
    let mut kinds = HashMap::new();
    for reading in readings {
        if follow_signers(cx, reading.stored.id, &reading.signers)? {
            changed.insert(reading.stored.id);
        }
        // An import goes by the first commit of each account.
        for signer in &reading.signers {
            kinds.entry(signer.author.handle.to_string()).or_insert(&signer.author);
        }
    }
    let bots: BTreeMap<_, _> =
        kinds.into_iter().filter(|(_, author)| author.kind == PersonKind::Bot).collect();
    for bot in bots.values() {
        let Some(account) = cx.tx.identity_by_handle(&bot.handle)? else { continue };
        let user = cx.tx.user(account.user_id)?;
        let stands_alone = user.joined_ts.is_none() && cx.tx.identities_of(user.id)?.len() == 1;
        if user.kind == PersonKind::Person && stands_alone && !cx.tx.is_kind_set(user.id)? {
            let user = User { kind: PersonKind::Bot, ..user };
            cx.tx.save_user(&user)?;
            for reward in cx.tx.rewards_of(user.id)? {
                put_a_person_first(cx, reward.contribution_id)?;
                changed.insert(reward.contribution_id);
            }
            cx.announce(Event::KindCorrected(&user))?;
        }
    }
    Ok(changed)
}

/// What cancels between each author's commits, worked out in the order of the import.
#[derive(Default)]
struct Netting {
    cancelled: HashMap<ContributionId, Work>,
    authors: HashMap<ContributionId, UserId>,
    recent: HashMap<UserId, RecentWork>,
}

fn net(cx: &Context, readings: &[Reading]) -> Result<Netting> {
    let mut netting = Netting::default();
    let Netting { cancelled, authors, recent } = &mut netting;
    for Reading { stored, measures, .. } in readings {
        let account = cx.tx.identity(cx.tx.contribution(stored.id)?.author_identity_id)?;
        let author = cx.tx.user(account.user_id)?;
        authors.insert(stored.id, author.id);
        let counts =
            stored.reverts_id.is_none() && !stored.reverted && author.kind == PersonKind::Person;
        if counts {
            let mut trace = measures.trace.clone();
            let own = recent.entry(author.id).or_default();
            let netted = own.net(&mut trace, stored.counted_ts, cx.policy().rewards.undo_window);
            for (id, work) in netted.earlier.into_iter().chain([(stored.id, netted.own)]) {
                *cancelled.entry(id).or_default() += work;
            }
            own.remember(stored.id, stored.counted_ts, trace);
        }
    }
    Ok(netting)
}

fn store(
    cx: &Context,
    reading: &Reading,
    netting: &Netting,
    habits: Habits,
    has_rewrites: bool,
) -> Result<()> {
    let Reading { stored, measures, .. } = reading;
    let work = measures.weight.work;
    let mut netted_work = netting.cancelled.get(&stored.id).copied().unwrap_or_default();
    // A commit that was amended or squashed repeats lines of one that is gone, and those stay unpaid.
    if has_rewrites && !stored.work.is_zero() {
        netted_work = netted_work.max(work.times(stored.netted_work.value() / stored.work.value()));
    }
    cx.tx.save_contribution(&Contribution {
        work,
        netted_work: netted_work.min(work),
        weight_json: measures.weight.clone(),
        traits_json: measures.traits.clone(),
        habits_json: habits,
        method: METHOD,
        pull_number: reading.pull.or(stored.pull_number),
        ..cx.tx.contribution(stored.id)?
    })?;
    let remembered =
        netting.recent.get(&netting.authors[&stored.id]).and_then(|recent| recent.trace(stored.id));
    let whole = Some(&measures.trace).filter(|_| stored.reverted);
    cx.tx.save_trace(
        stored.id,
        Blob(remembered.or(whole).map(Trace::to_bytes).unwrap_or_default()),
    )?;
    cx.tx.correct_hollowness(&stored.event_key, measures.hollow)?;
    if stored.title != ERASED {
        cx.tx.save_files(stored.id, &measures.files)?;
        cx.tx.delete_prints(stored.id)?;
        for (path, prints) in &measures.prints {
            cx.tx.add_prints(stored.id, path, prints)?;
        }
    }
    Ok(())
}

fn settle(cx: &Context, readings: &[Reading]) -> Result<()> {
    let mut people = BTreeSet::new();
    for reading in readings {
        people.extend(cx.tx.rewards_for(reading.stored.id)?.iter().map(|reward| reward.user_id));
    }
    for person in &people {
        assess_quality(cx, *person, (Time(0), cx.now), false)?;
    }
    for person in people {
        settle_all(cx, person, Occasion::of(Cause::Correction))?;
    }
    Ok(())
}
