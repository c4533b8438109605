//! Holds the fake to GitHub's OpenAPI description, where `LUDUS_GITHUB_OPENAPI` names that file.

use std::sync::LazyLock;
use std::sync::mpsc::{Sender, channel};

use serde_json::{Value, json};

/// One request's route, with what was sent and what was answered.
pub(super) struct Exchange {
    pub(super) method: String,
    pub(super) route: &'static str,
    pub(super) request: Value,
    pub(super) status: u16,
    pub(super) reply: Value,
}

type Question = (Vec<Exchange>, Sender<Vec<String>>);

/// The description is large, so one thread compiles it for all tests.
static JUDGE: LazyLock<Option<Sender<Question>>> = LazyLock::new(|| {
    let mut document: Value =
        serde_json::from_slice(&std::fs::read(std::env::var_os("LUDUS_GITHUB_OPENAPI")?).unwrap())
            .unwrap();
    let (sender, questions) = channel::<Question>();
    std::thread::spawn(move || {
        to_json_schema(&mut document);
        let mut compiler = boon::Compiler::new();
        let mut schemas = boon::Schemas::new();
        compiler.set_default_draft(boon::Draft::V7);
        compiler.add_resource("urn:github", document.clone()).unwrap();
        for (exchanges, answer) in questions {
            let mut check = |pointer: String, value: &Value| {
                let pointer = document.pointer(&pointer).ok_or("it is not described")?["$ref"]
                    .as_str()
                    .map_or(pointer, |shared| shared[1..].into());
                let schema = format!("urn:github#{pointer}/content/application~1json/schema")
                    .replace('{', "%7B")
                    .replace('}', "%7D");
                let schema =
                    compiler.compile(&schema, &mut schemas).map_err(|error| error.to_string())?;
                schemas.validate(value, schema).map_err(|error| format!("{error:#}"))
            };
            let mut problems = Vec::new();
            for Exchange { method, route, request, status, reply } in exchanges {
                let operation =
                    format!("/paths/{}/{}", route.replace('/', "~1"), method.to_lowercase());
                let parts = [
                    (format!("{operation}/requestBody"), request),
                    (format!("{operation}/responses/{status}"), reply),
                ];
                let failed = parts
                    .into_iter()
                    .filter(|(_, value)| !value.is_null())
                    .filter_map(|(pointer, value)| check(pointer, &value).err());
                problems.extend(failed.map(|why| format!("{method} {route}: {why}")));
            }
            answer.send(problems).unwrap();
        }
    });
    Some(sender)
});

/// OpenAPI 3.0 has `nullable` where JSON Schema has a type.
fn to_json_schema(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(to_json_schema),
        Value::Object(fields) => {
            fields.retain(|name, _| !["example", "examples", "format"].contains(&name.as_str()));
            fields.values_mut().for_each(to_json_schema);
            if fields.get("nullable") == Some(&true.into()) {
                *value = json!({ "anyOf": [{ "type": "null" }, value.take()] });
            }
        }
        _ => {}
    }
}

/// None where there is no description to ask.
pub(super) fn problems(exchanges: Vec<Exchange>) -> Option<Vec<String>> {
    let (answer, answered) = channel();
    JUDGE.as_ref()?.send((exchanges, answer)).unwrap();
    Some(answered.recv().unwrap())
}

#[test]
#[ignore = "needs LUDUS_GITHUB_OPENAPI, without which the fake's replies are not validated"]
fn the_description_is_at_hand_and_refuses_a_wrong_reply() {
    let keys = |reply| {
        vec![Exchange {
            method: "GET".into(),
            route: "/users/{username}/keys",
            request: Value::Null,
            status: 200,
            reply,
        }]
    };
    assert_eq!(problems(keys(json!([{ "id": 1, "key": "k" }]))), Some(Vec::new()));
    assert!(
        problems(keys(json!([{ "id": "1" }]))).unwrap()[0].contains("missing properties 'key'")
    );
}
