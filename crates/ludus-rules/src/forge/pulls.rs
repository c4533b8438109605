//! What a merged pull request counts for, as a function of all that is known, whatever came first.

use crate::ids::{ContributionId, UserId};
use crate::policy::Rewards;
use crate::work::{RecentWork, Trace};
use crate::{Time, Work};

/// The measures of one pull request's work.
pub struct PullWork {
    /// From its diff, and whether the diff was whole.
    pub diff: Option<(Work, bool)>,
    /// Of `diff`, what other pull requests undo or repeat.
    pub cancelled: Work,
    /// What its author's imported commits in it count for. None if none of its commits is imported.
    pub commits: Option<Work>,
    /// The share of its commits that earlier pull requests brought, as when one branch is released to another.
    pub repeated: f64,
    pub added_lines: Option<u64>,
}

impl PullWork {
    /// Its work, and the part of that which does not count. None if nothing is known of its size.
    pub fn settle(&self, policy: &Rewards) -> Option<(Work, Work)> {
        Some(match (self.diff, self.commits) {
            // Git sees reverts and co-authors that the forge does not, so the commits are a ceiling.
            (Some((work, true)), Some(commits)) => (work, self.cancelled.max(work - commits)),
            (_, Some(commits)) => (commits, Work::ZERO),
            (Some((work, _)), None) => {
                (work, self.cancelled.max(work - Work::floor(work.value() * (1.0 - self.repeated))))
            }
            (None, None) => {
                let estimate = self.added_lines? as f64 * policy.unseen_line;
                (Work::floor(estimate.min(policy.standard_work)), Work::ZERO)
            }
        })
    }
}

/// One of several pull requests that all make the same change, or its opposite.
pub struct Merged {
    pub author: UserId,
    pub at: Time,
    pub forward: bool,
}

/// Which of `pulls`, oldest first, earn nothing: as reverts, as reverted, or as the same change again.
pub fn void_reverts(policy: &Rewards, pulls: &[Merged]) -> Vec<bool> {
    let mut void = vec![false; pulls.len()];
    let mut original = 0;
    for (index, pull) in pulls.iter().enumerate().skip(1) {
        let first = &pulls[original];
        if pull.forward == pulls[index - 1].forward {
            original = index;
            continue;
        }
        void[index] = true;
        void[original] = pull.forward != first.forward
            && (pull.author == first.author || pull.at <= first.at + policy.undo_window);
    }
    void
}

/// For one person's pull requests, oldest first: how much of each cancels against the others.
pub fn cancel_among(policy: &Rewards, pulls: Vec<(Time, Trace)>) -> Vec<Work> {
    let mut recent = RecentWork::default();
    let mut cancelled = Vec::new();
    for (index, (at, mut trace)) in (0..).zip(pulls) {
        let netted = recent.net(&mut trace, at, policy.undo_window);
        cancelled.push(netted.own);
        for (earlier, work) in netted.earlier {
            cancelled[earlier.0 as usize] += work;
        }
        recent.remember(ContributionId(index), at, trace);
    }
    cancelled
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Duration;
    use crate::policy::Policy;

    #[test]
    fn a_change_and_its_reverts_pay_at_most_once() {
        let void = |pulls: &[(i64, i64, bool)]| {
            let merged = |(author, day, forward): &(i64, i64, bool)| Merged {
                author: UserId(*author),
                at: Time(0) + Duration::days(*day),
                forward: *forward,
            };
            void_reverts(&Policy::default().rewards, &pulls.iter().map(merged).collect::<Vec<_>>())
        };
        assert_eq!(void(&[(1, 0, true), (2, 5, false)]), [true, true]);
        assert_eq!(void(&[(1, 0, true), (2, 99, false)]), [false, true]);
        assert_eq!(void(&[(1, 0, true), (1, 99, false)]), [true, true]);
        assert_eq!(void(&[(1, 0, false), (2, 5, true), (1, 6, false)]), [false, true, true]);
    }
}
