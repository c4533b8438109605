//! Webhooks: verified and stored before they are answered, and dealt with afterwards.

use ludus_kernel::{Actor, Context, Kernel, Result};
use ludus_rules::Time;
use ludus_rules::forge::Repository;
use ludus_rules::platforms::Platform;
use ludus_rules::platforms::github::bad_webhook_signature;
use ludus_sources::github::payloads::Unused;
use ludus_sources::github::{Credentials, payloads, webhook};
use ludus_store::syncing::{Target, TargetKind};
use serde_json::Value;

use super::connection::{platform, settings};
use crate::forge::deliveries;

pub fn takes_webhooks(kernel: &Kernel) -> bool {
    settings(kernel).webhook_secret.is_some()
}

/// Returns whether it is new. When this returns, the delivery is on disk.
pub fn receive_webhook(
    kernel: &Kernel,
    guid: Option<&str>,
    signature: Option<&str>,
    body: &[u8],
) -> Result<bool> {
    let is_signed = settings(kernel)
        .webhook_secret
        .as_ref()
        .zip(signature)
        .is_some_and(|(secret, signature)| webhook::is_signed(secret, body, signature));
    if !is_signed {
        return Err(bad_webhook_signature().into());
    }
    kernel.refuse_demo()?;
    kernel.write(Actor::System, |cx| {
        deliveries::store(cx, &platform(cx)?, guid.unwrap_or_default(), body)
    })
}

/// Returns the name of the outcome.
pub(crate) fn take_in_delivery(
    cx: &Context,
    platform: &Platform,
    body: &[u8],
    received: Time,
) -> Result<&'static str> {
    let Some(payload) = webhook::payload(body) else { return Ok("unreadable") };
    if let Some(commit) = webhook::checked_commit(&payload) {
        deliveries::follow_check(cx, &commit)?;
    }
    match payloads::read(&payload, Some(received)) {
        Ok(sighting) if is_ours(cx, platform, &payload, &sighting.repository)? => {
            deliveries::follow_sighting(cx, platform, &sighting)
        }
        Ok(_) => Ok("other_repository"),
        Err(Unused::Skipped(reason)) => Ok(reason),
        Err(Unused::NotGithub) => Ok("unreadable"),
    }
}

/// Anyone can install a public App, and GitHub would sign their deliveries too.
fn is_ours(
    cx: &Context,
    platform: &Platform,
    payload: &Value,
    repository: &Repository,
) -> Result<bool> {
    if !matches!(settings(cx.kernel).credentials, Credentials::App(_))
        || payload.get("installation").is_none()
    {
        return Ok(true);
    }
    let name = repository.name.to_lowercase();
    let owner = name.split('/').next().filter(|_| payload["repository"]["private"] != true);
    let is_synced = |target: &Target| {
        target.name == name
            || (target.kind == TargetKind::Owner && Some(target.name.as_str()) == owner)
    };
    Ok(cx.tx.targets(platform)?.iter().any(is_synced))
}
