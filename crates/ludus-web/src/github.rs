//! Where GitHub delivers its webhooks.

use axum::http::StatusCode;
use axum::middleware::{Next, from_fn};
use axum::response::IntoResponse;
use axum::routing::post;
use ludus_rules::Refusal;
use tokio::sync::Semaphore;

use crate::Problem;
use crate::request::{Routes, USUAL_MEBIBYTES, blocking_up_to};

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
    Routes::new().route(
        "/webhooks/github",
        if has_secret { post(receive).layer(from_fn(queue_large)) } else { post(refuse) },
    )
}

/// A body is read before its signature can be checked, so only a few large ones are read at a time.
async fn queue_large(request: axum::extract::Request, next: Next) -> axum::response::Response {
    static LARGE: Semaphore = Semaphore::const_new(4);
    let length = request
        .headers()
        .get("content-length")
        .and_then(|length| length.to_str().ok()?.parse::<usize>().ok());
    let is_small = length.is_some_and(|length| length <= USUAL_MEBIBYTES << 20);
    let _turn = if is_small { None } else { LARGE.acquire().await.ok() };
    next.run(request).await
}
