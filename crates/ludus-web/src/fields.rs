//! Builds an operation from a path, a query, a form or JSON, guided by its own schema.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use ludus_engine::Operation;
use ludus_rules::Refusal;
use ludus_rules::wording::closest;
use schemars::generate::SchemaSettings;
use serde_json::{Map, Value};

use crate::request::Pairs;

/// The schema of an operation's fields, with every definition in place.
pub(crate) fn schema<O: Operation>() -> Arc<Value> {
    static SCHEMAS: RwLock<BTreeMap<&str, Arc<Value>>> = RwLock::new(BTreeMap::new());
    if let Some(schema) = SCHEMAS.read().unwrap_or_else(PoisonError::into_inner).get(O::SPEC.action)
    {
        return schema.clone();
    }

    let settings = SchemaSettings::draft2020_12().with(|settings| {
        settings.inline_subschemas = true;
        settings.meta_schema = None;
    });
    let schema = Arc::new(settings.into_generator().into_root_schema_for::<O>().to_value());
    SCHEMAS.write().unwrap_or_else(PoisonError::into_inner).insert(O::SPEC.action, schema.clone());
    schema
}

pub(crate) fn is_required(schema: &Value, name: &str) -> bool {
    schema["required"].as_array().is_some_and(|names| names.iter().any(|other| other == name))
}

/// `pairs` are text, to be read as their fields' types. They win over `fields`.
pub(crate) fn operation<O: Operation>(
    mut fields: Map<String, Value>,
    pairs: Pairs,
) -> Result<O, Refusal> {
    let schema = schema::<O>();
    let known = &schema["properties"];
    for (name, text) in pairs {
        let kind = &known[&name]["type"];
        let is = |wanted: &str| kind == wanted || kind[0] == wanted;
        let decimal = text
            .trim()
            .parse()
            .ok()
            .and_then(serde_json::Number::from_f64)
            .filter(|_| is("number"));
        let value = match (text.parse::<i64>(), decimal) {
            // A form sends an empty text for a field that was left alone.
            _ if text.is_empty() && kind[1] == "null" => Value::Null,
            (Ok(number), _) if is("integer") => number.into(),
            (_, Some(number)) => number.into(),
            _ if is("boolean") => matches!(text.as_str(), "true" | "on").into(),
            _ => text.into(),
        };
        fields.insert(name, value);
    }
    if let Some(unknown) = fields.keys().find(|name| known.get(name).is_none()) {
        let names = known.as_object().into_iter().flatten().map(|(name, _)| name.as_str());
        let hint = closest(unknown, names).map(|name| format!("Did you mean `{name}`?"));
        return Err(Refusal {
            hint,
            ..Refusal::invalid("unknown_field", format!("unknown field `{unknown}`"))
        });
    }
    serde_path_to_error::deserialize(Value::Object(fields)).map_err(|error| {
        let message = if error.path().iter().next().is_some() {
            error.to_string()
        } else {
            error.inner().to_string()
        };
        Refusal::invalid(
            "bad_field",
            message
                .replace("i64", "a whole number")
                .replace("u32", "a whole number")
                .replace("u64", "a whole number")
                .replace("f64", "a number such as 2.5"),
        )
    })
}
