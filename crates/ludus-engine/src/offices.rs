//! Governance of domains. Every power is an act: proposed, signed, enacted, open to review, and undone as a whole.

pub use ludus_governance::offices::*;
pub use ludus_kernel::powers::{Power, power_matrix};
