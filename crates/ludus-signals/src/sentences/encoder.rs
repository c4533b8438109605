//! BERT's encoder, which turns a sentence's tokens into one vector for each token.
//!
//! Ludus runs one small model on one sentence at a time, so it needs no tensor framework. In every matrix that
//! passes between the steps, a row is a token.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_2_PI};

use ndarray::{Array1, Array2, Axis, Slice};
use serde::Deserialize;

use super::weights::Weights;

const COLUMNS: Axis = Axis(1);

/// What the encoder needs from `config.json`.
#[derive(Deserialize)]
pub(super) struct Config {
    pub(super) model_type: Option<String>,
    vocab_size: usize,
    type_vocab_size: usize,
    max_position_embeddings: usize,
    hidden_size: usize,
    intermediate_size: usize,
    num_hidden_layers: usize,
    num_attention_heads: usize,
    hidden_act: Activation,
    layer_norm_eps: f32,
    #[serde(default, rename = "position_embedding_type")]
    _positions: Positions,
}

/// Reading this refuses a model that marks positions in any other way.
#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Positions {
    #[default]
    Absolute,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Activation {
    Gelu,
    GeluApproximate,
    Relu,
}

impl Config {
    pub(super) fn read(json: &[u8]) -> Result<Self, String> {
        let config: Self = serde_json::from_slice(json).map_err(|error| error.to_string())?;
        if config.hidden_size == 0 || config.type_vocab_size == 0 {
            return Err("hidden_size and type_vocab_size must be at least 1".into());
        }
        if !config.hidden_size.is_multiple_of(config.num_attention_heads) {
            return Err("hidden_size must be a multiple of num_attention_heads".into());
        }
        Ok(config)
    }
}

impl Activation {
    fn apply(self, x: f32) -> f32 {
        match self {
            Self::Gelu => 0.5 * x * (1.0 + libm::erff(x * FRAC_1_SQRT_2)),
            Self::GeluApproximate => {
                0.5 * x * (1.0 + (FRAC_2_PI.sqrt() * (x + 0.044715 * x.powi(3))).tanh())
            }
            Self::Relu => x.max(0.0),
        }
    }
}

pub(super) struct Encoder {
    words: Array2<f32>,
    positions: Array2<f32>,
    segments: Array2<f32>,
    norm: Norm,
    layers: Vec<Layer>,
}

impl Encoder {
    pub(super) fn load(weights: &Weights, config: &Config) -> Result<Self, String> {
        let table = |name: &str, rows| {
            weights.matrix(&format!("embeddings.{name}.weight"), [rows, config.hidden_size])
        };
        let layers = (0..config.num_hidden_layers).map(|index| Layer::load(weights, config, index));
        Ok(Self {
            words: table("word_embeddings", config.vocab_size)?,
            positions: table("position_embeddings", config.max_position_embeddings)?,
            segments: table("token_type_embeddings", config.type_vocab_size)?,
            norm: Norm::load(weights, config, "embeddings.LayerNorm")?,
            layers: layers.collect::<Result<_, _>>()?,
        })
    }

    pub(super) fn encode(&self, tokens: &[u32]) -> Result<Array2<f32>, String> {
        let mut states = self.norm.apply(self.look_up(tokens)?);
        for layer in &self.layers {
            states = layer.apply(&states);
        }
        Ok(states)
    }

    fn look_up(&self, tokens: &[u32]) -> Result<Array2<f32>, String> {
        if tokens.len() > self.positions.nrows() {
            return Err(format!("it reads at most {} tokens", self.positions.nrows()));
        }
        let mut states = Array2::zeros([tokens.len(), self.words.ncols()]);
        for (position, &token) in tokens.iter().enumerate() {
            if token as usize >= self.words.nrows() {
                return Err(format!("token {token} is not in its vocabulary"));
            }
            let mut state = states.row_mut(position);
            state += &self.words.row(token as usize);
            // A sentence that is not one of a pair is all in the first segment.
            state += &self.segments.row(0);
            state += &self.positions.row(position);
        }
        Ok(states)
    }
}

struct Layer {
    heads: usize,
    query: Linear,
    key: Linear,
    value: Linear,
    attention_output: Linear,
    attention_norm: Norm,
    widen: Linear,
    activation: Activation,
    narrow: Linear,
    output_norm: Norm,
}

impl Layer {
    fn load(weights: &Weights, config: &Config, index: usize) -> Result<Self, String> {
        let name = |part: &str| format!("encoder.layer.{index}.{part}");
        let linear = |part, inputs, outputs| Linear::load(weights, &name(part), inputs, outputs);
        let hidden = config.hidden_size;
        Ok(Self {
            heads: config.num_attention_heads,
            query: linear("attention.self.query", hidden, hidden)?,
            key: linear("attention.self.key", hidden, hidden)?,
            value: linear("attention.self.value", hidden, hidden)?,
            attention_output: linear("attention.output.dense", hidden, hidden)?,
            attention_norm: Norm::load(weights, config, &name("attention.output.LayerNorm"))?,
            widen: linear("intermediate.dense", hidden, config.intermediate_size)?,
            activation: config.hidden_act,
            narrow: linear("output.dense", config.intermediate_size, hidden)?,
            output_norm: Norm::load(weights, config, &name("output.LayerNorm"))?,
        })
    }

    fn apply(&self, states: &Array2<f32>) -> Array2<f32> {
        let attended = self.attention_output.apply(&self.attend(states));
        let attended = self.attention_norm.apply(attended + states);
        let widened = self.widen.apply(&attended).mapv_into(|x| self.activation.apply(x));
        self.output_norm.apply(self.narrow.apply(&widened) + &attended)
    }

    /// Each head takes its own share of the columns, and mixes the tokens by how well their keys match.
    fn attend(&self, states: &Array2<f32>) -> Array2<f32> {
        let queries = self.query.apply(states);
        let keys = self.key.apply(states);
        let values = self.value.apply(states);
        let width = states.ncols() / self.heads;
        let mut mixed = Array2::zeros(states.raw_dim());
        for head in 0..self.heads {
            let share = Slice::from(head * width..(head + 1) * width);
            let queries = queries.slice_axis(COLUMNS, share);
            let keys = keys.slice_axis(COLUMNS, share);
            let values = values.slice_axis(COLUMNS, share);
            let attention = softmax(queries.dot(&keys.t()) / (width as f32).sqrt());
            mixed.slice_axis_mut(COLUMNS, share).assign(&attention.dot(&values));
        }
        mixed
    }
}

fn softmax(mut scores: Array2<f32>) -> Array2<f32> {
    for mut row in scores.rows_mut() {
        // Taking the largest away changes nothing, and keeps `exp` from overflowing.
        let largest = row.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        row.mapv_inplace(|score| (score - largest).exp());
        row /= row.sum();
    }
    scores
}

struct Linear {
    /// It has a row for each output.
    weight: Array2<f32>,
    bias: Array1<f32>,
}

impl Linear {
    fn load(weights: &Weights, name: &str, inputs: usize, outputs: usize) -> Result<Self, String> {
        Ok(Self {
            weight: weights.matrix(&format!("{name}.weight"), [outputs, inputs])?,
            bias: weights.vector(&format!("{name}.bias"), outputs)?,
        })
    }

    fn apply(&self, states: &Array2<f32>) -> Array2<f32> {
        states.dot(&self.weight.t()) + &self.bias
    }
}

/// Layer normalisation: each token's numbers get a mean of 0 and a variance of 1, and then a learnt scale and shift.
struct Norm {
    scale: Array1<f32>,
    shift: Array1<f32>,
    epsilon: f32,
}

impl Norm {
    fn load(weights: &Weights, config: &Config, name: &str) -> Result<Self, String> {
        let vector = |part| weights.vector(&format!("{name}.{part}"), config.hidden_size);
        // Models that were converted from TensorFlow use the Greek names.
        Ok(Self {
            scale: vector("weight").or_else(|error| vector("gamma").or(Err(error)))?,
            shift: vector("bias").or_else(|error| vector("beta").or(Err(error)))?,
            epsilon: config.layer_norm_eps,
        })
    }

    fn apply(&self, mut states: Array2<f32>) -> Array2<f32> {
        let width = states.ncols() as f32;
        for mut state in states.rows_mut() {
            state -= state.sum() / width;
            let variance = state.dot(&state) / width;
            state /= (variance + self.epsilon).sqrt();
            state *= &self.scale;
            state += &self.shift;
        }
        states
    }
}
