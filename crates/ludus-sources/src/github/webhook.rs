//! Webhook deliveries.

use aws_lc_rs::hmac;
use serde_json::Value;

use super::Secret;

/// `signature` is the `X-Hub-Signature-256` header. The comparison takes constant time.
pub fn is_signed(secret: &Secret, body: &[u8], signature: &str) -> bool {
    let tag = signature.trim().strip_prefix("sha256=").and_then(|tag| hex::decode(tag).ok());
    tag.is_some_and(|tag| {
        hmac::verify(&hmac::Key::new(hmac::HMAC_SHA256, secret.expose().as_bytes()), body, &tag)
            .is_ok()
    })
}

/// From either content type that a webhook can be set to.
pub fn payload(body: &[u8]) -> Option<Value> {
    let from_form = || {
        form_urlencoded::parse(body)
            .find(|(name, _)| name == "payload")
            .and_then(|(_, json)| serde_json::from_str(&json).ok())
    };
    serde_json::from_slice(body).ok().or_else(from_form)
}

/// The commit that a check run, a check suite or a status reports on.
pub fn checked_commit(payload: &Value) -> Option<String> {
    let status = payload.get("context").map(|_| &payload["sha"]);
    [&payload["check_run"]["head_sha"], &payload["check_suite"]["head_sha"]]
        .into_iter()
        .chain(status)
        .find_map(super::payloads::hash)
}
