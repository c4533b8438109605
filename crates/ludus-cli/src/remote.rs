//! Sends an operation to a server.

use std::time::Duration;

use ludus_engine::{Effect, Operation};
use ludus_web::{API_PREFIX, Problem};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Map, Value};
use ureq::tls::{RootCerts, TlsConfig};

use crate::failure::{Failure, Result};

pub(crate) struct Remote {
    url: String,
    token: Option<String>,
    agent: ureq::Agent,
}

impl Remote {
    pub(crate) fn new(url: &str, token: Option<String>) -> Result<Self> {
        if !url.starts_with("http://") && !url.starts_with("https://") {
            return Err(Failure::usage(format!("`{url}` is not a server's URL"))
                .hint("Begin it with https:// or http://."));
        }
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_global(Some(Duration::from_secs(120)))
            .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build());
        Ok(Self {
            url: url.trim_end_matches('/').to_owned(),
            token,
            agent: config.build().new_agent(),
        })
    }

    pub(crate) fn run<O: Operation>(&self, operation: &O) -> Result<O::Output> {
        let mut fields: Map<String, Value> =
            serde_json::from_value(serde_json::to_value(operation)?)?;
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let mut path = O::SPEC.path.to_owned();
        fields.retain(|name, value| {
            let slot = format!("{{{name}}}");
            let in_path = path.contains(&slot);
            path = path
                .replace(&slot, &utf8_percent_encode(&text(value), NON_ALPHANUMERIC).to_string());
            !in_path && !value.is_null()
        });

        let url = format!("{}{API_PREFIX}{path}", self.url);
        let (request, body) = if O::SPEC.effect == Effect::Reads {
            let query = form_urlencoded::Serializer::new(String::new())
                .extend_pairs(fields.iter().map(|(name, value)| (name, text(value))))
                .finish();
            (ureq::http::Request::get(format!("{url}?{query}")), String::new())
        } else {
            (
                ureq::http::Request::post(url).header("content-type", "application/json"),
                Value::Object(fields).to_string(),
            )
        };
        let request = self.token.iter().fold(request, |request, token| {
            request.header("authorization", format!("Bearer {}", token.trim()))
        });
        let exchange = || {
            let mut response = self.agent.run(request.body(body)?)?;
            Ok((
                response.status(),
                response.body_mut().with_config().limit(64 << 20).read_to_vec()?,
            ))
        };
        let (status, reply) = exchange().map_err(|error: ureq::Error| {
            Failure::new("unreachable", format!("cannot reach {}: {error}", self.url))
                .hint("Check --server, and that the server is running.")
        })?;
        if status.is_success() {
            return Ok(serde_json::from_slice(&reply)?);
        }
        Err(match serde_json::from_slice(&reply) {
            Ok(Problem { code, detail, hint, .. }) => Failure { code, detail, hint },
            Err(_) => Failure::new("bad_reply", format!("{} answered {status}", self.url))
                .hint("Check that --server is a Ludus server."),
        })
    }
}
