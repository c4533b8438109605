//! Jurors between cases: their pay, and the review of their records.

pub use ludus_court::court::VotingEvidence;
pub use ludus_court::jurors::*;
