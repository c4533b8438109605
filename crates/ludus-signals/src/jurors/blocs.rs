//! Finds jurors who vote together against everyone else. Someone belongs to a bloc if its other
//! members' ballots predict theirs far better than their own habits do.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Ballot, Suspicion};

const SMALLEST: usize = 3;
/// How often a member follows their bloc.
const LOYALTY: f64 = 0.9;
/// Dissenting more often than this is no habit of one's own that could explain a shared dissent.
const MOST_HABITUAL: f64 = 0.5;
/// The evidence with which someone is tried out as a member, while a bloc is being grown.
const PROMISING: f64 = 0.5;
const GROWTH_ROUNDS: usize = 8;
/// The search ends after this many pairs have grown into nothing.
const FALSE_STARTS: usize = 6;

pub(super) struct Bench<'a> {
    by_juror: &'a [Vec<Ballot>],
    /// For each case: who sat, and whether they dissented.
    by_case: Vec<Vec<(usize, bool)>>,
    /// For each juror, how often they dissent by an innocent and by a guilty ballot.
    habits: Vec<[f64; 2]>,
}

/// A ballot that was cast beside members of a group who mostly agreed with one another.
struct Meeting {
    dissented: bool,
    group_dissented: bool,
    habit: f64,
    /// The share of the remaining jurors who dissented, which is high in a hard case.
    others: f64,
}

/// Whether a dissent would be a guilty ballot.
fn is_toward_guilt(ballot: &Ballot) -> bool {
    ballot.belief <= 0.5
}

/// The log odds of following the group, against the better of two innocent explanations.
fn evidence(meetings: &[Meeting]) -> f64 {
    let against = |dissent_rate: fn(&Meeting) -> f64| -> f64 {
        let odds = |meeting: &Meeting| {
            let following =
                if meeting.dissented == meeting.group_dissented { LOYALTY } else { 1.0 - LOYALTY };
            let rate = dissent_rate(meeting).min(MOST_HABITUAL);
            following / if meeting.dissented { rate } else { 1.0 - rate }
        };
        meetings.iter().map(|meeting| odds(meeting).ln()).sum()
    };
    against(|meeting| meeting.habit).min(against(|meeting| meeting.habit.max(meeting.others)))
}

impl<'a> Bench<'a> {
    pub(super) fn new(by_juror: &'a [Vec<Ballot>]) -> Self {
        let mut by_case = Vec::new();
        for ballot in by_juror.iter().flatten() {
            by_case.resize(by_case.len().max(ballot.vote.case + 1), Vec::new());
            by_case[ballot.vote.case].push((ballot.vote.juror, ballot.dissents()));
        }
        let habit = |ballots: &Vec<Ballot>| {
            [false, true].map(|toward_guilt| {
                let chances =
                    || ballots.iter().filter(|ballot| is_toward_guilt(ballot) == toward_guilt);
                (chances().filter(|ballot| ballot.dissents()).count() as f64 + 0.5)
                    / (chances().count() as f64 + 1.0)
            })
        };
        Self { by_juror, by_case, habits: by_juror.iter().map(habit).collect() }
    }

    /// Each member reaches `odds` times the number of jurors, since that many were tried.
    pub(super) fn blocs(&self, odds: f64) -> Vec<Vec<usize>> {
        let needed = (odds * self.by_juror.len() as f64).ln();
        let mut blocs = Vec::<Vec<usize>>::new();
        let mut false_starts = 0;
        let mut free: Vec<_> = (0..self.by_juror.len())
            .filter(|juror| self.by_juror[*juror].iter().any(Ballot::dissents))
            .collect();
        for pair in self.likely_pairs() {
            if false_starts == FALSE_STARTS {
                break;
            }
            if !pair.iter().all(|juror| free.contains(juror)) {
                continue;
            }
            let bloc = self.prune(self.grow(pair.into(), &free), needed);
            if bloc.len() < SMALLEST {
                false_starts += 1;
            } else {
                free.retain(|juror| !bloc.contains(juror));
                blocs.push(bloc);
            }
        }
        blocs
    }

    /// Only guilty ballots are held against a member. Acquitting together can be a shared doubt.
    pub(super) fn joint_convictions(&self, bloc: &[usize], ballots: &[Ballot]) -> (Suspicion, f64) {
        let meetings = self.meetings(
            &self.membership(bloc),
            ballots.iter().filter(|ballot| is_toward_guilt(ballot)),
        );
        let occasions = || meetings.iter().filter(|meeting| meeting.group_dissented);
        let together = occasions().filter(|meeting| meeting.dissented).count() as u32;
        (
            Suspicion::Collusive { together, occasions: occasions().count() as u32 },
            evidence(&meetings),
        )
    }

    /// Those who have dissented together twice more than apart, the most such first.
    fn likely_pairs(&self) -> Vec<[usize; 2]> {
        let mut leads = BTreeMap::new();
        for jury in &self.by_case {
            for (juror, _) in jury.iter().filter(|(_, dissented)| *dissented) {
                for (other, joined) in
                    jury.iter().filter(|(other, joined)| !joined || other > juror)
                {
                    *leads.entry([*juror.min(other), *juror.max(other)]).or_insert(0) +=
                        if *joined { 1 } else { -1 };
                }
            }
        }
        let mut pairs: Vec<_> = leads.into_iter().filter(|(_, lead)| *lead >= 2).collect();
        pairs.sort_by_key(|(_, lead)| Reverse(*lead));
        pairs.into_iter().map(|(pair, _)| pair).collect()
    }

    fn grow(&self, mut group: Vec<usize>, candidates: &[usize]) -> Vec<usize> {
        for _ in 0..GROWTH_ROUNDS {
            let next = self.followers(&group, candidates, PROMISING);
            if next == group {
                break;
            }
            group = next;
        }
        group
    }

    fn prune(&self, mut group: Vec<usize>, needed: f64) -> Vec<usize> {
        loop {
            match self.followers(&group, &group, needed) {
                left if left.len() == group.len() => return group,
                left => group = left,
            }
        }
    }

    fn followers(&self, group: &[usize], candidates: &[usize], needed: f64) -> Vec<usize> {
        let is_member = self.membership(group);
        let follows = |juror: &usize| {
            evidence(&self.meetings(&is_member, self.by_juror[*juror].iter())) >= needed
        };
        candidates.iter().copied().filter(follows).collect()
    }

    fn membership(&self, group: &[usize]) -> Vec<bool> {
        let mut is_member = vec![false; self.by_juror.len()];
        for juror in group.iter() {
            is_member[*juror] = true;
        }
        is_member
    }

    fn meetings<'b>(
        &self,
        is_member: &[bool],
        ballots: impl Iterator<Item = &'b Ballot>,
    ) -> Vec<Meeting> {
        let meeting = |ballot: &Ballot| {
            // By membership, and then by dissent.
            let mut counts = [[0_u32; 2]; 2];
            for (other, dissented) in self.by_case[ballot.vote.case]
                .iter()
                .filter(|(other, _)| *other != ballot.vote.juror)
            {
                counts[usize::from(is_member[*other])][usize::from(*dissented)] += 1;
            }
            let [others, members] = counts;
            (members[0] != members[1]).then(|| Meeting {
                dissented: ballot.dissents(),
                group_dissented: members[1] > members[0],
                habit: self.habits[ballot.vote.juror][usize::from(is_toward_guilt(ballot))],
                others: f64::from(others[1]) / f64::from((others[0] + others[1]).max(1)),
            })
        };
        ballots.filter_map(meeting).collect()
    }
}
