//! Compares a set of source files with one another, with no community.

use std::collections::HashSet;
use std::path::PathBuf;

use ludus_kernel::Result;
use ludus_rules::Refusal;
use ludus_signals::copying::{Shape, compare, is_comparable, shared_lines};
use ludus_sources::folder;
use rayon::prelude::*;
use serde::{Serialize, Serializer};

use crate::malice::MarkedLine;

pub struct Similarity {
    /// The files that were compared.
    pub paths: Vec<String>,
    /// Those that were binary or too large.
    pub skipped: Vec<String>,
    pairs: Vec<ludus_signals::copying::Pair>,
    files: Vec<PathBuf>,
    templates: Vec<Shape>,
}

#[derive(Serialize)]
pub struct SimilarPair<'a> {
    pub a: &'a str,
    pub b: &'a str,
    pub score: f32,
}

/// Each file with its shape, or with none if it is not read as text.
fn read(roots: &[PathBuf]) -> Result<Vec<(PathBuf, Option<Shape>)>> {
    let mut files = Vec::new();
    for root in roots {
        files.extend(folder::list(root, is_comparable)?);
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    let shape = |file: PathBuf| {
        let shape = folder::read(&file)?.map(|text| Shape::of_file(&file.to_string_lossy(), &text));
        Ok((file, shape))
    };
    files.into_par_iter().map(shape).collect()
}

impl Similarity {
    pub fn of(roots: &[PathBuf], templates: &[PathBuf], min_score: f32) -> Result<Self> {
        let templates: Vec<_> =
            read(templates)?.into_iter().filter_map(|(_, shape)| shape).collect();
        let mut files = Vec::new();
        let mut shapes = Vec::new();
        let mut skipped = Vec::new();
        for (file, shape) in read(roots)? {
            match shape {
                Some(shape) => {
                    files.push(file);
                    shapes.push(shape);
                }
                None => skipped.push(file.to_string_lossy().into_owned()),
            }
        }
        if files.len() + skipped.len() < 2 {
            return Err(Refusal::invalid(
                "too_few_files",
                "there are fewer than two source files to compare",
            )
            .hint("Hidden and git-ignored files are left out, unless you name them.")
            .into());
        }
        let paths = files.iter().map(|file| file.to_string_lossy().into_owned()).collect();
        Ok(Self {
            pairs: compare(&shapes, &templates, min_score),
            paths,
            skipped,
            files,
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

    /// Both files of the pair at `position`, with the lines that they share marked.
    pub fn sides(&self, position: usize) -> Result<[Vec<MarkedLine>; 2]> {
        let files = [self.pairs[position].a, self.pairs[position].b];
        let texts = [folder::read(&self.files[files[0]])?, folder::read(&self.files[files[1]])?]
            .map(Option::unwrap_or_default);
        let [a, b] = [0, 1].map(|side| Shape::of_file(&self.paths[files[side]], &texts[side]));
        let shared = shared_lines(&a, &b, &self.templates);
        Ok([0, 1].map(|side| {
            let marked = |(number, text): (u32, &str)| MarkedLine {
                number,
                text: text.chars().take(300).collect(),
                matches: shared[side].contains(&number),
            };
            (1..).zip(texts[side].lines()).map(marked).collect()
        }))
    }
}

impl Serialize for Similarity {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.pairs())
    }
}
