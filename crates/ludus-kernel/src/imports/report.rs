//! The account that an import gives of every commit or event.

use std::collections::BTreeMap;

use ludus_sources::SourceError;
use serde::Serialize;

const PROBLEMS_LISTED: usize = 100;

/// `added`, `duplicate`, `skipped` and `rejected` add up to `read`.
#[derive(Debug, Default, PartialEq, Eq, Serialize)]
pub struct ImportReport {
    pub read: u64,
    pub added: u64,
    pub duplicate: u64,
    pub skipped: u64,
    pub rejected: u64,
    pub skipped_because: BTreeMap<&'static str, u64>,
    /// Of those added, how many count on the day they were first seen and not on their own date.
    pub backdated: u64,
    /// In the whole community, new or not.
    pub open_flags: u64,
    /// How many of the community's commits were weighed by an earlier Ludus, in another way.
    pub weighed_earlier: u64,
    /// Why the first few were rejected.
    pub problems: Vec<String>,
    /// Files that were passed over, and what had to be assumed.
    pub warnings: Vec<String>,
    /// A file ends too early, or is damaged. What came before that is kept.
    pub truncated: bool,
    /// Rows that an interrupted import had dealt with. They count as duplicates.
    pub resumed_after: u64,
    /// Not all that was read is a commit.
    #[serde(skip)]
    pub has_events: bool,
}

impl ImportReport {
    pub fn count_added(&mut self, backdated: bool) {
        self.read += 1;
        self.added += 1;
        self.backdated += u64::from(backdated);
    }

    pub fn count_duplicate(&mut self) {
        self.read += 1;
        self.duplicate += 1;
    }

    pub fn count_skipped(&mut self, reason: &'static str) {
        self.read += 1;
        self.skipped += 1;
        *self.skipped_because.entry(reason).or_default() += 1;
    }

    pub fn count_rejected(&mut self, hash: &str, error: &SourceError) {
        let hint = error.hint.as_ref().map(|hint| format!(" {hint}")).unwrap_or_default();
        self.reject(format!("commit {hash:.10}: {error}.{hint}"));
    }

    pub fn reject(&mut self, problem: String) {
        self.absorb(Self { read: 1, rejected: 1, problems: vec![problem], ..Self::default() });
    }

    pub fn cut_short(&mut self, problem: String) {
        self.absorb(Self {
            read: 1,
            rejected: 1,
            truncated: true,
            problems: vec![problem],
            ..Self::default()
        });
    }

    pub fn absorb(&mut self, other: Self) {
        self.resumed_after += other.resumed_after;
        self.truncated |= other.truncated;
        self.warnings.extend(other.warnings);
        self.read += other.read;
        self.added += other.added;
        self.duplicate += other.duplicate;
        self.skipped += other.skipped;
        self.rejected += other.rejected;
        self.backdated += other.backdated;
        self.has_events |= other.has_events;
        for (reason, count) in other.skipped_because {
            *self.skipped_because.entry(reason).or_default() += count;
        }
        // That a file is cut short must never be crowded out.
        let at = if other.truncated { 0 } else { self.problems.len() };
        self.problems.splice(at..at, other.problems);
        self.problems.truncate(PROBLEMS_LISTED);
    }
}
