//! Proving whose work a contribution is, and that it builds.

mod builds;
mod reward_claims;

pub use builds::{BuildView, ListBuilds, SubmitBuild, build_state, signer_name};
pub use reward_claims::{ClaimReward, Claimed, follow_new_key, honour_waiting, verify_signed_work};
