//! Decimal quantities kept as integers, so that sums and reversals are exact.

use std::borrow::Cow;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::wording::grouped;

/// A number of `1 / SCALE` parts. JSON shows the decimal number; the database keeps the parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fixed<const SCALE: i64>(pub i64);

/// XP, crystals or lumens, in hundredths. Whole units would round a one-line fix down to nothing
/// or, rounded up, would pay for splitting a change.
pub type Amount = Fixed<100>;

/// Work, in thousandths of an ordinary line of logic.
pub type Work = Fixed<1000>;

impl<const SCALE: i64> Fixed<SCALE> {
    pub const ZERO: Self = Self(0);

    pub const fn whole(units: i64) -> Self {
        Self(units * SCALE)
    }

    /// Rounds down, so that many small amounts never add up to more than one large one.
    pub fn floor(value: f64) -> Self {
        // The nudge keeps 0.29 from becoming 0.28 through its binary representation.
        Self((value * SCALE as f64 + 1e-6).floor() as i64)
    }

    pub fn value(self) -> f64 {
        self.0 as f64 / SCALE as f64
    }

    pub fn times(self, factor: f64) -> Self {
        Self::floor(self.value() * factor)
    }

    pub fn is_zero(self) -> bool {
        self.0 == 0
    }

    /// With its sign, for showing a change.
    pub fn signed(self) -> String {
        if self.0 > 0 { format!("+{self}") } else { self.to_string() }
    }

    /// Without the fraction once it no longer matters, for tables.
    pub fn brief(self) -> String {
        if self.0.abs() >= 100 * SCALE { grouped(self.0 / SCALE) } else { self.to_string() }
    }
}

impl<const SCALE: i64> fmt::Display for Fixed<SCALE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let fraction = format!(".{:01$}", self.0.abs() % SCALE, SCALE.ilog10() as usize);
        // Three digits after the point would read like thousands.
        let fraction = if self.0.abs() < SCALE { &fraction } else { &fraction[..3] };
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        f.pad(&format!("{sign}{}{fraction}", grouped(self.0.abs() / SCALE)))
    }
}

impl<const SCALE: i64> Serialize for Fixed<SCALE> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            serializer.serialize_i64(self.0)
        } else if self.0 % SCALE == 0 {
            serializer.serialize_i64(self.0 / SCALE)
        } else {
            serializer.serialize_f64(self.value())
        }
    }
}

impl<'de, const SCALE: i64> Deserialize<'de> for Fixed<SCALE> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            f64::deserialize(deserializer).map(|value| Self((value * SCALE as f64).round() as i64))
        } else {
            i64::deserialize(deserializer).map(Self)
        }
    }
}

impl<const SCALE: i64> JsonSchema for Fixed<SCALE> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Decimal".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "number" })
    }
}

impl<const SCALE: i64> Add for Fixed<SCALE> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl<const SCALE: i64> Sub for Fixed<SCALE> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<const SCALE: i64> Neg for Fixed<SCALE> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<const SCALE: i64> AddAssign for Fixed<SCALE> {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<const SCALE: i64> SubAssign for Fixed<SCALE> {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl<const SCALE: i64> Sum for Fixed<SCALE> {
    fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
        items.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_read_as_decimals() {
        for (parts, shown, json) in
            [(0, "0", "0"), (29, "0.29", "0.29"), (-50, "-0.5", "-0.5"), (123_400, "1,234", "1234")]
        {
            let amount: Amount = Fixed(parts);
            assert_eq!(amount.to_string(), shown);
            assert_eq!(serde_json::to_string(&amount).unwrap(), json);
            assert_eq!(serde_json::from_str::<Amount>(json).unwrap(), amount);
            assert_eq!(Amount::floor(amount.value()), amount);
        }
    }
}
