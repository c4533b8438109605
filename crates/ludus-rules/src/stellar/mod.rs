//! The Stellar score: reputation that only established members and trusted builders can create.

mod flow;
mod liability;

pub use flow::{Account, Act, Endorsement, Network, Source, flow};
pub use liability::{Part, kept_share, liable};

use crate::Amount;
use crate::policy::{Policy, Stellar};

/// In hundredths, so that the number shown is the number used.
pub fn multiplier(policy: &Stellar, score: Amount) -> f64 {
    let curve = &policy.multiplier;
    let score = score.value();
    Amount::floor(curve.least + (curve.most - curve.least) * score / (score + curve.midpoint))
        .value()
}

/// None if `lumens` at once are no high-stakes reward.
pub fn high_stakes_multiplier(policy: &Policy, lumens: Amount, score: Amount) -> Option<f64> {
    (lumens >= Amount::floor(policy.rewards.lumens.high_stakes))
        .then(|| multiplier(&policy.stellar, score))
}
