//! Claims and pays one batch of weighed events, in the caller's transaction.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use ludus_rules::activity::{Attribution, Author};
use ludus_rules::ids::{ContributionId, IdentityId, RewardId, UserId};
use ludus_rules::people::{Handle, PersonKind, TrackRecord};
use ludus_rules::rewards::{Cause, Reward, counted_time};
use ludus_rules::work::{Earlier, RecentWork, Relation, Trace, relate};
use ludus_rules::{Time, Work};
use ludus_store::Blob;
use ludus_store::activity::{Contribution, Patch};
use sha2::{Digest, Sha256};

use super::{ImportReport, Run, Weighed};
use crate::ledger::Record;
use crate::pipeline::Context;
use crate::rewards::{Occasion, settle_day};
use crate::{Result, people};

#[derive(Clone, Copy)]
struct Account {
    identity: IdentityId,
    user: UserId,
    bot: bool,
}

/// An event that has not been claimed yet, placed in time and among people.
struct Arrival<'a> {
    weighed: &'a Weighed,
    /// One for each person, with people before bots. The first is taken as the author.
    accounts: Vec<Account>,
    at: Time,
    counted: Time,
}

struct Batch<'a> {
    cx: &'a Context<'a>,
    run: &'a Run<'a>,
    records: BTreeMap<UserId, TrackRecord>,
    recent: BTreeMap<UserId, RecentWork>,
    /// The traces that have changed, each with whose recent work holds it.
    traces: BTreeSet<(UserId, ContributionId)>,
    /// The days to settle, for each person.
    days: BTreeMap<UserId, BTreeSet<Time>>,
    report: ImportReport,
}

pub(super) fn pay(cx: &Context, run: &Run, events: &[Weighed]) -> Result<ImportReport> {
    // Checked again in this transaction, because a rival import may have got here first.
    let keys: Vec<_> = events.iter().map(|event| event.activity.event_key.clone()).collect();
    let claimed: HashSet<_> =
        cx.tx.claimed_events(&keys)?.into_iter().map(|(key, _)| key).collect();
    let (records, recent, traces, days, report) = Default::default();
    let mut batch = Batch { cx, run, records, recent, traces, days, report };

    let mut accounts = HashMap::new();
    let mut arrivals = Vec::new();
    for event in events {
        match claimed.contains(&event.activity.event_key) {
            true => batch.report.count_duplicate(),
            false => arrivals.push(batch.place(event, &mut accounts)?),
        }
    }
    batch.recall(&arrivals)?;
    let mut digest = Sha256::new();
    for arrival in &arrivals {
        let activity = &arrival.weighed.activity;
        let contribution = batch.receive(arrival)?;
        cx.tx.claim_event(&activity.event_key, &activity.reference, contribution, cx.now)?;
        digest.update(format!("{} {}\n", activity.event_key, arrival.weighed.weight.work.0));
    }
    batch.settle()?;
    if !arrivals.is_empty() {
        let record = Record::new("imported")
            .evidence("source", run.community.id)
            .fact("events", arrivals.len());
        cx.record(
            record
                .fact("as_history", run.last_import.is_none())
                .fact("digest", hex::encode(digest.finalize())),
        )?;
    }
    Ok(batch.report)
}

impl Batch<'_> {
    fn place<'e>(
        &self,
        weighed: &'e Weighed,
        known: &mut HashMap<Handle, Account>,
    ) -> Result<Arrival<'e>> {
        let (activity, now) = (&weighed.activity, self.cx.now);
        let mut accounts: Vec<Account> = Vec::new();
        for author in &activity.authors {
            let account =
                known.get(&author.handle).copied().map_or_else(|| self.account(author), Ok)?;
            known.insert(author.handle.clone(), account);
            if accounts.iter().all(|listed| listed.user != account.user) {
                accounts.push(account);
            }
        }
        accounts.sort_by_key(|account| account.bot);
        let last_import = self.run.last_import.filter(|_| !activity.precedes_known);
        Ok(Arrival {
            weighed,
            accounts,
            at: activity.at.min(now),
            counted: counted_time(activity.at, last_import, now),
        })
    }

    fn account(&self, author: &Author) -> Result<Account> {
        let identity = match self.cx.tx.identity_by_handle(&author.handle)? {
            Some(identity) => identity,
            None => people::create_person(self.cx, &author.handle, &author.name, author.kind)?,
        };
        let bot = self.cx.tx.user(identity.user_id)?.kind == PersonKind::Bot;
        Ok(Account { identity: identity.id, user: identity.user_id, bot })
    }

    /// Loads each author's work from around the time of their new work.
    fn recall(&mut self, arrivals: &[Arrival]) -> Result<()> {
        let mut spans: BTreeMap<UserId, (Time, Time)> = BTreeMap::new();
        for Arrival { accounts, counted, .. } in arrivals {
            let (from, to) = spans.entry(accounts[0].user).or_insert((*counted, *counted));
            (*from, *to) = ((*from).min(*counted), (*to).max(*counted));
        }
        let window = self.cx.policy().rewards.undo_window;
        for (author, (from, to)) in spans {
            let recent = self.recent.entry(author).or_default();
            for stored in self.cx.tx.traces(author, from - window, to + window)? {
                let orphan = !self.run.history.contains(&stored.reference);
                recent.remember(
                    stored.contribution_id,
                    stored.counted_ts,
                    orphan,
                    Trace::from_bytes(&stored.lines.0),
                );
            }
        }
        Ok(())
    }

    /// Returns the contribution that the event describes.
    fn receive(&mut self, arrival: &Arrival) -> Result<ContributionId> {
        let reverts = match self.relation(arrival)? {
            Relation::New => None,
            Relation::CopyOf(original) => {
                self.report.count_duplicate();
                return Ok(original);
            }
            Relation::Restores(original) => {
                self.set_reverted(original, false)?;
                self.report.count_duplicate();
                return Ok(original);
            }
            Relation::Reverts { original, cancels } => {
                if cancels {
                    self.set_reverted(original, true)?;
                }
                Some(original)
            }
        };
        self.report.count_added(arrival.counted != arrival.at);
        let contribution = self.add_contribution(arrival, reverts)?;
        self.add_rewards(arrival, contribution)?;
        Ok(contribution)
    }

    fn relation(&self, arrival: &Arrival) -> Result<Relation> {
        let (tx, fingerprint) = (self.cx.tx, arrival.weighed.fingerprint);
        let Some((same, opposite)) = fingerprint.patch_id().zip(fingerprint.revert_id()) else {
            return Ok(Relation::New);
        };
        let earlier = |other: Contribution| {
            Ok(Earlier {
                id: other.id,
                opposite: other.patch_id.as_ref() == Some(&opposite),
                surroundings: other.surroundings,
                author: tx.identity(other.author_identity_id)?.user_id,
                at: other.at_ts,
                counted: other.counted_ts,
                is_revert: other.reverts_id.is_some(),
                is_reverted: other.reverted,
            })
        };
        let earlier = tx
            .contributions_by_patch(&same, &opposite)?
            .into_iter()
            .map(earlier)
            .collect::<Result<Vec<_>>>()?;
        let change = (arrival.accounts[0].user, arrival.at, arrival.counted);
        Ok(relate(&self.cx.policy().rewards, change, fingerprint.surroundings, &earlier))
    }

    fn set_reverted(&mut self, id: ContributionId, reverted: bool) -> Result<()> {
        let (cx, contribution) = (self.cx, self.cx.tx.contribution(id)?);
        let author = cx.tx.identity(contribution.author_identity_id)?.user_id;
        // Reverted lines are unpaid already, so they must not cancel anything else until they are back.
        if reverted {
            self.save_trace(author, id)?;
        }
        cx.tx.set_reverted(id, reverted)?;
        let recent = self.recent.entry(author).or_default();
        recent.forget(id);
        for stored in cx.tx.traces(author, contribution.counted_ts, contribution.counted_ts)? {
            if stored.contribution_id == id {
                recent.remember(id, stored.counted_ts, false, Trace::from_bytes(&stored.lines.0));
            }
        }
        for reward in
            self.resettle(id)?.iter().filter(|reward| reverted && !reward.paid().is_zero())
        {
            if self.run.last_import.is_some() {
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
        }
        Ok(())
    }

    fn resettle(&mut self, contribution: ContributionId) -> Result<Vec<Reward>> {
        let rewards = self.cx.tx.rewards_for(contribution)?;
        for reward in &rewards {
            self.days.entry(reward.user_id).or_default().insert(reward.counted_ts.day());
        }
        Ok(rewards)
    }

    fn add_contribution(
        &mut self,
        arrival: &Arrival,
        reverts: Option<ContributionId>,
    ) -> Result<ContributionId> {
        let Weighed { activity, weight, fingerprint, patch, .. } = arrival.weighed;
        let (cx, author) = (self.cx, arrival.accounts[0]);
        let mut trace = if reverts.is_some() || author.bot {
            Trace::default()
        } else {
            arrival.weighed.trace.clone()
        };
        let netted = self.recent.entry(author.user).or_default().net(
            &mut trace,
            arrival.counted,
            cx.policy().rewards.undo_window,
        );
        for (earlier, work) in netted.earlier {
            self.traces.insert((author.user, earlier));
            if work > Work::ZERO {
                cx.tx.add_netted_work(earlier, work)?;
                self.resettle(earlier)?;
            }
        }
        let id = cx.tx.create_contribution(&Contribution {
            id: ContributionId(0),
            community_id: self.run.community.id,
            kind: activity.kind,
            event_key: activity.event_key.clone(),
            reference: activity.reference.clone(),
            title: activity.title.clone(),
            author_identity_id: author.identity,
            committer: activity.committer.as_ref().map(Handle::to_string),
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
        })?;
        cx.tx.add_patch(&Patch {
            contribution_id: id,
            zstd: Blob(patch.0.clone()),
            complete: patch.1,
        })?;
        self.recent.entry(author.user).or_default().remember(id, arrival.counted, false, trace);
        self.traces.insert((author.user, id));
        Ok(id)
    }

    fn add_rewards(&mut self, arrival: &Arrival, contribution: ContributionId) -> Result<()> {
        let cx = self.cx;
        let sharers = arrival.accounts.iter().filter(|account| !account.bot).count().max(1) as u32;
        for account in &arrival.accounts {
            let record = match self.records.entry(account.user) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => unknown.insert(people::track_record(cx, account.user)?),
            };
            let signed = match &arrival.weighed.activity.signing_key {
                Some(signer) => {
                    cx.tx.signing_keys(account.user)?.iter().any(|key| key.fingerprint == *signer)
                }
                None => false,
            };
            let mut reward = Reward {
                id: RewardId(0),
                contribution_id: contribution,
                identity_id: account.identity,
                user_id: account.user,
                attribution: if signed { Attribution::Verified } else { Attribution::Claimed },
                policy_snapshot_id: self.run.policy_version,
                tier: record.tier_at(&cx.policy().tiers, arrival.at),
                sharers,
                at_ts: arrival.at,
                counted_ts: arrival.counted,
                built_ts: None,
                disowned_ts: None,
                forfeited_by: None,
                withheld_by: None,
                build_withheld_by: None,
                snapshot_json: None,
            };
            reward.apply_suppression(&record.grants);
            cx.tx.create_reward(&reward)?;
            self.days.entry(account.user).or_default().insert(arrival.counted.day());
        }
        Ok(())
    }

    fn save_trace(&mut self, author: UserId, id: ContributionId) -> Result<()> {
        match self.recent.get(&author).and_then(|recent| recent.trace(id)) {
            Some(trace) if self.traces.remove(&(author, id)) => {
                Ok(self.cx.tx.save_trace(id, Blob(trace.to_bytes()))?)
            }
            _ => Ok(()),
        }
    }

    fn settle(&mut self) -> Result<()> {
        let cx = self.cx;
        self.traces.clone().into_iter().try_for_each(|(author, id)| self.save_trace(author, id))?;
        for (&user, days) in &self.days {
            days.iter()
                .try_for_each(|day| settle_day(cx, user, *day, Occasion::of(Cause::Correction)))?;
            if let Some((first, last)) = days.first().zip(days.last()) {
                cx.tx.note_activity(self.run.community.domain_id, user, *first, *last)?;
            }
            cx.tx.recount_contributions(user)?;
            people::refresh_trust(cx, user)?;
        }
        Ok(())
    }
}
