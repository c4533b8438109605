//! One file's change as a list of context, removed and added lines, whatever form it came in.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use ludus_rules::activity::{Content, FileChange, LineChange};
use memchr::memmem;

use crate::formats::Stretch;
use crate::lexer::{Language, Region, Scanner};

pub(crate) struct Listing<'a> {
    pub(crate) file: &'a FileChange,
    pub(crate) language: &'static Language,
    /// One for a whole file, or one for each hunk of a patch.
    pub(crate) excerpts: Vec<Excerpt<'a>>,
}

pub(crate) struct Excerpt<'a> {
    pub(crate) old_start: u32,
    pub(crate) new_start: u32,
    pub(crate) lines: Vec<(LineChange, &'a [u8])>,
}

impl<'a> Excerpt<'a> {
    fn is_from_top(&self) -> bool {
        self.new_start <= 1
    }

    fn lines_without(&self, other_side: LineChange) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.lines.iter().filter(move |(change, _)| *change != other_side).map(|(_, text)| *text)
    }
}

impl<'a> Listing<'a> {
    pub(crate) fn of(file: &'a FileChange) -> Self {
        let excerpts = match &file.content {
            Content::Versions { old, new } if old == new => Vec::new(),
            Content::Versions { old, new } => {
                vec![Excerpt { old_start: 1, new_start: 1, lines: diff(old, new) }]
            }
            Content::Hunks(hunks) => hunks
                .iter()
                .map(|hunk| Excerpt {
                    old_start: hunk.old_start,
                    new_start: hunk.new_start,
                    lines: hunk
                        .lines
                        .iter()
                        .map(|(change, text)| (*change, text.as_slice()))
                        .collect(),
                })
                .collect(),
            Content::Opaque { .. } => Vec::new(),
        };
        let mut listing = Self { file, language: Language::of(file.path()), excerpts };
        let from_top = listing.excerpts.first().is_some_and(Excerpt::is_from_top);
        listing.language = Language::of_text(file.path(), listing.latest_lines(), from_top);
        listing
    }

    /// What is known of the new version, or of the old one if the file is deleted.
    pub(crate) fn latest_lines(&self) -> impl Iterator<Item = &'a [u8]> + Clone {
        let is_deleted = self.file.new_path.is_none();
        let other_side = if is_deleted { LineChange::Added } else { LineChange::Removed };
        self.excerpts.iter().flat_map(move |excerpt| excerpt.lines_without(other_side))
    }

    /// The file's lines from its first on. There are none if a patch does not show its top.
    pub(crate) fn top_lines(&self) -> impl Iterator<Item = &'a [u8]> {
        let top = self.excerpts.first().filter(|excerpt| excerpt.is_from_top());
        self.latest_lines().take(top.map_or(0, |top| top.lines.len()))
    }

    pub(crate) fn last_line(&self) -> Option<&'a [u8]> {
        Some(self.excerpts.last()?.lines.last()?.1)
    }

    /// Of the old version and of the new one.
    pub(crate) fn first_lines_of_each_version(&self, most: usize) -> [Vec<&'a [u8]>; 2] {
        let top = self.excerpts.first().filter(|excerpt| excerpt.is_from_top());
        [LineChange::Added, LineChange::Removed].map(|other_side| {
            top.iter().flat_map(|top| top.lines_without(other_side)).take(most).collect()
        })
    }

    /// All that is known of the version that lacks the lines of `other_side`.
    pub(crate) fn stretches_without(&self, other_side: LineChange) -> Vec<Stretch<'a>> {
        let stretch = |excerpt: &Excerpt<'a>| Stretch {
            lines: excerpt.lines_without(other_side).collect(),
            from_top: excerpt.is_from_top(),
        };
        self.excerpts.iter().map(stretch).collect()
    }

    pub(crate) fn mentions_any(&self, phrases: &[&str]) -> bool {
        let is_in = |line: &[u8], phrase: &str| memmem::find(line, phrase.as_bytes()).is_some();
        self.latest_lines().any(|line| phrases.iter().any(|phrase| is_in(line, phrase)))
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = (LineChange, &'a [u8])> {
        self.excerpts.iter().flat_map(|excerpt| excerpt.lines.iter().copied())
    }

    pub(crate) fn changed_lines(&self) -> impl Iterator<Item = (LineChange, &'a [u8])> {
        self.lines().filter(|(change, _)| *change != LineChange::Context)
    }

    pub(crate) fn is_rename(&self) -> bool {
        matches!((&self.file.old_path, &self.file.new_path), (Some(old), Some(new)) if old != new)
    }
}

/// Follows the old and the new version of an excerpt through its interleaved lines.
pub(crate) struct Scanners {
    old: Scanner,
    new: Scanner,
    /// The versions are in the same state, so only `new` needs to be kept up.
    in_step: bool,
}

impl Scanners {
    pub(crate) fn new(language: &'static Language, excerpt: &Excerpt) -> Self {
        let start = |first_line: u32, other_side: LineChange| match first_line {
            0 | 1 => Scanner::new(language),
            _ => Scanner::resuming(language, excerpt.lines_without(other_side)),
        };
        let old = start(excerpt.old_start, LineChange::Added);
        let new = start(excerpt.new_start, LineChange::Removed);
        Self { in_step: old.agrees_with(&new), old, new }
    }

    pub(crate) fn scan(
        &mut self,
        change: LineChange,
        text: &[u8],
        emit: impl FnMut(Region, Range<usize>),
    ) {
        if change != LineChange::Context && std::mem::take(&mut self.in_step) {
            self.old.follow(&self.new);
        }
        match change {
            LineChange::Removed => self.old.scan(text, emit),
            LineChange::Added => self.new.scan(text, emit),
            LineChange::Context => {
                self.new.scan(text, emit);
                if !self.in_step {
                    self.old.scan(text, |_, _| {});
                    self.in_step = self.old.agrees_with(&self.new);
                }
            }
        }
    }
}

fn split_lines(text: &[u8]) -> Vec<&[u8]> {
    let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text);
    let mut lines = Vec::with_capacity(text.len() / 32);
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', text) {
        lines.push(&text[start..end]);
        start = end + 1;
    }
    if start < text.len() {
        lines.push(&text[start..]);
    }
    lines
}

fn diff<'a>(old: &'a [u8], new: &'a [u8]) -> Vec<(LineChange, &'a [u8])> {
    let old = split_lines(old);
    let new = split_lines(new);
    // Most changes touch a small part of a file, and only that part needs hashing.
    let head = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let tail = old[head..]
        .iter()
        .rev()
        .zip(new[head..].iter().rev())
        .take_while(|(old, new)| old == new)
        .count();
    let before = &old[head..old.len() - tail];
    let after = &new[head..new.len() - tail];

    let mut input = InternedInput::default();
    input.reserve(before.len() as u32, after.len() as u32);
    input.update_before(before.iter().copied());
    input.update_after(after.iter().copied());
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_lines(&input);

    let mut lines = Vec::with_capacity(new.len() + before.len());
    let mut push =
        |change, texts: &[&'a [u8]]| lines.extend(texts.iter().map(|text| (change, *text)));
    let mut shown = 0;
    for hunk in diff.hunks() {
        let start = head + hunk.after.start as usize;
        let end = head + hunk.after.end as usize;
        push(LineChange::Context, &new[shown..start]);
        push(LineChange::Removed, &before[hunk.before.start as usize..hunk.before.end as usize]);
        push(LineChange::Added, &new[start..end]);
        shown = end;
    }
    push(LineChange::Context, &new[shown..]);
    lines
}
