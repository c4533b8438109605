//! Webhooks whose signature has been checked. Each is stored before it is answered, and dealt with by a job.

use ludus_kernel::{Context, Error, Result};
use ludus_rules::Duration;
use ludus_rules::forge::Sighting;
use ludus_rules::platforms::Platform;
use ludus_store::Blob;
use ludus_store::forge::StoredTopic;
use ludus_store::jobs::JobKind;

use super::intake;

/// A forge delivers again for a few days. A delivery that comes later still is merged like any sighting.
const REMEMBERED: Duration = Duration::days(30);

/// Returns whether it is new. `guid` is the forge's id for the delivery.
pub(crate) fn store(cx: &Context, platform: &Platform, guid: &str, body: &[u8]) -> Result<bool> {
    // The id is not signed, so by itself it must not make another body a duplicate.
    let key = ludus_ledger::sha256([platform.qualify(guid).as_bytes(), body].concat());
    let body = Blob(zstd::bulk::compress(body, 1).map_err(Error::internal)?);
    let id = cx.tx.add_delivery(platform, &key, cx.now, &body)?;
    cx.tx.forget_deliveries(cx.now - REMEMBERED)?;
    if let Some(id) = id {
        cx.tx.schedule(JobKind::ProcessDelivery, id, cx.now)?;
    }
    Ok(id.is_some())
}

/// A check of `commit` has ended, so the merged pull requests that wait for their checks are fetched again.
pub(crate) fn follow_check(cx: &Context, commit: &str) -> Result<()> {
    for pull in cx.tx.merged_pulls_at(commit)? {
        if pull.green_checks_json.is_empty() {
            cx.tx.schedule(JobKind::FetchPull, pull.id, cx.now)?;
            cx.tx.save_topic(&StoredTopic { due: true, ..pull })?;
        }
    }
    Ok(())
}

/// Takes in what a delivery told, and has the rest of its pull request fetched. Returns the name of the outcome.
pub(crate) fn follow_sighting(
    cx: &Context,
    platform: &Platform,
    sighting: &Sighting,
) -> Result<&'static str> {
    if intake::observe_all(cx, platform, std::slice::from_ref(sighting))? == 0 {
        return Ok("duplicate");
    }
    let community = intake::community(cx, platform, &sighting.repository)?;
    if let Some(topic) = cx.tx.topic_numbered(community.id, sighting.number)?
        && topic.due
    {
        cx.tx.schedule(JobKind::FetchPull, topic.id, cx.now)?;
    }
    Ok("added")
}
