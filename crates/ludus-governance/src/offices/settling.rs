//! What happens to an act when one of its deadlines passes.

use ludus_kernel::{Context, Record, Result};
use ludus_rules::Time;
use ludus_rules::forum::Cause;
use ludus_rules::ids::ActId;
use ludus_rules::offices::{Act, ActStatus};

use super::act_deadlines::{timer, wake};
use super::act_endings::abandon;
use super::act_records::{credit, load, postmortem_due, save, subject_of, tell, with_parts};
use super::act_rights::has_power_behind;
use super::enactment::enact;
use super::reviews;

/// Loads an act for a command, after doing whatever its passed deadlines call for.
pub(super) fn load_settled(cx: &Context, id: ActId) -> Result<Act> {
    for act in with_parts(cx, &load(cx, id)?)? {
        timer(act.id).settle(cx)?;
    }
    load(cx, id)
}

/// Puts a suspension into effect once the time to answer is over, unless its author has lost the power behind it meanwhile.
fn begin(cx: &Context, act: Act) -> Result<()> {
    if let Some(author) = act.actor_id
        && has_power_behind(cx, &act, author)? == Some(false)
    {
        return abandon(
            cx,
            act,
            ActStatus::Lapsed,
            "Its author no longer has the power to propose it.",
        );
    }
    enact(cx, act)
}

/// Deals with each deadline that has passed since the act was last looked at.
pub fn advance_act(cx: &Context, id: ActId) -> Result<()> {
    let overdue_since = timer(id).overdue_since(cx)?;
    let has_just_passed = |deadline: Option<Time>| match (overdue_since, deadline) {
        (Some(since), Some(deadline)) => since <= deadline && deadline <= cx.now,
        _ => false,
    };
    reviews::settle(cx, id)?;

    let mut act = load(cx, id)?;
    if act.lapses().is_some_and(|lapses| lapses <= cx.now) {
        act.status = ActStatus::Lapsed;
        save(cx, &act, Record::new("act_ended").fact("status", act.status))?;
        // Nobody learns of a proposal against them that came to nothing.
        let nominee = act.subject_id.filter(|_| !act.kind.is_adverse());
        let told = act.actor_id.or(nominee);
        if !act.is_part() {
            tell(cx, told, &act, "has lapsed", "It did not get its signatures in time.")?;
        }
    }
    if act.begins().is_some_and(|begins| begins <= cx.now) {
        begin(cx, act)?;
        act = load(cx, id)?;
    }
    if has_just_passed(act.term_ends()) {
        tell(cx, subject_of(cx, &act)?, &act, "has run its term", "It has no further effect.")?;
    }
    if has_just_passed(postmortem_due(cx, &act)?) {
        credit(cx, &act, Cause::MissedPostmortem)?;
        let body = "That counts against your anti-abuse reputation. You can still publish one.";
        tell(cx, act.actor_id, &act, "has no postmortem", body)?;
    }
    // Stopping the timer records that every deadline up to now has been dealt with.
    timer(id).stop(cx)?;
    wake(cx, &act)
}
