//! Taking a rank or an office away by an act, and giving it back if that act is overturned.

use ludus_kernel::{Context, Result, grants};
use ludus_rules::grants::Grant;
use ludus_rules::offices::Act;

use super::act_records::subject_of;

pub(super) fn carry_out(cx: &Context, removal: &Act) -> Result<()> {
    for grant in grants_concerned(cx, removal)? {
        if grant.holds_at(cx.now) {
            grants::save_grant(cx, &Grant { ended_ts: Some(cx.now), ..grant })?;
        }
    }
    Ok(())
}

pub(super) fn undo(cx: &Context, removal: &Act) -> Result<()> {
    for grant in grants_concerned(cx, removal)? {
        let was_ended_by_it = grant.ended_ts == removal.enacted_ts;
        if was_ended_by_it {
            grants::save_grant(cx, &Grant { ended_ts: None, ..grant })?;
        }
    }
    Ok(())
}

/// Every grant of that position in that domain that the subject has had.
fn grants_concerned(cx: &Context, removal: &Act) -> Result<Vec<Grant>> {
    let Some(subject) = subject_of(cx, removal)? else { return Ok(Vec::new()) };
    let Some(position) = removal.details_json.position.zip(removal.domain_id) else {
        return Ok(Vec::new());
    };
    let mut grants = cx.tx.grants_of(subject)?;
    grants.retain(|grant| grant.scoped() == Some(position));
    Ok(grants)
}
