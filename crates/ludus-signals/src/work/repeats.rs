//! Finds files that mostly repeat another file of the same change, such as a second build of the
//! same source or an example for each version. What is repeated was written once.

use rustc_hash::FxHashSet;

use super::sides::{Line, Side};

/// Fewer new lines than this can be the same by chance, or be one small fix made in many places.
const FEWEST_LINES: usize = 8;
/// The share of a file's new tokens that must be repeated.
const MOSTLY: f64 = 0.7;

/// For each line of `side`, whether it only repeats a line of an earlier file.
pub(super) fn repeated_lines(side: &Side) -> Vec<bool> {
    let new_tokens = |line: &Line| {
        side.tokens[line.tokens.clone()].iter().filter(|token| token.partner.is_none()).count()
    };
    let mut repeated = Vec::with_capacity(side.lines.len());
    let mut written = FxHashSet::default();
    for file in side.lines.chunk_by(|a, b| a.file == b.file) {
        let new_lines = || file.iter().filter(|line| new_tokens(line) > 0);
        let all: usize = new_lines().map(new_tokens).sum();
        let known: usize =
            new_lines().filter(|line| written.contains(&line.key)).map(new_tokens).sum();
        let is_copy = new_lines().count() >= FEWEST_LINES && known as f64 >= MOSTLY * all as f64;
        let is_repeated =
            |line: &Line| is_copy && new_tokens(line) > 0 && written.contains(&line.key);
        repeated.extend(file.iter().map(is_repeated));
        written.extend(new_lines().map(|line| line.key));
    }
    repeated
}
