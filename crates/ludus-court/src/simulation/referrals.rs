//! Whom the review of jurors' records refers, by the time that each has cast 40 ballots.

use ludus_rules::policy::Policy;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bench::{Bench, Temper};
use super::courts::CASES_PER_REVIEW;
use super::{Scenario, share};

const BALLOTS: usize = 40;
/// The shares of the pool that are not plainly honest. This part of the simulation has no colluders, whatever the scenario says.
const MIX: [(Temper, f64); 2] = [(Temper::Random, 0.1), (Temper::Lenient, 0.1)];
/// A hundred jurors are tried for each this many of the scenario's cases.
const CASES_PER_POOL: u32 = 1000;
const MOST_JURORS: u32 = 20_000;
/// Ends a run in which no jury can be seated, and so nobody ever casts enough ballots.
const MOST_REVIEWS: usize = 400;

/// The share of each kind of juror that any review refers.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Referrals {
    pub ballots: usize,
    pub jurors: usize,
    pub random: f64,
    pub honest: f64,
    /// Honest dissenters, who acquit half of those whom the evidence convicts.
    pub lenient: f64,
}

pub(super) fn run(policy: &Policy, scenario: &Scenario) -> Referrals {
    let wanted_jurors = (scenario.cases / CASES_PER_POOL * 100).min(MOST_JURORS);
    let pools = wanted_jurors.div_ceil(scenario.pool).max(1);
    let jurors: Vec<_> =
        (0..pools).into_par_iter().flat_map_iter(|round| pool(policy, scenario, round)).collect();
    let referred = |wanted: Temper| {
        let alike = || jurors.iter().filter(|(temper, _)| *temper == wanted);
        share(alike().filter(|(_, referred)| *referred).count(), alike().count())
    };
    Referrals {
        ballots: BALLOTS,
        jurors: jurors.len(),
        random: referred(Temper::Random),
        honest: referred(Temper::Honest),
        lenient: referred(Temper::Lenient),
    }
}

/// Runs one pool until everyone has cast enough ballots. Returns each juror's temper, and whether any review referred them.
fn pool(policy: &Policy, scenario: &Scenario, round: u32) -> Vec<(Temper, bool)> {
    let mut bench = Bench::new(policy, scenario, &MIX, scenario.dice("referrals", round));
    let mut jurors: Vec<_> = bench.jurors.iter().map(|juror| (juror.temper, false)).collect();
    for _ in 0..MOST_REVIEWS {
        for case in 0..CASES_PER_REVIEW {
            bench.hear(case % 2 == 1, &[]);
        }
        // Those who are done go on sitting, but their later ballots are not held against them.
        let mut cast = vec![0; jurors.len()];
        for vote in &mut bench.votes {
            cast[vote.juror] += 1;
            vote.fresh = cast[vote.juror] <= BALLOTS;
        }
        for (record, (_, referred)) in bench.review().jurors.iter().zip(&mut jurors) {
            *referred |= record.referral.is_some();
        }
        if cast.iter().all(|ballots| *ballots >= BALLOTS) {
            break;
        }
    }
    jurors
}
