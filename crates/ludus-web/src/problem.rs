//! Errors as RFC 9457 problem documents.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use ludus_engine::Error;
use ludus_rules::{Refusal, RefusalKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Problem {
    pub title: String,
    pub status: u16,
    /// Stable across releases, for programs to match on.
    pub code: String,
    pub detail: String,
    /// What to do about it.
    pub hint: Option<String>,
}

impl Problem {
    pub(crate) fn with_status(self, status: StatusCode) -> Self {
        Self {
            title: status.canonical_reason().unwrap_or_default().into(),
            status: status.as_u16(),
            ..self
        }
    }

    pub(crate) fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }
}

impl From<Refusal> for Problem {
    fn from(Refusal { kind, code, message, hint }: Refusal) -> Self {
        Self { title: String::new(), status: 0, code: code.into(), detail: message, hint }
            .with_status(match kind {
                RefusalKind::Invalid => StatusCode::UNPROCESSABLE_ENTITY,
                RefusalKind::Unauthenticated => StatusCode::UNAUTHORIZED,
                RefusalKind::Forbidden => StatusCode::FORBIDDEN,
                RefusalKind::NotFound => StatusCode::NOT_FOUND,
                RefusalKind::Conflict => StatusCode::CONFLICT,
                RefusalKind::RateLimited => StatusCode::TOO_MANY_REQUESTS,
                RefusalKind::Upstream => StatusCode::BAD_GATEWAY,
            })
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        if let Error::Refused(refusal) = error {
            return refusal.into();
        }
        // The cause can name tables and paths, so it goes only to the operator's log.
        tracing::error!("a request failed: {error}");
        if error.code() == "unavailable" {
            let refusal = Refusal::invalid(error.code(), "the database is not available")
                .hint("Try again. Under the same Idempotency-Key, a command takes effect once.");
            return Self::from(refusal).with_status(StatusCode::SERVICE_UNAVAILABLE);
        }
        let refusal = Refusal::invalid(error.code(), "the server could not do this")
            .hint("The operator's log has the cause.");
        Self::from(refusal).with_status(StatusCode::INTERNAL_SERVER_ERROR)
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let body = serde_json::json!(self).to_string();
        let mut response =
            (self.status(), [(header::CONTENT_TYPE, "application/problem+json")], body)
                .into_response();
        match self.status() {
            StatusCode::UNAUTHORIZED => response
                .headers_mut()
                .insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")),
            StatusCode::TOO_MANY_REQUESTS => {
                response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("60"))
            }
            _ => None,
        };
        response.extensions_mut().insert(self);
        response
    }
}
