//! The life of an act: proposed, enacted, ended, and perhaps undone.

use ludus_forum::forum;
use ludus_kernel::notices::About;
use ludus_kernel::{Actor, Circle, Context, Event, Record, Result, grants};
use ludus_rules::court::Strike;
use ludus_rules::forum::Cause;
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::{ActId, DomainId, UserId};
use ludus_rules::offices::{Act, ActKind, ActStatus, Details, Slot, scope};
use ludus_rules::{Duration, Refusal, RefusalKind, Time};
use ludus_store::jobs::JobKind;

use super::act_views::title;
use super::roster::{Roster, subject_of};
use super::{documents, panels};

pub(super) fn load(cx: &Context, id: ActId) -> Result<Act> {
    Ok(cx.tx.act(id)?.ok_or_else(|| Refusal::not_found(format!("act {id}")))?)
}

/// In the actor's name, about nobody, and needing no signature.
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

/// What was typed, or else the most that is allowed.
pub(super) fn duration(typed: Option<&String>, longest: Duration) -> Result<Option<Duration>> {
    let duration = typed
        .map_or(Ok(longest), |typed| Duration::try_from(typed.clone()))
        .map_err(|why| Refusal::invalid("bad_duration", why))?;
    if duration.0 == 0 || duration > longest {
        return Err(Refusal::invalid(
            "bad_duration",
            format!("this must last a while, and at most {}", longest.in_words()),
        )
        .into());
    }
    Ok(Some(duration))
}

/// Saves it with an entry on the ledger. A proposal against someone is not public.
pub(super) fn save(cx: &Context, act: &Act, record: Record) -> Result<()> {
    cx.tx.save_act(act)?;
    let circle = if act.kind.is_adverse() && act.enacted_ts.is_none() {
        Circle::Concerned
    } else {
        Circle::Everyone
    };
    let subject = act.subject_id.filter(|_| circle == Circle::Everyone);
    cx.record(
        record.stating(act).subject(subject).circle(circle).fact("kind", act.kind).with_changes(),
    )
}

pub(super) fn tell(
    cx: &Context,
    user: Option<UserId>,
    act: &Act,
    what: &str,
    body: &str,
) -> Result<()> {
    cx.send(
        user,
        About::Page(&format!("/acts/{}", act.id)),
        &format!("Act {} {what}: {}", act.id, title(cx, act)?),
        body,
    )
}

/// One that needs no signature takes effect at once.
pub(super) fn propose(cx: &Context, mut act: Act) -> Result<ActId> {
    if let Some(actor) = act.actor_id {
        if act.subject_id == Some(actor) {
            return Err(
                Refusal::forbidden("conflict_of_interest", "nobody acts on themselves").into()
            );
        }
        let limit = cx.policy().governance.acts_per_day;
        if cx.tx.acts_by(actor, cx.now - Duration::days(1))?.len() >= limit as usize {
            return Err(Refusal::new(
                RefusalKind::RateLimited,
                "rate_limited",
                format!("you have made {limit} official acts in a day"),
            )
            .into());
        }
    }
    let cluster = act
        .domain_id
        .zip(act.subject_id)
        .map(|(domain, subject)| cx.tx.cluster_of(domain, subject))
        .transpose()?
        .flatten();
    act.cluster_id = cluster.map(|membership| membership.cluster_id);
    act.id = cx.tx.create_act(&act)?;
    save(cx, &act, Record::new("act_proposed").hide("reason", &act.reason))?;
    if act.slots_json.is_empty() {
        return enact(cx, act.clone()).map(|()| act.id);
    }
    let roster = Roster::load(cx)?;
    let body = format!("It lapses on {} without enough signatures.", act.deadline_ts.date());
    for signer in roster.holders(act.domain_id, |position| {
        act.slots_json.iter().any(|slot: &Slot| slot.takes(position))
    }) {
        if ![act.actor_id, act.subject_id].contains(&Some(signer))
            && !roster.signing_positions(signer, &act).is_empty()
        {
            tell(cx, Some(signer), &act, "awaits signatures", &body)?;
        }
    }
    wake(cx, &act).map(|()| act.id)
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

/// Returns it with its number.
fn store_strike(cx: &Context, strike: Strike) -> Result<Strike> {
    let strike = Strike { id: cx.tx.create_strike(&strike)?, ..strike };
    let record = Record::new("strike_issued").stating(&strike).subject(strike.user_id).public();
    cx.record(
        record
            .fact("severity", strike.severity)
            .fact("reason", &strike.reason_code)
            .fact("until", strike.expires_ts),
    )?;
    Ok(strike)
}

/// A strike that a rule has given is an act too, so that it can be appealed.
fn record_strike(
    cx: &Context,
    domain: Option<DomainId>,
    strike: &Strike,
    reason: String,
) -> Result<ActId> {
    let cx = &cx.acting_as(Actor::System);
    let bare = draft(
        cx,
        domain,
        ActKind::Strike,
        &reason,
        Details { severity: Some(strike.severity), ..Details::default() },
    )?;
    let mut act = Act {
        subject_id: Some(strike.user_id),
        status: ActStatus::Enacted,
        enacted_ts: Some(cx.now),
        until_ts: Some(strike.expires_ts),
        strike_id: Some(strike.id),
        ..bare
    };
    act.id = cx.tx.create_act(&act)?;
    save(cx, &act, Record::new("act_proposed").hide("reason", reason)).map(|()| act.id)
}

pub(super) fn credit(cx: &Context, act: &Act, cause: Cause) -> Result<()> {
    Ok(act.domain_id.zip(act.actor_id).map_or(Ok(()), |whose| {
        cx.tx.add_reputation_event(whose, cause, &format!("act:{}", act.id), cx.now)
    })?)
}

pub(super) fn enact(cx: &Context, mut act: Act) -> Result<()> {
    (act.status, act.enacted_ts, act.until_ts) = (
        ActStatus::Enacted,
        Some(cx.now),
        act.details_json.duration.map(|duration| cx.now + duration),
    );
    let subject = subject_of(cx, &act)?;
    let details = act.details_json.clone();
    let granted = match act.kind {
        ActKind::Seed => details.position.map(|position| (GrantKind::Seed, position.as_str())),
        ActKind::Promotion | ActKind::FirstAdmin => {
            details.position.map(|position| (GrantKind::Position, position.as_str()))
        }
        _ => details.restriction.map(|restriction| (GrantKind::Restriction, restriction.as_str())),
    };
    if let (Some((kind, what)), Some(subject), Some(domain)) = (granted, subject, act.domain_id) {
        let grant = grants::new_grant(cx, subject, kind, format!("act {}", act.id), act.until_ts);
        act.grant_id = Some(grants::create_grant(
            cx,
            &Grant { scope: scope(what, domain), granted_by: None, ..grant },
        )?);
    }
    if let (Some(severity), Some(ground), Some(user_id), Some(expires_ts)) =
        (details.severity, details.ground, subject, act.until_ts)
    {
        let strike = Strike {
            id: 0,
            user_id,
            severity,
            reason_code: ground.to_string(),
            evidence: format!("act:{}", act.id),
            policy_snapshot_id: act.policy_snapshot_id,
            issued_ts: cx.now,
            expires_ts,
            annulled_ts: None,
        };
        act.strike_id = Some(store_strike(cx, strike)?.id);
    }
    match act.kind {
        ActKind::Removal => set_ended(cx, &act, Some(cx.now))?,
        ActKind::Report => credit(cx, &act, Cause::ConfirmedReport)?,
        ActKind::Annotation => credit(cx, &act, Cause::Annotation)?,
        ActKind::PolicyChange if details.document.is_none() => {
            documents::put_in_force(cx, details.yaml.as_deref().unwrap_or_default())?
        }
        _ => {}
    }
    save(cx, &act, Record::new("act_enacted").fact("until", act.until_ts))?;
    announce(cx, &act, subject)?;
    details.restriction.map_or(Ok(()), |_| forum::reprioritise(cx))?;
    panels::sample(cx, &act)?;
    wake(cx, &act)
}

fn announce(cx: &Context, act: &Act, subject: Option<UserId>) -> Result<()> {
    let meaning = act
        .details_json
        .restriction
        .map(|restriction| format!("{} ", cx.policy().theme.term(restriction).meaning))
        .unwrap_or_default();
    let term = act.until_ts.map_or("It has no end date.".into(), |until| {
        format!("It lasts until {}.", until.minute())
    });
    let way_out = if act.kind.is_adverse() {
        format!(
            " You can appeal on its page, or with `ludus acts appeal {} --statement TEXT`.",
            act.id
        )
    } else {
        String::new()
    };
    let answer = if act.kind == ActKind::SourceDemand {
        format!(" `ludus acts report {} --text SOURCES` ends it.", act.id)
    } else {
        String::new()
    };
    let mut told: Vec<_> =
        subject.into_iter().chain(act.actor_id.filter(|_| !act.slots_json.is_empty())).collect();
    told.extend(if act.kind == ActKind::Freeze {
        Roster::load(cx)?.holders(act.domain_id, |position| position.rank() != 2)
    } else {
        Vec::new()
    });
    told.into_iter().try_for_each(|user| {
        tell(
            cx,
            Some(user),
            act,
            "is in force",
            &format!("{meaning}{term}{way_out}{answer}\n\nThe reason: {}", act.reason),
        )
    })
}

/// Ends the position that a removal is about, or with None gives it back.
fn set_ended(cx: &Context, act: &Act, ended_ts: Option<Time>) -> Result<()> {
    let (Some(subject), Some(position)) =
        (subject_of(cx, act)?, act.details_json.position.zip(act.domain_id))
    else {
        return Ok(());
    };
    let is_concerned = |grant: &Grant| {
        grant.scoped() == Some(position)
            && if ended_ts.is_some() {
                grant.holds_at(cx.now)
            } else {
                grant.ended_ts == act.enacted_ts
            }
    };
    cx.tx
        .grants_of(subject)?
        .into_iter()
        .filter(is_concerned)
        .try_for_each(|grant| grants::save_grant(cx, &Grant { ended_ts, ..grant }))
}

/// Ends it now as lifted, or as overturned undoes all that it did.
pub(super) fn end(cx: &Context, act: Act, status: ActStatus, why: &str) -> Result<()> {
    let is_overturned = status == ActStatus::Overturned;
    if let Some(grant) = act.grant_id.map(|id| cx.tx.grant(id)).transpose()? {
        grants::save_grant(
            cx,
            &Grant { ended_ts: grant.ended_ts.or(Some(cx.now)), annulled: is_overturned, ..grant },
        )?;
    }
    if let Some(strike) = act
        .strike_id
        .map(|id| cx.tx.strike(id))
        .transpose()?
        .map(|strike| Strike { annulled_ts: Some(cx.now), ..strike })
    {
        cx.tx.save_strike(&strike)?;
        cx.record(
            Record::new("strike_annulled").stating(&strike).subject(strike.user_id).public(),
        )?;
    }
    if is_overturned {
        cx.tx.void_reputation_events(&format!("act:{}", act.id))?;
        credit(cx, &act, Cause::OverturnedAct)?;
        match (act.kind, act.details_json.replaces) {
            (ActKind::Removal, _) => set_ended(cx, &act, None)?,
            // A later change was approved by itself, and stands.
            (ActKind::PolicyChange, Some(before)) if cx.policy_version.0 == before.0 + 1 => {
                documents::put_in_force(cx, &cx.policy_at(before)?.source)?
            }
            _ => {}
        }
    }
    let act = Act {
        status,
        until_ts: Some(act.until_ts.map_or(cx.now, |until| until.min(cx.now))),
        ..act
    };
    save(cx, &act, Record::new("act_ended").fact("status", status))?;
    if is_overturned {
        cx.announce(Event::ActOverturned(&act))?;
    }
    subject_of(cx, &act)?
        .into_iter()
        .chain(act.actor_id)
        .try_for_each(|user| tell(cx, Some(user), &act, &format!("is {status}"), why))?;
    forum::reprioritise(cx)?;
    wake(cx, &act)
}

pub(super) fn postmortem_due(cx: &Context, act: &Act) -> Result<Option<Time>> {
    let grace = cx.policy_at(act.policy_snapshot_id)?.policy.governance.review.postmortem;
    Ok(act
        .until_ts
        .filter(|_| act.kind == ActKind::Investigation && act.report.is_none())
        .map(|until| until + grace))
}

/// Has it looked at again when its next deadline comes.
pub(super) fn wake(cx: &Context, act: &Act) -> Result<()> {
    let reviews = cx
        .tx
        .reviews_of_act(act.id)?
        .into_iter()
        .filter(|review| review.decided_ts.is_none())
        .map(|review| review.deadline_ts);
    let own = [
        (act.status == ActStatus::Proposed).then_some(act.deadline_ts),
        act.until_ts.filter(|_| act.status == ActStatus::Enacted && act.subject_id.is_some()),
        postmortem_due(cx, act)?,
    ];
    let next = own.into_iter().flatten().chain(reviews).filter(|at| *at > cx.now).min();
    Ok(next.map_or_else(
        || cx.tx.finish_job(JobKind::AdvanceAct, act.id.0),
        |at| cx.tx.schedule(JobKind::AdvanceAct, act.id.0, at),
    )?)
}

pub fn advance_act(cx: &Context, id: ActId) -> Result<()> {
    let woken = cx.tx.job(JobKind::AdvanceAct, id.0)?.map_or(cx.now, |job| job.due_ts);
    let has_just_come =
        |time: Option<Time>| time.is_some_and(|time| (woken..=cx.now).contains(&time));
    panels::close_overdue(cx, id)?;
    let mut act = load(cx, id)?;
    if act.status == ActStatus::Proposed && act.deadline_ts <= cx.now {
        act.status = ActStatus::Lapsed;
        save(cx, &act, Record::new("act_ended").fact("status", act.status))?;
        let told = act.actor_id.or(act.subject_id.filter(|_| !act.kind.is_adverse()));
        tell(cx, told, &act, "has lapsed", "It did not get its signatures in time.")?;
    }
    if let Some(subject) = subject_of(cx, &act)?
        .filter(|_| act.status == ActStatus::Enacted && has_just_come(act.until_ts))
    {
        tell(cx, Some(subject), &act, "has run its term", "It has no further effect.")?;
    }
    if has_just_come(postmortem_due(cx, &act)?) {
        credit(cx, &act, Cause::MissedPostmortem)?;
        tell(
            cx,
            act.actor_id,
            &act,
            "has no postmortem",
            "That counts against your anti-abuse reputation. You can still publish one.",
        )?;
    }
    wake(cx, &act)
}

/// Gives the strike that an accuser's failed challenges have earned, and tells them how to appeal it.
pub fn strike_challenger(
    cx: &Context,
    strike: &Strike,
    dispute: ludus_rules::ids::DisputeId,
    domain: Option<DomainId>,
    reason: &str,
) -> Result<()> {
    let strike = store_strike(cx, strike.clone())?;
    let act = record_strike(cx, domain, &strike, reason.to_owned())?;
    let subject = format!("Dispute {dispute}: you have a minor strike");
    let body = format!(
        "{reason} The strike shows on your profile until {}, and counts against a promotion. \
         You can appeal with `ludus acts appeal {act} --statement TEXT`.",
        strike.expires_ts.date()
    );
    cx.send(Some(strike.user_id), About::Dispute(dispute), &subject, &body)
}
