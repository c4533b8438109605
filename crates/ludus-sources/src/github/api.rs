//! The REST API: paging, conditional requests, rate limits and retries.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use ludus_rules::{Duration, Refusal, RefusalKind, Time};
use serde_json::Value;
use ureq::http::{HeaderMap, Request};

use super::{App, Credentials};
use crate::SourceError;
use crate::connecting::{Pace, Secret};

/// Later versions leave out a pull request's merge commit.
const VERSION: &str = "2022-11-28";
const ATTEMPTS: u32 = 4;
const RATE_LIMITED_ATTEMPTS: u32 = 8;
const LARGEST_REPLY: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    /// The token is wrong, expired or revoked.
    Unauthorized,
    /// It does not exist, or is not ours to see.
    Refused,
    /// The token lacks a permission.
    Forbidden,
    Unavailable,
    /// The wait was given up.
    Interrupted,
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct ApiError {
    pub trouble: Trouble,
    pub message: String,
}

pub(super) type Result<T> = std::result::Result<T, ApiError>;

impl Trouble {
    pub fn saying(self, message: impl Into<String>) -> ApiError {
        ApiError { trouble: self, message: message.into() }
    }
}

impl From<ApiError> for Refusal {
    fn from(ApiError { trouble, message }: ApiError) -> Self {
        let (code, hint) = match trouble {
            Trouble::Unauthorized => (
                "github_unauthorized",
                "The token or the App's key is wrong, expired or revoked. What was read is kept.",
            ),
            Trouble::Refused | Trouble::Forbidden => {
                ("github_refused", "Check the name, and that the token may see it.")
            }
            Trouble::Unavailable => {
                ("github_unavailable", "Try again later. What was read is kept.")
            }
            Trouble::Interrupted => {
                ("github_interrupted", "Try again later. What was read is kept.")
            }
        };
        Refusal::new(RefusalKind::Upstream, code, message).hint(hint)
    }
}

/// Checks the address of an API, and spells it without a final slash.
pub fn api_url(typed: &str) -> crate::Result<String> {
    let url = typed.trim().trim_end_matches('/');
    match url.strip_prefix("https://").or_else(|| url.strip_prefix("http://")) {
        Some(rest) if !rest.is_empty() && !rest.contains(['@', '?', '#', ' ']) => Ok(url.into()),
        _ => Err(SourceError::new("that cannot be the address of GitHub's API")
            .hint("Write it like https://github.example.org/api/v3, with no password.")),
    }
}

pub struct Api<'a> {
    pub(super) url: String,
    credentials: Credentials,
    pace: &'a dyn Pace,
    pub(super) agent: ureq::Agent,
    /// An App's token for each owner, with its expiry.
    tokens: RefCell<HashMap<String, (Secret, Time)>>,
    requests: Cell<u64>,
}

struct Reply {
    status: u16,
    headers: HeaderMap,
    body: Value,
}

impl Reply {
    fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    fn number(&self, name: &str) -> Option<i64> {
        self.header(name)?.trim().parse::<u32>().ok().map(i64::from)
    }

    fn next_page(&self) -> Option<String> {
        let link = self.header("link")?.split('<').find(|link| link.contains("rel=\"next\""))?;
        Some(link.split('>').next()?.to_owned())
    }

    /// How long it asks us to wait, if it is a rate limit and not a plain refusal.
    fn pause(&self, now: Time, attempt: u32) -> Option<i64> {
        let says_so = self.body["message"]
            .as_str()
            .is_some_and(|message| message.to_lowercase().contains("rate limit"));
        let reset = self
            .number("x-ratelimit-reset")
            .filter(|_| self.number("x-ratelimit-remaining") == Some(0));
        let pause = self
            .number("retry-after")
            .or(reset.map(|reset| reset - now.0 + 1))
            .or((says_so || self.status == 429).then_some(60 << attempt));
        pause.filter(|_| matches!(self.status, 403 | 429)).map(|seconds| seconds.clamp(1, 3700))
    }
}

#[derive(Clone, Copy)]
struct Call<'a> {
    method: &'a str,
    /// Whose installation it is for.
    owner: &'a str,
    etag: Option<&'a str>,
    body: Option<&'a Value>,
    /// In place of the credentials.
    bearer: Option<&'a Secret>,
}

impl<'a> Call<'a> {
    fn get(path: &'a str) -> Self {
        Self {
            method: "GET",
            owner: path
                .strip_prefix("/repos/")
                .or(path.strip_prefix("/orgs/"))
                .and_then(|rest| rest.split('/').next())
                .unwrap_or_default(),
            etag: None,
            body: None,
            bearer: None,
        }
    }
}

impl<'a> Api<'a> {
    /// `url` has been through [`api_url`].
    pub fn new(url: &str, credentials: Credentials, pace: &'a dyn Pace) -> Self {
        let config = crate::http::client(std::time::Duration::from_secs(60));
        Self {
            url: url.into(),
            credentials,
            pace,
            agent: config.build().new_agent(),
            tokens: RefCell::default(),
            requests: Cell::new(0),
        }
    }

    pub(super) fn acting_with(&self, token: Secret) -> Self {
        Self::new(&self.url, Credentials::Token(token), self.pace)
    }

    pub fn requests(&self) -> u64 {
        self.requests.get()
    }

    pub fn get(&self, path: &str) -> Result<Value> {
        Ok(self.call(Call::get(path), format!("{}{path}", self.url))?.body)
    }

    /// None if it does not exist, or is not ours to see.
    pub fn find(&self, path: &str) -> Result<Option<Value>> {
        optional(self.get(path))
    }

    pub fn send(&self, method: &str, path: &str, body: Option<&Value>) -> Result<Value> {
        Ok(self.call(Call { method, body, ..Call::get(path) }, format!("{}{path}", self.url))?.body)
    }

    /// Every item of a listing. None if it does not exist, or is not ours to see.
    pub fn list(&self, path: &str) -> Result<Option<Vec<Value>>> {
        let mut items = Vec::new();
        let listed = self.pages(path, None, |page| {
            items.extend(page);
            Ok::<_, ApiError>(true)
        });
        Ok(optional(listed)?.map(|_| items))
    }

    /// Gives each page to `visit` until that returns false, and returns the first page's ETag. If
    /// that is still `etag`, nothing is visited.
    pub fn pages<E: From<ApiError>>(
        &self,
        path: &str,
        etag: Option<&str>,
        visit: impl FnMut(Vec<Value>) -> std::result::Result<bool, E>,
    ) -> std::result::Result<Option<String>, E> {
        self.pages_as(Call { etag, ..Call::get(path) }, path, visit)
    }

    fn pages_as<E: From<ApiError>>(
        &self,
        call: Call,
        path: &str,
        mut visit: impl FnMut(Vec<Value>) -> std::result::Result<bool, E>,
    ) -> std::result::Result<Option<String>, E> {
        let joiner = if path.contains('?') { '&' } else { '?' };
        let mut reply = self.call(call, format!("{}{path}{joiner}per_page=100", self.url))?;
        let etag =
            reply.header("etag").or(call.etag.filter(|_| reply.status == 304)).map(str::to_owned);
        while reply.status != 304
            && let next = reply.next_page()
            && visit(items(reply.body))?
            && let Some(url) = next
        {
            reply = self.call(Call { etag: None, ..call }, url)?;
        }
        Ok(etag)
    }

    fn call(&self, call: Call, mut url: String) -> Result<Reply> {
        let mut failures = 0;
        let mut pauses = 0;
        loop {
            // A link or a redirect must not lead our token to another host.
            let path = url.strip_prefix(&self.url).filter(|path| path.starts_with('/'));
            let path = path.ok_or_else(|| {
                Trouble::Unavailable.saying("GitHub pointed to another address than its API's")
            })?;
            let token = call
                .bearer
                .map_or_else(|| self.token(call.owner), |bearer| Ok(Some(bearer.clone())))?;
            let what = format!("{} {}", call.method, path.split('?').next().unwrap_or(path));
            let problem = match self.exchange(call, &url, token.as_ref()) {
                Ok(reply)
                    if reply.status == 304
                        || (reply.status < 300
                            && (!reply.body.is_null() || reply.status == 204)) =>
                {
                    return Ok(reply);
                }
                Ok(reply)
                    if let Some(seconds) = reply
                        .pause(self.pace.now(), pauses)
                        .filter(|_| pauses < RATE_LIMITED_ATTEMPTS) =>
                {
                    pauses += 1;
                    self.wait(seconds, "GitHub's rate limit is reached")?;
                    continue;
                }
                Ok(ref reply)
                    if let Some(moved) = reply.header("location").filter(|_| {
                        matches!(reply.status, 301 | 302 | 307) && failures < ATTEMPTS
                    }) =>
                {
                    (url, failures) = (moved.to_owned(), failures + 1);
                    continue;
                }
                Ok(reply)
                    if reply.status == 401
                        && call.bearer.is_none()
                        && failures == 0
                        && self.tokens.borrow_mut().remove(call.owner).is_some() =>
                {
                    failures += 1;
                    continue;
                }
                Ok(reply) => self.problem(&what, &reply, token.as_ref()),
                Err(error) => Trouble::Unavailable
                    .saying(format!("cannot reach {} for {what}: {error}", self.url)),
            };
            failures += 1;
            // A write may have been done although its reply was lost.
            if problem.trouble != Trouble::Unavailable
                || failures >= ATTEMPTS
                || call.method == "POST"
            {
                return Err(problem);
            }
            self.wait(1 << (failures - 1), &problem.message)?;
        }
    }

    fn problem(&self, what: &str, reply: &Reply, token: Option<&Secret>) -> ApiError {
        let trouble = match reply.status {
            401 => Trouble::Unauthorized,
            _ if reply.pause(self.pace.now(), 0).is_some() => Trouble::Unavailable,
            403 => Trouble::Forbidden,
            400..500 => Trouble::Refused,
            _ => Trouble::Unavailable,
        };
        let said = reply.body["message"].as_str().unwrap_or("no reason given");
        let said = token.map_or(said.to_owned(), |token| said.replace(token.expose(), "[token]"));
        trouble.saying(format!("GitHub answered {} to {what}: {said:.200}", reply.status))
    }

    fn wait(&self, seconds: i64, why: &str) -> Result<()> {
        if self.pace.wait(Duration(seconds), why) {
            Ok(())
        } else {
            Err(Trouble::Interrupted.saying(why))
        }
    }

    fn exchange(
        &self,
        call: Call,
        url: &str,
        token: Option<&Secret>,
    ) -> std::result::Result<Reply, ureq::Error> {
        self.requests.set(self.requests.get() + 1);
        let headers = [
            ("accept", Some("application/vnd.github+json".to_owned())),
            ("x-github-api-version", Some(VERSION.to_owned())),
            ("authorization", token.map(|token| format!("Bearer {}", token.expose()))),
            ("if-none-match", call.etag.map(str::to_owned)),
            ("content-type", call.body.map(|_| "application/json".to_owned())),
        ];
        let present = headers.into_iter().filter_map(|(name, value)| Some((name, value?)));
        let request = present
            .fold(Request::builder().method(call.method).uri(url), |request, (name, value)| {
                request.header(name, value)
            });
        let (parts, mut body) = self
            .agent
            .run(request.body(call.body.map(Value::to_string).unwrap_or_default())?)?
            .into_parts();
        let bytes = body.with_config().limit(LARGEST_REPLY).read_to_vec()?;
        Ok(Reply {
            status: parts.status.as_u16(),
            headers: parts.headers,
            body: serde_json::from_slice(&bytes).unwrap_or_default(),
        })
    }

    fn token(&self, owner: &str) -> Result<Option<Secret>> {
        let app = match &self.credentials {
            Credentials::Anonymous => return Ok(None),
            Credentials::Token(token) => return Ok(Some(token.clone())),
            Credentials::App(app) => app,
        };
        let known = self
            .tokens
            .borrow()
            .get(owner)
            .filter(|(_, expires)| self.pace.now() + Duration(60) < *expires)
            .cloned();
        let (token, expires) = known.map_or_else(|| self.installation_token(app, owner), Ok)?;
        self.tokens.borrow_mut().insert(owner.into(), (token.clone(), expires));
        Ok(Some(token))
    }

    /// Of the App's installation on `owner`. Any other can read what is public.
    fn installation_token(&self, app: &App, owner: &str) -> Result<(Secret, Time)> {
        let assertion = app
            .assertion(self.pace.now())
            .ok_or_else(|| Trouble::Unauthorized.saying("the App's key cannot sign"))?;
        let call = Call { bearer: Some(&assertion), ..Call::get("") };
        let mut installations = Vec::new();
        self.pages_as(call, "/app/installations", |page| {
            installations.extend(page);
            Ok::<_, ApiError>(true)
        })?;
        let own = installations.iter().find(|installation| {
            installation["account"]["login"]
                .as_str()
                .is_some_and(|login| login.eq_ignore_ascii_case(owner))
        });
        let installation = own
            .or(installations.first())
            .ok_or_else(|| Trouble::Unauthorized.saying("the App is installed nowhere"))?;
        let reply = self
            .call(
                Call { method: "POST", ..call },
                format!("{}/app/installations/{}/access_tokens", self.url, installation["id"]),
            )?
            .body;
        let token = reply["token"]
            .as_str()
            .and_then(Secret::new)
            .zip(super::payloads::time(&reply["expires_at"]));
        token.ok_or_else(|| Trouble::Unavailable.saying("GitHub gave the App no token"))
    }
}

/// For what some tokens may never read, and can be done without.
pub fn unless_forbidden<T: Default>(result: Result<T>) -> Result<T> {
    result.or_else(
        |error| if error.trouble == Trouble::Forbidden { Ok(T::default()) } else { Err(error) },
    )
}

fn optional<T>(result: Result<T>) -> Result<Option<T>> {
    result
        .map(Some)
        .or_else(|error| if error.trouble == Trouble::Refused { Ok(None) } else { Err(error) })
}

/// A listing is an array, or an object with the array under one of these names.
fn items(mut body: Value) -> Vec<Value> {
    let named = ["items", "check_runs", "statuses"]
        .into_iter()
        .find_map(|name| body.get_mut(name).map(Value::take));
    if let Value::Array(items) = named.unwrap_or(body) { items } else { Vec::new() }
}
