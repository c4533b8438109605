//! A pull request boiled down to the terms by which it is compared with others.

use ludus_rules::activity::{FileChange, LineChange};
use memchr::memmem;
use rust_stemmers::{Algorithm, Stemmer};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::lexer::is_name_byte;
use crate::work::is_generated_path;
use crate::work::listing::Listing;
use crate::work::purpose::{is_changelog, is_test};

const TERMS_PER_PART: usize = 250;
const LINES_PER_FILE: usize = 400;
const LINES_PER_MESSAGE: usize = 30;
const BYTES_PER_LINE: usize = 400;
/// This many unchanged lines on each side say where a change is.
const SURROUNDING_LINES: usize = 3;
const PART_SHIFT: u32 = 29;

/// The ways in which two pull requests can be alike.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Message,
    /// The issues that it names.
    Issues,
    Paths,
    /// The lines that it takes out.
    Removed,
    /// The lines around those that it changes.
    Surroundings,
    /// The words on the lines that it changes.
    Words,
    /// The same in tests and changelogs.
    TestWords,
}

pub(super) const PARTS: usize = Part::TestWords as usize + 1;

/// Gists are stored, so the way in which terms are hashed must not change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Gist {
    /// Each term with how often it occurs, sorted. The top bits of a term are its part.
    pub(super) terms: Vec<(u32, u8)>,
}

pub(super) fn part_of(term: u32) -> usize {
    (term >> PART_SHIFT) as usize
}

/// What a tool writes is the same in unrelated pull requests.
pub fn is_worth_reading(path: &str) -> bool {
    !is_generated_path(path)
}

impl Gist {
    pub fn of(messages: &[String], files: &[FileChange]) -> Self {
        let mut terms = Terms::default();
        let stemmer = Stemmer::create(Algorithm::English);
        for message in messages {
            terms.read_message(message, &stemmer);
        }
        for file in files.iter().filter(|file| is_worth_reading(file.path())) {
            terms.read_file(file);
        }
        let mut all: Vec<_> = terms.0.into_iter().collect();
        all.sort_unstable();
        // The lowest hashes are an even sample, and the same one in two large changes that are alike.
        let parts = all.chunk_by(|a, b| part_of(a.0) == part_of(b.0));
        Self { terms: parts.flat_map(|part| part.iter().take(TERMS_PER_PART)).copied().collect() }
    }
}

#[derive(Default)]
struct Terms(FxHashMap<u32, u8>);

impl Terms {
    fn entry(&mut self, part: Part, hash: u64) -> &mut u8 {
        let term = (part as u32) << PART_SHIFT | (hash as u32) >> (32 - PART_SHIFT);
        self.0.entry(term).or_default()
    }

    fn count(&mut self, part: Part, word: &[u8], times: u8) {
        let count = self.entry(part, xxh3_64(word));
        *count = count.saturating_add(times);
    }

    fn note(&mut self, part: Part, hash: u64) {
        *self.entry(part, hash) = 1;
    }

    fn read_message(&mut self, message: &str, stemmer: &Stemmer) {
        for (number, line) in message.trim_start().lines().take(LINES_PER_MESSAGE).enumerate() {
            let lower = line.to_lowercase();
            // A trailer such as `Signed-off-by:` says who, and not what.
            if lower.contains("-by:") {
                continue;
            }
            let times = if number == 0 { 2 } else { 1 };
            words(line.as_bytes(), |word| {
                let word = String::from_utf8_lossy(word);
                self.count(Part::Message, stemmer.stem(&word).as_bytes(), times);
            });
            self.read_issues(lower.as_bytes());
        }
    }

    fn read_issues(&mut self, line: &[u8]) {
        for mark in ["#", "issues/", "issue:`", "issue ", "gh-"] {
            for at in memmem::find_iter(line, mark) {
                let rest = &line[at + mark.len()..];
                let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
                if (2..=7).contains(&digits) {
                    self.note(Part::Issues, xxh3_64(&rest[..digits]));
                }
            }
        }
    }

    fn read_file(&mut self, file: &FileChange) {
        let path = file.path();
        let is_changelog = is_changelog(path);
        let is_aside = is_changelog || is_test(path);
        if !is_aside {
            self.note(Part::Paths, xxh3_64(path.as_bytes()));
        }
        // By its name alone, so that a line is still the same after its folder has moved.
        let name = xxh3_64(path.rsplit('/').next().unwrap_or(path).as_bytes());
        let lines: Vec<_> = Listing::of(file).lines().collect();
        let changed = (0..lines.len()).filter(|at| lines[*at].0 != LineChange::Context);
        for at in changed.take(LINES_PER_FILE) {
            let (change, text) = (lines[at].0, clipped(lines[at].1));
            let part = if is_aside { Part::TestWords } else { Part::Words };
            words(text, |word| self.count(part, word, 1));
            if change == LineChange::Added && is_aside {
                self.read_issues(text);
            }
            if change == LineChange::Removed && !is_changelog && is_telling(text) {
                self.note(Part::Removed, xxh3_64_with_seed(text, name));
            }
            if !is_aside {
                self.read_surroundings(&lines, at, name);
            }
        }
    }

    fn read_surroundings(&mut self, lines: &[(LineChange, &[u8])], at: usize, name: u64) {
        let end = lines.len().min(at + SURROUNDING_LINES + 1);
        for (change, text) in &lines[at.saturating_sub(SURROUNDING_LINES)..end] {
            if *change == LineChange::Context && is_telling(clipped(text)) {
                self.note(Part::Surroundings, xxh3_64_with_seed(clipped(text), name));
            }
        }
    }
}

fn clipped(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    &line[..line.len().min(BYTES_PER_LINE)]
}

/// A lone bracket or `end` could be anywhere.
pub(super) fn is_telling(line: &[u8]) -> bool {
    line.len() > 3
}

/// In lower case. `readFile` and `read_file` both give `read`, `file` and `readfile`.
fn words(text: &[u8], mut emit: impl FnMut(&[u8])) {
    const LONGEST_NAME: usize = 60;
    let mut buffer = [0; LONGEST_NAME];
    for name in text.split(|byte| !is_name_byte(*byte)).filter(|name| name.len() <= LONGEST_NAME) {
        let mut length = 0;
        let mut pieces = 0;
        let goes_on = |a: &u8, b: &u8| !(a.is_ascii_lowercase() && b.is_ascii_uppercase());
        for piece in name.split(|byte| *byte == b'_').flat_map(|piece| piece.chunk_by(goes_on)) {
            let lower = &mut buffer[length..length + piece.len()];
            lower.copy_from_slice(piece);
            lower.make_ascii_lowercase();
            if piece.len() > 1 {
                emit(lower);
            }
            length += piece.len();
            pieces += 1;
        }
        if pieces > 1 {
            emit(&buffer[..length]);
        }
    }
}
