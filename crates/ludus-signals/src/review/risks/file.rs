//! One changed file, as the searches for risks see it.

use ludus_rules::activity::LineChange;
use ludus_rules::queue::{Risk, RiskKind};
use regex::bytes::{Regex, RegexBuilder};
use rustc_hash::FxHashSet;

use crate::work::listing::Listing;
use crate::work::purpose::{is_example, is_test};

pub(super) struct File<'a> {
    pub(super) listing: &'a Listing<'a>,
    /// All that is known of both versions.
    pub(super) lines: Vec<Line<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) change: LineChange,
    /// In the new version.
    pub(super) number: u32,
    pub(super) text: &'a [u8],
    /// It is added, and was not just moved from another place.
    pub(super) is_new: bool,
}

impl<'a> File<'a> {
    /// `removed` holds the lines that the whole change removes, without the space around them.
    pub(super) fn new(listing: &'a Listing<'a>, removed: &FxHashSet<&[u8]>) -> Self {
        let mut lines = Vec::new();
        for excerpt in &listing.excerpts {
            let mut number = excerpt.new_start;
            for &(change, text) in &excerpt.lines {
                let is_new = change == LineChange::Added && !removed.contains(text.trim_ascii());
                lines.push(Line { change, number, text, is_new });
                number = number.saturating_add(u32::from(change != LineChange::Removed));
            }
        }
        Self { listing, lines }
    }

    pub(super) fn path(&self) -> &'a str {
        self.listing.file.path()
    }

    pub(super) fn name(&self) -> &'a str {
        self.path().rsplit('/').next().unwrap_or_default()
    }

    /// Whether it is a test or an example, which users never run and which is full of made-up values.
    pub(super) fn is_sample(&self) -> bool {
        is_test(self.path()) || is_example(self.path())
    }

    pub(super) fn new_lines(&self) -> impl Iterator<Item = &Line<'a>> {
        self.lines.iter().filter(|line| line.is_new)
    }

    pub(super) fn old_lines(&self) -> impl Iterator<Item = &Line<'a>> {
        self.lines.iter().filter(|line| line.change != LineChange::Added)
    }

    /// A note on the whole file.
    pub(super) fn note(&self, kind: RiskKind, note: impl Into<String>) -> Risk {
        Risk { kind, path: self.path().to_owned(), line: None, note: note.into() }
    }

    pub(super) fn note_at(&self, line: &Line, kind: RiskKind, note: impl Into<String>) -> Risk {
        Risk { line: Some(line.number), ..self.note(kind, note) }
    }
}

/// Matches bytes, so that it works in any encoding. White space in `source` is ignored.
pub(super) fn pattern(source: &str) -> Regex {
    let built = RegexBuilder::new(source).unicode(false).ignore_whitespace(true).build();
    built.expect("each pattern is a constant that the tests use")
}

/// A piece of the author's text, short enough for a note.
pub(super) fn quoted(text: &[u8]) -> String {
    format!("`{:.60}`", String::from_utf8_lossy(text.trim_ascii()).replace('`', "'"))
}
