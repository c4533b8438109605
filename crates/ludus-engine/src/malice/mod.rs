//! Findings of malice, and the flags that they raise.

mod analysis;

pub(crate) use analysis::analyze;
pub use ludus_court::flags::{
    AppealFlag, ConfirmFlag, DismissFlag, EscalateFlag, FindingView, FlagDetail, FlagView,
    FlaggedAccount, ListFlags, Occasion, ShowFlag,
};
pub use ludus_work::malice::*;
