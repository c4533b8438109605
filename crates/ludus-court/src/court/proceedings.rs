//! Moves a dispute on until it has to wait for a person or a deadline.

use ludus_kernel::{Actor, Context, Result};
use ludus_rules::court::{Dispute, Ending, Outcome, Step};
use ludus_rules::ids::{ContributionId, DisputeId, UserId};

use super::records::{load, timer};
use super::{panels, verdicts};

/// Does every step that is due, saves the dispute, and schedules its next deadline.
pub(super) fn advance(cx: &Context, mut dispute: Dispute) -> Result<()> {
    // Whoever casts the last ballot must not appear as the author of the verdict.
    let cx = &cx.acting_as(Actor::System);
    let file = cx.policy_at(dispute.policy_snapshot_id)?;
    let court = &file.policy.court;
    let deadline = loop {
        let sitting = panels::sitting(cx, dispute.id)?;
        match (dispute.next_step(court, sitting.is_some(), cx.now), sitting) {
            (Step::Rest(until), _) => break until,
            (Step::End(ending), _) => verdicts::end(cx, &mut dispute, ending)?,
            (_, Some(panel)) => match panels::deliberate(cx, court, &dispute, &panel)? {
                Some(outcome) => {
                    verdicts::conclude(cx, &file.policy, &mut dispute, panel, outcome)?
                }
                None => break panels::next_deadline(cx, &panel)?,
            },
            (_, None) if panels::convene(cx, court, &mut dispute)? => {}
            (_, None) => break dispute.waiting_ends(court),
        }
    };
    cx.tx.save_dispute(&dispute)?;
    timer(dispute.id).set(cx, deadline)
}

pub fn advance_by_id(cx: &Context, id: DisputeId) -> Result<()> {
    advance(cx, load(cx, id)?)
}

/// A low-stakes penalty in place of the trial, which a jury hears if it is appealed.
pub(super) fn impose_automatically(cx: &Context, id: DisputeId) -> Result<()> {
    let mut dispute = load(cx, id)?;
    if dispute.notice_ts.is_some() {
        dispute.defence_deadline_ts = Some(cx.now);
        verdicts::convict(cx, cx.policy(), &mut dispute, None)?;
    }
    advance(cx, dispute)
}

/// Ends a dispute without a verdict, whatever stage it is at.
pub(super) fn end_early(cx: &Context, mut dispute: Dispute, ending: Ending) -> Result<()> {
    if let Some(panel) = panels::sitting(cx, dispute.id)? {
        panels::close(cx, &dispute, panel, Outcome::Undecided)?;
    }
    verdicts::end(cx, &mut dispute, ending)?;
    advance(cx, dispute)
}

/// Someone may have become able to sit, so disputes that nobody could hear try again.
pub fn wake_waiting(cx: &Context) -> Result<()> {
    for id in cx.tx.waiting_disputes()? {
        timer(id).set(cx, [cx.now])?;
    }
    Ok(())
}

/// Work that someone has disowned is no longer theirs to answer for.
pub fn end_disowned(cx: &Context, user: UserId, work: ContributionId) -> Result<()> {
    for dispute in cx.tx.disputes_about(work)? {
        if dispute.accused_id == user && dispute.is_open() {
            end_early(cx, dispute, Ending::Disowned)?;
        }
    }
    cx.record_changes()
}
