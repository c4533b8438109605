//! How the score flows. Anyone who is not established only shares out a part of what they were
//! given, so a ring holds little more than what entered it, however many accounts it has.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::ids::UserId;
use crate::policy::Policy;
use crate::{Amount, Work};

/// With nothing passed straight back, three steps leave no way round to oneself. So whom one
/// endorses never changes one's own score, unless one is established.
const STEPS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub enum Act {
    Reviewed(Work),
    /// Merged it with a verified build, or as a trusted builder built it.
    Built(Work),
    Vouched,
}

#[derive(Clone, Copy, Debug)]
pub struct Endorsement {
    /// None for the trusted builders.
    pub from: Option<UserId>,
    pub to: UserId,
    pub act: Act,
}

#[derive(Default)]
pub struct Network {
    pub established: BTreeSet<UserId>,
    pub endorsements: Vec<Endorsement>,
    /// What liabilities leave of a person's score, and of what they give.
    pub kept: BTreeMap<UserId, f64>,
}

/// All that one person did for another, and what it gave.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub from: Option<UserId>,
    pub reviewed: Work,
    pub built: Work,
    pub vouched: bool,
    pub points: Amount,
}

/// One person's score, with where it came from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Account {
    pub score: Amount,
    pub established: Amount,
    /// The largest first.
    pub sources: Vec<Source>,
}

impl Source {
    /// What it gives if it comes from an established member, and so the most that it can give.
    fn worth(&self, policy: &Policy) -> f64 {
        let stellar = &policy.stellar;
        let size = |work: Work| {
            let units = work.value() / policy.rewards.standard_work;
            units.min(units.sqrt())
        };
        let build = if self.from.is_some() { stellar.merge } else { stellar.builder };
        let vouch = if self.vouched { stellar.vouch } else { 0.0 };
        (stellar.review * size(self.reviewed) + build * size(self.built) + vouch)
            .min(stellar.most_per_source)
    }
}

type Link = (Option<UserId>, UserId);

/// Everyone who has a score.
pub fn flow(policy: &Policy, network: &Network) -> BTreeMap<UserId, Account> {
    let sources = sources(network);
    let worths = sources.iter().map(|(link, source)| (*link, source.worth(policy))).collect();
    let carried = carry(policy.stellar.passed_on, network, &worths);

    let established = Amount::floor(policy.stellar.established);
    let mut accounts: BTreeMap<_, _> = network
        .established
        .iter()
        .map(|person| (*person, Account { established, ..Account::default() }))
        .collect();
    for (link, source) in sources {
        let points = Amount::floor(carried.get(&link).copied().unwrap_or(0.0));
        if !points.is_zero() {
            accounts.entry(link.1).or_default().sources.push(Source { points, ..source });
        }
    }
    for (person, account) in &mut accounts {
        account.sources.sort_by_key(|source| -source.points);
        let given: Amount = account.sources.iter().map(|source| source.points).sum();
        account.score = (account.established + given).times(network.kept_by(Some(*person)));
    }
    accounts
}

impl Network {
    fn kept_by(&self, person: Option<UserId>) -> f64 {
        person.and_then(|person| self.kept.get(&person)).copied().unwrap_or(1.0)
    }
}

fn sources(network: &Network) -> BTreeMap<Link, Source> {
    let mut sources = BTreeMap::new();
    for Endorsement { from, to, act } in
        network.endorsements.iter().filter(|one| one.from != Some(one.to))
    {
        let source =
            sources.entry((*from, *to)).or_insert(Source { from: *from, ..Source::default() });
        match act {
            Act::Reviewed(work) => source.reviewed += *work,
            Act::Built(work) => source.built += *work,
            Act::Vouched => source.vouched = true,
        }
    }
    sources
}

/// What each link carries, over all steps.
fn carry(passed_on: f64, network: &Network, worths: &BTreeMap<Link, f64>) -> BTreeMap<Link, f64> {
    let is_spring =
        |from: Option<UserId>| from.is_none_or(|from| network.established.contains(&from));
    let totals = |links: &BTreeMap<Link, f64>, end: fn(&Link) -> Option<UserId>| {
        let mut totals = BTreeMap::new();
        for (link, amount) in links.iter() {
            *totals.entry(end(link)).or_insert(0.0) += amount;
        }
        totals
    };
    let offered = totals(worths, |link| link.0);
    let mut last_step: BTreeMap<Link, f64> = worths
        .iter()
        .filter(|(link, _)| is_spring(link.0))
        .map(|(link, worth)| (*link, worth * network.kept_by(link.0)))
        .collect();
    let mut carried = last_step.clone();
    for _ in 1..STEPS {
        let received = totals(&last_step, |link| Some(link.1));
        let mut step = BTreeMap::new();
        for (&(from, to), worth) in
            worths.iter().filter(|(link, worth)| !is_spring(link.0) && **worth > 0.0)
        {
            let Some((giver, received)) = from.zip(received.get(&from)) else { continue };
            let from_others = received - last_step.get(&(Some(to), giver)).unwrap_or(&0.0);
            let share = from_others * passed_on * network.kept_by(from) * worth / offered[&from];
            let total = carried.entry((from, to)).or_insert(0.0);
            let amount = share.min(worth - *total).max(0.0);
            *total += amount;
            step.insert((from, to), amount);
        }
        last_step = step;
    }
    carried
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn review(from: i64, to: i64, work: i64) -> Endorsement {
        Endorsement {
            from: Some(UserId(from)),
            to: UserId(to),
            act: Act::Reviewed(Work::whole(work)),
        }
    }

    /// Person 0 is established.
    fn scores(endorsements: Vec<Endorsement>) -> impl Fn(i64) -> f64 {
        let network =
            Network { established: [UserId(0)].into(), endorsements, ..Network::default() };
        let accounts = flow(&Policy::default(), &network);
        move |person| accounts.get(&UserId(person)).map_or(0.0, |account| account.score.value())
    }

    #[test]
    fn it_halves_with_each_step_and_ends_after_three() {
        let score = scores((0..4).map(|from| review(from, from + 1, 20)).collect());
        assert_eq!([0, 1, 2, 3, 4].map(score), [50.0, 10.0, 5.0, 2.5, 0.0]);
    }

    #[test]
    fn splitting_work_gains_nothing_and_one_source_is_capped() {
        let score = scores(
            [vec![review(0, 1, 80), review(0, 3, 99_999)], vec![review(0, 2, 4); 20]].concat(),
        );
        assert_eq!([1, 2, 3].map(score), [20.0, 20.0, 50.0]);
    }

    proptest! {
        #[test]
        fn a_ring_of_any_shape_holds_at_most_seven_quarters_of_what_enters_it(
            ring in prop::collection::vec((1..40_i64, 1..40_i64, 1..5000_i64), 0..300),
        ) {
            let vouch = Endorsement { from: Some(UserId(0)), to: UserId(1), act: Act::Vouched };
            let score = scores(ring.iter().map(|(from, to, work)| review(*from, *to, *work)).chain([vouch]).collect());
            prop_assert!((1..40).map(score).sum::<f64>() <= 3.5 + 1e-9);
        }

        #[test]
        fn endorsing_others_never_changes_ones_own_score(
            links in prop::collection::vec((0..8_i64, 1..8_i64, 1..100_i64), 0..40),
        ) {
            let all: Vec<_> = links.iter().map(|(from, to, work)| review(*from, *to, *work)).collect();
            let others = all.iter().copied().filter(|one| one.from != Some(UserId(1))).collect();
            prop_assert!((scores(all)(1) - scores(others)(1)).abs() < 0.05);
        }
    }
}
