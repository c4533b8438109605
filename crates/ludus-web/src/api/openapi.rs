//! The OpenAPI document, derived from the operations themselves.

use ludus_engine::{Effect, Operation, OperationVisitor, each_operation};
use schemars::SchemaGenerator;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::{API_PREFIX, Problem};
use crate::fields;

struct Document {
    paths: Value,
    replies: SchemaGenerator,
}

impl OperationVisitor for Document {
    fn visit<O: Operation>(&mut self) {
        let reads = O::SPEC.effect == Effect::Reads;
        let input = fields::schema::<O>();
        let is_required = |name: &str| fields::is_required(&input, name);
        let mut parameters = Vec::new();
        let mut body = json!({});
        let mut required = Vec::new();
        for (name, schema) in input["properties"].as_object().into_iter().flatten() {
            let in_path = O::SPEC.path.contains(&format!("{{{name}}}"));
            if in_path || reads {
                let place = if in_path { "path" } else { "query" };
                parameters.push(json!({ "name": name, "in": place, "required": is_required(name), "schema": schema }));
            } else {
                body[name] = schema.clone();
                required.extend(is_required(name).then_some(name));
            }
        }
        let mut entry = json!({ "operationId": O::SPEC.action, "summary": input["description"] });
        if !reads {
            parameters.push(json!({ "$ref": "#/components/parameters/IdempotencyKey" }));
            let schema = json!({ "type": "object", "properties": body, "required": required, "additionalProperties": false });
            entry["requestBody"] = json!({ "required": !required.is_empty(), "content": { "application/json": { "schema": schema } } });
        }
        entry["parameters"] = json!(parameters);
        entry["responses"] = json!({
            "200": { "description": "Done.", "content": { "application/json": { "schema": self.replies.subschema_for::<O::Output>() } } },
            "default": { "$ref": "#/components/responses/Problem" },
        });
        self.paths[format!("{API_PREFIX}{}", O::SPEC.path)][if reads { "get" } else { "post" }] =
            entry;
    }
}

pub fn openapi() -> Value {
    let settings = SchemaSettings::draft2020_12()
        .for_serialize()
        .with(|settings| settings.definitions_path = "/components/schemas".into());
    let mut document = Document { paths: json!({}), replies: settings.into_generator() };
    each_operation(&mut document);
    let problem = document.replies.subschema_for::<Problem>();
    json!({
        "openapi": "3.1.0",
        "info": { "title": "Ludus", "version": "1", "license": { "name": "MIT OR Apache-2.0", "identifier": "MIT OR Apache-2.0" } },
        "security": [{ "signature": [] }, { "token": [] }, {}],
        "paths": document.paths,
        "components": {
            "securitySchemes": {
                "signature": { "type": "http", "scheme": "Ludus-Signature", "description": "An SSH signature over the request: see docs/signing.md." },
                "token": { "type": "http", "scheme": "bearer" },
            },
            "parameters": { "IdempotencyKey": {
                "name": "Idempotency-Key", "in": "header", "schema": { "type": "string", "maxLength": 200 },
                "description": "The same request under the same key gets the first reply, and has no further effect.",
            } },
            "responses": { "Problem": { "description": "Refused or failed.", "content": { "application/problem+json": { "schema": problem } } } },
            "schemas": document.replies.take_definitions(true),
        },
    })
}
