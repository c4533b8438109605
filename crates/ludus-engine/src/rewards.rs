//! Rewards: paying them, correcting them and explaining them.

pub use ludus_court::explain::Explain;
pub use ludus_work::attribution::{BuildView, ClaimReward, Claimed, ListBuilds, SubmitBuild};
pub use ludus_work::rewards::*;

pub use crate::reweighing::{Corrected, Reweigh, Reweighing};
