//! Proposing an act, and putting it into effect.

use ludus_forum::forum;
use ludus_kernel::{Context, Event, Record, Result, grants, policy};
use ludus_rules::Duration;
use ludus_rules::forum::Cause;
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::{ActId, DomainId, GrantId, UserId};
use ludus_rules::offices::{
    Act, ActKind, ActStatus, Details, Position, Restriction, may_propose, scope,
};

use super::act_deadlines::wake;
use super::act_records::{all_subjects, credit, draft, save, subject_of, tell};
use super::act_rights::{possible_signers, why_unsignable};
use super::roster::Roster;
use super::{removals, reviews, strikes};

/// Stores a drafted act. One that needs no signature takes effect at once.
pub(super) fn propose(cx: &Context, act: Act) -> Result<ActId> {
    let act = store(cx, act)?;
    let id = act.id;
    set_going(cx, act)?;
    Ok(id)
}

/// The first half of proposing, which gives the act its number.
pub(super) fn store(cx: &Context, mut act: Act) -> Result<Act> {
    if let Some(author) = act.actor_id {
        let in_last_day = cx.tx.acts_by(author, cx.now - Duration::days(1))?;
        let counted = in_last_day.iter().filter(|earlier| earlier.counts_towards_limit());
        may_propose(&cx.policy().governance, &act, counted.count())?;
    }
    if let (Some(domain), Some(subject)) = (act.domain_id, act.subject_id) {
        act.cluster_id = cx.tx.cluster_of(domain, subject)?.map(|membership| membership.cluster_id);
    }
    if let Some(alone) = act.details_json.alone {
        act.deadline_ts = cx.now + alone;
    }
    act.id = cx.tx.create_act(&act)?;
    save(cx, &act, Record::new("act_proposed").hide("reason", &act.reason))?;
    Ok(act)
}

/// The second half of proposing. It asks for signatures, and puts into effect what need not wait for them.
pub(super) fn set_going(cx: &Context, act: Act) -> Result<()> {
    if !act.slots_json.is_empty() && !act.is_part() {
        ask_for_signatures(cx, &act)?;
    }
    if act.slots_json.is_empty() || act.details_json.alone.is_some() {
        enact(cx, act)
    } else {
        wake(cx, &act)
    }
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
    let body = match act.details_json.alone {
        Some(_) => format!(
            "It is in force on one moderator's word, and ends at {} unless a colleague signs it.",
            act.deadline_ts.minute()
        ),
        None => format!("It lapses on {} without enough signatures.", act.deadline_ts.date()),
    };
    for (signer, _) in possible_signers(cx, &roster, act)? {
        tell(cx, Some(signer), act, "awaits signatures", &body)?;
    }
    // A nomination has no author to tell, and the domain's page warns of a promotion that nobody can sign.
    let has_author = act.actor_id.is_some() || act.by_operator;
    if let Some(why) = why_unsignable(cx, &roster, act)?.filter(|_| has_author) {
        tell(cx, act.actor_id, act, "cannot be signed", &format!("{why} {body}"))?;
    }
    Ok(())
}

/// Does what follows from an act's last signature.
pub(super) fn approve(cx: &Context, act: Act) -> Result<()> {
    if act.is_provisional(cx.now) {
        make_ordinary(cx, act)
    } else if act.details_json.restriction == Some(Restriction::Suspension) {
        give_time_to_answer(cx, act)
    } else {
        enact(cx, act)
    }
}

/// Gives a sanction that began on one moderator's word its whole term.
fn make_ordinary(cx: &Context, mut act: Act) -> Result<()> {
    act.details_json.cosigned = Some(cx.now);
    act.until_ts = act.enacted_ts.zip(act.details_json.duration).map(|(began, term)| began + term);
    if let Some(id) = act.grant_id {
        grants::save_grant(cx, &Grant { until_ts: act.until_ts, ..cx.tx.grant(id)? })?;
    }
    save(cx, &act, Record::new("act_cosigned").fact("until", act.until_ts))?;
    announce(cx, &act, "has a second signature")?;
    wake(cx, &act)
}

fn give_time_to_answer(cx: &Context, mut act: Act) -> Result<()> {
    let begins = cx.now + cx.policy().governance.moderators.answer_period;
    act.details_json.approved = Some(cx.now);
    act.details_json.answer_by = Some(begins);
    save(cx, &act, Record::new("act_approved").fact("begins", begins))?;
    let term = act.details_json.duration.unwrap_or_default().in_words();
    let body = format!(
        "It begins at {}, and lasts {term}. Until then you can answer on its page, or with `ludus acts answer {} --statement TEXT`. \
         Afterwards you can appeal.\n\n{}",
        begins.minute(),
        act.id,
        reason_for_a_notice(cx, &act)?
    );
    if let Some(subject) = subject_of(cx, &act)? {
        tell(cx, Some(subject), &act, "awaits your answer", &body)?;
    }
    if !act.is_part() {
        let body = format!(
            "It begins at {}. Until then the person can answer.{}",
            begins.minute(),
            link_reminder(cx, &act)?
        );
        tell(cx, act.actor_id, &act, "has its signatures", &body)?;
    }
    wake(cx, &act)
}

/// A notice can leave the server, and the reason for an act against several may name one of them who has not joined.
fn reason_for_a_notice(cx: &Context, act: &Act) -> Result<String> {
    if act.is_part() {
        for subject in all_subjects(cx, act)? {
            if cx.tx.user(subject)?.joined_ts.is_none() {
                return Ok("The reason is on its page.".into());
            }
        }
    }
    Ok(format!("The reason: {}", act.reason))
}

/// Ludus cannot reach someone who has not joined, so the act's author must.
fn link_reminder(cx: &Context, act: &Act) -> Result<&'static str> {
    for subject in all_subjects(cx, act)? {
        if act.kind.is_adverse() && cx.tx.user(subject)?.joined_ts.is_none() {
            return Ok(
                " Someone in it has not joined, so pass on the private link that is on its page.",
            );
        }
    }
    Ok("")
}

pub(super) fn enact(cx: &Context, mut act: Act) -> Result<()> {
    act.status = ActStatus::Enacted;
    act.enacted_ts = Some(cx.now);
    act.until_ts = act.details_json.alone.or(act.details_json.duration).map(|term| cx.now + term);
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
    announce(cx, &act, "is in force")?;
    if act.raises_scrutiny() {
        forum::reprioritise(cx)?;
    }
    cx.announce(Event::ActEnacted(&act))?;
    reviews::sample(cx, &act)?;
    wake(cx, &act)
}

/// Gives the position, or lays on the restriction, that the act is about. Most kinds of act have neither.
fn give_grant(cx: &Context, act: &Act, subject: UserId) -> Result<Option<GrantId>> {
    let details = &act.details_json;
    let (kind, what) = match (act.kind, details.position, details.restriction) {
        (ActKind::Seed, Some(position), _) => (GrantKind::Seed, position.as_str()),
        (ActKind::Promotion | ActKind::FirstAdmin | ActKind::Appointment, Some(position), _) => {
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
fn announce(cx: &Context, act: &Act, what: &str) -> Result<()> {
    let id = act.id;
    let mut sentences = Vec::new();
    if let Some(restriction) = act.details_json.restriction {
        sentences.push(cx.policy().theme.term(restriction).meaning);
    }
    let term = match act.until_ts {
        Some(until) => format!("It lasts until {}.", until.minute()),
        None => "It has no end date.".into(),
    };
    sentences.push(term.clone());
    if act.is_provisional(cx.now) {
        sentences.extend(act.what_comes_next(&cx.policy().governance.moderators, cx.now));
    }
    if act.kind.is_adverse() {
        sentences.push(format!(
            "You can appeal on its page, or with `ludus acts appeal {id} --statement TEXT`."
        ));
    }
    if act.kind == ActKind::SourceDemand {
        sentences.push(format!("`ludus acts report {id} --text SOURCES` ends it."));
    }
    let body = format!("{}\n\n{}", sentences.join(" "), reason_for_a_notice(cx, act)?);

    // An author who needed no signature has seen it take effect.
    if let Some(author) = act.actor_id
        && !act.slots_json.is_empty()
        && !act.is_part()
        && !act.is_provisional(cx.now)
    {
        tell(cx, Some(author), act, what, &format!("{term}{}", link_reminder(cx, act)?))?;
    }
    let mut told = Vec::from_iter(subject_of(cx, act)?);
    if act.kind == ActKind::Freeze {
        told.extend(
            Roster::load(cx)?.holders(act.domain_id, |position| position != Position::Contributor),
        );
    }
    for user in told {
        tell(cx, Some(user), act, what, &body)?;
    }
    Ok(())
}
