//! The revisions of an event page.

use ludus_kernel::{Context, Result};
use ludus_rules::claims::{Edit, EditStatus};
use ludus_rules::ids::PageId;

/// The revision of a page that was accepted last, if any has been.
pub(super) fn current(cx: &Context, page: PageId) -> Result<Option<Edit>> {
    let revisions = cx.tx.revisions(page)?;
    let accepted = revisions.into_iter().filter(|revision| revision.status == EditStatus::Accepted);
    Ok(accepted.max_by_key(|revision| revision.act_id))
}

/// A revision as the one text that a snapshot hashes. This spelling is part of the storage format.
pub(super) fn document(revision: &Edit) -> String {
    let title = revision.topic.as_deref().unwrap_or_default();
    let body = revision.text.as_deref().unwrap_or_default();
    let timeline = revision.timeline.as_deref().unwrap_or_default();
    format!("# {title}\n\n{body}\n\n{timeline}\n")
}
