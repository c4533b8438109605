//! How far a claim carries: a product of factors, each of which can be shown.

use std::collections::VecDeque;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Claim, Outcome};
use crate::ids::ClusterId;
use crate::policy::Claims;
use crate::{Time, named_enum};

named_enum! {
    #[derive(Default)]
    pub enum Backing {
        #[default]
        None = "none",
        Evidence = "evidence",
        Certified = "certified",
    }
}

/// The weighed votes of one cluster.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Tally {
    /// Null for those who are in none.
    pub cluster: Option<ClusterId>,
    pub agree: f64,
    /// With passes.
    pub all: f64,
}

impl Tally {
    /// It starts at a third, so that a cluster that has not voted does not count as agreeing.
    fn share(&self) -> f64 {
        (self.agree + 1.0 / 3.0) / (self.all + 1.0)
    }
}

/// The agreement in the less favourable half of the clusters. Raw votes only break ties, unless there are no clusters.
pub fn support(tallies: &[Tally]) -> f64 {
    let overall = tallies
        .iter()
        .fold(Tally::default(), |sum, one| Tally {
            agree: sum.agree + one.agree,
            all: sum.all + one.all,
            ..sum
        })
        .share();
    let mut shares: Vec<_> =
        tallies.iter().filter(|tally| tally.cluster.is_some()).map(Tally::share).collect();
    shares.sort_by(f64::total_cmp);
    shares.truncate(shares.len().div_ceil(2));
    if shares.is_empty() {
        overall
    } else {
        0.95 * shares.iter().sum::<f64>() / shares.len() as f64 + 0.05 * overall
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "ReachFactor")]
pub struct Factor {
    pub times: f64,
    pub why: String,
}

/// The logarithm of what time multiplies reach by, less a term that is the same for all claims.
pub fn freshness(policy: &Claims, posted: Time) -> f64 {
    posted.0 as f64 / policy.half_life.0 as f64
}

impl Claim {
    /// All but those of its author and its age.
    pub fn factors(&self, policy: &Claims) -> Vec<Factor> {
        let factor = |times, why: &str| Factor { times, why: why.into() };
        let votes = match self.tallies_json.iter().any(|tally| tally.cluster.is_some()) {
            _ if self.tallies_json.iter().all(|tally| tally.all == 0.0) => {
                "Nobody has voted on it yet."
            }
            true => "Its support in the clusters that like it least.",
            false => "Its share of the votes, since the domain has no clusters.",
        };
        let backing = match self.backing {
            Backing::None => factor(policy.reach.no_evidence, "No evidence is attached for it."),
            Backing::Evidence => {
                factor(policy.reach.uncertified, "It has evidence, not yet certified.")
            }
            Backing::Certified => factor(1.0, "Its evidence is certified."),
        };
        let refuted = (self.outcome == Some(Outcome::Refuted))
            .then(|| factor(policy.reach.refuted, "A trial refuted it."));
        let demoted =
            self.demoted.then(|| factor(policy.reach.demoted, "A curator upheld the flags on it."));
        [factor(support(&self.tallies_json), votes), backing]
            .into_iter()
            .chain(refuted)
            .chain(demoted)
            .collect()
    }
}

/// Keeps the order of `ranked`, except that `share` of every beginning of it is foreign, while any are left.
/// Says of each whether it was moved up.
pub fn mix<T>(ranked: Vec<T>, share: f64, is_foreign: impl Fn(&T) -> bool) -> Vec<(T, bool)> {
    let mut left = VecDeque::from(ranked);
    let mut mixed = Vec::new();
    let mut foreign = 0;
    loop {
        let is_due = foreign < ((mixed.len() + 1) as f64 * share + 1e-9) as usize;
        let next = if is_due { left.iter().position(&is_foreign).unwrap_or(0) } else { 0 };
        let Some(item) = left.remove(next) else { return mixed };
        foreign += usize::from(is_foreign(&item));
        mixed.push((item, next > 0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_both_clusters_accept_beats_what_the_large_one_loves() {
        let of = |large: f64, small: f64| {
            support(&[
                Tally { cluster: Some(ClusterId(1)), agree: large, all: 100.0 },
                Tally { cluster: Some(ClusterId(2)), agree: small, all: 20.0 },
            ])
        };
        assert!(of(60.0, 12.0) > of(100.0, 8.0));
    }

    #[test]
    fn mixing_moves_up_only_as_many_as_the_share_needs() {
        let mixed = mix((1..=8).collect(), 0.25, |number| *number > 6);
        assert_eq!(
            mixed,
            [
                (1, false),
                (2, false),
                (3, false),
                (7, true),
                (4, false),
                (5, false),
                (6, false),
                (8, false)
            ]
        );
    }
}
