//! Sends an operation to a server.

use std::time::Duration;

use ludus_engine::{Effect, Environment, Operation, Spec};
use ludus_ledger::signing::{Command, SignedCommand};
use ludus_web::{API_PREFIX, Problem, signature_headers};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Map, Value};

use crate::failure::{Failure, Result};
use crate::home::Account;
use crate::signer::Signer;

pub(crate) const UNREACHABLE: &str = "unreachable";

const RETRY_SECONDS: [i64; 3] = [1, 2, 4];

enum Identity {
    Nobody,
    Token(String),
    Key(Account),
}

pub(crate) struct Remote {
    pub(crate) url: String,
    identity: Identity,
    agent: ureq::Agent,
}

impl Remote {
    /// With the token if there is one, and otherwise with the key of `ludus login`.
    pub(crate) fn new(url: &str, token: Option<String>) -> Result<Self> {
        let identity = match token {
            Some(token) => Identity::Token(token),
            None => Account::on(url)?.map_or(Identity::Nobody, Identity::Key),
        };
        Ok(Self { identity, ..Self::anonymous(url)? })
    }

    pub(crate) fn signing(account: &Account) -> Result<Self> {
        Ok(Self { identity: Identity::Key(account.clone()), ..Self::anonymous(&account.server)? })
    }

    pub(crate) fn anonymous(url: &str) -> Result<Self> {
        if !url.starts_with("http://") && !url.starts_with("https://") {
            return Err(Failure::usage(format!("`{url}` is not a server's URL"))
                .hint("Begin it with https:// or http://."));
        }
        let config = ludus_engine::http_client(Duration::from_secs(120))
            .timeout_connect(Some(Duration::from_secs(15)));
        Ok(Self {
            url: url.trim_end_matches('/').to_owned(),
            identity: Identity::Nobody,
            agent: config.build().new_agent(),
        })
    }

    pub(crate) fn run<O: Operation>(&self, operation: &O) -> Result<O::Output> {
        let reply = self.call(&O::SPEC, serde_json::to_value(operation)?)?;
        Ok(serde_json::from_str(&String::from_utf8_lossy(&reply))?)
    }

    /// A field that the path names goes there. The rest go in a query's address, or in a command's body.
    fn call(&self, spec: &Spec, operation: Value) -> Result<Vec<u8>> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let mut path = format!("{API_PREFIX}{}", spec.path);
        let mut rest = Map::new();
        for (name, value) in serde_json::from_value::<Map<String, Value>>(operation)? {
            let slot = format!("{{{name}}}");
            if path.contains(&slot) {
                let encoded = utf8_percent_encode(&text(&value), NON_ALPHANUMERIC).to_string();
                path = path.replace(&slot, &encoded);
            } else if !value.is_null() {
                rest.insert(name, value);
            }
        }
        if spec.effect != Effect::Reads {
            return self.post(&path, &Value::Object(rest).to_string());
        }
        if rest.is_empty() {
            return self.get(path);
        }
        let pairs = rest.iter().map(|(name, value)| (name, text(value)));
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
        self.get(format!("{path}?{query}"))
    }

    pub(crate) fn get(&self, target: String) -> Result<Vec<u8>> {
        self.send("GET", &target, "", None)
    }

    /// While the database is away it is sent again, under one key, so that it takes effect once.
    fn post(&self, target: &str, body: &str) -> Result<Vec<u8>> {
        let Environment { clock, entropy } = Environment::default();
        let key = entropy.hex(16);
        let mut pauses = RETRY_SECONDS.into_iter();
        loop {
            match self.send("POST", target, body, Some(&key)) {
                Err(failure) if failure.code == "unavailable" => match pauses.next() {
                    Some(pause) => clock.sleep(ludus_rules::Duration(pause)),
                    None => {
                        return Err(failure
                            .hint("It may have taken effect. Check before you run it again."));
                    }
                },
                reply => return reply,
            }
        }
    }

    fn credentials(
        &self,
        method: &str,
        target: &str,
        body: &str,
    ) -> Result<Vec<(&'static str, String)>> {
        let account = match &self.identity {
            Identity::Nobody => return Ok(Vec::new()),
            Identity::Token(token) => {
                return Ok(vec![("authorization", format!("Bearer {}", token.trim()))]);
            }
            Identity::Key(account) => account,
        };
        let Environment { clock, entropy } = Environment::default();
        let command = Command {
            community: account.origin.clone(),
            time: clock.now(),
            nonce: entropy.hex(16),
            method: method.into(),
            target: target.into(),
            body: body.into(),
        };
        let signature = Signer::load(&account.key)?.sign(&command.message())?;
        Ok(signature_headers(&SignedCommand { command, signature }).into())
    }

    fn send(&self, method: &str, target: &str, body: &str, key: Option<&str>) -> Result<Vec<u8>> {
        let request = ureq::http::Request::builder()
            .method(method)
            .uri(format!("{}{target}", self.url))
            .header("content-type", "application/json");
        let request = self
            .credentials(method, target, body)?
            .into_iter()
            .chain(key.map(|key| ("idempotency-key", key.to_owned())))
            .fold(request, |request, (name, value)| request.header(name, value));
        let exchange = || {
            let mut response = self.agent.run(request.body(body)?)?;
            Ok((
                response.status(),
                response.body_mut().with_config().limit(256 << 20).read_to_vec()?,
            ))
        };
        let (status, reply) = exchange().map_err(|error: ureq::Error| {
            Failure::new(UNREACHABLE, format!("cannot reach {}: {error}", self.url))
                .hint("Check --server, and that the server is running.")
        })?;
        if status.is_success() {
            return Ok(reply);
        }
        Err(match serde_json::from_slice(&reply) {
            Ok(Problem { code, detail, hint, .. }) => Failure { code, detail, hint },
            Err(_) => Failure::new("bad_reply", format!("{} answered {status}", self.url))
                .hint("Check that --server is a Ludus server."),
        })
    }
}
