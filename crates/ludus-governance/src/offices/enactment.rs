//! Proposing an act, and putting it into effect.

use ludus_forum::forum;
use ludus_kernel::{Context, Record, Result, grants, policy};
use ludus_rules::Duration;
use ludus_rules::forum::Cause;
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::{ActId, DomainId, GrantId, UserId};
use ludus_rules::offices::{Act, ActKind, ActStatus, Details, Position, may_propose, scope};

use super::act_deadlines::wake;
use super::act_records::{credit, draft, save, subject_of, tell};
use super::roster::Roster;
use super::{removals, reviews, strikes};

/// Stores a drafted act. One that needs no signature takes effect at once.
pub(super) fn propose(cx: &Context, mut act: Act) -> Result<ActId> {
    if let Some(author) = act.actor_id {
        let in_last_day = cx.tx.acts_by(author, cx.now - Duration::days(1))?;
        may_propose(&cx.policy().governance, &act, in_last_day.len())?;
    }
    if let (Some(domain), Some(subject)) = (act.domain_id, act.subject_id) {
        act.cluster_id = cx.tx.cluster_of(domain, subject)?.map(|membership| membership.cluster_id);
    }
    let id = cx.tx.create_act(&act)?;
    act.id = id;
    save(cx, &act, Record::new("act_proposed").hide("reason", &act.reason))?;
    if act.slots_json.is_empty() {
        enact(cx, act)?;
    } else {
        ask_for_signatures(cx, &act)?;
        wake(cx, &act)?;
    }
    Ok(id)
}

/// An act that needs no signature, and whose effect is the caller's to make.
pub fn act_alone(
    cx: &Context,
    domain: DomainId,
    kind: ActKind,
    reason: &str,
    details: Details,
) -> Result<ActId> {
    propose(cx, draft(cx, domain, kind, reason, details)?)
}

fn ask_for_signatures(cx: &Context, act: &Act) -> Result<()> {
    let roster = Roster::load(cx)?;
    let body = format!("It lapses on {} without enough signatures.", act.deadline_ts.date());
    let fits_a_slot = |position| act.slots_json.iter().any(|slot| slot.takes(position));
    for signer in roster.holders(act.domain_id, fits_a_slot) {
        let is_party = [act.actor_id, act.subject_id].contains(&Some(signer));
        if !is_party && !roster.signing_positions(signer, act).is_empty() {
            tell(cx, Some(signer), act, "awaits signatures", &body)?;
        }
    }
    Ok(())
}

pub(super) fn enact(cx: &Context, mut act: Act) -> Result<()> {
    act.status = ActStatus::Enacted;
    act.enacted_ts = Some(cx.now);
    act.until_ts = act.details_json.duration.map(|duration| cx.now + duration);
    let subject = subject_of(cx, &act)?;
    if let Some(subject) = subject {
        act.grant_id = give_grant(cx, &act, subject)?;
        act.strike_id = strikes::give_for(cx, &act, subject)?;
    }
    match act.kind {
        ActKind::Removal => removals::carry_out(cx, &act)?,
        ActKind::Report => credit(cx, &act, Cause::ConfirmedReport)?,
        ActKind::Annotation => credit(cx, &act, Cause::Annotation)?,
        // A promotion document is read from its act while that holds, so only the community's policy is stored anew.
        ActKind::PolicyChange if act.details_json.document.is_none() => {
            let yaml = act.details_json.yaml.as_deref().unwrap_or_default();
            policy::put_in_force(cx, policy::read_stored(yaml)?)?;
        }
        _ => {}
    }
    save(cx, &act, Record::new("act_enacted").fact("until", act.until_ts))?;
    announce(cx, &act, subject)?;
    if act.details_json.restriction.is_some() {
        forum::reprioritise(cx)?;
    }
    reviews::sample(cx, &act)?;
    wake(cx, &act)
}

/// Gives the position, or lays on the restriction, that the act is about. Most kinds of act have neither.
fn give_grant(cx: &Context, act: &Act, subject: UserId) -> Result<Option<GrantId>> {
    let details = &act.details_json;
    let (kind, what) = match (act.kind, details.position, details.restriction) {
        (ActKind::Seed, Some(position), _) => (GrantKind::Seed, position.as_str()),
        (ActKind::Promotion | ActKind::FirstAdmin, Some(position), _) => {
            (GrantKind::Position, position.as_str())
        }
        (_, _, Some(restriction)) => (GrantKind::Restriction, restriction.as_str()),
        _ => return Ok(None),
    };
    let Some(domain) = act.domain_id else { return Ok(None) };
    let grant = grants::new_grant(cx, subject, kind, format!("act {}", act.id), act.until_ts);
    let grant = Grant { scope: scope(what, domain), granted_by: None, ..grant };
    Ok(Some(grants::create_grant(cx, &grant)?))
}

/// Tells its subject what it does, for how long, why, and how to appeal.
fn announce(cx: &Context, act: &Act, subject: Option<UserId>) -> Result<()> {
    let id = act.id;
    let mut sentences = Vec::new();
    if let Some(restriction) = act.details_json.restriction {
        sentences.push(cx.policy().theme.term(restriction).meaning);
    }
    sentences.push(match act.until_ts {
        Some(until) => format!("It lasts until {}.", until.minute()),
        None => "It has no end date.".into(),
    });
    if act.kind.is_adverse() {
        sentences.push(format!(
            "You can appeal on its page, or with `ludus acts appeal {id} --statement TEXT`."
        ));
    }
    if act.kind == ActKind::SourceDemand {
        sentences.push(format!("`ludus acts report {id} --text SOURCES` ends it."));
    }
    let body = format!("{}\n\nThe reason: {}", sentences.join(" "), act.reason);

    let mut told = Vec::from_iter(subject);
    // An author who needed no signature has seen it take effect.
    if !act.slots_json.is_empty() {
        told.extend(act.actor_id);
    }
    if act.kind == ActKind::Freeze {
        told.extend(
            Roster::load(cx)?.holders(act.domain_id, |position| position != Position::Contributor),
        );
    }
    for user in told {
        tell(cx, Some(user), act, "is in force", &body)?;
    }
    Ok(())
}
