//! Webhooks: verified and stored before they are answered, and dealt with afterwards.

use ludus_kernel::{Actor, Context, Error, Kernel, Result};
use ludus_rules::forge::Repository;
use ludus_rules::{Refusal, RefusalKind, Time};
use ludus_sources::github::payloads::Unused;
use ludus_sources::github::{Credentials, payloads, webhook};
use ludus_store::Blob;
use ludus_store::forge::StoredTopic;
use ludus_store::jobs::JobKind;
use serde_json::Value;

use super::intake;

/// GitHub delivers again for three days. One that comes later still is merged like any sighting.
const REMEMBERED: ludus_rules::Duration = ludus_rules::Duration::days(30);

pub fn takes_webhooks(kernel: &Kernel) -> bool {
    super::settings(kernel).webhook_secret.is_some()
}

/// Returns whether it is new. When this returns, the delivery is on disk.
pub fn receive_webhook(
    kernel: &Kernel,
    guid: Option<&str>,
    signature: Option<&str>,
    body: &[u8],
) -> Result<bool> {
    let is_signed = super::settings(kernel)
        .webhook_secret
        .as_ref()
        .zip(signature)
        .is_some_and(|(secret, signature)| webhook::is_signed(secret, body, signature));
    if !is_signed {
        return Err(Refusal::new(
            RefusalKind::Unauthenticated,
            "bad_signature",
            "X-Hub-Signature-256 does not fit this body and the webhook's secret",
        )
        .into());
    }
    kernel.refuse_demo()?;
    // The id is not signed, so by itself it must not make another body a duplicate.
    let guid = ludus_ledger::sha256([guid.unwrap_or_default().as_bytes(), body].concat());
    let body = Blob(zstd::bulk::compress(body, 1).map_err(Error::internal)?);
    kernel.write(Actor::System, |cx| {
        let id = cx.tx.add_delivery(&guid, cx.now, &body)?;
        cx.tx.forget_deliveries(cx.now - REMEMBERED)?;
        Ok(id.map(|id| cx.tx.schedule(JobKind::ProcessDelivery, id, cx.now)).transpose()?.is_some())
    })
}

pub fn process_delivery(cx: &Context, id: i64) -> Result<()> {
    if let Some((received, body)) = cx.tx.delivery(id)? {
        let payload = webhook::payload(&zstd::decode_all(&body.0[..]).map_err(Error::internal)?);
        cx.tx.finish_delivery(
            id,
            payload.map_or(Ok("unreadable"), |payload| take_in(cx, &payload, received))?,
        )?;
    }
    Ok(cx.tx.finish_job(JobKind::ProcessDelivery, id)?)
}

/// Returns the outcome's name.
fn take_in(cx: &Context, payload: &Value, received: Time) -> Result<&'static str> {
    if let Some(commit) = webhook::checked_commit(payload) {
        for pull in cx
            .tx
            .merged_pulls_at(&commit)?
            .into_iter()
            .filter(|pull| pull.green_checks_json.is_empty())
        {
            cx.tx.schedule(JobKind::FetchPull, pull.id, cx.now)?;
            cx.tx.save_topic(&StoredTopic { due: true, ..pull })?;
        }
    }
    let sighting = match payloads::read(payload, Some(received)) {
        Ok(sighting) if is_ours(cx, payload, &sighting.repository)? => sighting,
        Ok(_) => return Ok("other_repository"),
        Err(Unused::Skipped(reason)) => return Ok(reason),
        Err(Unused::NotGithub) => return Ok("unreadable"),
    };
    let is_news = intake::observe_all(cx, std::slice::from_ref(&sighting))? > 0;
    let topic =
        cx.tx.topic_numbered(intake::community(cx, &sighting.repository)?.id, sighting.number)?;
    topic
        .filter(|topic| topic.due && is_news)
        .map(|topic| cx.tx.schedule(JobKind::FetchPull, topic.id, cx.now))
        .transpose()?;
    Ok(if is_news { "added" } else { "duplicate" })
}

/// Anyone can install a public App, and GitHub would sign their deliveries too.
fn is_ours(cx: &Context, payload: &Value, repository: &Repository) -> Result<bool> {
    if !matches!(super::settings(cx.kernel).credentials, Credentials::App(_))
        || payload.get("installation").is_none()
    {
        return Ok(true);
    }
    let name = repository.name.to_lowercase();
    let owner = name.split('/').next().filter(|_| payload["repository"]["private"] != true);
    let is_synced = |target: &super::Target| {
        target.name == name
            || (target.kind == super::TargetKind::Owner && Some(target.name.as_str()) == owner)
    };
    Ok(cx.tx.targets()?.iter().any(is_synced))
}
