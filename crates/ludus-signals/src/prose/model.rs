//! Ridge regression on hashed character n-grams. `examples/train.rs` makes the weights that are shipped.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use xxhash_rust::xxh3::xxh3_64;

use super::words;

const FEATURES: usize = 1 << 16;
/// The penalty on large weights, relative to the mean squared length of a text's features.
const PENALTY: f64 = 1.5;
const STEPS: usize = 100;

pub(super) struct Shipped {
    pub(super) hostility: Model,
    pub(super) certainty: Model,
}

pub(super) static SHIPPED: LazyLock<Shipped> = LazyLock::new(|| Shipped {
    hostility: Model::from_bytes(include_bytes!("../../models/hostility.bin")),
    certainty: Model::from_bytes(include_bytes!("../../models/certainty.bin")),
});

/// The features that a text has, each with its value.
type Row = Vec<(usize, f64)>;

pub struct Model {
    bias: f32,
    weights: Vec<f32>,
}

/// The hashes of the word itself, and its runs of 3 to 5 bytes.
fn features(word: &str) -> Vec<usize> {
    let padded = [" ", word, " "].concat().into_bytes();
    let grams = (3..=5).flat_map(|length| padded.windows(length)).chain([&padded[..]]);
    grams.map(|gram| xxh3_64(gram) as usize % FEATURES).collect()
}

fn distinct_words(text: &str) -> BTreeSet<String> {
    let mut distinct = BTreeSet::new();
    words::each(text, |word| distinct.extend([word.to_owned()]));
    distinct
}

/// Evens out long and short texts. Three words are added, so that a text of one word gets no extreme score.
fn text_scale(distinct_words: usize) -> f32 {
    (distinct_words as f32 + 3.0).sqrt().recip()
}

impl Model {
    pub(super) fn weight(&self, word: &str) -> f32 {
        let features = features(word);
        features.iter().map(|feature| self.weights[*feature]).sum::<f32>()
            / (features.len() as f32).sqrt()
    }

    pub(super) fn finish(&self, sum_of_weights: f32, distinct_words: usize) -> f32 {
        self.bias + sum_of_weights * text_scale(distinct_words)
    }

    pub fn predict(&self, text: &str) -> f32 {
        let words = distinct_words(text);
        self.finish(words.iter().map(|word| self.weight(word)).sum(), words.len())
    }

    /// Each example is a text and the score that it should get.
    pub fn train(examples: &[(&str, f64)]) -> Self {
        let mut rows: Vec<_> = examples.iter().map(|(text, _)| row(text)).collect();
        let rarity = rarity(&rows);
        for (feature, value) in rows.iter_mut().flatten() {
            *value *= rarity[*feature];
        }

        let total = rows.len() as f64;
        let squares: f64 = rows.iter().flatten().map(|(_, value)| value * value).sum();
        let penalty = PENALTY * squares / total;
        // A large constant feature is a bias that the penalty hardly touches.
        let constant = (10.0 * penalty).sqrt();
        for row in &mut rows {
            row.push((FEATURES, constant));
        }

        let mean = examples.iter().map(|(_, target)| target).sum::<f64>() / total;
        let targets = examples.iter().map(|(_, target)| target - mean).collect();
        let fitted = ridge(&rows, targets, penalty);
        // With rarity folded into the weights, a prediction needs no table of it.
        let weights = fitted.iter().zip(rarity).map(|(weight, rarity)| (weight * rarity) as f32);
        Self { bias: (mean + fitted[FEATURES] * constant) as f32, weights: weights.collect() }
    }

    /// The bias and the unit as 32-bit floats, then each weight as a 16-bit multiple of the unit. All are little-endian.
    pub fn to_bytes(&self) -> Vec<u8> {
        let largest =
            self.weights.iter().map(|weight| weight.abs()).fold(f32::MIN_POSITIVE, f32::max);
        let unit = largest / f32::from(i16::MAX);
        let mut bytes = [self.bias.to_le_bytes(), unit.to_le_bytes()].concat();
        for weight in &self.weights {
            bytes.extend(((weight / unit).round() as i16).to_le_bytes());
        }
        bytes
    }

    fn from_bytes(bytes: &[u8]) -> Self {
        let (floats, _) = bytes[..8].as_chunks();
        let bias = f32::from_le_bytes(floats[0]);
        let unit = f32::from_le_bytes(floats[1]);
        let (multiples, _) = bytes[8..].as_chunks();
        let weights =
            multiples.iter().map(|multiple| f32::from(i16::from_le_bytes(*multiple)) * unit);
        Self { bias, weights: weights.collect() }
    }
}

fn row(text: &str) -> Row {
    let words = distinct_words(text);
    let mut row = BTreeMap::new();
    for word in &words {
        let features = features(word);
        let value = f64::from(text_scale(words.len())) / (features.len() as f64).sqrt();
        for feature in features {
            *row.entry(feature).or_default() += value;
        }
    }
    row.into_iter().collect()
}

/// Each feature's inverse document frequency.
fn rarity(rows: &[Row]) -> Vec<f64> {
    let mut texts_with = vec![0.0_f64; FEATURES];
    for (feature, _) in rows.iter().flatten() {
        texts_with[*feature] += 1.0;
    }
    let total = rows.len() as f64;
    texts_with.iter().map(|texts| ((total + 1.0) / (texts + 1.0)).ln() + 1.0).collect()
}

/// Fits the weights by conjugate gradients. There are fewer texts than features, so it solves the dual problem,
/// which has one unknown for each text.
fn ridge(rows: &[Row], targets: Vec<f64>, penalty: f64) -> Vec<f64> {
    let mut duals = vec![0.0; rows.len()];
    let mut residual = targets;
    let mut direction = residual.clone();
    for _ in 0..STEPS {
        let error = dot(&residual, &residual);
        if error < 1e-12 {
            break;
        }
        let weights = weights_from(rows, &direction);
        let score =
            |row: &Row| row.iter().map(|(feature, value)| weights[*feature] * value).sum::<f64>();
        let image: Vec<_> =
            rows.iter().zip(&direction).map(|(row, own)| penalty * own + score(row)).collect();
        let step = error / dot(&direction, &image);
        for text in 0..rows.len() {
            duals[text] += step * direction[text];
            residual[text] -= step * image[text];
        }
        let turn = dot(&residual, &residual) / error;
        for text in 0..rows.len() {
            direction[text] = residual[text] + turn * direction[text];
        }
    }
    weights_from(rows, &duals)
}

fn weights_from(rows: &[Row], duals: &[f64]) -> Vec<f64> {
    let mut weights = vec![0.0; FEATURES + 1];
    for (row, dual) in rows.iter().zip(duals) {
        for (feature, value) in row {
            weights[*feature] += value * dual;
        }
    }
    weights
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
