//! A BERT sentence model, such as all-MiniLM-L6-v2, run in this process.

use ndarray::Axis;
use tokenizers::{Tokenizer, TruncationParams};

use super::encoder::{Config, Encoder};
use super::weights::Weights;

const MOST_TOKENS: usize = 256;

pub struct Model {
    tokenizer: Tokenizer,
    encoder: Encoder,
}

/// A sentence's meaning, with a signed byte for each dimension.
pub struct Vector {
    pub bytes: Vec<u8>,
    length: f64,
}

impl Model {
    /// Takes the contents of `config.json`, `tokenizer.json` and `model.safetensors`.
    pub fn load([config, tokenizer, weights]: [Vec<u8>; 3]) -> Result<Self, String> {
        let config = Config::read(&config)
            .map_err(|error| format!("config.json is not a BERT model's: {error}"))?;
        let mut tokenizer = Tokenizer::from_bytes(tokenizer)
            .map_err(|error| format!("tokenizer.json cannot be read: {error}"))?;
        let truncation = TruncationParams { max_length: MOST_TOKENS, ..Default::default() };
        tokenizer
            .with_padding(None)
            .with_truncation(Some(truncation))
            .map_err(|error| error.to_string())?;
        let encoder = Weights::read(&weights, config.model_type.as_deref())
            .and_then(|weights| Encoder::load(&weights, &config))
            .map_err(|error| format!("model.safetensors cannot be read: {error}"))?;
        Ok(Self { tokenizer, encoder })
    }

    /// A sentence's vector is the mean of its tokens' vectors, scaled so that each number fits a byte.
    pub fn embed(&self, sentence: &str) -> Result<Vector, String> {
        let mean =
            self.mean(sentence).map_err(|error| format!("the sentence model failed: {error}"))?;
        let largest = mean.iter().map(|value| value.abs()).fold(f32::MIN_POSITIVE, f32::max);
        let to_byte = |value: &f32| ((127.0 * value / largest).round() as i8).cast_unsigned();
        Ok(Vector::from_bytes(mean.iter().map(to_byte).collect()))
    }

    fn mean(&self, sentence: &str) -> Result<Vec<f32>, String> {
        let tokens = self.tokenizer.encode(sentence, true).map_err(|error| error.to_string())?;
        let states = self.encoder.encode(tokens.get_ids())?;
        let mean = states.mean_axis(Axis(0)).ok_or("the sentence has no tokens")?;
        Ok(mean.to_vec())
    }
}

impl Vector {
    pub fn from_bytes(bytes: Vec<u8>) -> Self {
        Self { length: dot(&bytes, &bytes).sqrt().max(1.0), bytes }
    }

    /// The cosine, from 0 to 1.
    pub fn likeness(&self, other: &Self) -> f64 {
        (dot(&self.bytes, &other.bytes) / (self.length * other.length)).clamp(0.0, 1.0)
    }
}

fn dot(a: &[u8], b: &[u8]) -> f64 {
    // It cannot overflow, and a check would keep the loop from being vectorised.
    a.iter()
        .zip(b)
        .fold(0_i32, |sum, (a, b)| {
            sum.wrapping_add(i32::from(*a as i8).wrapping_mul(i32::from(*b as i8)))
        })
        .into()
}
