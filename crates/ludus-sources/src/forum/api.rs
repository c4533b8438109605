//! Reddit's API, as an application with the operator's own credentials.

use base64::prelude::*;
use ludus_rules::{Duration, Time};
use serde_json::Value;
use ureq::http::{Request, Response};

use super::{Outcome, Row, reddit};
use crate::connecting::{Pace, Secret};
use crate::{Result, SourceError};

const ATTEMPTS: u32 = 4;
const LARGEST_REPLY: u64 = 32 << 20;
/// Reddit allows 100 requests a minute, and asks that they be spread out.
const BETWEEN_REQUESTS: Duration = Duration(1);

#[derive(Clone)]
pub struct Application {
    pub id: String,
    pub secret: Secret,
    /// Reddit wants a contact in every request.
    pub owner: String,
    /// In place of both of Reddit's hosts.
    pub url: Option<String>,
}

pub struct Client {
    application: Application,
    agent: ureq::Agent,
    token: Option<(Secret, Time)>,
    not_before: Time,
}

pub struct Listing {
    pub rows: Vec<Outcome>,
    /// Names the next page.
    pub after: Option<String>,
}

impl Client {
    pub fn new(application: Application) -> Self {
        let agent =
            format!("server:ludus:{} (by /u/{})", env!("CARGO_PKG_VERSION"), application.owner);
        let config = crate::http::client(std::time::Duration::from_secs(60)).user_agent(agent);
        Self { application, agent: config.build().new_agent(), token: None, not_before: Time(0) }
    }

    /// One page of `new` or `comments`, the newest first.
    pub fn listing(
        &mut self,
        pace: &dyn Pace,
        subreddit: &str,
        listing: &str,
        after: Option<&str>,
    ) -> Result<Listing> {
        let query = form_urlencoded::Serializer::new(String::new())
            .append_pair("limit", "100")
            .extend_pairs(after.map(|after| ("after", after)))
            .finish();
        let page = self.get(pace, &format!("/r/{subreddit}/{listing}?{query}"))?;
        let mut rows = Vec::new();
        reddit::nested(&page, &mut |outcome| rows.push(outcome.and_then(Row::checked)));
        Ok(Listing { rows, after: page["data"]["after"].as_str().map(str::to_owned) })
    }

    fn get(&mut self, pace: &dyn Pace, path: &str) -> Result<Value> {
        let mut problem = String::new();
        for attempt in 0..ATTEMPTS {
            let token = self.token(pace)?;
            let request = Request::get(format!(
                "{}{path}",
                self.application.url.as_deref().unwrap_or("https://oauth.reddit.com")
            ));
            let reply = self.send(
                pace,
                request.header("authorization", format!("Bearer {}", token.expose())),
                "",
            )?;
            problem = match reply.as_ref().map(|reply| (reply.status().as_u16(), reply.body())) {
                Ok((200, page)) if page["kind"] == "Listing" => return Ok(page.clone()),
                Ok((status @ (300..400 | 403 | 404), _)) => {
                    return Err(SourceError::new(format!(
                        "Reddit answered {status} to {path}: the subreddit is private, banned or misspelt"
                    )));
                }
                Ok((status, _)) => format!("Reddit answered {status} to {path}"),
                Err(error) => format!("cannot reach Reddit: {error}"),
            };
            self.token.take_if(|_| reply.is_ok_and(|reply| reply.status() == 401));
            self.not_before = self.not_before.max(pace.now() + Duration(1 << attempt));
        }
        Err(SourceError::new(problem))
    }

    fn token(&mut self, pace: &dyn Pace) -> Result<Secret> {
        if let Some((token, _)) = self
            .token
            .as_ref()
            .filter(|(_, expires)| pace.now().max(self.not_before) + Duration(60) < *expires)
        {
            return Ok(token.clone());
        }
        let Application { id, secret, url, .. } = &self.application;
        let request = Request::post(format!(
            "{}/api/v1/access_token",
            url.as_deref().unwrap_or("https://www.reddit.com")
        ))
        .header(
            "authorization",
            format!("Basic {}", BASE64_STANDARD.encode(format!("{id}:{}", secret.expose()))),
        )
        .header("content-type", "application/x-www-form-urlencoded");
        let reply = self
            .send(pace, request, "grant_type=client_credentials")?
            .map_err(|error| SourceError::new(format!("cannot reach Reddit: {error}")))?;
        let refused = || {
            SourceError::new(format!(
                "Reddit gave no token, and answered {}; check the client's id and secret",
                reply.status().as_u16()
            ))
        };
        let token =
            reply.body()["access_token"].as_str().and_then(Secret::new).ok_or_else(refused)?;
        self.token = Some((
            token.clone(),
            pace.now()
                + Duration(reply.body()["expires_in"].as_i64().unwrap_or(3600).clamp(0, 86_400)),
        ));
        Ok(token)
    }

    /// Waits for its turn first. The outer error means that the wait was given up.
    fn send(
        &mut self,
        pace: &dyn Pace,
        request: ureq::http::request::Builder,
        body: &str,
    ) -> Result<std::result::Result<Response<Value>, ureq::Error>> {
        let wait = Duration(self.not_before.0 - pace.now().0);
        if wait.0 > 0
            && !pace
                .wait(wait, if wait > BETWEEN_REQUESTS { "Reddit asks for patience" } else { "" })
        {
            return Err(SourceError::new("the wait for Reddit was given up"));
        }
        let exchange = || {
            let (parts, mut body) = self.agent.run(request.body(body)?)?.into_parts();
            let bytes = body.with_config().limit(LARGEST_REPLY).read_to_vec()?;
            Ok(Response::from_parts(parts, serde_json::from_slice(&bytes).unwrap_or_default()))
        };
        let reply = exchange();
        self.not_before = pace.now() + reply.as_ref().map_or(BETWEEN_REQUESTS, pause);
        Ok(reply)
    }
}

/// What is left of the allowance is spread over what is left of its period.
fn pause(reply: &Response<Value>) -> Duration {
    let number = |name| reply.headers().get(name)?.to_str().ok()?.trim().parse::<f64>().ok();
    let seconds =
        match (number("retry-after"), number("x-ratelimit-remaining"), number("x-ratelimit-reset"))
        {
            (Some(seconds), ..) => seconds + 1.0,
            (_, Some(remaining @ 1.0..), Some(reset)) if reply.status() != 429 => reset / remaining,
            (_, _, Some(reset)) => reset + 1.0,
            _ if reply.status() == 429 => 60.0,
            _ => 0.0,
        };
    Duration((seconds.ceil() as i64).clamp(BETWEEN_REQUESTS.0, 3600))
}
