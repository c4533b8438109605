//! What acts ask of the actor now, for their desk.

use ludus_kernel::powers::Power;
use ludus_kernel::{Actor, Context, Result};
use ludus_rules::Time;
use ludus_rules::ids::UserId;
use ludus_rules::offices::Act;

use super::act_log::ActSummary;
use super::act_records::{load, postmortem_due};
use super::act_rights::may_sign;
use super::roster::Roster;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DutyKind {
    Signature,
    Ruling,
    /// To a suspension that has not begun.
    Answer,
    Postmortem,
    /// The operator's, to name people who can hear an appeal.
    Panel,
}

pub struct Duty {
    pub kind: DutyKind,
    pub act: ActSummary,
    pub due: Time,
}

pub fn duties(cx: &Context) -> Result<Vec<Duty>> {
    let mut waiting = Vec::new();
    if let Some(user) = cx.actor.member() {
        waiting = of_member(cx, user)?;
    } else if cx.actor == Actor::Operator {
        for review in cx.tx.reviews_without_panel()? {
            waiting.push((DutyKind::Panel, load(cx, review.act_id)?, review.deadline_ts));
        }
    }
    let mut duties = Vec::new();
    // A postmortem can still be published late.
    for (kind, act, due) in
        waiting.into_iter().filter(|(kind, _, due)| cx.now < *due || *kind == DutyKind::Postmortem)
    {
        duties.push(Duty { kind, act: ActSummary::of(cx, &act)?, due });
    }
    Ok(duties)
}

fn of_member(cx: &Context, user: UserId) -> Result<Vec<(DutyKind, Act, Time)>> {
    let mut waiting = Vec::new();
    for act in to_sign(cx, user)? {
        let due = act.deadline_ts;
        waiting.push((DutyKind::Signature, act, due));
    }
    for review in cx.tx.reviews_awaiting(user)? {
        waiting.push((DutyKind::Ruling, load(cx, review.act_id)?, review.deadline_ts));
    }
    for act in cx.tx.acts_about(user)? {
        let has_answered = cx.tx.answers(act.id)?.iter().any(|answer| !answer.by_link);
        if let Some(begins) = act.begins().filter(|_| !has_answered) {
            waiting.push((DutyKind::Answer, act, begins));
        }
    }
    for act in cx.tx.acts_by(user, Time(0))? {
        if let Some(due) = postmortem_due(cx, &act)? {
            waiting.push((DutyKind::Postmortem, act, due));
        }
    }
    Ok(waiting)
}

fn to_sign(cx: &Context, user: UserId) -> Result<Vec<Act>> {
    let domains = cx.domains_with(Power::Sign)?;
    if domains.is_empty() {
        return Ok(Vec::new());
    }
    let roster = Roster::load(cx)?;
    let mut acts = Vec::new();
    for act in cx.tx.acts_before_deadline(cx.now)? {
        let is_theirs = act.domain_id.is_none_or(|domain| domains.contains(&domain));
        if is_theirs
            && act.awaits_signatures(cx.now)
            && !act.is_part()
            && may_sign(cx, &roster, &act, user)?.is_ok()
        {
            acts.push(act);
        }
    }
    Ok(acts)
}
