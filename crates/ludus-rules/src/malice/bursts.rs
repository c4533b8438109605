//! Empty-commit spam: runs of changes that change nothing.

use std::collections::BTreeMap;

use super::score;
use crate::policy::Bursts;
use crate::wording::{count, list};
use crate::{Duration, Time, Work, named_enum};

/// Fewer changes than this are never a pattern.
const PATTERN: usize = 3;
const LISTED_COMMITS: usize = 12;
const LONG_AGO: Duration = Duration::days(365);

named_enum! {
    pub enum HollowKind {
        Empty = "empty",
        Whitespace = "whitespace",
        /// Adds only comments, or repeats prose.
        Padding = "padding",
        /// Reverts or restores its author's own work.
        Undo = "undo",
        /// A line or two. It is hollow only when the same one recurs.
        Trivial = "trivial",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hollow {
    pub kind: HollowKind,
    /// Equal for trivial changes that differ only in their numbers.
    pub shape: i64,
}

/// One commit by one person.
#[derive(Clone, Debug)]
pub struct Event {
    pub reference: String,
    pub at: Time,
    pub hollow: Option<Hollow>,
    /// What is left of its work after reverts.
    pub work: Work,
}

#[derive(Debug, PartialEq)]
pub struct Burst {
    /// Positions among the events.
    pub members: Vec<usize>,
    pub score: f64,
    pub reasons: Vec<String>,
}

/// What is known of someone whose hollow commits are from before the community began.
pub struct Past {
    pub hollow_commits: u64,
    /// Their commits with work in them.
    pub real_commits: u64,
    /// The date of the newest contribution by anyone.
    pub newest_activity: Time,
}

impl Past {
    /// Nothing could be farmed then. So a run that `ended` at that time is worth a look only if it is
    /// recent, and most of what its author has done is like it.
    pub fn excuses(&self, ended: Time) -> bool {
        self.real_commits >= self.hollow_commits || ended + LONG_AGO < self.newest_activity
    }
}

/// `events` are one person's, oldest first.
pub fn find_bursts(policy: &Bursts, events: &[Event]) -> Vec<Burst> {
    let near = |a: &usize, b: &usize| events[*b].at <= events[*a].at + policy.gap;
    let candidates: Vec<_> =
        (0..events.len()).filter(|index| events[*index].hollow.is_some()).collect();
    let mut hollow = Vec::new();
    for run in candidates.chunk_by(near) {
        let recurs = |this: Hollow| {
            run.iter().filter(|other| events[**other].hollow == Some(this)).count() >= PATTERN
        };
        hollow.extend(run.iter().filter(|index| {
            events[**index]
                .hollow
                .is_some_and(|this| this.kind != HollowKind::Trivial || recurs(this))
        }));
    }
    hollow
        .chunk_by(near)
        .filter(|run| run.len() >= PATTERN)
        .filter_map(|run| weigh(policy, events, run))
        .collect()
}

fn weigh(policy: &Bursts, events: &[Event], members: &[usize]) -> Option<Burst> {
    let first = events[*members.first()?].at;
    let last = events[*members.last()?].at;
    let around = |(index, event): &(usize, &Event)| {
        members.binary_search(index).is_err()
            && (first - policy.gap..=last + policy.gap).contains(&event.at)
    };
    let real_work: Work =
        events.iter().enumerate().filter(around).map(|(_, event)| event.work).sum();

    let mut kinds: BTreeMap<HollowKind, u32> = BTreeMap::new();
    for hollow in members.iter().filter_map(|index| events[*index].hollow) {
        *kinds.entry(hollow.kind).or_default() += 1;
    }
    // An undo makes the commit that it undoes hollow too.
    let hollow =
        members.len() as f64 + f64::from(kinds.get(&HollowKind::Undo).copied().unwrap_or(0));
    // Someone wrestling with a linter or with CI has real work beside their empty commits.
    let excused =
        (real_work.value() / policy.work_per_excuse).floor().min(policy.most_excused.into());
    if hollow - excused < PATTERN as f64 {
        return None;
    }

    let kind = |(kind, commits): (&HollowKind, &u32)| match kind {
        HollowKind::Empty => format!("{commits} with no change"),
        HollowKind::Whitespace => format!("{commits} with only white space"),
        HollowKind::Padding => format!("{commits} that only add comments or repeated prose"),
        HollowKind::Undo => format!("{commits} that undo or redo the author's own commits"),
        HollowKind::Trivial => format!("{commits} that repeat one trivial change"),
    };
    let mut hashes: Vec<_> = members
        .iter()
        .take(LISTED_COMMITS)
        .map(|index| format!("{:.10}", events[*index].reference))
        .collect();
    hashes.extend(
        (members.len() > LISTED_COMMITS)
            .then(|| format!("{} more", members.len() - LISTED_COMMITS)),
    );
    let reasons = vec![
        format!(
            "From {} to {} there are {}: {}.",
            first.minute(),
            last.minute(),
            count(members.len(), "hollow commit"),
            list(&kinds.iter().map(kind).collect::<Vec<_>>())
        ),
        format!(
            "The author's other work around then is {real_work}, which excuses {excused} of them."
        ),
        format!("They are {}.", list(&hashes)),
    ];
    Some(Burst {
        members: members.to_vec(),
        score: score(hollow - excused, policy.commits.into()),
        reasons,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::Policy;

    /// One letter a commit, an hour apart: whitespace, undo, `R` for 20 of real work, a digit for
    /// a trivial change of that shape, and a space for two days.
    fn scores(letters: &str) -> Vec<f64> {
        let mut at = Time(0);
        let mut event = |letter| {
            at.0 += if letter == ' ' { 48 * 3600 } else { 3600 };
            let (kind, shape) = match letter {
                ' ' => return None,
                'R' => (None, 0),
                'w' => (Some(HollowKind::Whitespace), 0),
                'u' => (Some(HollowKind::Undo), 0),
                digit => (Some(HollowKind::Trivial), digit as i64),
            };
            let work = Work::whole(if kind.is_none() { 20 } else { 0 });
            Some(Event {
                reference: String::new(),
                at,
                hollow: kind.map(|kind| Hollow { kind, shape }),
                work,
            })
        };
        let events: Vec<_> = letters.chars().filter_map(&mut event).collect();
        find_bursts(&Policy::default().malice.bursts, &events)
            .iter()
            .map(|burst| burst.score)
            .collect()
    }

    #[test]
    fn a_run_of_hollow_commits_scores_by_its_length() {
        assert_eq!(
            [scores("wwwwww"), scores("uuu"), scores("111111111111"), scores("www111")],
            [[0.5], [0.5], [0.75], [0.5]]
        );
    }

    #[test]
    fn single_spread_out_varied_or_excused_changes_score_nothing() {
        for innocent in ["w", "ww", "ww ww ww", "123456789", "Rwwwwwwww", "RuRuRu"] {
            assert_eq!(scores(innocent), [0.0; 0], "{innocent}");
        }
    }

    #[test]
    fn real_work_excuses_only_so_much() {
        assert!(scores(&format!("RRRRRRRR{}", "w".repeat(40)))[0] >= 0.5);
    }
}
