//! Reminds each juror once, before their ballot is due.

use ludus_kernel::{Context, Result};
use ludus_rules::court::{Dispute, Seat, SeatState};
use ludus_rules::ids::DisputeId;
use ludus_rules::{Duration, Time};
use ludus_store::jobs::JobKind;

use super::records::{load, tell_juror};

/// Returns when a juror who is seated now is reminded: no sooner than halfway to their `deadline`.
pub(super) fn schedule(cx: &Context, dispute: &Dispute, deadline: Time) -> Result<Time> {
    let lead = cx.policy().jurors.reminder.min(Duration((deadline.0 - cx.now.0) / 2));
    cx.tx.schedule_by(JobKind::RemindJurors, dispute.id.0, deadline - lead)?;
    Ok(deadline - lead)
}

pub fn remind(cx: &Context, id: DisputeId) -> Result<()> {
    let dispute = load(cx, id)?;
    cx.tx.finish_job(JobKind::RemindJurors, id.0)?;
    for seat in cx
        .tx
        .seats(id)?
        .into_iter()
        .filter(|seat| seat.state == SeatState::Seated && cx.now < seat.deadline_ts)
    {
        match seat.reminder_ts {
            Some(due) if due <= cx.now => {
                let body = format!(
                    "Vote or recuse yourself by {}. After that you lose your seat.",
                    seat.deadline_ts.minute()
                );
                tell_juror(cx, seat.user_id, &dispute, "your ballot is due soon", &body)?;
                cx.tx.save_seat(&Seat { reminder_ts: None, ..seat })?;
            }
            Some(due) => cx.tx.schedule_by(JobKind::RemindJurors, id.0, due)?,
            None => {}
        }
    }
    Ok(())
}
