//! Where GitHub delivers its webhooks.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use axum::routing::post;
use ludus_rules::Refusal;

use crate::Problem;
use crate::request::{Routes, blocking_up_to};

/// The most that GitHub sends.
const MEBIBYTES: usize = 25;

/// A server with no secret reads no body.
pub(crate) fn routes(has_secret: bool) -> Routes {
    let receive = blocking_up_to(MEBIBYTES, |engine, request| {
        match engine.receive_webhook(
            request.header("x-github-delivery"),
            request.header("x-hub-signature-256"),
            &request.body,
        ) {
            Ok(true) => (StatusCode::ACCEPTED, "stored\n").into_response(),
            Ok(false) => (StatusCode::OK, "already stored\n").into_response(),
            Err(error) => Problem::from(error).into_response(),
        }
    });
    let refuse = async || {
        Problem::from(
            Refusal::not_found("a webhook secret")
                .hint("Start the server with LUDUS_WEBHOOK_SECRET set."),
        )
    };
    Routes::new().route("/webhooks/github", if has_secret { post(receive) } else { post(refuse) })
}
