//! Finding malice, and what happens to a finding. It withholds a reward and asks a person to look.

mod audit;
mod bursts;
mod copies;
mod corpus;
mod examine;
mod flags;
mod group_review;
mod group_views;
mod groups;
mod library;
mod raising;
mod unmerged;

pub(crate) use audit::lapse;
pub use audit::{AppealFlag, ConfirmFlag, DismissFlag, EscalateFlag};
pub(crate) use bursts::judge_bursts;
pub use copies::{CopiedCode, MarkedLine, excerpt};
pub(crate) use copies::{Suspect, find_copies};
pub use corpus::{CorpusView, ListCorpora, Reference, RemoveCorpus};
pub use examine::Analysis;
pub(crate) use examine::Scope;
pub use flags::{FlagDetail, FlagView, ListFlags, ShowFlag};
pub use group_views::{FindingView, FlaggedAccount, Occasion};
pub(crate) use groups::{flag_groups, reprioritise};
pub(crate) use library::{Library, author_keys, pack_prints};
pub(crate) use raising::{enter_court, leave_court, report_tampering};
pub(crate) use unmerged::{remember_pull, remember_unmerged};
