//! When an act must next be looked at.

use ludus_kernel::deadlines::Timer;
use ludus_kernel::{Context, Result};
use ludus_rules::Duration;
use ludus_rules::ids::ActId;
use ludus_rules::offices::Act;
use ludus_store::jobs::JobKind;

use super::act_records::postmortem_due;
use super::review_panels::has_quorum;

/// How often a review that nobody can hear looks for a panel again.
const RETRY: Duration = Duration::days(1);

pub(super) fn timer(act: ActId) -> Timer {
    Timer::new(JobKind::AdvanceAct, act.0)
}

/// Has the act looked at again at its next deadline, which is at once if one has passed and was not dealt with.
pub(super) fn wake(cx: &Context, act: &Act) -> Result<()> {
    let mut deadlines = Vec::from_iter(act.lapses().or(act.begins()));
    for review in cx.tx.reviews_of_act(act.id)?.iter().filter(|review| review.is_open()) {
        deadlines.push(review.deadline_ts);
        if !has_quorum(cx, review)? {
            deadlines.push(cx.now + RETRY);
        }
    }
    // The end of a term and a missed postmortem change nothing in the act. So only the timer knows whether they were dealt with.
    let overdue_since = timer(act.id).overdue_since(cx)?;
    for deadline in [act.term_ends(), postmortem_due(cx, act)?].into_iter().flatten() {
        if cx.now < deadline || overdue_since.is_some_and(|since| since <= deadline) {
            deadlines.push(deadline);
        }
    }
    timer(act.id).set(cx, deadlines)
}
