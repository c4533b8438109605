//! The review queue: how much doubt a pull request deserves, who could review it, and what comes first.
//!
//! Doubt only orders a maintainer's own queue. No rule outside this folder may read it.

mod doubt;
mod order;
mod reviewers;
mod risks;

pub use doubt::{Conduct, Doubt, Earlier, Factor, NEUTRAL, PublicPull, Response, doubt};
pub use order::{Readiness, Stage};
pub use reviewers::{Knowledge, Touch};
pub use risks::{Risk, RiskKind};
