//! Counts and logs requests. Both go by the route and never the path, which can hold a secret.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::header;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get};
use ludus_engine::community::{Role, WhoAmI};
use ludus_engine::{Engine, Error};
use ludus_rules::Refusal;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use crate::Problem;
use crate::request::{self, blocking};

pub(crate) struct Metrics {
    requests: Family<[(&'static str, String); 2], Counter>,
    seconds: Histogram,
}

impl Default for Metrics {
    fn default() -> Self {
        Self {
            requests: Family::default(),
            seconds: Histogram::new(exponential_buckets(0.001, 2.5, 11)),
        }
    }
}

pub(crate) async fn observe(
    State(metrics): State<Arc<Metrics>>,
    request: Request,
    next: Next,
) -> Response {
    let route =
        request.extensions().get::<MatchedPath>().map_or("unknown", MatchedPath::as_str).to_owned();
    let method = request.method().clone();
    let started = Instant::now();
    let response = next.run(request).await;
    let status = response.status().as_u16();
    let seconds = started.elapsed().as_secs_f64();
    tracing::info!(%method, route, status, seconds, "request");
    metrics.seconds.observe(seconds);
    metrics.requests.get_or_create(&[("route", route), ("status", status.to_string())]).inc();
    response
}

impl Metrics {
    /// Counts by route would tell a stranger when ballots are cast.
    fn show(&self, engine: &Engine, request: &request::Request) -> Result<Response, Error> {
        if !request.is_local
            && engine.run(&crate::api::credential(request)?, &WhoAmI {})?.role != Role::Operator
        {
            return Err(Refusal::forbidden(
                "forbidden",
                "from another machine, metrics take the operator's token",
            )
            .into());
        }
        let mut registry = Registry::with_prefix("ludus");
        let mut text = String::new();
        registry.register(
            "http_requests",
            "Requests that this process has answered",
            self.requests.clone(),
        );
        registry.register(
            "http_request_duration_seconds",
            "How long they took",
            self.seconds.clone(),
        );
        let gauges = engine.gauges();
        registry.register(
            "database_up",
            "Whether the database answers",
            ConstGauge::new(i64::from(gauges.is_ok())),
        );
        for (name, meaning, value) in gauges.into_iter().flatten() {
            registry.register(name, meaning, ConstGauge::new(value.cast_signed()));
        }
        prometheus_client::encoding::text::encode(&mut text, &registry)
            .map_err(|error| Error::Internal(error.to_string()))?;
        Ok((
            [(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")],
            text,
        )
            .into_response())
    }
}

pub(crate) fn route(metrics: Arc<Metrics>) -> MethodRouter<Arc<Engine>> {
    get(blocking(move |engine, request| {
        metrics.show(engine, request).unwrap_or_else(|error| Problem::from(error).into_response())
    }))
}
