//! Dawid and Skene's model: each juror has one chance of convicting the guilty and another of
//! acquitting the innocent, and both are estimated together with who was guilty.

use super::{Reliability, Vote};

/// Imagined right and wrong ballots that everyone starts with, in each kind of case.
const PRIOR: [f64; 2] = [2.0, 1.0];
/// How many ballots' weight the pool's average has in one juror's reliability.
const SHRINKAGE: f64 = 2.0;
const MOST_ROUNDS: usize = 50;
const SETTLED: f64 = 1e-3;
const Z_90: f64 = 1.645;

pub(super) struct Model {
    /// For each case, of guilt.
    log_odds: Vec<f64>,
    /// For each juror, what their ballot for innocent and for guilty adds to that.
    weights: Vec<[f64; 2]>,
}

fn chance(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

impl Model {
    pub(super) fn fit(votes: &[Vote]) -> Self {
        let count =
            |number: fn(&Vote) -> usize| votes.iter().map(number).max().map_or(0, |last| last + 1);
        // It starts from the plain count, with everyone weighed alike.
        let mut model = Self {
            log_odds: vec![0.0; count(|vote| vote.case)],
            weights: vec![[-1.0, 1.0]; count(|vote| vote.juror)],
        };
        let mut guilt = model.weigh_cases(votes, 0.0);
        for _ in 0..MOST_ROUNDS {
            model.weigh_jurors(votes, &guilt);
            let guilty: f64 = guilt.iter().sum();
            let next = model
                .weigh_cases(votes, ((guilty + 1.0) / (guilt.len() as f64 - guilty + 1.0)).ln());
            let is_settled =
                guilt.iter().zip(&next).all(|(before, after)| (before - after).abs() < SETTLED);
            guilt = next;
            if is_settled {
                break;
            }
        }
        model
    }

    /// Returns each case's chance of guilt.
    fn weigh_cases(&mut self, votes: &[Vote], base_log_odds: f64) -> Vec<f64> {
        self.log_odds.fill(base_log_odds);
        for vote in votes {
            self.log_odds[vote.case] += self.weights[vote.juror][usize::from(vote.guilty)];
        }
        self.log_odds.iter().copied().map(chance).collect()
    }

    fn weigh_jurors(&mut self, votes: &[Vote], guilt: &[f64]) {
        // By the truth and then the ballot, with innocent first.
        let mut tables = vec![[PRIOR, [PRIOR[1], PRIOR[0]]]; self.weights.len()];
        for vote in votes {
            let table = &mut tables[vote.juror];
            let ballot = usize::from(vote.guilty);
            table[0][ballot] += 1.0 - guilt[vote.case];
            table[1][ballot] += guilt[vote.case];
        }
        for (weights, [innocent, guilty]) in self.weights.iter_mut().zip(tables) {
            let rate = |row: [f64; 2], ballot: usize| row[ballot] / (row[0] + row[1]);
            *weights = [0, 1].map(|ballot| (rate(guilty, ballot) / rate(innocent, ballot)).ln());
        }
    }

    /// The chance of guilt by the other ballots alone.
    pub(super) fn belief_without(&self, vote: &Vote) -> f64 {
        chance(self.log_odds[vote.case] - self.weights[vote.juror][usize::from(vote.guilty)])
    }

    pub(super) fn reliabilities(&self, votes: &[Vote]) -> Vec<Reliability> {
        let mut records = vec![(0.0, 0.0); self.weights.len()];
        for vote in votes {
            let guilt = chance(self.log_odds[vote.case]);
            let (right, cast) = &mut records[vote.juror];
            *right += if vote.guilty { guilt } else { 1.0 - guilt };
            *cast += 1.0;
        }
        let average = records.iter().map(|(right, _)| right).sum::<f64>() / votes.len() as f64;
        records
            .into_iter()
            .map(|(right, cast)| wilson(right + SHRINKAGE * average, cast + SHRINKAGE))
            .collect()
    }
}

fn wilson(right: f64, cast: f64) -> Reliability {
    let value = right / cast;
    let spread = Z_90 * Z_90 / cast;
    let reach = (spread * value * (1.0 - value) + spread * spread / 4.0).sqrt();
    let end = |reach: f64| (value + spread / 2.0 + reach) / (1.0 + spread);
    Reliability { value, low: end(-reach), high: end(reach) }
}
