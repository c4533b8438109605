//! Scoring stated probabilities against what happened.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Time;
use crate::policy::Reputation;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Resolved {
    pub at: Time,
    pub probability: f64,
    pub outcome: bool,
    /// When its author publicly corrected the claim.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub corrected: Option<Time>,
    /// None if nobody else forecast the same thing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub others: Option<Others>,
}

/// What a forecast is held against.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Others {
    /// The mean squared error of everyone else who forecast the same thing.
    pub error: f64,
    /// How often its author forecast that thing. Together those forecasts count once.
    pub repeats: u32,
}

/// The error of always saying 50%.
const COIN: f64 = 0.25;

/// Fills in what each of `forecasts`, which are all about one thing, is held against. Each comes with its author.
pub fn compare<Author: Ord + Copy>(forecasts: &mut [(Author, Resolved)]) {
    let mut errors = BTreeMap::<Author, Vec<f64>>::new();
    for (author, forecast) in forecasts.iter() {
        errors.entry(*author).or_default().push(forecast.error());
    }
    if errors.len() < 2 {
        return;
    }
    let mean = |errors: &Vec<f64>| errors.iter().sum::<f64>() / errors.len() as f64;
    let total: f64 = errors.values().map(mean).sum();
    for (author, forecast) in forecasts {
        let own = &errors[author];
        let error = (total - mean(own)) / (errors.len() - 1) as f64;
        forecast.others = Some(Others { error, repeats: own.len() as u32 });
    }
}

impl Resolved {
    /// The error against a coin's. A correction moves it towards that of saying 50%, and so never to that of being right.
    pub(super) fn error_at(&self, policy: &Reputation, as_of: Time) -> f64 {
        COIN + self.kept(policy, as_of) * (self.error() - COIN)
    }

    /// How much better it was than the others' forecasts, or than a coin where there were none. It is negative if it was worse.
    ///
    /// Being right where the others were evenly split gives 1, and nothing gives more, so that one lucky call proves little.
    pub(super) fn gain_at(&self, policy: &Reputation, as_of: Time) -> f64 {
        let baseline = self.others.map_or(COIN, |others| others.error);
        let gain = ((baseline - self.error()) / COIN).min(1.0);
        let repeats = self.others.map_or(1, |others| others.repeats);
        self.kept(policy, as_of) * gain / f64::from(repeats)
    }

    /// How much of its effect is left after a correction.
    fn kept(&self, policy: &Reputation, as_of: Time) -> f64 {
        let since = self.corrected.filter(|at| *at <= as_of).map(|at| as_of.0 - at.0);
        since.map_or(1.0, |age| {
            policy.correction.kept * super::decay(age, policy.correction.half_life)
        })
    }

    fn error(&self) -> f64 {
        (self.probability - f64::from(self.outcome)).powi(2)
    }
}

/// The plain mean squared error. 0 is perfect, and always saying 50% scores 0.25.
pub fn brier(forecasts: &[Resolved]) -> Option<f64> {
    (!forecasts.is_empty())
        .then(|| forecasts.iter().map(Resolved::error).sum::<f64>() / forecasts.len() as f64)
}

/// One point of a reliability diagram.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ReliabilityBin {
    /// The mean of the stated probabilities.
    pub stated: f64,
    /// The share that came true.
    pub observed: f64,
    pub forecasts: u32,
}

pub fn reliability(forecasts: &[Resolved]) -> Vec<ReliabilityBin> {
    let bins = means(
        forecasts.iter().map(|forecast| (forecast.probability, f64::from(forecast.outcome), 1.0)),
    );
    bins.map(|[stated, observed, weight]| ReliabilityBin {
        stated,
        observed,
        forecasts: weight as u32,
    })
    .collect()
}

/// For each tenth of the scale that is used: the mean probability, the mean outcome and the weight.
fn means(forecasts: impl Iterator<Item = (f64, f64, f64)>) -> impl Iterator<Item = [f64; 3]> {
    let mut bins = [[0.0; 3]; 10];
    for (probability, outcome, weight) in forecasts {
        let bin = &mut bins[((probability * 10.0 + 1e-9) as usize).min(9)];
        *bin = [bin[0] + probability * weight, bin[1] + outcome * weight, bin[2] + weight];
    }
    bins.into_iter()
        .filter(|bin| bin[2] > 0.0)
        .map(|[stated, observed, weight]| [stated / weight, observed / weight, weight])
}

/// The weighted sums of overconfidence and of underconfidence, less what sampling explains.
pub(super) fn miscalibration(forecasts: impl Iterator<Item = (Resolved, f64)>) -> (f64, f64) {
    let on_own_side = |(forecast, weight): (Resolved, f64)| {
        let was_right = if forecast.probability == 0.5 {
            0.5
        } else {
            f64::from(forecast.outcome == (forecast.probability > 0.5))
        };
        (forecast.probability.max(1.0 - forecast.probability), was_right, weight)
    };
    means(forecasts.map(on_own_side)).fold(
        (0.0, 0.0),
        |(over, under), [confidence, right, weight]| {
            let noise = confidence * (1.0 - confidence) / weight.max(1.0);
            let gap = weight * ((confidence - right).powi(2) - noise).max(0.0).sqrt();
            if confidence > right { (over + gap, under) } else { (over, under + gap) }
        },
    )
}
