//! The review queue, with or without a community.

pub use ludus_work::diffs::files_of;
pub use ludus_work::queue::{
    ClearRecord, ComparePulls, Comparison, Neighbourhood, PullDiff, Queue, QueuedPull, ShowQueue,
    SimilarPull,
};

use crate::{Engine, Result};

/// The queue of `clones`, which are folders, URLs or names, or else of the community's repositories.
pub fn queue_of_clones(
    community: Option<&Engine>,
    clones: &[String],
    asked: &ShowQueue,
) -> Result<Queue> {
    ludus_work::queue::queue_of_clones(community.map(|engine| &engine.kernel), clones, asked)
}

/// Unlike the operation, this takes any folder or URL for the repository.
pub fn compare_in_clone(community: Option<&Engine>, asked: &ComparePulls) -> Result<Comparison> {
    asked.run_here(community.map(|engine| &engine.kernel))
}
