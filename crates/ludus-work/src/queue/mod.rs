//! The review queue: open pull requests in the order to review them, each with its reasons.
//!
//! A `Project` is gathered from a clone, from what a forge has reported, or from both. Each is examined by itself, for
//! duplicates, risks and reviewers. Only then is doubt worked out, since it draws on all of them.

mod clearing;
mod clones;
mod comparing;
mod entries;
mod examining;
mod forges;
mod likeness;
mod listing;
mod one_change;
mod ordering;
mod people;
mod project;
mod records;
mod reviewers;
mod sources;

pub use clearing::ClearRecord;
pub use comparing::{ComparePulls, Comparison, PullDiff};
pub use entries::{Queue, QueuedPull};
pub use forges::{authors_to_look_up, keep_reading};
pub use likeness::SimilarPull;
pub use listing::{ShowQueue, queue_of_clones};
pub use one_change::{Neighbourhood, Reviewer, Rival};

pub(crate) use one_change::Offer;
