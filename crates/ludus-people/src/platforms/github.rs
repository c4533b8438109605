//! What GitHub can do, and the refusals that are worded for it.

use super::features::{Features, Hosts, Medium};
use crate::{Refusal, RefusalKind};

pub(super) const FEATURES: Features = Features {
    hosts: Hosts::FirstUnnamed { public: "github.com" },
    private_mail_prefix: Some("users.noreply."),
    ..Features::plain("GitHub", Medium::Forge)
};

/// A host may get a new address only while nothing is synced with it. Otherwise the new one is probably another host.
pub fn check_address(stored: Option<&str>, given: &str, has_targets: bool) -> Result<(), Refusal> {
    match stored {
        Some(stored) if stored != given && has_targets => {
            let message = format!("this community syncs with {stored}, not {given}");
            let hint = "To add a further host, give `sync-github --another-host`. \
                        If the host has moved, `sync-github --forget` its targets first.";
            Err(Refusal::conflict("other_github_host", message).hint(hint))
        }
        _ => Ok(()),
    }
}

/// The host and the rest, in a target that is typed as an address. An owner's name has no dot, and a host has.
pub fn split_host(typed: &str) -> (Option<&str>, &str) {
    let typed = typed.trim();
    let (has_scheme, rest) =
        typed.split_once("://").map_or((false, typed), |(_, rest)| (true, rest));
    let is_like_scp = !has_scheme && rest.starts_with("git@");
    let (first, path) = rest.split_once(if is_like_scp { ':' } else { '/' }).unwrap_or((rest, ""));
    if !has_scheme && !first.contains('.') {
        return (None, typed);
    }
    let host = first.rsplit('@').next().unwrap_or(first);
    (host.split(':').next(), path)
}

/// A target's address must be on the GitHub that is asked, or another project of the same name would be synced.
/// `api` is that GitHub's address, if it is not github.com.
pub fn check_host(typed: &str, api: Option<&str>) -> Result<(), Refusal> {
    let site = |host: &str| {
        host.to_lowercase().trim_start_matches("api.").trim_start_matches("www.").to_owned()
    };
    let Some(named) = split_host(typed).0.map(site) else { return Ok(()) };
    let asked = api.and_then(|api| split_host(api).0).map_or_else(|| "github.com".into(), site);
    // An address on this machine is a proxy, which stands for github.com.
    let is_proxied = named == "github.com" && (asked == "localhost" || asked.starts_with("127."));
    if named == asked || is_proxied {
        return Ok(());
    }
    Err(Refusal::invalid("other_host", format!("that address is on {named}, and this syncs with GitHub at {asked}"))
        .hint("`ludus import URL` reads any git repository. For GitHub Enterprise, give its API with --github-url."))
}

pub fn bad_target() -> Refusal {
    Refusal::invalid("bad_target", "that is not a name on GitHub")
        .hint("Give OWNER/REPO, an organisation, or --user LOGIN.")
}

pub fn no_sign_in() -> Refusal {
    Refusal::conflict("no_github_sign_in", "this server is not set up for signing in with GitHub")
        .hint("Use an invitation link, or `ludus login --github=LOGIN` with a key that you have published there.")
}

/// A community that neither offers the sign-in nor syncs does not ask GitHub on a stranger's behalf.
pub fn may_ask_for_keys(offers_sign_in: bool, has_targets: bool) -> Result<(), Refusal> {
    if offers_sign_in || has_targets {
        return Ok(());
    }
    Err(Refusal::conflict("no_github_sign_in", "this community does not use GitHub")
        .hint("Ask its operator for an invitation."))
}

pub fn key_not_published(login: &str) -> Refusal {
    Refusal::new(
        RefusalKind::Unauthenticated,
        "key_not_published",
        format!("{login} does not publish this key on GitHub"),
    )
    .hint("Give one that you have added there, with --key or --agent.")
}

/// What to tell someone whose sign-in GitHub answered with the error `code`.
pub fn sign_in_failed(code: &str) -> Refusal {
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

pub fn bad_webhook_signature() -> Refusal {
    let message = "X-Hub-Signature-256 does not fit this body and the webhook's secret";
    Refusal::new(RefusalKind::Unauthenticated, "bad_signature", message)
}
