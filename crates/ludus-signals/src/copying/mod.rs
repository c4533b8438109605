//! Finds copied code. Everything here works on a [`Shape`]: code without its names, layout,
//! comments and imports, cut into overlapping runs of tokens, so that renaming, reformatting and
//! reordering change little.

mod families;
mod index;
mod shape;
mod similarity;

pub use index::{Index, Match, Standing};
pub use shape::{Shape, is_comparable, is_source_code};
pub use similarity::{Pair, SharedLines, compare, shared_lines};
