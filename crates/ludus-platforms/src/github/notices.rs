//! Telling an accused person who never joined of their case, in a comment on their pull request or issue.

use ludus_court::court;
use ludus_kernel::{Actor, Context, Kernel, Result};
use ludus_rules::ids::DisputeId;
use ludus_sources::github::Api;
use serde_json::json;

use super::connection::settings;
use super::pull_check::own_comment;

struct Notice {
    /// The API's path for the comments of the pull request.
    path: String,
    body: String,
}

/// It is safe to repeat, since it looks for its own comment first.
pub(super) fn post(kernel: &Kernel, api: &Api, id: DisputeId) -> Result<()> {
    let Some(Notice { path, body }) = kernel.read(Actor::System, |cx| draft(cx, id))? else {
        return Ok(());
    };
    if own_comment(api, &path, |comment| comment["body"] == body)?.is_none() {
        api.send("POST", &path, Some(&json!({ "body": body })))?;
    }
    kernel.write(Actor::System, |cx| {
        Ok(cx.tx.add_to_timeline(id, cx.now, "The accused was invited in a comment on GitHub.")?)
    })
}

/// None once the dispute has ended or the accused has joined.
/// The comment is public, so it names neither the charge nor the accuser, and holds no link that signs anyone in.
fn draft(cx: &Context, id: DisputeId) -> Result<Option<Notice>> {
    let dispute = court::load(cx, id)?;
    if !dispute.is_open() || dispute.notice_ts.is_some() {
        return Ok(None);
    }
    let Some(topic) = court::disputed_topic(cx, &dispute)? else { return Ok(None) };
    let repository = cx.tx.community(topic.community_id)?.name;
    let login = cx.tx.identity(dispute.accused_identity_id)?.name;
    let offers_sign_in = settings(cx.kernel).oauth.is_some();
    let way_in =
        if offers_sign_in { "sign in with GitHub" } else { "ask its operator for an invitation" };
    let body = format!(
        "<!-- ludus notice {id} -->\n\
         @{login} a member of this project's community has asked for this contribution to be reviewed. Nothing has been decided, \
         and no deadline runs until you join. To read the case and answer it, {way_in} at {}/account.",
        cx.instance.public_url,
    );
    Ok(Some(Notice { path: format!("/repos/{repository}/issues/{}/comments", topic.number), body }))
}
