//! From Rust values to column values, through serde. What is no scalar is stored as JSON.

use serde::ser::{Error, Impossible, SerializeStruct};
use serde::{Serialize, Serializer};

use super::error::StoreError;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Null,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    Bytes(Vec<u8>),
}

/// Bytes that are stored as such, and not as a JSON list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blob(pub Vec<u8>);

impl Serialize for Blob {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

pub(crate) fn value<T: Serialize + ?Sized>(item: &T) -> Value {
    match item.serialize(Encoder { as_record: false }) {
        Ok(Encoded::Scalar(value)) => value,
        _ => Value::Text(serde_json::to_string(item).expect("stored types have string keys")),
    }
}

pub(super) fn record(item: &impl Serialize) -> Result<Fields, StoreError> {
    match item.serialize(Encoder { as_record: true }) {
        Ok(Encoded::Record(fields)) => Ok(fields),
        _ => Err(StoreError::Failed("only a struct can be stored as a row".into())),
    }
}

type Fields = Vec<(&'static str, Value)>;

enum Encoded {
    Scalar(Value),
    Record(Fields),
}

#[derive(Debug, thiserror::Error)]
#[error("not a scalar")]
struct Compound;

impl Error for Compound {
    fn custom<T>(_: T) -> Self {
        Self
    }
}

struct Encoder {
    as_record: bool,
}

macro_rules! scalars {
    ($($method:ident($($name:tt: $kind:ty),*) => $value:expr;)+) => {$(
        fn $method(self, $($name: $kind),*) -> Result<Encoded, Compound> {
            Ok(Encoded::Scalar($value))
        }
    )+};
}

macro_rules! compounds {
    ($($method:ident($($kind:ty),*) -> $associated:ident;)+) => {$(
        type $associated = Impossible<Encoded, Compound>;

        fn $method(self, $(_: $kind),*) -> Result<Self::$associated, Compound> {
            Err(Compound)
        }
    )+};
}

impl Serializer for Encoder {
    type Ok = Encoded;
    type Error = Compound;
    type SerializeStruct = Record;

    /// Times and amounts take this as the sign to be stored as integers.
    fn is_human_readable(&self) -> bool {
        false
    }

    scalars! {
        serialize_bool(value: bool) => Value::Bool(value);
        serialize_i8(value: i8) => Value::Integer(value.into());
        serialize_i16(value: i16) => Value::Integer(value.into());
        serialize_i32(value: i32) => Value::Integer(value.into());
        serialize_i64(value: i64) => Value::Integer(value);
        serialize_u8(value: u8) => Value::Integer(value.into());
        serialize_u16(value: u16) => Value::Integer(value.into());
        serialize_u32(value: u32) => Value::Integer(value.into());
        serialize_u64(value: u64) => Value::Integer(value.try_into().unwrap_or(i64::MAX));
        serialize_f32(value: f32) => Value::Real(value.into());
        serialize_f64(value: f64) => Value::Real(value);
        serialize_char(value: char) => Value::Text(value.into());
        // PostgreSQL cannot hold a NUL in text, and both databases must agree.
        serialize_str(value: &str) => Value::Text(if value.contains('\0') { value.replace('\0', "\u{fffd}") } else { value.into() });
        serialize_bytes(value: &[u8]) => Value::Bytes(value.into());
        serialize_none() => Value::Null;
        serialize_unit() => Value::Null;
        serialize_unit_struct(_: &'static str) => Value::Null;
        serialize_unit_variant(_: &'static str, _: u32, name: &'static str) => Value::Text(name.into());
    }

    compounds! {
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_map(Option<usize>) -> SerializeMap;
        serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(&'static str, usize) -> SerializeTupleStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant;
    }

    fn serialize_some<T: Serialize + ?Sized>(self, inner: &T) -> Result<Encoded, Compound> {
        inner.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        inner: &T,
    ) -> Result<Encoded, Compound> {
        inner.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<Encoded, Compound> {
        Err(Compound)
    }

    fn serialize_struct(self, _: &'static str, length: usize) -> Result<Record, Compound> {
        if self.as_record { Ok(Record(Vec::with_capacity(length))) } else { Err(Compound) }
    }
}

struct Record(Fields);

impl SerializeStruct for Record {
    type Ok = Encoded;
    type Error = Compound;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        field: &T,
    ) -> Result<(), Compound> {
        self.0.push((name, value(field)));
        Ok(())
    }

    fn end(self) -> Result<Encoded, Compound> {
        Ok(Encoded::Record(self.0))
    }
}
