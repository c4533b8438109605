//! Pull requests, reviews and issues: what is known of them, and what they are worth.

mod facts;
mod pulls;
mod worth;

pub use facts::{
    Account, Diff, Fate, Note, NoteKind, Profile, PullCommit, Repository, Sighting, Topic,
    TopicState,
};
pub use pulls::{Merged, PullWork, cancel_among, void_reverts};
pub use worth::{CheckResult, ChecksVerdict, judge_checks, prose_work};
