//! Hands a whole request to a handler that may block, as the engine does.

use std::future::Future;
use std::pin::Pin;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{FromRequestParts, RawPathParams, State};
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use ludus_engine::Engine;
use ludus_rules::{Refusal, RefusalKind};

use crate::Problem;

pub(crate) const USUAL_MEBIBYTES: usize = 1;
const BODY_SECONDS: u64 = 60;

pub(crate) type Pairs = Vec<(String, String)>;
pub(crate) type Routes = axum::Router<Arc<Engine>>;

pub(crate) struct Request {
    pub(crate) method: axum::http::Method,
    pub(crate) uri: Uri,
    pub(crate) headers: HeaderMap,
    /// The values of the route's `{name}` parts.
    pub(crate) path: Pairs,
    pub(crate) body: Bytes,
    pub(crate) is_local: bool,
}

impl Request {
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub(crate) fn cookie(&self, name: &str) -> Option<&str> {
        let headers = self
            .headers
            .get_all(axum::http::header::COOKIE)
            .into_iter()
            .filter_map(|value| value.to_str().ok());
        headers
            .flat_map(|value| value.split(';'))
            .find_map(|cookie| cookie.trim().strip_prefix(name)?.strip_prefix('='))
    }

    pub(crate) fn query(&self) -> Pairs {
        form_urlencoded::parse(self.uri.query().unwrap_or_default().as_bytes())
            .into_owned()
            .collect()
    }

    pub(crate) fn query_and_path(&self) -> Pairs {
        let mut pairs = self.query();
        pairs.extend_from_slice(&self.path);
        pairs
    }

    pub(crate) fn form(&self) -> Pairs {
        form_urlencoded::parse(&self.body).into_owned().collect()
    }
}

type Reply = Pin<Box<dyn Future<Output = Response> + Send>>;

/// Every route has a handler of this one type, so that the server's machinery is compiled once and not for each route.
type Handler = Arc<dyn Fn(&Engine, &Request) -> Response + Send + Sync>;

/// It must not block. Where it answers, the request is spared the hop to another thread.
pub(crate) type AtOnce = fn(&Engine, &Request) -> Option<Response>;

pub(crate) fn blocking(
    handler: impl Fn(&Engine, &Request) -> Response + Send + Sync + 'static,
) -> impl Fn(State<Arc<Engine>>, axum::extract::Request) -> Reply + Clone + Send + Sync + 'static {
    blocking_up_to(USUAL_MEBIBYTES, handler)
}

pub(crate) fn blocking_up_to(
    mebibytes: usize,
    handler: impl Fn(&Engine, &Request) -> Response + Send + Sync + 'static,
) -> impl Fn(State<Arc<Engine>>, axum::extract::Request) -> Reply + Clone + Send + Sync + 'static {
    handle(mebibytes, |_, _| None, Arc::new(handler))
}

pub(crate) fn handle(
    mebibytes: usize,
    at_once: AtOnce,
    handler: Handler,
) -> impl Fn(State<Arc<Engine>>, axum::extract::Request) -> Reply + Clone + Send + Sync + 'static {
    move |State(engine), request| {
        let handler = handler.clone();
        Box::pin(async move {
            let request = match read(request, mebibytes).await {
                Ok(request) => request,
                Err(problem) => return problem.into_response(),
            };
            if let Some(response) = at_once(&engine, &request) {
                return response;
            }
            let handled = tokio::task::spawn_blocking(move || handler(&engine, &request)).await;
            handled.unwrap_or_else(|panic| {
                Problem::from(ludus_engine::Error::Internal(panic.to_string())).into_response()
            })
        })
    }
}

async fn read(request: axum::extract::Request, mebibytes: usize) -> Result<Request, Problem> {
    let (mut parts, body) = request.into_parts();
    let path = match RawPathParams::from_request_parts(&mut parts, &()).await {
        Ok(path) => path.iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect(),
        Err(_) => {
            return Err(Refusal::new(
                RefusalKind::NotFound,
                "not_found",
                "there is nothing at this address",
            )
            .into());
        }
    };
    let body = tokio::time::timeout(
        std::time::Duration::from_secs(BODY_SECONDS),
        axum::body::to_bytes(body, mebibytes << 20),
    )
    .await
    .map_err(|_| {
        Problem::from(Refusal::invalid(
            "body_too_slow",
            format!("a request's body must arrive within {BODY_SECONDS} seconds"),
        ))
        .with_status(StatusCode::REQUEST_TIMEOUT)
    })?;
    let body = body.map_err(|_| {
        let refusal = Refusal::invalid(
            "body_too_large",
            format!("a request's body can be at most {mebibytes} MiB"),
        );
        Problem::from(refusal).with_status(StatusCode::PAYLOAD_TOO_LARGE)
    })?;
    let is_local = parts.extensions.get::<crate::clients::Local>().is_some();
    Ok(Request {
        is_local,
        method: parts.method,
        uri: parts.uri,
        headers: parts.headers,
        path,
        body,
    })
}
