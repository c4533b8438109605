//! How often the court errs while colluders stay unseen, and how that changes as they are found.

use ludus_rules::policy::Policy;
use rand::Rng;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bench::{Bench, Temper, Verdicts};
use super::{Scenario, share};

/// The cases between two reviews of the jurors' records.
pub(super) const CASES_PER_REVIEW: u32 = 50;
const CASES_PER_PERIOD: u32 = 100;
const PERIODS: u32 = 8;
/// The cases are spread over communities of this many, each of which starts with a clean record.
const LIFETIME: u32 = CASES_PER_PERIOD * PERIODS;

/// With jurors' records reviewed, blocs limited in their seats, and referred jurors tried.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Detection {
    /// Over the later half of the periods.
    pub wrongful_final_rate: f64,
    pub missed_guilty_rate: f64,
    pub periods: Vec<Period>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Period {
    /// How many cases each community has heard by its end.
    pub after_cases: u32,
    pub innocent_defendants: usize,
    pub wrongful_final_rate: f64,
    pub missed_guilty_rate: f64,
    /// The share of the pool that still colludes, at its end.
    pub colluders: f64,
    /// How many honest jurors juries have removed by its end, in all communities.
    pub honest_removed: usize,
}

pub(super) struct Rates {
    pub(super) wrongful_trial_rate: f64,
    pub(super) wrongful_final_rate: f64,
    pub(super) missed_guilty_rate: f64,
}

/// What one community did in one period.
#[derive(Default)]
struct Tally {
    innocent: usize,
    guilty: usize,
    wrongful_at_trial: usize,
    wrongful: usize,
    missed: usize,
    colluders: usize,
    honest_removed: usize,
}

impl Tally {
    fn count(&mut self, guilty: bool, verdicts: Verdicts) {
        if guilty {
            self.guilty += 1;
        } else {
            self.innocent += 1;
        }
        self.wrongful_at_trial += usize::from(!guilty && verdicts.at_trial);
        self.wrongful += usize::from(!guilty && verdicts.finally);
        self.missed += usize::from(guilty && !verdicts.finally);
    }
}

fn total(tallies: &[&Tally], part: fn(&Tally) -> usize) -> usize {
    tallies.iter().map(|tally| part(tally)).sum()
}

fn rates(tallies: &[&Tally]) -> Rates {
    let innocent = total(tallies, |tally| tally.innocent);
    Rates {
        wrongful_trial_rate: share(total(tallies, |tally| tally.wrongful_at_trial), innocent),
        wrongful_final_rate: share(total(tallies, |tally| tally.wrongful), innocent),
        missed_guilty_rate: share(
            total(tallies, |tally| tally.missed),
            total(tallies, |tally| tally.guilty),
        ),
    }
}

/// Hears the scenario's cases twice. Returns the rates while nobody looks for colluders, and how they change when somebody does.
pub(super) fn run(policy: &Policy, scenario: &Scenario) -> (Rates, Detection) {
    let communities = |detects: bool| -> Vec<Vec<Tally>> {
        (0..scenario.cases.div_ceil(LIFETIME))
            .into_par_iter()
            .map(|round| community(policy, scenario, round, detects))
            .collect()
    };
    let unseen = communities(false);
    let watched = communities(true);
    let in_period = |period: usize| {
        watched.iter().filter_map(|tallies| tallies.get(period)).collect::<Vec<_>>()
    };
    let period = |index: usize| {
        let tallies = in_period(index);
        let Rates { wrongful_final_rate, missed_guilty_rate, .. } = rates(&tallies);
        Period {
            after_cases: scenario.cases.min(CASES_PER_PERIOD * (index as u32 + 1)),
            innocent_defendants: total(&tallies, |tally| tally.innocent),
            wrongful_final_rate,
            missed_guilty_rate,
            colluders: share(
                total(&tallies, |tally| tally.colluders),
                tallies.len() * scenario.pool as usize,
            ),
            honest_removed: total(&tallies, |tally| tally.honest_removed),
        }
    };
    let periods = watched[0].len();
    let later_half: Vec<_> = (periods / 2..periods).flat_map(in_period).collect();
    let Rates { wrongful_final_rate, missed_guilty_rate, .. } = rates(&later_half);
    let detection = Detection {
        wrongful_final_rate,
        missed_guilty_rate,
        periods: (0..periods).map(period).collect(),
    };
    let all_unseen: Vec<_> = unseen.iter().flatten().collect();
    (rates(&all_unseen), detection)
}

/// Hears one community's share of the cases, and returns a tally for each period.
fn community(policy: &Policy, scenario: &Scenario, round: u32, detects: bool) -> Vec<Tally> {
    let mut bench = Bench::of(policy, scenario, scenario.dice("court", round));
    let mut tallies = Vec::new();
    let cases = LIFETIME.min(scenario.cases - round * LIFETIME);
    for first in (0..cases).step_by(CASES_PER_PERIOD as usize) {
        let mut tally = Tally::default();
        for case in first..cases.min(first + CASES_PER_PERIOD) {
            let guilty = case % 2 == 1;
            tally.count(guilty, bench.hear(guilty, &[]));
            if detects && (case + 1) % CASES_PER_REVIEW == 0 {
                try_the_referred(&mut bench, scenario);
            }
        }
        for juror in &bench.jurors {
            match juror.temper {
                Temper::Colluding if !juror.removed => tally.colluders += 1,
                Temper::Honest if juror.removed => tally.honest_removed += 1,
                _ => {}
            }
        }
        tallies.push(tally);
    }
    tallies
}

/// A jury hears each referral like any case. Whoever it removes is replaced by a newcomer, who is as
/// likely to collude as the founders were.
fn try_the_referred(bench: &mut Bench, scenario: &Scenario) {
    let review = bench.review();
    for (juror, record) in review.jurors.iter().enumerate() {
        if record.referral.is_none() || bench.jurors[juror].removed {
            continue;
        }
        bench.spend_ballots(juror);
        let bloc = review.blocs.iter().find(|bloc| bloc.contains(&juror));
        let barred = bloc.cloned().unwrap_or(vec![juror]);
        let is_guilty = bench.jurors[juror].temper != Temper::Honest;
        if bench.hear(is_guilty, &barred).finally {
            bench.jurors[juror].removed = true;
            let temper = newcomers_temper(scenario, bench.dice.random());
            bench.admit(temper);
        }
    }
}

/// `luck` is drawn evenly from 0 to 1.
fn newcomers_temper(scenario: &Scenario, luck: f64) -> Temper {
    if luck < scenario.colluders {
        Temper::Colluding
    } else if luck < scenario.colluders + scenario.random {
        Temper::Random
    } else {
        Temper::Honest
    }
}
