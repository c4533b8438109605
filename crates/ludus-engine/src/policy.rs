//! Showing, checking and applying the policy.

pub use ludus_governance::offices::ApplyPolicy;
pub use ludus_kernel::policy::*;
