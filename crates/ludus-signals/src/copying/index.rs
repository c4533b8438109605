//! Looks new code up among known documents, at a cost that follows its matches.

use std::collections::BTreeMap;

use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;

/// A print in more unrelated sources' documents than this is boilerplate.
const COMMON: usize = 4;
/// A document that shares fewer prints than this shares them by chance.
const CHANCE: usize = 5;
/// Prints for a line of code, on average.
const PRINTS_PER_LINE: f64 = 2.0;
/// A match must be this much of the new code, unless it is large by itself.
const LEAST_SHARE: f64 = 0.25;
const LARGE_LINES: f64 = 40.0;

/// What a document is to the code being looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Someone else's earlier work. Documents with the same number count together.
    Source(i64),
    /// The author's own work, or their project's. What it holds cannot be plagiarism.
    Own,
    Irrelevant,
}

#[derive(Debug)]
pub struct Match {
    /// The documents that it is found in, the largest part first.
    pub documents: Vec<usize>,
    pub prints: Vec<u32>,
    /// About how many lines, counting a repeated one once.
    pub lines: f64,
    /// Of the new code.
    pub share: f64,
}

#[derive(Default)]
pub struct Index {
    /// Each print with a document that has it, in order.
    postings: Vec<(u32, u32)>,
    sizes: Vec<usize>,
}

impl Index {
    /// Documents are numbered in the order given.
    pub fn new<'a>(documents: impl Iterator<Item = &'a [u32]>) -> Self {
        let mut index = Self::default();
        for (number, prints) in (0..).zip(documents) {
            index.postings.extend(prints.iter().map(|print| (*print, number)));
            index.sizes.push(prints.len());
        }
        index.postings.par_sort_unstable();
        index
    }

    fn holders(&self, print: u32) -> impl Iterator<Item = usize> + Clone {
        let from = self.postings.partition_point(|(other, _)| *other < print);
        self.postings[from..]
            .iter()
            .take_while(move |(other, _)| *other == print)
            .map(|(_, document)| *document as usize)
    }

    /// Each source that a telling part of `prints` comes from, the largest first.
    pub fn find(&self, prints: &[u32], standing: impl Fn(usize) -> Standing) -> Vec<Match> {
        let mut shared: FxHashMap<usize, Vec<u32>> = FxHashMap::default();
        for &print in prints {
            let holders = self.holders(print);
            if holders.clone().all(|document| standing(document) != Standing::Own) {
                for document in
                    holders.filter(|document| standing(*document) != Standing::Irrelevant)
                {
                    shared.entry(document).or_default().push(print);
                }
            }
        }
        // Whole copies of one file are one family, however many there are. A print is boilerplate
        // when it turns up in documents that are otherwise about something else.
        let mut strangers: FxHashMap<u32, usize> = FxHashMap::default();
        for (_, prints) in
            shared.iter().filter(|(document, prints)| 2 * prints.len() < self.sizes[**document])
        {
            for print in prints.iter() {
                *strangers.entry(*print).or_default() += 1;
            }
        }
        let mut sources: BTreeMap<i64, Vec<(usize, Vec<u32>)>> = BTreeMap::new();
        for (document, mut prints) in shared {
            prints.retain(|print| strangers.get(print).is_none_or(|count| *count <= COMMON));
            if let (Standing::Source(source), CHANCE..) = (standing(document), prints.len()) {
                sources.entry(source).or_default().push((document, prints));
            }
        }
        let combine = |mut documents: Vec<(usize, Vec<u32>)>| {
            documents
                .sort_by_key(|(document, prints)| (std::cmp::Reverse(prints.len()), *document));
            let mut found: Vec<u32> =
                documents.iter().flat_map(|(_, prints)| prints).copied().collect();
            found.sort_unstable();
            found.dedup();
            let lines = found.len() as f64 / PRINTS_PER_LINE;
            let share = found.len() as f64 / prints.len() as f64;
            Match {
                documents: documents.into_iter().map(|(document, _)| document).collect(),
                prints: found,
                lines,
                share,
            }
        };
        let mut matches: Vec<_> = sources
            .into_values()
            .map(combine)
            .filter(|found| found.share >= LEAST_SHARE || found.lines >= LARGE_LINES)
            .collect();
        matches.sort_by_key(|found| std::cmp::Reverse(found.prints.len()));
        matches
    }
}
