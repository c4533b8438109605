//! Builds an operation from a path, a query, a form or JSON, guided by its own schema.
//!
//! A generic function is compiled once for each of some two hundred operations, so those here do as little as they can.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use ludus_engine::Operation;
use ludus_rules::Refusal;
use ludus_rules::wording::closest;
use schemars::generate::SchemaSettings;
use schemars::{Schema, SchemaGenerator};
use serde_json::{Map, Number, Value};

use crate::request::Pairs;

/// The schema of an operation's fields, with every definition in place.
pub(crate) fn schema<O: Operation>() -> Arc<Value> {
    remembered_schema(O::SPEC.action, O::json_schema)
}

fn remembered_schema(
    action: &'static str,
    derive: fn(&mut SchemaGenerator) -> Schema,
) -> Arc<Value> {
    static SCHEMAS: RwLock<BTreeMap<&str, Arc<Value>>> = RwLock::new(BTreeMap::new());
    if let Some(schema) = SCHEMAS.read().unwrap_or_else(PoisonError::into_inner).get(action) {
        return schema.clone();
    }

    let mut settings = SchemaSettings::draft2020_12();
    settings.inline_subschemas = true;
    let schema = Arc::new(derive(&mut settings.into_generator()).to_value());
    SCHEMAS.write().unwrap_or_else(PoisonError::into_inner).insert(action, schema.clone());
    schema
}

pub(crate) fn is_required(schema: &Value, name: &str) -> bool {
    schema["required"].as_array().is_some_and(|names| names.iter().any(|other| other == name))
}

/// `pairs` are text, to be read as their fields' types. They win over `fields`.
pub(crate) fn operation<O: Operation>(
    fields: Map<String, Value>,
    pairs: Pairs,
) -> Result<O, Refusal> {
    let fields = merged(&schema::<O>()["properties"], fields, pairs)?;
    serde_path_to_error::deserialize(fields).map_err(bad_field)
}

fn merged(known: &Value, mut fields: Map<String, Value>, pairs: Pairs) -> Result<Value, Refusal> {
    for (name, text) in pairs {
        let value = typed(text, &known[&name]["type"]);
        fields.insert(name, value);
    }
    if let Some(unknown) = fields.keys().find(|name| known.get(name).is_none()) {
        let names = known.as_object().into_iter().flatten().map(|(name, _)| name.as_str());
        let hint = closest(unknown, names).map(|name| format!("Did you mean `{name}`?"));
        let refusal = Refusal::invalid("unknown_field", format!("unknown field `{unknown}`"));
        return Err(Refusal { hint, ..refusal });
    }
    Ok(Value::Object(fields))
}

/// `kind` is a type such as `"integer"`, or `["integer", "null"]` for a field that is optional.
/// Text that is not of that type stays text, and is refused when the operation is built.
fn typed(text: String, kind: &Value) -> Value {
    let is = |wanted: &str| kind == wanted || kind[0] == wanted;
    // A form sends an empty text for a field that was left alone.
    if text.is_empty() && kind[1] == "null" {
        Value::Null
    } else if is("integer")
        && let Ok(number) = text.parse::<i64>()
    {
        number.into()
    } else if is("number")
        && let Some(number) = text.trim().parse().ok().and_then(Number::from_f64)
    {
        number.into()
    } else if is("boolean") {
        matches!(text.as_str(), "true" | "on").into()
    } else {
        text.into()
    }
}

fn bad_field(error: serde_path_to_error::Error<serde_json::Error>) -> Refusal {
    let names_a_field = error.path().iter().next().is_some();
    let message = if names_a_field { error.to_string() } else { error.inner().to_string() };
    let in_plain_words = message
        .replace("i64", "a whole number")
        .replace("u32", "a whole number")
        .replace("u64", "a whole number")
        .replace("f64", "a number such as 2.5");
    Refusal::invalid("bad_field", in_plain_words)
}
