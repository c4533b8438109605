//! What helps a reviewer with a pull request: which others make the same change, and where to look with care.

mod duplicates;
mod gist;
mod risks;
mod survey;

pub use duplicates::{Likeness, Shelf};
pub use gist::{Gist, is_worth_reading};
pub use survey::{Survey, is_lock_file};

/// Raise it with any change to what a [`Gist`] or a [`Survey`] holds, so that cached ones are made again.
pub const METHOD: u32 = 1;
