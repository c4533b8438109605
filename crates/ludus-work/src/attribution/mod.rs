//! Proving whose work a contribution is, and that it builds.

mod builds;
mod claims;

pub use builds::{BuildView, ListBuilds, SubmitBuild, build_state, signer_name};
pub use claims::{ClaimReward, Claimed, follow_new_key, honour_waiting, verify_signed_work};
