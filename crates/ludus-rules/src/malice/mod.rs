//! Malice: scores with reasons that a juror can check, and what may follow from them. A finding
//! is evidence, never a verdict.

mod attention;
mod bursts;
mod chores;
mod credit;
mod flags;
mod priority;
mod review;

pub use attention::{Appearance, spam_score};
pub use bursts::{Burst, Event, Hollow, HollowKind, Past, find_bursts};
pub use chores::is_chore;
pub use credit::{Origin, is_credited};
pub use flags::{Flag, FlagKind, FlagStatus, Response, Suspicion, respond};
pub use priority::{Landing, Priority, Proposal, priority};
pub use review::{FlagAppellant, flag_procedure, may_judge_flag};

/// Reaches a half at `threshold`, and halves its distance to 1 with each multiple of it.
pub fn score(amount: f64, threshold: f64) -> f64 {
    (100.0 * (1.0 - (-amount / threshold).exp2())).floor() / 100.0
}
