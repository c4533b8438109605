//! Signing in with GitHub, which claims the account's history. Only this server ever asks GitHub
//! who someone is: a token from a client could have been given to anyone.

use ludus_kernel::access::{Key, NewToken};
use ludus_kernel::{Actor, Context, Kernel, Operation, Result, Spec, access};
use ludus_ledger::signing::PublicKey;
use ludus_rules::Refusal;
use ludus_rules::platforms::github::{
    key_not_published, may_ask_for_keys, no_sign_in, sign_in_failed,
};
use ludus_rules::platforms::sign_in::may_register_key;
use ludus_sources::github::oauth::{Client, Grant, Proven};
use ludus_sources::github::payloads;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::connection::{Impatient, github_api, github_url, platform, settings};
use super::sync;
use crate::forge::numbered;
use crate::forge::sign_in::claim;

fn oauth(kernel: &Kernel) -> Result<&Client> {
    Ok(settings(kernel).oauth.as_ref().ok_or_else(no_sign_in)?)
}

fn callback(kernel: &Kernel) -> Result<String> {
    kernel.read(Actor::System, |cx| Ok(format!("{}/auth/github/callback", cx.instance.public_url)))
}

/// Where to send a browser, and the secret state that it must come back with.
pub fn begin_github_sign_in(kernel: &Kernel) -> Result<(String, String)> {
    let state = kernel.environment.entropy.hex(16);
    Ok((oauth(kernel)?.authorize_url(&github_url(kernel)?, &callback(kernel)?, &state), state))
}

/// Asks GitHub whose code this is. The answer is a [`Proven`].
fn redeem(kernel: &Kernel, grant: &Grant) -> Result<Value> {
    let pace = Impatient(kernel.environment.clock.clone());
    let answer = oauth(kernel)?.redeem(&github_api(kernel, &pace)?, grant)?;
    Ok(json!(answer.map_err(|code| sign_in_failed(&code))?))
}

/// Asks GitHub whether `login` publishes this key. The answer is a [`Proven`].
fn prove_by_published_key(kernel: &Kernel, login: &str, public_key: &str) -> Result<Value> {
    may_ask_for_keys(settings(kernel).oauth.is_some(), !sync::github_targets(kernel)?.is_empty())?;
    let pace = Impatient(kernel.environment.clock.clone());
    let api = github_api(kernel, &pace)?;
    let fingerprint = |key: &str| PublicKey::parse(key).ok().map(|key| key.fingerprint());
    let published: Vec<_> =
        api.published_keys(login)?.iter().filter_map(|key| fingerprint(key)).collect();
    if !fingerprint(public_key).is_some_and(|own| published.contains(&own)) {
        return Err(key_not_published(login).into());
    }
    let profile = api.profile_of(&api.get(&format!("/users/{login}"))?)?;
    Ok(json!(Proven {
        profile: profile.ok_or_else(|| key_not_published(login))?,
        addresses: Vec::new()
    }))
}

/// Finish signing in with GitHub in a browser, and get a session. A member connects the account by this
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct GithubSignIn {
    /// What GitHub sent the browser back with
    pub code: String,
}

impl Operation for GithubSignIn {
    type Output = NewToken;
    const SPEC: Spec = Spec::command("github_sign_in", "/github/sign-in").secret();

    fn consult(&self, kernel: &Kernel) -> Result<Value> {
        redeem(kernel, &Grant::Code { code: &self.code, redirect: &callback(kernel)? })
    }

    fn run(&self, cx: &Context) -> Result<NewToken> {
        let proven: Proven = cx.consulted()?;
        let member = claim(cx, &platform(cx)?, &proven.profile, &proven.addresses, None)?;
        access::issue_session(cx, Some(member))
    }
}

/// Begin signing in with GitHub by its device flow
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct StartDeviceFlow {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct DeviceCode {
    /// Keep it secret, and send it to `/github/login` until that succeeds.
    pub device_code: String,
    /// To enter at `verification_uri`.
    pub user_code: String,
    pub verification_uri: String,
    /// Seconds between tries.
    pub interval: u32,
}

impl Operation for StartDeviceFlow {
    type Output = DeviceCode;
    const SPEC: Spec = Spec::command("start_device_flow", "/github/device").secret();

    fn consult(&self, kernel: &Kernel) -> Result<Value> {
        let pace = Impatient(kernel.environment.clock.clone());
        let reply = oauth(kernel)?.start_device_flow(&github_api(kernel, &pace)?)?;
        match reply["error"].as_str() {
            Some(code) => Err(sign_in_failed(code).into()),
            None => Ok(reply),
        }
    }

    fn run(&self, cx: &Context) -> Result<DeviceCode> {
        cx.consulted()
    }
}

/// Register a key as the holder of a GitHub account: by the device flow, or because the account publishes it
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct GithubLogin {
    pub device_code: Option<String>,
    /// In place of `device_code`: the account that publishes the key
    pub login: Option<String>,
    /// Your public name [default: your login]
    pub name: Option<String>,
    /// The contents of a `.pub` file
    pub public_key: String,
    /// Its SSH signature, in the namespace `ludus-key`, over two lines: the community's origin,
    /// and `github:` with the code or the login
    pub proof: String,
}

impl GithubLogin {
    /// What the proof is made over.
    pub fn holder(code_or_login: &str) -> String {
        format!("github:{code_or_login}")
    }
}

impl Operation for GithubLogin {
    type Output = Key;
    const SPEC: Spec = Spec::command("github_login", "/github/login");

    fn consult(&self, kernel: &Kernel) -> Result<Value> {
        match (&self.device_code, &self.login) {
            (Some(code), None) => redeem(kernel, &Grant::Device(code)),
            (None, Some(login)) if payloads::is_name(login) => {
                prove_by_published_key(kernel, login, &self.public_key)
            }
            _ => {
                Err(Refusal::invalid("bad_field", "give either a device code or a GitHub login")
                    .into())
            }
        }
    }

    fn run(&self, cx: &Context) -> Result<Key> {
        let proven: Proven = cx.consulted()?;
        let platform = platform(cx)?;
        let offers_sign_in = settings(cx.kernel).oauth.is_some();
        let account = cx.tx.identity_by_handle(&numbered(&platform, proven.profile.account.id))?;
        may_register_key(offers_sign_in, cx.actor.member().is_some(), account.is_some())?;

        let member =
            claim(cx, &platform, &proven.profile, &proven.addresses, self.name.as_deref())?;
        let holder = Self::holder(
            self.device_code.as_ref().or(self.login.as_ref()).map_or("", String::as_str),
        );
        access::register(
            &cx.acting_as(Actor::Member(member)),
            &self.public_key,
            &self.proof,
            &holder,
        )
    }
}
