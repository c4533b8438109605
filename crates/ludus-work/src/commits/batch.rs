//! Claims, judges and pays one batch of weighed events, in the caller's transaction.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use ludus_kernel::imports::ImportReport;
use ludus_kernel::ledger::ERASED;
use ludus_kernel::{Context, Event, Record, Result, grants};
use ludus_rules::activity::{Attribution, Author};
use ludus_rules::ids::{ContributionId, IdentityId, UserId};
use ludus_rules::malice::{Hollow, HollowKind, is_chore};
use ludus_rules::people::{Handle, PersonKind, TrackRecord};
use ludus_rules::quality::Habits;
use ludus_rules::rewards::{Cause, Reward, counted_time};
use ludus_rules::work::{METHOD, Relation, Trace};
use ludus_rules::{Time, Work};
use ludus_store::Blob;
use ludus_store::activity::{Contribution, Event as SourceEvent, Patch};
use ludus_store::malice::HollowEvent;
use sha2::{Digest, Sha256};

use super::Run;
use super::authorship::account_of;
use super::relations::Memory;
use super::weighed::{Measures, Weighed};
use crate::malice;
use crate::rewards::{Occasion, assess_quality, settle_day};

const UNDO: Hollow = Hollow { kind: HollowKind::Undo, shape: 0 };
/// When this much of each of two changes cancels, the later one does nothing but undo the earlier.
const MOSTLY: f64 = 0.9;

#[derive(Clone, Copy)]
pub(super) struct Account {
    identity: IdentityId,
    pub(super) user: UserId,
    bot: bool,
}

/// An event that has not been claimed yet, placed in time and among people.
pub(super) struct Arrival<'a> {
    pub(super) weighed: &'a Weighed,
    /// One for each person, with people before bots.
    accounts: Vec<Account>,
    pub(super) at: Time,
    pub(super) counted: Time,
}

impl<'a> Arrival<'a> {
    fn place(
        cx: &Context,
        run: &Run,
        weighed: &'a Weighed,
        known: &mut HashMap<Handle, Account>,
    ) -> Result<Self> {
        let activity = &weighed.activity;
        let mut accounts: Vec<Account> = Vec::new();
        for author in &activity.authors {
            let account = match known.get(&author.handle) {
                Some(account) => *account,
                None => account(cx, author)?,
            };
            known.insert(author.handle.clone(), account);
            if accounts.iter().all(|listed| listed.user != account.user) {
                accounts.push(account);
            }
        }
        accounts.sort_by_key(|account| account.bot);
        let last_import = run.last_import.filter(|_| !activity.precedes_known);
        Ok(Self {
            weighed,
            accounts,
            at: activity.at.min(cx.now),
            counted: counted_time(activity.at, last_import, cx.now),
        })
    }

    pub(super) fn author(&self) -> Account {
        self.accounts[0]
    }
}

fn account(cx: &Context, author: &Author) -> Result<Account> {
    let identity = account_of(cx, author)?;
    Ok(Account {
        identity: identity.id,
        user: identity.user_id,
        bot: cx.tx.user(identity.user_id)?.kind == PersonKind::Bot,
    })
}

/// For each author who is no bot, the earliest and the latest `time` of their commits in the batch.
fn spans(arrivals: &[Arrival], time: fn(&Arrival) -> Time) -> BTreeMap<UserId, (Time, Time)> {
    let mut spans = BTreeMap::new();
    for arrival in arrivals.iter().filter(|arrival| !arrival.author().bot) {
        let at = time(arrival);
        let (from, to) = spans.entry(arrival.author().user).or_insert((at, at));
        *from = at.min(*from);
        *to = at.max(*to);
    }
    spans
}

struct Batch<'a> {
    cx: &'a Context<'a>,
    run: &'a Run<'a>,
    memory: Memory<'a>,
    habits: Habits,
    erased: ludus_store::ErasedAccounts,
    records: BTreeMap<UserId, TrackRecord>,
    /// The days to settle, for each person.
    days: BTreeMap<UserId, BTreeSet<Time>>,
    /// Who has new hollow commits.
    hollow: BTreeSet<UserId>,
    report: ImportReport,
}

pub(super) fn pay(cx: &Context, run: &Run, events: &[Weighed]) -> Result<ImportReport> {
    // Checked again in this transaction, because a rival import may have got here first.
    let keys: Vec<_> = events.iter().map(|event| event.activity.event_key.clone()).collect();
    let claimed: HashSet<_> =
        cx.tx.claimed_events(&keys)?.into_iter().map(|(key, _)| key).collect();
    let mut report = ImportReport::default();
    let mut accounts = HashMap::new();
    let mut arrivals = Vec::new();
    for event in events {
        if claimed.contains(&event.activity.event_key) {
            report.count_duplicate();
        } else {
            arrivals.push(Arrival::place(cx, run, event, &mut accounts)?);
        }
    }
    if arrivals.is_empty() {
        return Ok(report);
    }

    let counted = spans(&arrivals, |arrival| arrival.counted);
    let memory = Memory::load(cx, run, &counted)?;
    let habits = cx.tx.community(run.community.id)?.habits_json;

    let mut batch = Batch {
        cx,
        run,
        memory,
        habits,
        erased: cx.tx.erased_accounts()?,
        records: BTreeMap::new(),
        days: BTreeMap::new(),
        hollow: BTreeSet::new(),
        report,
    };
    let mut digest = Sha256::new();
    for arrival in &arrivals {
        batch.receive(arrival)?;
        digest.update(format!(
            "{} {}\n",
            arrival.weighed.activity.event_key, arrival.weighed.measures.weight.work.0
        ));
    }
    for (author, span) in counted {
        for changed in assess_quality(cx, author, span, run.last_import.is_some())? {
            batch.resettle(changed)?;
        }
    }
    batch.settle()?;
    cx.tx.erase_their_work(ERASED)?;
    cx.announce(Event::CommitsImported)?;
    let record =
        Record::new("imported").evidence("source", run.community.id).fact("events", arrivals.len());
    cx.record(
        record
            .fact("as_history", run.last_import.is_none())
            .fact("digest", hex::encode(digest.finalize()))
            .with_changes(),
    )?;

    for (author, span) in spans(&arrivals, |arrival| arrival.at) {
        if batch.hollow.contains(&author) && run.last_import.is_some() {
            malice::judge_bursts(cx, author, span)?;
        }
    }
    Ok(batch.report)
}

impl Batch<'_> {
    fn receive(&mut self, arrival: &Arrival) -> Result<()> {
        let activity = &arrival.weighed.activity;
        let author = arrival.author();
        let relation = self.memory.relation(arrival)?;
        let own_undo = |original_author| (original_author == author.user).then_some(UNDO);
        let (contribution, hollow) = match relation {
            Relation::CopyOf(original) => (original, None),
            Relation::Restores(original) => {
                (original, own_undo(self.set_reverted(original, false)?))
            }
            Relation::Reverts { original, cancels } => {
                let hollow =
                    if cancels { own_undo(self.set_reverted(original, true)?) } else { None };
                (self.add_contribution(arrival, Some(original))?.0, hollow)
            }
            Relation::New => self.add_contribution(arrival, None)?,
        };
        match relation {
            Relation::CopyOf(_) | Relation::Restores(_) => self.report.count_duplicate(),
            _ => self.report.count_added(arrival.counted != arrival.at),
        }
        self.cx.tx.claim_event(&SourceEvent {
            event_key: activity.event_key.clone(),
            contribution_id: contribution,
            reference: activity.reference.clone(),
            tree: activity.tree.clone(),
            merge_commit: activity.merge.clone(),
            merged_by: activity
                .merged_by
                .as_ref()
                .filter(|handle| !self.erased.has(handle))
                .map(Handle::to_string),
            seen_ts: self.cx.now,
        })?;
        if let Some(Hollow { kind, shape }) =
            hollow.filter(|_| !author.bot && !is_chore(&activity.message))
        {
            self.cx.tx.add_hollow_event(&HollowEvent {
                event_key: activity.event_key.clone(),
                reference: activity.reference.clone(),
                contribution_id: contribution,
                identity_id: author.identity,
                at_ts: arrival.at,
                kind,
                shape,
                flag_id: None,
            })?;
            self.hollow.insert(author.user);
        }
        Ok(())
    }

    /// Marks a contribution as reverted or as back in force, and returns its author.
    fn set_reverted(&mut self, id: ContributionId, reverted: bool) -> Result<UserId> {
        let cx = self.cx;
        let contribution = self.cx.tx.contribution(id)?;
        let author = cx.tx.identity(contribution.author_identity_id)?.user_id;
        self.memory.set_reverted(author, id, contribution.counted_ts, reverted)?;
        let tell = reverted && self.run.last_import.is_some();
        for reward in self.resettle(id)?.iter().filter(|reward| tell && !reward.paid().is_zero()) {
            let body = format!(
                "So its reward of {} is taken back until it lands again. This is no penalty.",
                reward.paid()
            );
            cx.notify(
                reward.user_id,
                &format!("Your commit {:.10} was reverted", contribution.reference),
                &body,
            )?;
        }
        Ok(author)
    }

    /// Notes that the contribution's rewards must be settled again, and returns them.
    fn resettle(&mut self, contribution: ContributionId) -> Result<Vec<Reward>> {
        let rewards = self.cx.tx.rewards_for(contribution)?;
        for reward in &rewards {
            self.days.entry(reward.user_id).or_default().insert(reward.counted_ts.day());
        }
        Ok(rewards)
    }

    /// Stores a new contribution with its rewards. Also returns in what way it is hollow, if it is.
    fn add_contribution(
        &mut self,
        arrival: &Arrival,
        reverts: Option<ContributionId>,
    ) -> Result<(ContributionId, Option<Hollow>)> {
        let Weighed { activity, measures, fingerprint, .. } = arrival.weighed;
        let Measures { weight, traits, prints, hollow, files, .. } = measures;
        let cx = self.cx;
        let author = arrival.author();
        let mut trace =
            if reverts.is_some() || author.bot { Trace::default() } else { measures.trace.clone() };
        let netted = self.memory.net(arrival, &mut trace);
        let undone: Vec<_> =
            netted.earlier.into_iter().filter(|(_, work)| *work > Work::ZERO).collect();
        let mut erases = false;
        for (earlier, work) in &undone {
            cx.tx.add_netted_work(*earlier, *work)?;
            erases |= *work >= cx.tx.contribution(*earlier)?.work.times(MOSTLY);
            self.resettle(*earlier)?;
        }
        let id = cx.tx.create_contribution(&Contribution {
            id: ContributionId(0),
            community_id: self.run.community.id,
            kind: activity.kind,
            event_key: activity.event_key.clone(),
            reference: activity.reference.clone(),
            title: activity.title.clone(),
            message: activity.message.clone(),
            author_identity_id: author.identity,
            committer: activity
                .committer
                .as_ref()
                .filter(|handle| !self.erased.has(handle))
                .map(Handle::to_string),
            signing_key: activity.signing_key.clone(),
            at_ts: arrival.at,
            counted_ts: arrival.counted,
            work: weight.work,
            netted_work: netted.own,
            weight_json: weight.clone(),
            patch_id: fingerprint.patch_id(),
            surroundings: fingerprint.surroundings,
            reverts_id: reverts,
            reverted: false,
            malice_score: None,
            malice_reasons_json: Vec::new(),
            traits_json: traits.clone(),
            habits_json: self.habits,
            low_quality: false,
            hints_json: Vec::new(),
            examined: false,
            method: METHOD,
            pull_number: activity.pull,
        })?;
        self.habits += traits.brings;
        cx.tx.add_patch(&Patch {
            contribution_id: id,
            zstd: Blob(arrival.weighed.compressed_patch.clone()),
            complete: arrival.weighed.is_patch_complete,
        })?;
        cx.tx.save_files(id, files)?;
        for (path, prints) in prints {
            cx.tx.add_prints(id, path, prints)?;
        }
        self.memory.remember(author.user, id, arrival.counted, trace);
        self.add_rewards(arrival, id)?;
        // Trimming one's own work is ordinary revision. Only taking a whole commit back is an undo.
        let only_undoes = erases && netted.own >= weight.work.times(MOSTLY);
        Ok((id, if only_undoes { Some(UNDO) } else { *hollow }))
    }

    fn add_rewards(&mut self, arrival: &Arrival, contribution: ContributionId) -> Result<()> {
        let cx = self.cx;
        let sharers = arrival.accounts.iter().filter(|account| !account.bot).count().max(1) as u32;
        for account in &arrival.accounts {
            let record = match self.records.entry(account.user) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => unknown.insert(grants::track_record(cx, account.user)?),
            };
            let signed = match &arrival.weighed.activity.signing_key {
                Some(signer) => cx
                    .tx
                    .key_by_fingerprint(signer)?
                    .is_some_and(|key| key.speaks_for(account.user)),
                None => false,
            };
            let mut reward = Reward {
                attribution: if signed { Attribution::Verified } else { Attribution::Claimed },
                tier: record.tier_at(&cx.policy().tiers, arrival.at),
                sharers,
                at_ts: arrival.at,
                counted_ts: arrival.counted,
                ..Reward::new(
                    contribution,
                    (account.identity, account.user),
                    self.run.policy_version,
                    cx.now,
                )
            };
            reward.apply_suppression(&record.grants);
            cx.tx.create_reward(&reward)?;
            self.days.entry(account.user).or_default().insert(arrival.counted.day());
        }
        Ok(())
    }

    fn settle(&mut self) -> Result<()> {
        let cx = self.cx;
        let community = &self.run.community;
        self.memory.save()?;
        cx.tx.save_habits(community.id, &self.habits)?;
        for (&user, days) in &self.days {
            for day in days {
                settle_day(cx, user, *day, Occasion::of(Cause::Correction))?;
            }
            if let Some((first, last)) = days.first().zip(days.last()) {
                cx.tx.note_activity(community.domain_id, user, *first, *last)?;
            }
            cx.tx.recount_contributions(user)?;
            grants::refresh_trust(cx, user)?;
        }
        Ok(())
    }
}
