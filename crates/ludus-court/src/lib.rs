//! Disputes and those who judge them, the review of flags, and the Stellar score that verdicts act on.

pub mod court;
pub mod explain;
pub mod flags;
pub mod jurors;
pub mod simulation;
pub mod stellar;
