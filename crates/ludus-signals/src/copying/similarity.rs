//! Scores pairs within a set of files. An inverted index visits only the pairs that share something.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Shape;
use super::families::families;

const RUN: usize = 8;
/// What more families than this have is boilerplate. Dropping it also keeps the cost linear.
const COMMON: usize = 200;
/// The score is shape and vocabulary: the exact names, literals and words of comments. There
/// are few ways to shape a short program, so up to this many runs the two count equally. Beyond
/// it vocabulary counts ever less.
const SHORT_FILE: f32 = 100.0;
/// A file with fewer tokens scores in proportion, or a stub would be contained in everything.
const STUB: f32 = 30.0;
/// Shorter stretches are not marked: they are likely to be idiom.
const MARKED_RUN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    pub a: usize,
    pub b: usize,
    /// How much of the smaller file is in the other, with rare code weighing more.
    pub score: f32,
}

/// Which files have each feature, and what it weighs.
struct Postings {
    /// The holders of each shared feature, one after another and each in order.
    holders: Vec<u32>,
    /// For each file: the weight of a feature, and the range of its later holders.
    later: Vec<Vec<(f32, u32, u32)>>,
    totals: Vec<f32>,
}

impl Postings {
    fn new(sets: &[Vec<u64>], family: &[u32]) -> Self {
        let mut all: Vec<(u64, u32)> = (0..)
            .zip(sets)
            .flat_map(|(file, set)| set.iter().map(move |feature| (*feature, file)))
            .collect();
        all.par_sort_unstable();
        let family_count = family.iter().collect::<FxHashSet<_>>().len() as f32;
        let mut postings = Self {
            holders: Vec::new(),
            later: vec![Vec::new(); sets.len()],
            totals: vec![0.0; sets.len()],
        };
        let mut counted_for = vec![usize::MAX; sets.len()];

        for (feature, holders) in all.chunk_by(|a, b| a.0 == b.0).enumerate() {
            let is_new = |file: &u32| {
                std::mem::replace(&mut counted_for[family[*file as usize] as usize], feature)
                    != feature
            };
            let families = holders.iter().map(|(_, file)| *file).filter(is_new).count();

            if families > COMMON {
                continue;
            }
            let weight = (family_count / families as f32).ln_1p();
            let end = (postings.holders.len() + holders.len()) as u32;
            for (_, file) in holders {
                postings.totals[*file as usize] += weight;
                postings.holders.push(*file);
                let next = postings.holders.len() as u32;
                postings.later[*file as usize].extend((next < end).then_some((weight, next, end)));
            }
        }
        postings
    }

    /// Adds what `file` shares with each later file to `shared`, and lists those in `met`.
    fn gather(&self, file: usize, shared: &mut [f32], met: &mut Vec<usize>) {
        for &(weight, start, end) in &self.later[file] {
            for other in
                self.holders[start as usize..end as usize].iter().map(|other| *other as usize)
            {
                if shared[other] == 0.0 {
                    met.push(other);
                }
                shared[other] += weight;
            }
        }
    }

    fn containment(&self, a: usize, b: usize, shared: f32) -> f32 {
        (shared / self.totals[a].min(self.totals[b]).max(f32::EPSILON)).min(1.0)
    }
}

fn distinct(mut features: Vec<u64>, ignored: &FxHashSet<u64>) -> Vec<u64> {
    features.sort_unstable();
    features.dedup();
    features.retain(|feature| !ignored.contains(feature));
    features
}

/// The pairs that share any code and score at least `least`, the most alike first. What
/// `templates` hold was handed out to everyone, and counts for nothing.
pub fn compare(files: &[Shape], templates: &[Shape], least: f32) -> Vec<Pair> {
    let sets = |features: fn(&Shape) -> Vec<u64>| -> Vec<Vec<u64>> {
        let ignored = templates.iter().flat_map(features).collect();
        files.par_iter().map(|file| distinct(features(file), &ignored)).collect()
    };
    let runs = sets(|file| file.runs(RUN));
    let family = families(&runs);
    let shapes = Postings::new(&runs, &family);
    let sizes: Vec<_> = runs.into_iter().map(|runs| runs.len() as f32).collect();
    let words = Postings::new(&sets(Shape::vocabulary), &family);

    let scratch = || (vec![0.0; files.len()], vec![0.0; files.len()]);
    let pairs_of = |(shared_shape, shared_words): &mut (Vec<f32>, Vec<f32>), a: usize| {
        let mut met = Vec::new();
        let mut met_in_words = Vec::new();
        shapes.gather(a, shared_shape, &mut met);
        words.gather(a, shared_words, &mut met_in_words);
        let pair = |b: usize| {
            let shape = shapes.containment(a, b, std::mem::take(&mut shared_shape[b]));
            let by_words = SHORT_FILE / (SHORT_FILE + sizes[a].min(sizes[b]).max(SHORT_FILE));
            let score =
                (1.0 - by_words) * shape + by_words * words.containment(a, b, shared_words[b]);
            let score = score * (files[a].tokens().min(files[b].tokens()) as f32 / STUB).min(1.0);
            Pair { a, b, score: (score * 10_000.0).round() / 10_000.0 }
        };
        let pairs: Vec<_> = met.into_iter().map(pair).filter(|pair| pair.score >= least).collect();
        for b in met_in_words {
            shared_words[b] = 0.0;
        }
        pairs
    };
    let mut pairs: Vec<_> =
        (0..files.len()).into_par_iter().map_init(scratch, pairs_of).flatten_iter().collect();
    pairs
        .par_sort_unstable_by(|x, y| y.score.total_cmp(&x.score).then((x.a, x.b).cmp(&(y.a, y.b))));
    pairs
}

pub type SharedLines = [BTreeSet<u32>; 2];

/// On each side, the lines of the stretches that both have.
pub fn shared_lines(a: &Shape, b: &Shape, templates: &[Shape]) -> SharedLines {
    let ignored: FxHashSet<u64> =
        templates.iter().flat_map(|template| template.runs(MARKED_RUN)).collect();
    [(a, b), (b, a)].map(|(own, other)| {
        let others = distinct(other.runs(MARKED_RUN), &ignored);
        let shared = own
            .runs(MARKED_RUN)
            .into_iter()
            .enumerate()
            .filter(|(_, run)| others.binary_search(run).is_ok());
        shared.flat_map(|(at, _)| own.lines_of(at..at + MARKED_RUN)).collect()
    })
}
