//! Signing in with GitHub, which claims the account's history. Only this server ever asks GitHub
//! who someone is: a token from a client could have been given to anyone.

use ludus_kernel::access::{Key, NewToken};
use ludus_kernel::{
    Actor, Context, Kernel, Operation, Record, Result, Spec, access, grants, people,
};
use ludus_ledger::signing::PublicKey;
use ludus_rules::ids::UserId;
use ludus_rules::people::{Handle, PersonKind, Provider, member_name};
use ludus_rules::{Refusal, RefusalKind};
use ludus_sources::github::oauth::{Client, Grant, Proven};
use ludus_sources::github::payloads;
use ludus_store::people::Identity;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Impatient, accounts, sync};

fn oauth(kernel: &Kernel) -> Result<&Client> {
    let hint = "Use an invitation link, or `ludus login --github=LOGIN` with a key that you have published there.";
    Ok(super::settings(kernel).oauth.as_ref().ok_or_else(|| {
        Refusal::conflict(
            "no_github_sign_in",
            "this server is not set up for signing in with GitHub",
        )
        .hint(hint)
    })?)
}

fn callback(kernel: &Kernel) -> Result<String> {
    kernel.read(Actor::System, |cx| Ok(format!("{}/auth/github/callback", cx.instance.public_url)))
}

/// Where to send a browser, and the secret state that it must come back with.
pub fn begin_github_sign_in(kernel: &Kernel) -> Result<(String, String)> {
    let state = kernel.environment.entropy.hex(16);
    Ok((
        oauth(kernel)?.authorize_url(&super::github_url(kernel)?, &callback(kernel)?, &state),
        state,
    ))
}

fn redeem(kernel: &Kernel, grant: &Grant) -> Result<Value> {
    let pace = Impatient(kernel.environment.clock.clone());
    Ok(json!(
        oauth(kernel)?
            .redeem(&super::github_api(kernel, &pace)?, grant)?
            .map_err(|code| refusal(&code))?
    ))
}

fn refusal(code: &str) -> Refusal {
    let (code, message) = match code {
        "authorization_pending" => ("authorization_pending", "the code has not been entered yet"),
        "slow_down" => ("slow_down", "GitHub asks for 5 more seconds between tries"),
        "expired_token" | "bad_verification_code" => {
            ("expired_code", "the code has expired, or was used")
        }
        "access_denied" => ("access_denied", "the sign-in was cancelled on GitHub"),
        "device_flow_disabled" => (
            "device_flow_disabled",
            "the operator has not enabled the device flow for this App on GitHub",
        ),
        _ => (
            "github_sign_in_failed",
            "GitHub refused the sign-in; the operator should check the App's client id, secret and callback URL",
        ),
    };
    Refusal::new(RefusalKind::Unauthenticated, code, message)
}

/// Makes the account the acting member's, or else finds or admits its holder.
fn claim(cx: &Context, proven: &Proven, name: Option<&str>) -> Result<UserId> {
    let account = accounts::learn(cx, &proven.profile)?;
    let holder = cx.tx.user(account.user_id)?;
    let member = cx.actor.member().unwrap_or(holder.id);
    let is_someones = holder.handle.starts_with("member:") && account.verified_ts.is_none();
    // It may have come to them through an address, which proves nothing about who holds this account.
    if (cx.actor.member().is_none() && is_someones) || holder.kind == PersonKind::Bot {
        let hint =
            "Sign in with a link from the operator, and connect GitHub on your account page.";
        return Err(Refusal::forbidden(
            "not_connected",
            "this account's history is a member's who has not connected it, or a bot's",
        )
        .hint(hint)
        .into());
    }
    let cx = &cx.acting_as(Actor::Member(member));
    if member != holder.id {
        people::link(cx, &account, member, "you signed in with it")?;
    } else if holder.joined_ts.is_none() {
        let login = member_name(&account.name).ok().filter(|login| {
            cx.tx
                .identity_by_handle(&Handle::new(Provider::Member, login))
                .is_ok_and(|taken| taken.is_none())
        });
        access::admit(
            cx,
            holder,
            Some(name.unwrap_or(
                &login.unwrap_or_else(|| format!("{:.26}-{}", account.name, account.stable_id)),
            )),
        )?;
    }
    let account = cx.tx.identity(account.id)?;
    if account.verified_ts.is_none() {
        cx.tx.save_identity(&Identity { verified_ts: Some(cx.now), ..account.clone() })?;
        cx.record(Record::new("account_verified").hide("account", account.handle().to_string()))?;
    }
    proven.addresses.iter().try_for_each(|address| {
        accounts::adopt_address(
            cx,
            member,
            address,
            "GitHub has verified that the address is yours",
        )
    })?;
    grants::refresh_trust(cx, member)?;
    Ok(member)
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
        access::issue_session(cx, Some(claim(cx, &cx.consulted()?, None)?))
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
        let reply = oauth(kernel)?.start_device_flow(&super::github_api(
            kernel,
            &Impatient(kernel.environment.clock.clone()),
        )?)?;
        reply["error"].as_str().map(refusal).map_or(Ok(reply), |refusal| Err(refusal.into()))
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
    /// Its SSH signature, in the namespace `ludus-key`, over two lines: the community's origin, and `github:` with the code or the login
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
        let login = match (&self.device_code, &self.login) {
            (Some(code), None) => {
                return redeem(kernel, &Grant::Device(code));
            }
            (None, Some(login)) if payloads::is_name(login) => login,
            _ => {
                return Err(Refusal::invalid(
                    "bad_field",
                    "give either a device code or a GitHub login",
                )
                .into());
            }
        };
        if super::settings(kernel).oauth.is_none() && sync::github_targets(kernel)?.is_empty() {
            return Err(Refusal::conflict(
                "no_github_sign_in",
                "this community does not use GitHub",
            )
            .hint("Ask its operator for an invitation.")
            .into());
        }
        let pace = Impatient(kernel.environment.clock.clone());
        let key = PublicKey::parse(&self.public_key).ok().map(|key| key.fingerprint());
        let api = super::github_api(kernel, &pace)?;
        let is_published = api.published_keys(login)?.iter().any(|published| {
            key.is_some() && PublicKey::parse(published).ok().map(|key| key.fingerprint()) == key
        });
        let profile = is_published
            .then(|| api.profile_of(&api.get(&format!("/users/{login}"))?))
            .transpose()?
            .flatten();
        let unknown = || {
            Refusal::new(
                RefusalKind::Unauthenticated,
                "key_not_published",
                format!("{login} does not publish this key on GitHub"),
            )
            .hint("Give one that you have added there, with --key or --agent.")
        };
        Ok(json!(Proven { profile: profile.ok_or_else(unknown)?, addresses: Vec::new() }))
    }

    fn run(&self, cx: &Context) -> Result<Key> {
        let proven: Proven = cx.consulted()?;
        // Only offering the sign-in opens a community to all of GitHub.
        let is_open = super::settings(cx.kernel).oauth.is_some() || cx.actor.member().is_some();
        if !is_open
            && cx.tx.identity_by_handle(&accounts::numbered(proven.profile.account.id))?.is_none()
        {
            return Err(Refusal::forbidden(
                "unknown_account",
                "this community has seen nothing of your account",
            )
            .hint("Ask its operator for an invitation.")
            .into());
        }
        let member = claim(cx, &proven, self.name.as_deref())?;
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
