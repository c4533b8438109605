//! Recognising the same change again: rebased, cherry-picked, reverted or landed once more.

use crate::Time;
use crate::ids::{ContributionId, UserId};
use crate::policy::Rewards;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fingerprint {
    /// The hashes of added lines minus those of removed lines. A sum does not depend on how the
    /// diff was cut into hunks, and a revert is its negation. Zero when nothing changed on balance.
    pub patch: u128,
    /// For a change small enough to recur by chance, a hash of the lines around it.
    pub surroundings: Option<i64>,
}

impl Fingerprint {
    pub fn patch_id(self) -> Option<String> {
        (self.patch != 0).then(|| format!("{:032x}", self.patch))
    }

    pub fn revert_id(self) -> Option<String> {
        Self { patch: self.patch.wrapping_neg(), ..self }.patch_id()
    }
}

/// A contribution with the same fingerprint as the new change, or the opposite one.
#[derive(Clone, Debug)]
pub struct Earlier {
    pub id: ContributionId,
    pub opposite: bool,
    pub surroundings: Option<i64>,
    pub author: UserId,
    pub at: Time,
    pub counted: Time,
    /// The new change builds on it, and so is no copy of it.
    pub is_ancestor: bool,
    /// Part of it cancelled against its author's other work.
    pub was_netted: bool,
    pub is_revert: bool,
    pub is_reverted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    New,
    /// Already paid for.
    CopyOf(ContributionId),
    /// Earns nothing, and with `cancels` takes back what the original earned.
    Reverts {
        original: ContributionId,
        cancels: bool,
    },
    /// A reverted change is back: the original is paid again, and this one is not.
    Restores(ContributionId),
}

/// How a change by `author`, dated `at` and counted at `counted`, relates to `earlier` ones.
pub fn relate(
    policy: &Rewards,
    (author, at, counted): (UserId, Time, Time),
    surroundings: Option<i64>,
    earlier: &[Earlier],
) -> Relation {
    let same_commit = |other: &Earlier| other.author == author && other.at == at;
    let same_change = |other: &&Earlier| {
        other.surroundings.is_none() || other.surroundings == surroundings || same_commit(other)
    };
    let latest = |opposite, is_revert| {
        let mut matching = earlier.iter().rev().filter(same_change);
        matching.find(|other| other.opposite == opposite && other.is_revert == is_revert)
    };
    match latest(false, false) {
        Some(original) if original.is_reverted => return Relation::Restores(original.id),
        Some(original) if !original.is_ancestor => return Relation::CopyOf(original.id),
        _ => {}
    }
    let Some(original) = latest(true, false) else { return Relation::New };
    let own = original.author == author;
    let recent = counted <= original.counted + policy.undo_window;
    // Work that served for a long time stays paid, unless its own author withdraws it.
    let cancels = (own || recent) && !original.is_reverted;
    match latest(false, true) {
        Some(revert) if !cancels && !revert.is_ancestor => Relation::CopyOf(revert.id),
        // Other contributions have a stake in these lines, so they are cancelled line by line.
        _ if original.is_reverted || (own && recent && original.was_netted) => Relation::New,
        _ => Relation::Reverts { original: original.id, cancels },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Duration;
    use crate::policy::Policy;

    const ORIGINAL: ContributionId = ContributionId(1);

    fn original() -> Earlier {
        Earlier {
            id: ORIGINAL,
            opposite: false,
            surroundings: None,
            author: UserId(1),
            at: Time(0),
            counted: Time(0),
            is_ancestor: false,
            was_netted: false,
            is_revert: false,
            is_reverted: false,
        }
    }

    fn check(author: i64, day: i64, earlier: Earlier) -> Relation {
        let at = Time(0) + Duration::days(day);
        relate(&Policy::default().rewards, (UserId(author), at, at), Some(7), &[earlier])
    }

    #[test]
    fn a_small_change_is_a_copy_only_in_the_same_place_or_with_the_same_date() {
        let elsewhere = Earlier { surroundings: Some(8), ..original() };
        assert_eq!(check(2, 1, original()), Relation::CopyOf(ORIGINAL));
        assert_eq!(check(2, 1, elsewhere.clone()), Relation::New);
        assert_eq!(check(1, 0, elsewhere), Relation::CopyOf(ORIGINAL));
    }

    #[test]
    fn a_late_revert_cancels_only_ones_own_work() {
        let opposite = || Earlier { opposite: true, ..original() };
        for (author, day, cancels) in [(2, 30, true), (2, 31, false), (1, 900, true)] {
            assert_eq!(
                check(author, day, opposite()),
                Relation::Reverts { original: ORIGINAL, cancels }
            );
        }
    }

    #[test]
    fn landing_again_restores_the_original() {
        assert_eq!(
            check(2, 5, Earlier { is_reverted: true, ..original() }),
            Relation::Restores(ORIGINAL)
        );
    }
}
