//! Compares a set of source files, or of submissions, with one another. It needs no community.

mod reading;

use std::path::PathBuf;

use ludus_kernel::Result;
use ludus_rules::Refusal;
use ludus_signals::copying::{Pair, Shape, compare, shared_lines};
use rayon::prelude::*;
use serde::{Serialize, Serializer};

use crate::malice::MarkedLine;
use reading::{SourceFile, gather};

pub struct Similarity {
    /// The files or submissions that were compared.
    pub paths: Vec<String>,
    /// The source files that were binary, damaged or too large.
    pub skipped: Vec<String>,
    /// What else was left out, in words.
    pub warnings: Vec<String>,
    /// What each of `paths` is: "file" or "submission".
    pub unit: &'static str,
    pairs: Vec<Pair>,
    /// For each of `paths`, its files.
    groups: Vec<Vec<SourceFile>>,
    templates: Vec<Shape>,
}

#[derive(Serialize)]
pub struct SimilarPair<'a> {
    pub a: &'a str,
    pub b: &'a str,
    pub score: f32,
}

/// The lines of `files` one after another. Where there are several files, a line with its path heads each.
fn lines_of(files: &[SourceFile]) -> impl Iterator<Item = &str> {
    files.iter().flat_map(|file| {
        (files.len() > 1).then_some(&*file.path).into_iter().chain(file.text.lines())
    })
}

/// Its line numbers are those of [`lines_of`].
fn shape_of(files: &[SourceFile]) -> Shape {
    let mut shape = Shape::default();
    let mut lines_before = 0;
    for file in files {
        lines_before += u32::from(files.len() > 1);
        shape.append(Shape::of_file(&file.lexed_as, &file.text), lines_before);
        lines_before += file.text.lines().count() as u32;
    }
    shape
}

impl Similarity {
    /// Compares each file with each other.
    pub fn of(roots: &[PathBuf], templates: &[PathBuf], min_score: f32) -> Result<Self> {
        Self::of_groups(roots, templates, min_score, "file", |file| &file.path)
    }

    /// Takes each folder, archive or file directly under one of `roots` as one submission.
    pub fn of_submissions(
        roots: &[PathBuf],
        templates: &[PathBuf],
        min_score: f32,
    ) -> Result<Self> {
        Self::of_groups(roots, templates, min_score, "submission", |file| &file.submission)
    }

    fn of_groups(
        roots: &[PathBuf],
        templates: &[PathBuf],
        min_score: f32,
        unit: &'static str,
        name_of: fn(&SourceFile) -> &String,
    ) -> Result<Self> {
        let templates: Vec<_> = gather(templates)?.files.chunks(1).map(shape_of).collect();
        let gathered = gather(roots)?;
        let warnings = gathered.warnings();
        let mut groups: Vec<Vec<SourceFile>> = Vec::new();
        for file in gathered.files {
            match groups.last_mut().filter(|group| name_of(&group[0]) == name_of(&file)) {
                Some(group) => group.push(file),
                None => groups.push(vec![file]),
            }
        }
        if groups.len() + gathered.unreadable.len() < 2 {
            let what =
                if unit == "file" { "source files" } else { "submissions with source files" };
            return Err(Refusal::invalid(
                "too_few_files",
                format!("there are fewer than two {what} to compare"),
            )
            .hint("Hidden, git-ignored and vendored files are left out, unless you name them.")
            .into());
        }
        let shapes: Vec<_> = groups.par_iter().map(|files| shape_of(files)).collect();
        Ok(Self {
            pairs: compare(&shapes, &templates, min_score),
            paths: groups.iter().map(|files| name_of(&files[0]).clone()).collect(),
            skipped: gathered.unreadable,
            warnings,
            unit,
            groups,
            templates,
        })
    }

    /// The most alike first.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = SimilarPair<'_>> {
        self.pairs.iter().map(|pair| SimilarPair {
            a: &self.paths[pair.a],
            b: &self.paths[pair.b],
            score: pair.score,
        })
    }

    pub fn keep_first(&mut self, pairs: usize) {
        self.pairs.truncate(pairs);
    }

    /// Both sides of the pair at `position`, with the lines that they share marked.
    pub fn sides(&self, position: usize) -> Result<[Vec<MarkedLine>; 2]> {
        let pair = self.pairs[position];
        let sides = [&self.groups[pair.a], &self.groups[pair.b]];
        let shared = shared_lines(&shape_of(sides[0]), &shape_of(sides[1]), &self.templates);
        Ok([0, 1].map(|side| {
            let marked = |(number, text): (u32, &str)| MarkedLine {
                number,
                text: text.chars().take(300).collect(),
                matches: shared[side].contains(&number),
            };
            (1..).zip(lines_of(sides[side])).map(marked).collect()
        }))
    }
}

impl Serialize for Similarity {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.pairs())
    }
}
