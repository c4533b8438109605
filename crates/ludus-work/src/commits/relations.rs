//! How an event relates to earlier work: as a copy, a revert, a rewrite, or the undoing of it.

use std::collections::{BTreeMap, BTreeSet};

use ludus_kernel::{Context, Result};
use ludus_rules::ids::{ContributionId, UserId};
use ludus_rules::work::{Earlier, Netted, RecentWork, Relation, Rewritten, Trace, relate};
use ludus_rules::{Time, Work};
use ludus_store::Blob;

use super::Run;
use super::batch::Arrival;

/// The lines that a batch's authors are being paid for.
pub(super) struct Memory<'a> {
    cx: &'a Context<'a>,
    run: &'a Run<'a>,
    recent: BTreeMap<UserId, RecentWork>,
    rewritten: Rewritten,
    /// The traces to save, each with whose recent work holds it.
    changed: BTreeSet<(UserId, ContributionId)>,
}

impl<'a> Memory<'a> {
    /// `spans` has, for each author, when their new work counts.
    pub(super) fn load(
        cx: &'a Context<'a>,
        run: &'a Run<'a>,
        spans: &BTreeMap<UserId, (Time, Time)>,
    ) -> Result<Self> {
        let mut memory = Self {
            cx,
            run,
            recent: BTreeMap::new(),
            rewritten: Rewritten::default(),
            changed: BTreeSet::new(),
        };
        let window = cx.policy().rewards.undo_window;
        for (&author, &(from, to)) in spans {
            let recent = memory.recent.entry(author).or_default();
            for stored in cx.tx.traces(author, from - window, to + window)? {
                recent.remember(
                    stored.contribution_id,
                    stored.counted_ts,
                    Trace::from_bytes(&stored.lines.0),
                );
            }
        }
        for &orphan in &run.orphans {
            if let Some(lines) = cx.tx.trace(orphan)? {
                memory.rewritten.add(orphan, &Trace::from_bytes(&lines.0));
            }
        }
        Ok(memory)
    }

    /// Whether the commit is new, or repeats, reverts or restores one that is known.
    pub(super) fn relation(&mut self, arrival: &Arrival) -> Result<Relation> {
        let tx = self.cx.tx;
        let fingerprint = arrival.weighed.fingerprint;
        let author = arrival.author().user;
        let Some((same, opposite)) = fingerprint.patch_id().zip(fingerprint.revert_id()) else {
            return Ok(Relation::New);
        };
        let mut earlier = Vec::new();
        for other in tx.contributions_by_patch(&same, &opposite)? {
            let other_author = tx.identity(other.author_identity_id)?.user_id;
            // The same change in another project by someone else is for the search for copies to judge.
            if other.community_id == self.run.community.id || other_author == author {
                earlier.push(Earlier {
                    id: other.id,
                    opposite: other.patch_id.as_ref() == Some(&opposite),
                    surroundings: other.surroundings,
                    author: other_author,
                    at: other.at_ts,
                    counted: other.counted_ts,
                    is_ancestor: self
                        .run
                        .history
                        .is_ancestor(&other.reference, &arrival.weighed.activity.reference),
                    was_netted: other.netted_work > Work::ZERO,
                    is_revert: other.reverts_id.is_some(),
                    is_reverted: other.reverted,
                });
            }
        }
        let relation = relate(
            &self.cx.policy().rewards,
            (author, arrival.at, arrival.counted),
            fingerprint.surroundings,
            &earlier,
        );
        if let Relation::CopyOf(original) = relation {
            self.rewritten.remove(original);
        }
        Ok(relation)
    }

    /// Cancels a new change's `trace` against earlier work, on both sides.
    pub(super) fn net(&mut self, arrival: &Arrival, trace: &mut Trace) -> Netted {
        let author = arrival.author().user;
        let repeated = self.rewritten.already_paid(trace);
        let netted = self.recent.entry(author).or_default().net(
            trace,
            arrival.counted,
            self.cx.policy().rewards.undo_window,
        );
        self.changed.extend(netted.earlier.keys().map(|earlier| (author, *earlier)));
        Netted { own: netted.own + repeated, ..netted }
    }

    pub(super) fn remember(
        &mut self,
        author: UserId,
        id: ContributionId,
        counted: Time,
        trace: Trace,
    ) {
        self.recent.entry(author).or_default().remember(id, counted, trace);
        self.changed.insert((author, id));
    }

    /// Reverted lines are unpaid already, so they cancel nothing else until they are back.
    pub(super) fn set_reverted(
        &mut self,
        author: UserId,
        id: ContributionId,
        counted: Time,
        reverted: bool,
    ) -> Result<()> {
        self.save_one(author, id)?;
        self.cx.tx.set_reverted(id, reverted)?;
        self.recent.entry(author).or_default().forget(id);
        if let Some(lines) = self.cx.tx.trace(id)?.filter(|_| !reverted) {
            self.remember(author, id, counted, Trace::from_bytes(&lines.0));
        }
        Ok(())
    }

    fn save_one(&mut self, author: UserId, id: ContributionId) -> Result<()> {
        match self.recent.get(&author).and_then(|recent| recent.trace(id)) {
            Some(trace) if self.changed.remove(&(author, id)) => {
                Ok(self.cx.tx.save_trace(id, Blob(trace.to_bytes()))?)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn save(&mut self) -> Result<()> {
        for (author, id) in self.changed.clone() {
            self.save_one(author, id)?;
        }
        Ok(())
    }
}
