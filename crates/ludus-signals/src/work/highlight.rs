//! A file's change with line numbers and the regions of each line, for showing to people.

use ludus_rules::activity::{FileChange, LineChange};

use super::listing::{Listing, Scanners};
use crate::lexer::Region;

pub struct HighlightedLine {
    pub change: LineChange,
    pub old_number: Option<u32>,
    pub new_number: Option<u32>,
    pub spans: Vec<(Region, String)>,
}

/// The lines of each hunk.
pub fn highlight(file: &FileChange) -> Vec<Vec<HighlightedLine>> {
    let listing = Listing::of(file);
    let mut hunks = Vec::new();
    for excerpt in &listing.excerpts {
        let mut scanners = Scanners::new(listing.language, excerpt);
        let mut old_numbers = excerpt.old_start..;
        let mut new_numbers = excerpt.new_start..;
        let line = |&(change, text): &(LineChange, &[u8])| {
            let text = text.strip_suffix(b"\r").unwrap_or(text);
            let mut spans = Vec::new();
            scanners.scan(change, text, |region, range| {
                spans.push((region, String::from_utf8_lossy(&text[range]).into_owned()))
            });
            HighlightedLine {
                change,
                old_number: (change != LineChange::Added).then(|| old_numbers.next()).flatten(),
                new_number: (change != LineChange::Removed).then(|| new_numbers.next()).flatten(),
                spans,
            }
        };
        hunks.push(excerpt.lines.iter().map(line).collect());
    }
    hunks
}
