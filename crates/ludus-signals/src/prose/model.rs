//! Ridge regression on hashed character n-grams. `examples/train.rs` makes the weights that are shipped.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use xxhash_rust::xxh3::xxh3_64;

use super::words;

const FEATURES: usize = 1 << 16;
/// Relative to the mean squared length of a text's features.
const PENALTY: f64 = 1.5;
const STEPS: usize = 100;

/// For hostility and for certainty.
pub(super) static SHIPPED: LazyLock<[Model; 2]> = LazyLock::new(|| {
    [
        &include_bytes!("../../models/hostility.bin")[..],
        include_bytes!("../../models/certainty.bin"),
    ]
    .map(Model::from_bytes)
});

pub struct Model {
    bias: f32,
    weights: Vec<f32>,
}

/// The word itself, and its runs of 3 to 5 bytes.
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

/// A few words are added, so that one word alone is no extreme.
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

    pub fn train(examples: &[(&str, f64)]) -> Self {
        let mut rows: Vec<_> = examples.iter().map(|(text, _)| row(text)).collect();
        let mut texts_with = vec![0.0; FEATURES];
        rows.iter().flatten().for_each(|(feature, _)| texts_with[*feature] += 1.0);
        let total = rows.len() as f64;
        let rarity: Vec<_> = texts_with
            .iter()
            .map(|texts: &f64| ((total + 1.0) / (texts + 1.0)).ln() + 1.0)
            .collect();
        rows.iter_mut().flatten().for_each(|(feature, value)| *value *= rarity[*feature]);
        let penalty =
            PENALTY * rows.iter().flatten().map(|(_, value)| value * value).sum::<f64>() / total;
        let mean = examples.iter().map(|(_, target)| target).sum::<f64>() / total;
        // A large constant feature is a bias that the penalty hardly touches.
        let constant = (10.0 * penalty).sqrt();
        rows.iter_mut().for_each(|row| row.push((FEATURES, constant)));
        let weights =
            ridge(&rows, examples.iter().map(|(_, target)| target - mean).collect(), penalty);
        Self {
            bias: (mean + weights[FEATURES] * constant) as f32,
            weights: weights
                .iter()
                .zip(rarity)
                .map(|(weight, rarity)| (weight * rarity) as f32)
                .collect(),
        }
    }

    /// The bias and the unit as 32-bit floats, then each weight as a 16-bit multiple of the unit. All are little-endian.
    pub fn to_bytes(&self) -> Vec<u8> {
        let unit =
            self.weights.iter().fold(f32::MIN_POSITIVE, |most, weight| most.max(weight.abs()))
                / f32::from(i16::MAX);
        let weights =
            self.weights.iter().flat_map(|weight| ((weight / unit).round() as i16).to_le_bytes());
        [self.bias, unit].into_iter().flat_map(f32::to_le_bytes).chain(weights).collect()
    }

    fn from_bytes(bytes: &[u8]) -> Self {
        let [bias, unit] = [0, 1].map(|at| f32::from_le_bytes(bytes.as_chunks().0[at]));
        Self {
            bias,
            weights: bytes[8..]
                .as_chunks()
                .0
                .iter()
                .map(|weight| f32::from(i16::from_le_bytes(*weight)) * unit)
                .collect(),
        }
    }
}

fn row(text: &str) -> Vec<(usize, f64)> {
    let words = distinct_words(text);
    let mut row = std::collections::BTreeMap::new();
    for features in words.iter().map(|word| features(word)) {
        let value = f64::from(text_scale(words.len())) / (features.len() as f64).sqrt();
        features.into_iter().for_each(|feature| *row.entry(feature).or_default() += value);
    }
    row.into_iter().collect()
}

/// Solves the dual problem by conjugate gradients.
fn ridge(rows: &[Vec<(usize, f64)>], mut residual: Vec<f64>, penalty: f64) -> Vec<f64> {
    let weights_of = |duals: &[f64]| {
        let mut weights = vec![0.0; FEATURES + 1];
        rows.iter().zip(duals).for_each(|(row, dual)| {
            row.iter().for_each(|(feature, value)| weights[*feature] += value * dual)
        });
        weights
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut duals = vec![0.0; rows.len()];
    let mut direction = residual.clone();
    for _ in 0..STEPS {
        let weights = weights_of(&direction);
        let error = dot(&residual, &residual);
        if error < 1e-12 {
            break;
        }
        let image: Vec<_> = rows
            .iter()
            .zip(&direction)
            .map(|(row, own)| {
                penalty * own
                    + row.iter().map(|(feature, value)| weights[*feature] * value).sum::<f64>()
            })
            .collect();
        let step = error / dot(&direction, &image);
        duals.iter_mut().zip(&direction).for_each(|(dual, direction)| *dual += step * direction);
        residual.iter_mut().zip(&image).for_each(|(residual, image)| *residual -= step * image);
        let turn = dot(&residual, &residual) / error;
        direction
            .iter_mut()
            .zip(&residual)
            .for_each(|(direction, residual)| *direction = residual + turn * *direction);
    }
    weights_of(&duals)
}
