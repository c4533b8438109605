//! Loading, drafting and saving an act, and telling people of it.

use ludus_kernel::notices::About;
use ludus_kernel::{Actor, Circle, Context, Record, Result};
use ludus_rules::forum::Cause;
use ludus_rules::ids::{ActId, DomainId, UserId};
use ludus_rules::offices::{Act, ActKind, ActStatus, Details};
use ludus_rules::{Refusal, Time};

pub(super) fn load(cx: &Context, id: ActId) -> Result<Act> {
    Ok(cx.tx.act(id)?.ok_or_else(|| Refusal::not_found(format!("act {id}")))?)
}

/// A new act in the actor's name. It is about nobody and needs no signature, until the caller says otherwise.
pub(super) fn draft(
    cx: &Context,
    domain: impl Into<Option<DomainId>>,
    kind: ActKind,
    reason: &str,
    details: Details,
) -> Result<Act> {
    Ok(Act {
        id: ActId(0),
        domain_id: domain.into(),
        kind,
        actor_id: cx.actor.member(),
        by_operator: cx.actor == Actor::Operator,
        subject_id: None,
        cluster_id: None,
        details_json: details,
        slots_json: Vec::new(),
        reason: cx.text(reason, "reason")?,
        status: ActStatus::Proposed,
        policy_snapshot_id: cx.policy_version,
        proposed_ts: cx.now,
        deadline_ts: cx.now + cx.policy().governance.signing_period,
        enacted_ts: None,
        until_ts: None,
        grant_id: None,
        strike_id: None,
        report: None,
    })
}

/// Saves it with an entry on the ledger.
pub(super) fn save(cx: &Context, act: &Act, record: Record) -> Result<()> {
    cx.tx.save_act(act)?;
    let record = record.stating(act).fact("kind", act.kind).with_changes();
    // A proposal against someone is not public. Its entry names no subject either, since a subject can read their entries.
    if act.kind.is_adverse() && act.enacted_ts.is_none() {
        cx.record(record.circle(Circle::Concerned))
    } else {
        cx.record(record.subject(act.subject_id).public())
    }
}

/// Whoever holds the account of the act's subject now, since it may have been linked to a member.
pub(super) fn subject_of(cx: &Context, act: &Act) -> Result<Option<UserId>> {
    Ok(act.subject_id.map(|user| cx.tx.successor(user)).transpose()?)
}

/// The act itself, and then its parts if it is against several people.
pub(super) fn with_parts(cx: &Context, act: &Act) -> Result<Vec<Act>> {
    Ok([vec![act.clone()], cx.tx.parts_of(act)?].concat())
}

/// Everyone whom the whole act is about, even if `act` is only one person's part of it.
pub(super) fn all_subjects(cx: &Context, act: &Act) -> Result<Vec<UserId>> {
    let whole = if act.is_part() { load(cx, act.whole())? } else { act.clone() };
    let mut subjects = Vec::new();
    for one in with_parts(cx, &whole)? {
        subjects.extend(subject_of(cx, &one)?);
    }
    Ok(subjects)
}

/// The part of `act` that is against `user`, or else the act itself. So each person can use the number of the whole.
pub(super) fn own_part(cx: &Context, act: &Act, user: UserId) -> Result<Act> {
    for part in cx.tx.parts_of(act)? {
        if subject_of(cx, &part)? == Some(user) {
            return Ok(part);
        }
    }
    Ok(act.clone())
}

pub(super) fn domain_name(cx: &Context, act: &Act) -> Result<Option<String>> {
    let domain = act.domain_id.map(|id| cx.tx.domain(id)).transpose()?;
    Ok(domain.map(|domain| domain.name))
}

pub(super) fn title(cx: &Context, act: &Act) -> Result<String> {
    Ok(act.title(cx.policy().theme, domain_name(cx, act)?.as_deref()))
}

/// Sends a notice such as "Act 3 has lapsed: …" to a member, or with no `user` to the operator.
pub(super) fn tell(
    cx: &Context,
    user: Option<UserId>,
    act: &Act,
    what: &str,
    body: &str,
) -> Result<()> {
    let subject = format!("Act {} {what}: {}", act.id, title(cx, act)?);
    cx.send(user, About::Page(&format!("/acts/{}", act.id)), &subject, body)
}

/// Counts the act for or against the reputation of its author, if a member made it in a domain.
pub(super) fn credit(cx: &Context, act: &Act, cause: Cause) -> Result<()> {
    if let Some(author_in_domain) = act.domain_id.zip(act.actor_id) {
        // An act counts once, however many of its parts are overturned.
        let source = format!("act:{}", act.whole());
        cx.tx.add_reputation_event(author_in_domain, cause, &source, cx.now)?;
    }
    Ok(())
}

pub(super) fn postmortem_due(cx: &Context, act: &Act) -> Result<Option<Time>> {
    let file = cx.policy_at(act.policy_snapshot_id)?;
    Ok(act.postmortem_due(&file.policy.governance.review))
}
