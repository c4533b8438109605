//! The review of flags: what auditors and the flagged see, and what they can do about one.

mod audit;
mod group_views;
mod queries;
mod sight;
mod views;

pub use audit::{AppealFlag, ConfirmFlag, DismissFlag, EscalateFlag, awaiting_review};
pub use group_views::{FindingView, FlaggedAccount, Occasion};
pub use queries::{FlagDetail, ListFlags, ShowFlag};
pub use views::FlagView;
