//! One person's recent work is weighed as if it were a single change. Removing lines that they
//! just added, or adding lines that they just removed, cancels on both sides. So neither churn
//! nor cutting a move into two commits pays.

use std::collections::{BTreeMap, HashMap};

use crate::ids::ContributionId;
use crate::{Duration, Fixed, Time, Work};

/// A changed line. Amounts are in the parts of [`Work`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TracedLine {
    /// A hash of its tokens.
    pub key: u64,
    pub removed: bool,
    /// What changing it earned.
    pub credit: u32,
    /// What its changed tokens would earn if they were added.
    pub size: u32,
    /// For a removed line that lives on in part: what that part weighs, and the new line's key.
    pub survivor: Option<(u32, u64)>,
}

/// The lines that a contribution is still paid for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace(pub Vec<TracedLine>);

impl Trace {
    const LINE_BYTES: usize = 17;

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.0.len() * Self::LINE_BYTES);
        for line in self.0.iter().filter(|line| line.size > 0) {
            bytes.extend(line.key.to_le_bytes());
            bytes.extend(line.credit.to_le_bytes());
            bytes.extend(line.size.to_le_bytes());
            bytes.push(line.removed.into());
        }
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        let line = |bytes: &[u8]| {
            let (key, rest) = bytes.split_first_chunk()?;
            let (credit, rest) = rest.split_first_chunk()?;
            let (size, rest) = rest.split_first_chunk()?;
            Some(TracedLine {
                key: u64::from_le_bytes(*key),
                removed: rest == [1],
                credit: u32::from_le_bytes(*credit),
                size: u32::from_le_bytes(*size),
                survivor: None,
            })
        };
        Self(bytes.chunks_exact(Self::LINE_BYTES).filter_map(line).collect())
    }

    fn credit(&self) -> i64 {
        self.0.iter().map(|line| i64::from(line.credit)).sum()
    }
}

impl TracedLine {
    /// Cancels `size` of the line, and returns the credit that goes with it.
    fn cancel(&mut self, size: u32) -> u32 {
        let credit =
            (u64::from(self.credit) * u64::from(size)).div_ceil(self.size.max(1).into()) as u32;
        self.size -= size;
        self.credit -= credit;
        credit
    }
}

/// What a new change cancels.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Netted {
    /// Of the new change's own work.
    pub own: Work,
    /// Of earlier contributions' work. An entry of zero means only that the trace changed.
    pub earlier: BTreeMap<ContributionId, Work>,
}

struct Remembered {
    id: ContributionId,
    at: Time,
    trace: Trace,
}

#[derive(Default)]
pub struct RecentWork {
    changes: Vec<Remembered>,
    /// From a line's key and side to its places in `changes`.
    places: HashMap<(u64, bool), Vec<(usize, usize)>>,
}

impl RecentWork {
    pub fn remember(&mut self, id: ContributionId, at: Time, trace: Trace) {
        for (index, line) in trace.0.iter().enumerate().filter(|(_, line)| line.size > 0) {
            self.places
                .entry((line.key, line.removed))
                .or_default()
                .push((self.changes.len(), index));
        }
        self.changes.push(Remembered { id, at, trace });
    }

    pub fn forget(&mut self, id: ContributionId) {
        let changes = self.changes.iter_mut().filter(|change| change.id == id);
        for line in changes.flat_map(|change| &mut change.trace.0) {
            line.size = 0;
        }
    }

    pub fn trace(&self, id: ContributionId) -> Option<&Trace> {
        self.changes.iter().rev().find(|change| change.id == id).map(|change| &change.trace)
    }

    /// Cancels `trace` against the changes within `window` of it, on both sides.
    pub fn net(&mut self, trace: &mut Trace, at: Time, window: Duration) -> Netted {
        let near = |change: &Remembered| (change.at.0 - at.0).abs() <= window.0;
        let mut netted = Netted::default();
        let mut renamed = Vec::new();

        for line in &mut trace.0 {
            let Some(places) = self.places.get_mut(&(line.key, !line.removed)) else { continue };
            let (mut surviving, survivor_key) = line.survivor.unwrap_or_default();
            while line.size > 0 || surviving > 0 {
                let Some(&(change, index)) = places.last() else { break };
                let remembered = &mut self.changes[change];
                let in_reach = near(remembered);
                let other = &mut remembered.trace.0[index];
                if other.size == 0 || !in_reach {
                    places.pop();
                    continue;
                }
                let size = line.size.min(other.size);
                netted.own += Fixed(line.cancel(size).into());
                *netted.earlier.entry(remembered.id).or_default() +=
                    Fixed(other.cancel(size).into());

                // The rest of an edited line is still paid for, under the line's new key.
                let size = surviving.min(other.size);
                if size > 0 {
                    surviving -= size;
                    let credit = other.cancel(size);
                    renamed
                        .push((change, TracedLine { key: survivor_key, size, credit, ..*other }));
                }
            }
        }
        for (change, line) in renamed {
            let lines = &mut self.changes[change].trace.0;
            self.places.entry((line.key, line.removed)).or_default().push((change, lines.len()));
            lines.push(line);
        }
        netted
    }
}

/// Contributions that the history being imported no longer holds. An amended, squashed or
/// re-resolved commit repeats their lines, whoever is named as its author, and those are paid already.
#[derive(Default)]
pub struct Rewritten(BTreeMap<ContributionId, (i64, Sizes)>);

type Sizes = HashMap<(u64, bool), u32>;

impl Rewritten {
    pub fn add(&mut self, id: ContributionId, trace: &Trace) {
        let mut sizes = Sizes::new();
        for line in &trace.0 {
            *sizes.entry((line.key, line.removed)).or_default() += line.size;
        }
        self.0.insert(id, (trace.credit(), sizes));
    }

    /// It has turned up again whole.
    pub fn remove(&mut self, id: ContributionId) {
        self.0.remove(&id);
    }

    /// Cancels the repeated lines of `trace`. A chance overlap of under half is not a rewrite.
    pub fn already_paid(&self, trace: &mut Trace) -> Work {
        let whole = trace.credit();
        let mut paid = Work::ZERO;
        for (credit, sizes) in self.0.values() {
            if !trace.0.iter().any(|line| sizes.contains_key(&(line.key, line.removed))) {
                continue;
            }
            let mut rest = trace.clone();
            let mut sizes = sizes.clone();
            let mut overlap = 0;
            for line in &mut rest.0 {
                if let Some(left) = sizes.get_mut(&(line.key, line.removed)) {
                    let size = line.size.min(*left);
                    *left -= size;
                    overlap += i64::from(line.cancel(size));
                }
            }
            if 2 * overlap >= whole.min(*credit) {
                *trace = rest;
                paid += Fixed(overlap);
            }
        }
        paid
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WINDOW: Duration = Duration(100);

    fn added(key: u64) -> TracedLine {
        TracedLine { key, removed: false, credit: 1000, size: 1000, survivor: None }
    }

    fn removed(key: u64) -> TracedLine {
        TracedLine { removed: true, credit: 100, ..added(key) }
    }

    /// The work that stays paid after these changes, a second apart.
    fn total(changes: &[&[TracedLine]]) -> i64 {
        let mut recent = RecentWork::default();
        let mut total = 0;
        for (second, lines) in (0..).zip(changes) {
            let mut trace = Trace(lines.to_vec());
            total += trace.credit();
            let netted = recent.net(&mut trace, Time(second), WINDOW);
            total -= netted.own.0 + netted.earlier.values().map(|work| work.0).sum::<i64>();
            recent.remember(
                ContributionId(second),
                Time(second),
                Trace::from_bytes(&trace.to_bytes()),
            );
        }
        total
    }

    #[test]
    fn undoing_in_any_number_of_steps_leaves_nothing() {
        assert_eq!(total(&[&[added(1), added(2)], &[removed(1)], &[removed(2)]]), 0);
        assert_eq!(total(&[&[removed(1)], &[added(1)]]), 0);
        assert_eq!(total(&[&[added(1)], &[removed(1)], &[added(1)]]), 1000);
        assert_eq!(total(&[&[added(1)], &[added(1)], &[removed(1)]]), 1000);
    }

    #[test]
    fn editing_a_line_does_not_hide_it_from_a_later_removal() {
        let edit = [
            TracedLine { credit: 20, size: 200, survivor: Some((800, 2)), ..removed(1) },
            TracedLine { credit: 200, size: 200, ..added(2) },
        ];
        assert_eq!(total(&[&[added(1)], &edit]), 1000);
        assert_eq!(total(&[&[added(1)], &edit, &[removed(2)]]), 0);
    }

    #[test]
    fn old_work_stays_paid() {
        let mut recent = RecentWork::default();
        recent.remember(ContributionId(1), Time(0), Trace(vec![added(1)]));
        assert_eq!(recent.net(&mut Trace(vec![removed(1)]), Time(101), WINDOW), Netted::default());
    }

    #[test]
    fn a_rewrite_pays_only_for_what_is_new() {
        let mut rewritten = Rewritten::default();
        rewritten.add(ContributionId(1), &Trace([1, 2, 3].map(added).into()));
        assert_eq!(rewritten.already_paid(&mut Trace([1, 2, 4].map(added).into())), Work::whole(2));
        assert_eq!(rewritten.already_paid(&mut Trace([1, 5, 6].map(added).into())), Work::ZERO);
    }
}
