//! How the keys of a document have changed, so that a stored text keeps its hash and its meaning.
//!
//! A stored policy or promotion document is never rewritten, since the ledger holds its hash. Its first line names its format,
//! and a text without that line is in format 1. Reading it replays the changes that came later.
//!
//! Whoever adds, renames or removes a key says so in [`POLICY`] or [`PROMOTION`], in a format that is not released yet.

use super::document::{Problem, Setting};

/// A comment, so that a text with this line is still plain YAML.
const MARKER: &str = "# ludus-format:";

/// The formats of the community's policy.
pub(super) const POLICY: Formats = Formats(&[
    &[
        Change::Added { key: "court.appeal_quorum", before: "1" },
        // The next two correct faults, so a community that keeps its old policy gets them too.
        Change::Added { key: "governance.review.quorum", before: "2" },
        Change::Added { key: "labels.contest_period", before: "30d" },
    ],
    &[
        // These correct faults too. Work that was weighed before them is spared until the operator has it weighed again.
        Change::Added { key: "rewards.daily_prose", before: "250" },
        Change::Added { key: "rewards.shared_work", before: "400" },
    ],
    &[
        Change::Added { key: "queue.duplicate_score", before: "0.38" },
        Change::Added { key: "queue.doubted_from", before: "0.7" },
        Change::Added { key: "queue.record_window", before: "365d" },
        Change::Added { key: "queue.unanswered_for", before: "14d" },
        Change::Added { key: "queue.quiet_after", before: "90d" },
        Change::Added { key: "queue.reviewers_active", before: "180d" },
    ],
    &[
        Change::Added { key: "rewards.daily_bulk", before: "50" },
        // A community has no moderators until its operator seats some.
        Change::Added { key: "governance.moderators.term", before: "180d" },
        Change::Added { key: "governance.moderators.alone", before: "72h" },
        Change::Added { key: "governance.moderators.alone_again_after", before: "30d" },
        Change::Added { key: "governance.moderators.answer_period", before: "3d" },
        Change::Added { key: "governance.moderators.long_standing", before: "180d" },
        Change::Added { key: "governance.moderators.report_period", before: "3d" },
        Change::Added { key: "governance.moderators.urgent_report_period", before: "24h" },
        Change::Added { key: "governance.moderators.reports_per_day", before: "20" },
        Change::Added { key: "governance.longest.suspension", before: "365d" },
    ],
]);

/// The formats of promotion documents. A requirement that a stored document lacks is not asked for, so adding one needs no entry.
pub(super) const PROMOTION: Formats = Formats(&[]);

/// The changes that led to format 2, then those that led to format 3, and so on.
#[derive(Clone, Copy)]
pub(super) struct Formats(pub(super) &'static [&'static [Change]]);

/// Each key is dotted, as in `court.jury_size`.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// `before` is the value with which the rules do what they did before the key existed. It need not be the default.
    Added { key: &'static str, before: &'static str },
    /// For a key or a whole section. The old name goes on working in what people write.
    Renamed { from: &'static str, to: &'static str },
    /// For a key or a whole section, which is then ignored.
    Removed { key: &'static str },
}

impl Formats {
    fn current(self) -> usize {
        self.0.len() + 1
    }

    /// Marks a text that uses today's keys as being in today's format.
    pub(super) fn stamp(self, source: &str) -> String {
        let body = match source.split_once('\n') {
            Some((first_line, rest)) if first_line.starts_with(MARKER) => rest,
            _ => source,
        };
        match self.current() {
            1 => body.to_owned(),
            format => format!("{MARKER} {format}\n{body}"),
        }
    }

    /// What the `settings` of a stored text mean, in today's keys.
    pub(super) fn read_stored(
        self,
        source: &str,
        mut settings: Vec<Setting>,
    ) -> Result<Vec<Setting>, Problem> {
        for change in self.changes_since(source)? {
            change.apply(&mut settings);
            if let Change::Added { key, before } = *change
                && !settings.iter().any(|setting| setting.key == key)
            {
                settings.push(Setting { key: key.into(), value: Some(before.into()), line: 1 });
            }
        }
        Ok(settings)
    }

    /// The same for a text that someone has written. It gains no keys, since those that it leaves out take today's defaults.
    pub(super) fn read_written(
        self,
        source: &str,
        mut settings: Vec<Setting>,
    ) -> Result<Vec<Setting>, Problem> {
        for change in self.changes_since(source)? {
            change.apply(&mut settings);
        }
        Ok(settings)
    }

    fn changes_since(self, source: &str) -> Result<impl Iterator<Item = &'static Change>, Problem> {
        let named =
            source.lines().next().and_then(|line| line.strip_prefix(MARKER)).map_or("1", str::trim);
        match named.parse::<usize>() {
            Ok(format) if (1..=self.current()).contains(&format) => {
                Ok(self.0[format - 1..].iter().copied().flatten())
            }
            _ => Err(Problem::new(
                1,
                format!(
                    "this text is in format {named}, and this Ludus knows only up to {}",
                    self.current()
                ),
                "Use a newer Ludus.",
            )),
        }
    }
}

impl Change {
    fn apply(self, settings: &mut Vec<Setting>) {
        match self {
            Self::Added { .. } => {}
            Self::Renamed { from, to } => {
                for setting in settings {
                    if let Some(rest) = below(&setting.key, from) {
                        setting.key = format!("{to}{rest}");
                    }
                }
            }
            Self::Removed { key } => settings.retain(|setting| below(&setting.key, key).is_none()),
        }
    }
}

/// What follows `section` in `key`: nothing for the section itself, and `.name` for a key in it. None for any other key.
fn below<'a>(key: &'a str, section: &str) -> Option<&'a str> {
    key.strip_prefix(section).filter(|rest| rest.is_empty() || rest.starts_with('.'))
}
