//! What a weighed change shows beyond its work: its habits, its new code, and how it looks to a reviewer.

use ludus_rules::Work;
use ludus_rules::activity::LineChange;
use ludus_rules::malice::Appearance;
use ludus_rules::quality::{Habits, Pattern, Traits};
use memchr::memmem;

use super::listing::Listing;
use super::{FileWork, Weighing};
use crate::lexer::Role;

const FRONT_PAGES: &[&str] =
    &["readme", "contributing", "contributors", "code_of_conduct", "license", "licence", "authors"];

/// The poor pattern that a line of logic shows, if any.
pub(super) fn poor_pattern(line: &[u8]) -> Option<Pattern> {
    let line = line.trim_ascii();
    let starts = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start.as_bytes()));
    let has = |part: &str| memmem::find(line, part.as_bytes()).is_some();
    if starts(&["except:", "except Exception: pass", "e.printStackTrace()"])
        || ((line.ends_with(b"{}") || line.ends_with(b"{ }")) && has("catch"))
    {
        Some(Pattern::SwallowedError)
    } else if starts(&[
        "dbg!(",
        "console.log(",
        "debugger;",
        "breakpoint()",
        "pdb.set_trace(",
        "import pdb",
        "var_dump(",
        "binding.pry",
    ]) {
        Some(Pattern::DebugLeftover)
    } else if starts(&["eval(", "return eval("]) || (line.ends_with(b")") && has("= eval(")) {
        Some(Pattern::Eval)
    } else {
        (starts(&["from "]) && line.ends_with(b" import *")).then_some(Pattern::WildcardImport)
    }
}

impl Weighing<'_> {
    pub fn traits(&self) -> Traits {
        let kinds = &self.weight.work_by_kind;
        let sum = |part: fn(&FileWork) -> Work| self.files.iter().map(part).sum::<Work>();
        let mut traits = Traits {
            brings: Habits {
                logic: sum(|file| file.logic_added - file.logic_removed).max(Work::ZERO),
                tests: kinds.tests + sum(|file| file.findings.doctests),
                api_docs: sum(|file| file.api_docs),
                prose: kinds.documentation + kinds.comments,
                poor_patterns: self
                    .files
                    .iter()
                    .map(|file| file.findings.patterns.len() as u64)
                    .sum(),
            },
            edits: !sum(|file| file.logic_removed).is_zero(),
            main_file: self
                .files
                .iter()
                .max_by_key(|file| file.logic_added)
                .map(|file| file.listing.file.path().to_owned())
                .unwrap_or_default(),
            ..Traits::default()
        };
        for file in &self.files {
            for (pattern, line) in &file.findings.patterns {
                traits
                    .patterns
                    .entry(*pattern)
                    .or_insert_with(|| format!("{}:{line}", file.listing.file.path()));
            }
        }
        traits
    }

    /// For each file with enough new code to be a copy: its path and its prints. Code that only
    /// moved or was reformatted, and files that nobody wrote by hand, have none.
    pub fn prints(&self) -> Vec<(String, Vec<u32>)> {
        let prints = |file: &FileWork| {
            (
                file.listing.file.path().to_owned(),
                file.findings.shape.prints(|line| file.new_lines.binary_search(&line).is_ok()),
            )
        };
        self.files
            .iter()
            .filter(|file| !file.new_lines.is_empty())
            .map(prints)
            .filter(|(_, prints)| !prints.is_empty())
            .collect()
    }

    /// Each language, with its number of files and of changed lines.
    pub fn languages(&self) -> Vec<(&'static str, u64, u64)> {
        let mut files: Vec<_> = self
            .listings()
            .map(|listing| (listing.language.name, listing.changed_lines().count() as u64))
            .collect();
        files.sort_unstable();
        let languages = files
            .chunk_by(|a, b| a.0 == b.0)
            .map(|files| (files[0].0, files.len() as u64, files.iter().map(|file| file.1).sum()));
        let mut languages: Vec<_> = languages.collect();
        languages.sort_by_key(|(.., lines)| std::cmp::Reverse(*lines));
        languages
    }

    /// `messages` are those of its commits, if they are known.
    pub fn appearance(&self, messages: &[&str]) -> Appearance {
        let is_front_page = |listing: &Listing| {
            let name = listing.file.path().rsplit('/').next().unwrap_or_default().to_lowercase();
            FRONT_PAGES.iter().any(|page| name.starts_with(page))
        };
        let is_stray = |work: &FileWork| {
            let file = work.listing.file;
            let path = file.path();
            let unknown = work.listing.language.role == Role::Text && !work.is_left_out;
            file.old_path.is_none() && !path.starts_with('.') && (!path.contains('/') || unknown)
        };
        let is_stock =
            |message: &&str| match message.lines().next().unwrap_or_default().split_once(' ') {
                Some(("Update" | "Create" | "Delete", file)) => !file.contains(' '),
                _ => message.starts_with("Add files via upload"),
            };
        let is_explained = |message: &&str| {
            message.trim().lines().count() > 2
                || message
                    .split('#')
                    .skip(1)
                    .any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        };
        let lines = |side| {
            self.listings()
                .flat_map(Listing::changed_lines)
                .filter(|(change, _)| *change == side)
                .count()
        };
        Appearance {
            hollow: self.is_plainly_hollow(),
            front_page_only: self.listings().all(is_front_page),
            stray_files: self.files.iter().any(is_stray),
            mostly_removes: lines(LineChange::Removed) > 3 * lines(LineChange::Added),
            stock_messages: !messages.is_empty() && messages.iter().all(is_stock),
            explained: messages.iter().any(is_explained),
        }
    }
}
