//! The ledger as a C2SP tiled log, for verifiers that know nothing of Ludus.

use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use ludus_engine::ledger::{Checkpoint, ShowCheckpoint};
use ludus_engine::{Credential, Engine, Error};
use ludus_rules::Refusal;

use crate::Problem;
use crate::request::{Request, Routes, blocking};

pub(crate) fn routes() -> Routes {
    let text = |part: fn(Checkpoint) -> String| {
        get(blocking(move |engine, _| {
            engine
                .run(&Credential::Anonymous, &ShowCheckpoint {})
                .map(part)
                .map_err(Problem::from)
                .into_response()
        }))
    };
    Routes::new()
        .route("/ledger/checkpoint", text(|head| head.checkpoint))
        .route("/ledger/key", text(|head| head.key + "\n"))
        .route(
            "/ledger/tile/{*path}",
            get(blocking(|engine, request| {
                tile(engine, request).map_err(Problem::from).into_response()
            })),
        )
}

fn tile(engine: &Engine, request: &Request) -> Result<Response, Error> {
    let path = request.path.first().and_then(|(_, path)| path.parse().ok());
    let tile = path
        .map(|path| engine.tile(path))
        .transpose()?
        .flatten()
        .ok_or_else(|| Refusal::not_found("this tile"))?;
    Ok((
        [
            (CONTENT_TYPE, "application/octet-stream"),
            (CACHE_CONTROL, "public, max-age=31536000, immutable"),
        ],
        tile,
    )
        .into_response())
}
