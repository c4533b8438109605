//! What a pull request changes as it stands now: its size, its files and its risks.

use ludus_rules::activity::{FileChange, LineChange};
use ludus_rules::queue::Risk;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::gist::{is_telling, is_worth_reading};
use super::risks;
use crate::lexer::{Role, is_name_byte};
use crate::work::listing::Listing;
use crate::work::purpose::{is_changelog, is_test};

const MOST_PATHS: usize = 40;
const MOST_MARKED_FILES: usize = 10;
const MARKS_PER_SIDE: usize = 100;
/// A change outside code has substance from this many new words on.
const SUBSTANTIAL_WORDS: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Survey {
    pub files_changed: u64,
    /// Without what tools wrote.
    pub lines_changed: u64,
    /// Added outside tests.
    pub lines_of_logic: u64,
    pub has_tests: bool,
    /// It changes logic, or more than a few words.
    pub has_substance: bool,
    /// Those that call for a reviewer's knowledge.
    pub paths: Vec<String>,
    pub risks: Vec<Risk>,
    /// Empty if it changes too much to tell whether a branch has them all.
    marks: Vec<Marks>,
}

/// Hashes of the lines by which a file can be seen to have had the change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Marks {
    path: String,
    /// The file did not have these before.
    added: Vec<u32>,
    /// The file does not have these afterwards.
    removed: Vec<u32>,
}

/// A lock file follows from a manifest, where a new dependency is seen. It is often the largest file of a change.
pub fn is_lock_file(path: &str) -> bool {
    [".lock", "-lock.json", "-lock.yaml", "go.sum"].iter().any(|end| path.ends_with(end))
}

fn mark(line: &[u8]) -> u32 {
    xxh3_64(line.trim_ascii()) as u32
}

impl Survey {
    /// `unread` holds the paths of further files that it changes.
    pub fn of(files: &[FileChange], unread: &[String]) -> Self {
        let listings: Vec<_> = files.iter().map(Listing::of).collect();
        let mut survey = Self {
            files_changed: (files.len() + unread.len()) as u64,
            risks: risks::find(&listings, unread),
            ..Self::default()
        };
        let written: Vec<_> =
            listings.iter().filter(|listing| is_worth_reading(listing.file.path())).collect();
        for listing in &written {
            survey.measure(listing);
        }
        // Two fixes of one fault seldom have the same test, or the same words in the changelog.
        let is_core = |path: &str| !is_test(path) && !is_changelog(path);
        let mut core: Vec<_> = written.iter().filter(|it| is_core(it.file.path())).collect();
        if core.is_empty() {
            core = written.iter().collect();
        }
        let path_before = |listing: &Listing| {
            listing.file.old_path.as_deref().unwrap_or(listing.file.path()).to_owned()
        };
        survey.paths = core.iter().take(MOST_PATHS).map(|listing| path_before(listing)).collect();
        if core.len() <= MOST_MARKED_FILES {
            survey.marks = core.iter().map(|listing| Marks::of(listing)).collect();
        }
        if survey
            .marks
            .iter()
            .any(|marks| marks.added.len().max(marks.removed.len()) > MARKS_PER_SIDE)
        {
            survey.marks.clear();
        }
        survey
    }

    fn measure(&mut self, listing: &Listing) {
        let on = |side| listing.lines().filter(move |line| line.0 == side).map(|line| line.1);
        let words_on = |side| -> FxHashSet<_> {
            on(side).flat_map(|line| line.split(|byte| !is_name_byte(*byte))).collect()
        };
        let new_words =
            words_on(LineChange::Added).difference(&words_on(LineChange::Removed)).count();
        let is_code = listing.language.role == Role::Logic;
        self.lines_changed += listing.changed_lines().count() as u64;
        self.has_substance |= new_words >= if is_code { 1 } else { SUBSTANTIAL_WORDS };
        if is_test(listing.file.path()) {
            self.has_tests |= new_words > 0;
        } else if is_code {
            let lines = on(LineChange::Added).filter(|line| is_telling(line.trim_ascii()));
            self.lines_of_logic += lines.count() as u64;
        }
    }

    /// The files that [`Self::is_already_in`] asks about.
    pub fn marked_paths(&self) -> Vec<&str> {
        self.marks.iter().map(|marks| marks.path.as_str()).collect()
    }

    /// A hash of each of a file's lines.
    pub fn marks_in(text: &[u8]) -> FxHashSet<u32> {
        text.split(|byte| *byte == b'\n').map(mark).collect()
    }

    /// Whether a branch has every line that this adds, and none that it removes. `lines_of` gives the
    /// [`Self::marks_in`] that branch's version of a file.
    pub fn is_already_in<'a>(&self, lines_of: impl Fn(&str) -> &'a FxHashSet<u32>) -> bool {
        let has_it = |marks: &Marks| {
            let lines = lines_of(&marks.path);
            let can_be_seen = !marks.added.is_empty() || !marks.removed.is_empty();
            can_be_seen
                && marks.added.iter().all(|line| lines.contains(line))
                && !marks.removed.iter().any(|line| lines.contains(line))
        };
        // Lines that are merely gone may have been moved or rewritten.
        self.marks.iter().any(|marks| !marks.added.is_empty()) && self.marks.iter().all(has_it)
    }
}

impl Marks {
    fn of(listing: &Listing) -> Self {
        let only_on = |side: LineChange| {
            let elsewhere = listing.lines().filter(|(change, _)| *change != side);
            let elsewhere: FxHashSet<_> = elsewhere.map(|(_, line)| mark(line)).collect();
            let own = listing.lines().filter(|(change, line)| {
                *change == side && is_telling(line.trim_ascii()) && !elsewhere.contains(&mark(line))
            });
            own.map(|(_, line)| mark(line)).take(MARKS_PER_SIDE + 1).collect()
        };
        Self {
            path: listing.file.path().to_owned(),
            added: only_on(LineChange::Added),
            removed: only_on(LineChange::Removed),
        }
    }
}
