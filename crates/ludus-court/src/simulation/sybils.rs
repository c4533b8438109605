//! What a ring of sybils gets from one careless vouch, beside an honest community.

use ludus_rules::ids::UserId;
use ludus_rules::policy::Policy;
use ludus_rules::stellar::{Act, Endorsement, Network, flow};
use ludus_rules::{Amount, Work};
use rand::Rng;
use rand::rngs::StdRng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Scenario;

const ESTABLISHED: i64 = 5;
const CONTRIBUTORS: i64 = 200;
/// The rest of the reviews are by other contributors.
const REVIEWED_BY_ESTABLISHED: f64 = 0.3;
const RING_SIZES: [i64; 3] = [10, 100, 1000];
/// How many of the others each sybil reviews, merges and vouches for.
const ACCOMPLICES: i64 = 99;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Sybils {
    /// The Stellar score of the median honest contributor.
    pub median_honest: Amount,
    pub rings: Vec<Ring>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Ring {
    pub accounts: i64,
    /// The Stellar score of all of them together.
    pub total: Amount,
}

/// Each change has one reviewer and no build. Most people make a few changes, and a few make many.
fn honest_work(dice: &mut StdRng) -> Vec<Endorsement> {
    let mut endorsements = Vec::new();
    for author in ESTABLISHED..ESTABLISHED + CONTRIBUTORS {
        for _ in 0..(2.0 / dice.random_range(0.02..1.0)) as u32 {
            let reviewers = if dice.random_bool(REVIEWED_BY_ESTABLISHED) {
                0..ESTABLISHED
            } else {
                ESTABLISHED..ESTABLISHED + CONTRIBUTORS
            };
            let from = Some(UserId(dice.random_range(reviewers)));
            let work = Work::floor(10_f64.powf(dice.random_range(0.3..2.0)));
            endorsements.push(Endorsement { from, to: UserId(author), act: Act::Reviewed(work) });
        }
    }
    endorsements
}

/// The vouch is an established member's, which is the most that one can be worth.
fn ring(first: i64, accounts: i64) -> impl Iterator<Item = Endorsement> {
    let acts = [Act::Reviewed(Work::whole(1000)), Act::Built(Work::whole(1000)), Act::Vouched];
    let pairs = (0..accounts).flat_map(move |sybil| {
        (1..accounts.min(ACCOMPLICES + 1)).map(move |step| (sybil, (sybil + step) % accounts))
    });
    let within = pairs.flat_map(move |(from, to)| {
        acts.map(|act| Endorsement {
            from: Some(UserId(first + from)),
            to: UserId(first + to),
            act,
        })
    });
    within.chain([Endorsement { from: Some(UserId(0)), to: UserId(first), act: Act::Vouched }])
}

pub(super) fn run(policy: &Policy, scenario: &Scenario) -> Sybils {
    let honest = honest_work(&mut scenario.dice("sybils", 0));
    let first_sybil = ESTABLISHED + CONTRIBUTORS;
    let scores = |accounts: i64| {
        let endorsements = honest.iter().copied().chain(ring(first_sybil, accounts)).collect();
        let found = flow(
            policy,
            &Network {
                established: (0..ESTABLISHED).map(UserId).collect(),
                endorsements,
                ..Network::default()
            },
        );
        move |person: i64| found.get(&UserId(person)).map_or(Amount::ZERO, |account| account.score)
    };
    let mut contributors: Vec<_> = (ESTABLISHED..first_sybil).map(scores(0)).collect();
    contributors.sort();
    let ring = |accounts: i64| Ring {
        accounts,
        total: (first_sybil..first_sybil + accounts).map(scores(accounts)).sum(),
    };
    Sybils {
        median_honest: contributors[contributors.len() / 2],
        rings: RING_SIZES.map(ring).into(),
    }
}
