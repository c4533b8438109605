//! Runs the HTTP server and the workers, until the process is told to stop.

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;

use axum::Router;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use ludus_engine::community::WhoAmI;
use ludus_engine::{Credential, Engine};

use crate::clients::{self, Proxies};
use crate::metrics::{self, Metrics};
use crate::request::blocking;
use crate::workers::{Duties, beside};
use crate::{api, site};

/// Requests that have begun are answered before it returns.
pub fn serve(
    engine: Engine,
    listener: TcpListener,
    proxies: Proxies,
    duties: Duties,
) -> io::Result<()> {
    let engine = Arc::new(engine.with_workers().with_mail(duties.mailer.is_some()));
    listener.set_nonblocking(true)?;
    beside(&engine, duties, || {
        tokio::runtime::Runtime::new()?.block_on(async {
            let service =
                router(engine.clone(), proxies).into_make_service_with_connect_info::<SocketAddr>();
            axum::serve(tokio::net::TcpListener::from_std(listener)?, service)
                .with_graceful_shutdown(stop_signal())
                .await
        })
    })
}

/// Only the workers.
pub fn work(engine: Engine, duties: Duties) -> io::Result<()> {
    let engine = engine.with_mail(duties.mailer.is_some());
    let runtime = tokio::runtime::Runtime::new()?;
    beside(&engine, duties, || runtime.block_on(stop_signal()));
    Ok(())
}

fn router(engine: Arc<Engine>, proxies: Proxies) -> Router {
    let metrics = Arc::new(Metrics::default());
    let ready = blocking(|engine, _| {
        match engine.check_version().and_then(|()| engine.run(&Credential::Anonymous, &WhoAmI {})) {
            Ok(_) => "ok\n".into_response(),
            Err(_) => {
                (StatusCode::SERVICE_UNAVAILABLE, "the database is not ready\n").into_response()
            }
        }
    });
    site::routes()
        .merge(crate::tiles::routes())
        .merge(crate::github::routes(engine.takes_webhooks()))
        .nest("/api", api::routes())
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .route("/metrics", metrics::route(metrics.clone()))
        .layer(from_fn_with_state((engine.clone(), Arc::new(proxies)), clients::guard))
        .layer(axum::middleware::from_fn(site::errors::in_words))
        .layer(from_fn_with_state(metrics, metrics::observe))
        .layer(axum::middleware::map_response(protect))
        .with_state(engine)
}

async fn protect(mut response: Response) -> Response {
    let policy = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; \
        img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
    let headers = [
        (header::CONTENT_SECURITY_POLICY, policy),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        // A sign-in link is a secret, and must not leave in a Referer.
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    for (name, value) in headers {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

async fn stop_signal() {
    #[cfg(unix)]
    if let Ok(mut terminate) =
        tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())
    {
        return tokio::select! {
            _ = terminate.recv() => {}
            _ = tokio::signal::ctrl_c() => {}
        };
    }
    if tokio::signal::ctrl_c().await.is_err() {
        std::future::pending::<()>().await;
    }
}
