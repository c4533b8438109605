//! Reads a model's numbers from a `.safetensors` file.

use ndarray::{Array1, Array2};
use safetensors::{Dtype, SafeTensors};

pub(super) struct Weights<'a> {
    file: SafeTensors<'a>,
    /// A model that was saved with a task's head puts its own type before every name.
    prefix: String,
}

impl<'a> Weights<'a> {
    pub(super) fn read(bytes: &'a [u8], model_type: Option<&str>) -> Result<Self, String> {
        let file = SafeTensors::deserialize(bytes).map_err(|error| error.to_string())?;
        let mut prefix = format!("{}.", model_type.unwrap_or("bert"));
        if !file.names().iter().any(|name| name.starts_with(&prefix)) {
            prefix.clear();
        }
        Ok(Self { file, prefix })
    }

    pub(super) fn vector(&self, name: &str, length: usize) -> Result<Array1<f32>, String> {
        self.numbers(name, &[length]).map(Array1::from)
    }

    pub(super) fn matrix(&self, name: &str, shape: [usize; 2]) -> Result<Array2<f32>, String> {
        let numbers = self.numbers(name, &shape)?;
        Array2::from_shape_vec(shape, numbers).map_err(|error| format!("{name}: {error}"))
    }

    fn numbers(&self, name: &str, shape: &[usize]) -> Result<Vec<f32>, String> {
        let name = format!("{}{name}", self.prefix);
        let tensor = self.file.tensor(&name).map_err(|_| format!("it has no {name}"))?;
        if tensor.shape() != shape {
            let found = tensor.shape();
            return Err(format!("{name} has the shape {found:?}, but config.json says {shape:?}"));
        }
        let bytes = tensor.data();
        match tensor.dtype() {
            Dtype::F64 => Ok(decoded(bytes, |number| f64::from_le_bytes(number) as f32)),
            Dtype::F32 => Ok(decoded(bytes, f32::from_le_bytes)),
            Dtype::F16 => Ok(decoded(bytes, from_half)),
            Dtype::BF16 => Ok(decoded(bytes, |[low, high]| f32::from_le_bytes([0, 0, low, high]))),
            other => Err(format!("{name} holds {other:?}, which is not a floating-point type")),
        }
    }
}

fn decoded<const N: usize>(bytes: &[u8], decode: impl Fn([u8; N]) -> f32) -> Vec<f32> {
    let (numbers, _) = bytes.as_chunks::<N>();
    numbers.iter().map(|number| decode(*number)).collect()
}

/// Widens IEEE 754's 16-bit format: one bit of sign, five of exponent and ten of fraction.
fn from_half(bytes: [u8; 2]) -> f32 {
    let bits = u16::from_le_bytes(bytes);
    let exponent = i32::from((bits >> 10) & 0x1f);
    let fraction = f32::from(bits & 0x3ff) / 1024.0;
    let size = match exponent {
        0 => libm::ldexpf(fraction, -14),
        31 if fraction == 0.0 => f32::INFINITY,
        31 => f32::NAN,
        _ => libm::ldexpf(1.0 + fraction, exponent - 15),
    };
    let is_negative = bits >> 15 == 1;
    if is_negative { -size } else { size }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(name: &str, dtype: &str, numbers: &[u8]) -> Vec<u8> {
        let tensor =
            serde_json::json!({ "dtype": dtype, "shape": [2], "data_offsets": [0, numbers.len()] });
        let header = serde_json::json!({ name: tensor }).to_string();
        [&(header.len() as u64).to_le_bytes(), header.as_bytes(), numbers].concat()
    }

    #[test]
    fn every_width_of_number_reads_the_same() {
        let encodings = [
            ("F64", [1.5_f64, -0.25].map(f64::to_le_bytes).concat()),
            ("F32", [1.5_f32, -0.25].map(f32::to_le_bytes).concat()),
            ("F16", [0x3e00, 0xb400].map(u16::to_le_bytes).concat()),
            ("BF16", [0x3fc0, 0xbe80].map(u16::to_le_bytes).concat()),
        ];
        for (dtype, numbers) in encodings {
            let file = file("bert.bias", dtype, &numbers);
            let bias = Weights::read(&file, None).unwrap().vector("bias", 2).unwrap();
            assert_eq!(bias.to_vec(), [1.5, -0.25], "{dtype}");
        }
        assert_eq!(from_half([1, 0]), 2_f32.powi(-24));
    }

    #[test]
    fn a_missing_or_misshapen_tensor_is_named() {
        let file = file("bias", "F32", &[0; 8]);
        let weights = Weights::read(&file, None).unwrap();
        assert_eq!(weights.vector("scale", 2).unwrap_err(), "it has no scale");
        assert_eq!(
            weights.vector("bias", 3).unwrap_err(),
            "bias has the shape [2], but config.json says [3]"
        );
    }
}
