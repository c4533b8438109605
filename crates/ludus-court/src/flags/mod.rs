//! The review of flags: what auditors and the flagged see, and what they can do about one.

mod audit;
mod group_views;
mod views;

pub use audit::{AppealFlag, ConfirmFlag, DismissFlag, EscalateFlag, lapse};
pub use group_views::{FindingView, FlaggedAccount, Occasion};
pub use views::{FlagDetail, FlagView, ListFlags, ShowFlag};
