//! Loading and saving edits.

use ludus_kernel::{Context, Record, Result};
use ludus_rules::Refusal;
use ludus_rules::claims::{Claim, Edit};
use ludus_rules::ids::EditId;

use super::load;

pub(super) fn load_edit(cx: &Context, id: EditId) -> Result<Edit> {
    Ok(cx.tx.edit(id)?.ok_or_else(|| Refusal::not_found(format!("edit {id}")))?)
}

/// The claims that an edit touches: none for a page or a source, and two for a merge or a reconciliation.
pub(super) fn claims(cx: &Context, edit: &Edit) -> Result<Vec<Claim>> {
    edit.claim_id.into_iter().chain(edit.other_id).map(|id| load(cx, id)).collect()
}

/// The key of the reputation events that follow from an edit's latest decision, by which they can be voided with it.
pub(super) fn source(edit: &Edit) -> String {
    format!("edit:{}/{}", edit.id, edit.act_id.unwrap_or_default())
}

pub(super) fn save(cx: &Context, edit: &Edit, reason_code: &'static str) -> Result<()> {
    cx.tx.save_edit(edit)?;
    let record = Record::new(reason_code)
        .stating(edit)
        .subject(edit.proposer_id)
        .public()
        .fact("status", edit.status)
        .with_changes();
    cx.record(record)
}
