//! What a ring of sybils gets from one careless vouch, beside an honest community.

use std::ops::Range;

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
/// People are numbered in this order: the established, the contributors, and then the sybils.
const FIRST_SYBIL: i64 = ESTABLISHED + CONTRIBUTORS;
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

/// The reviews of an honest community. Each change has one reviewer and no build.
/// Most people make a few changes, and a few make many.
fn honest_work(dice: &mut StdRng) -> Vec<Endorsement> {
    let mut endorsements = Vec::new();
    for author in ESTABLISHED..ESTABLISHED + CONTRIBUTORS {
        let changes = (2.0 / dice.random_range(0.02..1.0)) as u32;
        for _ in 0..changes {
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

/// The endorsements within a ring whose accounts are numbered from `first`, and its one vouch from outside.
/// That vouch is an established member's, which is the most that one can be worth.
fn ring(first: i64, accounts: i64) -> Vec<Endorsement> {
    let acts = [Act::Reviewed(Work::whole(1000)), Act::Built(Work::whole(1000)), Act::Vouched];
    let mut endorsements = Vec::new();
    for sybil in 0..accounts {
        for step in 1..accounts.min(ACCOMPLICES + 1) {
            let from = Some(UserId(first + sybil));
            let to = UserId(first + (sybil + step) % accounts);
            for act in acts {
                endorsements.push(Endorsement { from, to, act });
            }
        }
    }
    endorsements.push(Endorsement { from: Some(UserId(0)), to: UserId(first), act: Act::Vouched });
    endorsements
}

pub(super) fn run(policy: &Policy, scenario: &Scenario) -> Sybils {
    let honest = honest_work(&mut scenario.dice("sybils", 0));
    let mut contributors = scores(policy, &honest, 0, ESTABLISHED..FIRST_SYBIL);
    contributors.sort();
    let mut rings = Vec::new();
    for accounts in RING_SIZES {
        let sybils = scores(policy, &honest, accounts, FIRST_SYBIL..FIRST_SYBIL + accounts);
        rings.push(Ring { accounts, total: sybils.into_iter().sum() });
    }
    Sybils { median_honest: contributors[contributors.len() / 2], rings }
}

/// The scores of `people`, when the honest community is joined by a ring of `ring_size` accounts.
fn scores(
    policy: &Policy,
    honest: &[Endorsement],
    ring_size: i64,
    people: Range<i64>,
) -> Vec<Amount> {
    let mut endorsements = honest.to_vec();
    endorsements.extend(ring(FIRST_SYBIL, ring_size));
    let established = (0..ESTABLISHED).map(UserId).collect();
    let network = Network { established, endorsements, ..Network::default() };
    let accounts = flow(policy, &network);
    let score =
        |person| accounts.get(&UserId(person)).map_or(Amount::ZERO, |account| account.score);
    people.map(score).collect()
}
