//! Ending an act before its time. One that is lifted stops from now on, and one that is overturned is undone as a whole.

use ludus_forum::forum;
use ludus_kernel::{Context, Event, Record, Result, grants, policy};
use ludus_rules::forum::Cause;
use ludus_rules::grants::Grant;
use ludus_rules::offices::{Act, ActKind, ActStatus};

use super::act_deadlines::wake;
use super::act_records::{credit, save, subject_of, tell};
use super::{removals, strikes};

/// Ends an act that has not taken effect. A subject who knew of it is told `why`.
pub(super) fn abandon(cx: &Context, act: Act, status: ActStatus, why: &str) -> Result<()> {
    let act = Act { status, ..act };
    save(cx, &act, Record::new("act_ended").fact("status", status))?;
    if let Some(subject) = subject_of(cx, &act)?.filter(|_| act.is_known_to_subject()) {
        tell(cx, Some(subject), &act, "will not take effect", why)?;
    }
    wake(cx, &act)
}

/// Ends an act with all its parts. `status` is `Lifted` or `Overturned`. Its subjects and its author are told `why`.
pub(super) fn end(cx: &Context, act: Act, status: ActStatus, why: &str) -> Result<()> {
    if let Some(author) = act.actor_id {
        tell(cx, Some(author), &act, &format!("is {status}"), why)?;
    }
    for part in cx.tx.parts_of(&act)? {
        let was_in_force = matches!(part.status, ActStatus::Enacted | ActStatus::Lifted);
        if part.holds_at(cx.now) || (was_in_force && status == ActStatus::Overturned) {
            end_one(cx, part, status, why)?;
        }
    }
    end_one(cx, act, status, why)
}

fn end_one(cx: &Context, mut act: Act, status: ActStatus, why: &str) -> Result<()> {
    let is_overturned = status == ActStatus::Overturned;
    if let Some(id) = act.grant_id {
        let grant = cx.tx.grant(id)?;
        let ended_ts = grant.ended_ts.or(Some(cx.now));
        grants::save_grant(cx, &Grant { ended_ts, annulled: is_overturned, ..grant })?;
    }
    if let Some(strike) = act.strike_id {
        strikes::annul(cx, strike)?;
    }
    if is_overturned {
        undo_other_effects(cx, &act)?;
    }
    act.status = status;
    act.until_ts = Some(act.until_ts.map_or(cx.now, |until| until.min(cx.now)));
    save(cx, &act, Record::new("act_ended").fact("status", status))?;
    if is_overturned {
        cx.announce(Event::ActOverturned(&act))?;
    }
    if let Some(subject) = subject_of(cx, &act)? {
        tell(cx, Some(subject), &act, &format!("is {status}"), why)?;
    }
    if act.raises_scrutiny() {
        forum::reprioritise(cx)?;
    }
    wake(cx, &act)
}

/// Undoes what an act did besides its grant and its strike.
fn undo_other_effects(cx: &Context, act: &Act) -> Result<()> {
    if !act.has_parts() {
        cx.tx.void_reputation_events(&format!("act:{}", act.id))?;
    }
    credit(cx, act, Cause::OverturnedAct)?;
    match (act.kind, act.details_json.replaces) {
        (ActKind::Removal, _) => removals::undo(cx, act)?,
        // The earlier policy comes back only if no change has followed, since that one was approved in its own right.
        (ActKind::PolicyChange, Some(before)) if cx.policy_version.0 == before.0 + 1 => {
            policy::put_in_force(cx, policy::read_stored(&cx.policy_at(before)?.source)?)?;
        }
        _ => {}
    }
    Ok(())
}
