//! The OpenAPI document, derived from the operations themselves.

use ludus_engine::{Effect, Operation, OperationVisitor, Spec, each_operation};
use schemars::generate::SchemaSettings;
use schemars::{Schema, SchemaGenerator};
use serde_json::{Value, json};

use super::API_PREFIX;
use crate::{Problem, fields};

struct Document {
    paths: Value,
    replies: SchemaGenerator,
}

impl OperationVisitor for Document {
    fn visit<O: Operation>(&mut self) {
        let reply = self.replies.subschema_for::<O::Output>();
        self.add(&O::SPEC, &fields::schema::<O>(), &reply);
    }
}

impl Document {
    fn add(&mut self, spec: &Spec, input: &Value, reply: &Schema) {
        let is_query = spec.effect == Effect::Reads;
        let mut parameters = Vec::new();
        let mut body = json!({});
        let mut required_in_body = Vec::new();
        for (name, schema) in input["properties"].as_object().into_iter().flatten() {
            let required = fields::is_required(input, name);
            let in_path = spec.path.contains(&format!("{{{name}}}"));
            if in_path || is_query {
                let place = if in_path { "path" } else { "query" };
                parameters.push(
                    json!({ "name": name, "in": place, "required": required, "schema": schema }),
                );
            } else {
                body[name] = schema.clone();
                if required {
                    required_in_body.push(name);
                }
            }
        }

        let mut entry = json!({ "operationId": spec.action, "summary": input["description"] });
        if !is_query {
            parameters.push(json!({ "$ref": "#/components/parameters/IdempotencyKey" }));
            entry["requestBody"] = request_body(&body, &required_in_body);
        }
        entry["parameters"] = json!(parameters);
        entry["responses"] = json!({
            "200": { "description": "Done.", "content": { "application/json": { "schema": reply } } },
            "default": { "$ref": "#/components/responses/Problem" },
        });
        let method = if is_query { "get" } else { "post" };
        self.paths[format!("{API_PREFIX}{}", spec.path)][method] = entry;
    }
}

fn request_body(properties: &Value, required: &[&String]) -> Value {
    let schema = json!({
        "type": "object",
        "properties": properties,
        "required": required,
        "additionalProperties": false,
    });
    json!({ "required": !required.is_empty(), "content": { "application/json": { "schema": schema } } })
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
        "info": {
            "title": "Ludus",
            "version": "1",
            "license": { "name": "MIT OR Apache-2.0", "identifier": "MIT OR Apache-2.0" },
        },
        "security": [{ "signature": [] }, { "token": [] }, {}],
        "paths": document.paths,
        "components": {
            "securitySchemes": {
                "signature": {
                    "type": "http",
                    "scheme": "Ludus-Signature",
                    "description": "An SSH signature over the request: see docs/signing.md.",
                },
                "token": { "type": "http", "scheme": "bearer" },
            },
            "parameters": { "IdempotencyKey": {
                "name": "Idempotency-Key", "in": "header", "schema": { "type": "string", "maxLength": 200 },
                "description": "The same request under the same key gets the first reply, and has no further effect.",
            } },
            "responses": { "Problem": {
                "description": "Refused or failed.",
                "content": { "application/problem+json": { "schema": problem } },
            } },
            "schemas": document.replies.take_definitions(true),
        },
    })
}
