//! Likeness by shared stems and shared runs of letters, where rare words weigh most.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

/// They weigh little however few sentences there are to learn that from.
const FUNCTION_WORDS: &str = "a an and are as at be been by for from had has have in is it its \
    of on or that the this to was were will with";
const FUNCTION_WEIGHT: f64 = 0.3;
const RUN: usize = 3;

/// Terms are stored, so this must not change.
fn term(text: &str) -> i64 {
    (xxh3_64(text.as_bytes()) >> 1) as i64
}

pub fn tag_term(tag: &str) -> i64 {
    term(&format!("#{}", tag.to_lowercase()))
}

/// How many of `sentences` have each term.
#[derive(Default)]
pub struct Rarity {
    pub sentences: u64,
    pub counts: FxHashMap<i64, u64>,
}

impl Rarity {
    pub fn among<'a>(wordings: impl Iterator<Item = &'a Wording>) -> Self {
        wordings.fold(Self::default(), |mut rarity, wording| {
            rarity.sentences += 1;
            for term in wording.terms() {
                *rarity.counts.entry(term).or_default() += 1;
            }
            rarity
        })
    }

    pub fn count(&self, term: i64) -> u64 {
        self.counts.get(&term).copied().unwrap_or(0)
    }

    pub fn weight(&self, term: i64) -> f64 {
        1.0 + ((1 + self.sentences) as f64 / (1 + self.count(term)) as f64).ln().max(0.0)
    }
}

struct Word {
    term: i64,
    is_function: bool,
    runs: Vec<i64>,
}

pub struct Wording(Vec<Word>);

impl Wording {
    pub fn of(text: &str) -> Self {
        let word = |word: String| {
            let letters: Vec<_> = format!(" {word} ").chars().collect();
            let runs = letters.windows(RUN).map(|run| term(&String::from_iter(run))).collect();
            Word {
                term: term(&super::stem(&word)),
                is_function: FUNCTION_WORDS.split(' ').any(|other| other == word),
                runs,
            }
        };
        Self(super::words(text).into_iter().map(word).collect())
    }

    /// Those worth searching by, sorted, and each once.
    pub fn terms(&self) -> Vec<i64> {
        let mut terms: Vec<_> =
            self.0.iter().filter(|word| !word.is_function).map(|word| word.term).collect();
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    /// From 0 to 1: the mean of two cosines, by stems and by runs of letters.
    pub fn likeness(&self, other: &Self, rarity: &Rarity) -> f64 {
        let dot = |a: &FxHashMap<i64, f64>, b: &FxHashMap<i64, f64>| {
            a.iter()
                .filter_map(|(key, weight)| Some(weight * b.get(key)?))
                .fold(0.0, |sum, part| sum + part)
        };
        let cosines =
            self.vectors(rarity).into_iter().zip(other.vectors(rarity)).map(|(a, b)| {
                dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt().max(f64::MIN_POSITIVE)
            });
        (cosines.sum::<f64>() / 2.0).min(1.0)
    }

    fn vectors(&self, rarity: &Rarity) -> [FxHashMap<i64, f64>; 2] {
        let [mut stems, mut runs] = [FxHashMap::default(), FxHashMap::default()];
        for word in &self.0 {
            let weight = if word.is_function { FUNCTION_WEIGHT } else { rarity.weight(word.term) };
            stems.insert(word.term, weight);
            // A long word weighs no more than a short one.
            let each = weight / (word.runs.len() as f64).sqrt();
            for run in &word.runs {
                let most = runs.entry(*run).or_insert(each);
                *most = each.max(*most);
            }
        }
        [stems, runs]
    }
}
