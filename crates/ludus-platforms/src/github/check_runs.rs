//! Posting the result of `ludus check` on an open pull request, which only a GitHub App can do.

use ludus_kernel::{Actor, Kernel, Result};
use ludus_rules::forge::TopicState;
use ludus_sources::github::{Api, Credentials};
use ludus_store::forge::StoredTopic;
use ludus_store::jobs::JobKind;
use ludus_work::check::{Judgement, markdown, title};
use ludus_work::queue::Neighbourhood;
use serde_json::json;

use super::connection::settings;
use super::pull_check::check_pull;

fn is_owed(kernel: &Kernel, pull: &StoredTopic) -> bool {
    matches!(settings(kernel).credentials, Credentials::App(_))
        && pull.facts_json.state == TopicState::Open
        && pull.reported_head != pull.head
}

/// For a pull request that a sync found, and no webhook told of.
pub(super) fn schedule(kernel: &Kernel, id: i64) -> Result<()> {
    let pull = kernel.read(Actor::System, |cx| Ok(cx.tx.topic(id)?))?;
    if is_owed(kernel, &pull) {
        kernel.write(Actor::System, |cx| Ok(cx.tx.schedule(JobKind::FetchPull, id, cx.now)?))?;
    }
    Ok(())
}

pub(super) fn post_if_owed(kernel: &Kernel, api: &Api, pull: &StoredTopic) -> Result<()> {
    if !is_owed(kernel, pull) {
        return Ok(());
    }
    let repository =
        kernel.read(Actor::System, |cx| Ok(cx.tx.community(pull.community_id)?.name))?;
    let mut judged = check_pull(api, &repository, pull.number, Some(kernel), None, None)?;
    let number = u64::try_from(pull.number).unwrap_or_default();
    judged.check.neighbourhood = kernel
        .read(Actor::System, |cx| Neighbourhood::in_community(cx, pull.community_id, number))?;
    // A finding is evidence, and must block no merge.
    let check = &judged.check;
    let is_clear = check.verdict == Judgement::Ok
        && check.risks.is_empty()
        && check.neighbourhood.duplicate_of.is_none();
    let conclusion = if is_clear { "success" } else { "neutral" };
    let run = json!({
        "name": "Ludus",
        "head_sha": judged.head,
        "status": "completed",
        "conclusion": conclusion,
        "output": { "title": title(check), "summary": markdown(check) },
    });
    api.send("POST", &format!("/repos/{repository}/check-runs"), Some(&run))?;
    kernel.write(Actor::System, |cx| {
        let reported =
            StoredTopic { reported_head: Some(judged.head.clone()), ..cx.tx.topic(pull.id)? };
        Ok(cx.tx.save_topic(&reported)?)
    })
}
