//! Finds files that mostly repeat another file of the change or of the project, such as a second build
//! of the same source or an example for each version. What is repeated was written once.

use rustc_hash::FxHashSet;

use super::sides::{Line, Side};

/// Fewer new lines than this can be the same by chance, or be one small fix made in many places.
const FEWEST_LINES: usize = 8;
/// A file that is named after the one it repeats needs fewer.
const FEWEST_LINES_OF_A_NAMESAKE: usize = 3;
/// The share of a file's new tokens that must be repeated.
const MOSTLY: f64 = 0.7;

/// Where a line was written first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeat {
    OfTheChange,
    OfTheProject,
}

/// For each line of `side`, what it only repeats, if anything.
pub(super) fn repeated_lines(side: &Side) -> Vec<Option<Repeat>> {
    let new_tokens = |line: &Line| {
        side.tokens[line.tokens.clone()].iter().filter(|token| token.partner.is_none()).count()
    };
    let mut repeated = Vec::with_capacity(side.lines.len());
    let mut written = FxHashSet::default();
    for file in side.lines.chunk_by(|a, b| a.file == b.file) {
        let new_lines = || file.iter().filter(|line| new_tokens(line) > 0);
        let source = |line: &Line| {
            if written.contains(&line.key) {
                Some(Repeat::OfTheChange)
            } else {
                line.is_in_original.then_some(Repeat::OfTheProject)
            }
        };
        let all: usize = new_lines().map(new_tokens).sum();
        let known: usize = new_lines().filter(|line| source(line).is_some()).map(new_tokens).sum();
        let has_namesake = new_lines().any(|line| line.is_in_original);
        let fewest = if has_namesake { FEWEST_LINES_OF_A_NAMESAKE } else { FEWEST_LINES };
        let is_copy = new_lines().count() >= fewest && known as f64 >= MOSTLY * all as f64;
        let repeat = |line: &Line| source(line).filter(|_| is_copy && new_tokens(line) > 0);
        repeated.extend(file.iter().map(repeat));
        written.extend(new_lines().map(|line| line.key));
    }
    repeated
}
