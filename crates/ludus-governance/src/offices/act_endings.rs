//! Ending an act before its time. One that is lifted stops from now on, and one that is overturned is undone as a whole.

use ludus_forum::forum;
use ludus_kernel::{Context, Event, Record, Result, grants, policy};
use ludus_rules::forum::Cause;
use ludus_rules::grants::Grant;
use ludus_rules::offices::{Act, ActKind, ActStatus};

use super::act_deadlines::wake;
use super::act_records::{credit, save, subject_of, tell};
use super::{removals, strikes};

/// `status` is `Lifted` or `Overturned`. Its subject and its author are told `why`.
pub(super) fn end(cx: &Context, mut act: Act, status: ActStatus, why: &str) -> Result<()> {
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
    for user in [subject_of(cx, &act)?, act.actor_id].into_iter().flatten() {
        tell(cx, Some(user), &act, &format!("is {status}"), why)?;
    }
    forum::reprioritise(cx)?;
    wake(cx, &act)
}

/// Undoes what an act did besides its grant and its strike.
fn undo_other_effects(cx: &Context, act: &Act) -> Result<()> {
    cx.tx.void_reputation_events(&format!("act:{}", act.id))?;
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
