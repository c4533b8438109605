//! The JSON API: one route for each operation in the engine's catalog.

mod credentials;
mod openapi;
mod problem;

pub(crate) use credentials::of as credential;
pub use credentials::signature_headers;
pub use openapi::openapi;
pub use problem::Problem;

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use ludus_engine::{Effect, Engine, Error, Operation, OperationVisitor, each_operation};
use ludus_rules::Refusal;
use serde_json::Map;

use crate::fields;
use crate::request::{Request, Routes, USUAL_MEBIBYTES, handle};

pub const API_PREFIX: &str = "/api/v1";

struct Builder(Routes);

impl OperationVisitor for Builder {
    fn visit<O: Operation>(&mut self) {
        let handler = handle(USUAL_MEBIBYTES, answer_at_once::<O>, |engine, request| {
            answer::<O>(engine, request)
                .unwrap_or_else(|error| Problem::from(error).into_response())
        });
        let method = if O::SPEC.effect == Effect::Reads { get(handler) } else { post(handler) };
        self.0 = std::mem::take(&mut self.0).route(&format!("/v1{}", O::SPEC.path), method);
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
    let body = match request.body.trim_ascii() {
        [] => Map::new(),
        body => serde_json::from_slice(body).map_err(|error| {
            Refusal::invalid("bad_json", format!("the body is not a JSON object: {error}"))
        })?,
    };
    fields::operation(body, [request.query(), request.path.clone()].concat())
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
    if !O::SPEC.quick {
        return None;
    }
    let output = engine
        .run_at_once(&credentials::of(request).ok()?, &operation::<O>(request).ok()?)
        .ok()??;
    serde_json::to_string(&output).ok().map(json)
}
