//! Learning who someone is on GitHub. Their token is used for that alone, and then dropped.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::api::Result;
use super::pulls::Profile;
use super::{Api, Secret, Trouble};

/// Verified addresses tell which commits are theirs.
const SCOPE: &str = "user:email";

#[derive(Clone)]
pub struct Client {
    pub id: String,
    /// Needed on the site, and not for the device flow.
    pub secret: Option<Secret>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Proven {
    pub profile: Profile,
    pub addresses: Vec<String>,
}

pub enum Grant<'a> {
    Code { code: &'a str, redirect: &'a str },
    Device(&'a str),
}

/// The site that belongs to an API's address.
pub fn site_url(api: &str) -> String {
    api.strip_suffix("/api/v3").map_or_else(|| api.replacen("://api.", "://", 1), str::to_owned)
}

impl Client {
    pub fn authorize_url(&self, api: &str, redirect: &str, state: &str) -> String {
        let pairs = [
            ("client_id", self.id.as_str()),
            ("redirect_uri", redirect),
            ("scope", SCOPE),
            ("state", state),
        ];
        format!(
            "{}/login/oauth/authorize?{}",
            site_url(api),
            form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
        )
    }

    /// GitHub's reply, with `device_code`, `user_code`, `verification_uri` and `interval`, or `error`.
    pub fn start_device_flow(&self, api: &Api) -> Result<Value> {
        post(api, "/login/device/code", &json!({ "client_id": self.id, "scope": SCOPE }))
    }

    /// The inner error is GitHub's code, such as `authorization_pending`.
    pub fn redeem(&self, api: &Api, grant: &Grant) -> Result<std::result::Result<Proven, String>> {
        let request = match grant {
            Grant::Code { code, redirect } => {
                json!({
                    "client_id": self.id,
                    "client_secret": self.secret.as_ref().map(Secret::expose),
                    "code": code,
                    "redirect_uri": redirect,
                })
            }
            Grant::Device(code) => {
                json!({ "client_id": self.id, "device_code": code, "grant_type": "urn:ietf:params:oauth:grant-type:device_code" })
            }
        };
        let reply = post(api, "/login/oauth/access_token", &request)?;
        let Some(token) = reply["access_token"].as_str().and_then(Secret::new) else {
            return Ok(Err(reply["error"].as_str().unwrap_or("no_token").into()));
        };
        let api = api.acting_with(token);
        let profile = api
            .profile_of(&api.get("/user")?)?
            .ok_or_else(|| Trouble::Unavailable.saying("GitHub did not say who you are"))?;
        let emails = super::unless_forbidden(api.list("/user/emails"))?.unwrap_or_default();
        let verified = emails
            .iter()
            .filter(|email| email["verified"] == true)
            .filter_map(|email| email["email"].as_str());
        Ok(Ok(Proven { profile, addresses: verified.map(str::to_owned).collect() }))
    }
}

/// These answer errors with status 200.
fn post(api: &Api, path: &str, fields: &Value) -> Result<Value> {
    let fields = fields
        .as_object()
        .into_iter()
        .flatten()
        .filter_map(|(name, value)| Some((name, value.as_str()?)));
    let request = api.agent.post(site_url(&api.url) + path).header("accept", "application/json");
    let reply = request.send_form(fields).and_then(|mut reply| reply.body_mut().read_to_vec());
    let reply = reply.map_err(|error| {
        Trouble::Unavailable.saying(format!("cannot reach GitHub to sign in: {error}"))
    })?;
    serde_json::from_slice(&reply)
        .map_err(|_| Trouble::Unavailable.saying("GitHub's answer to the sign-in cannot be read"))
}
