//! The JSON API: one route for each operation in the engine's catalog.

mod credentials;
mod openapi;

pub(crate) use credentials::of as credential;
pub use credentials::signature_headers;
pub use openapi::openapi;

use std::sync::Arc;

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use ludus_engine::{Effect, Engine, Error, Operation, OperationVisitor, Spec, each_operation};
use ludus_rules::Refusal;
use serde_json::{Map, Value};

use crate::request::{AtOnce, Request, Routes, USUAL_MEBIBYTES, handle};
use crate::{Problem, fields};

pub const API_PREFIX: &str = "/api/v1";

struct Builder(Routes);

type Answer = fn(&Engine, &Request) -> Result<Response, Error>;

impl OperationVisitor for Builder {
    fn visit<O: Operation>(&mut self) {
        // With `const`, the compiler builds the quick path only for the operations that have one.
        let at_once: AtOnce =
            if const { O::SPEC.quick } { answer_at_once::<O> } else { |_, _| None };
        self.add(&O::SPEC, at_once, answer::<O>);
    }
}

impl Builder {
    fn add(&mut self, spec: &Spec, at_once: AtOnce, answer: Answer) {
        let respond = move |engine: &Engine, request: &Request| {
            answer(engine, request).unwrap_or_else(|error| Problem::from(error).into_response())
        };
        let handler = handle(USUAL_MEBIBYTES, at_once, Arc::new(respond));
        let method = if spec.effect == Effect::Reads { get(handler) } else { post(handler) };
        self.0 = std::mem::take(&mut self.0).route(&format!("/v1{}", spec.path), method);
    }
}

pub(crate) fn routes() -> Routes {
    let mut builder = Builder(Routes::new());
    each_operation(&mut builder);
    let no_route =
        || Problem::from(Refusal::not_found("this route").hint("See /api/openapi.json."));
    (builder.0)
        .route("/openapi.json", get(async || json(openapi().to_string())))
        .fallback(async move || no_route())
        .method_not_allowed_fallback(async || {
            let refusal =
                Refusal::invalid("method_not_allowed", "this route does not take that method");
            Problem::from(refusal).with_status(StatusCode::METHOD_NOT_ALLOWED)
        })
}

fn json(body: String) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], body).into_response()
}

fn operation<O: Operation>(request: &Request) -> Result<O, Refusal> {
    fields::operation(body(request)?, request.query_and_path())
}

fn body(request: &Request) -> Result<Map<String, Value>, Refusal> {
    match request.body.trim_ascii() {
        [] => Ok(Map::new()),
        body => serde_json::from_slice(body).map_err(|error| {
            Refusal::invalid("bad_json", format!("the body is not a JSON object: {error}"))
        }),
    }
}

fn answer<O: Operation>(engine: &Engine, request: &Request) -> Result<Response, Error> {
    let operation = operation::<O>(request)?;
    let output = engine.run_once(
        &credentials::of(request)?,
        &operation,
        request.header("idempotency-key"),
    )?;
    serde_json::to_string(&output).map(json).map_err(|error| Error::Internal(error.to_string()))
}

/// A refusal is left to [`answer`].
fn answer_at_once<O: Operation>(engine: &Engine, request: &Request) -> Option<Response> {
    let output = engine
        .run_at_once(&credentials::of(request).ok()?, &operation::<O>(request).ok()?)
        .ok()??;
    serde_json::to_string(&output).ok().map(json)
}
