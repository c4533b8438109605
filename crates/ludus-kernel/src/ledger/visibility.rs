//! Who may read an entry's openings. Its leaf is public in any case.

use ludus_ledger::{Leaf, LogEntry};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::DisputeId;
use ludus_store::ledger::StoredEntry;

use crate::{Audience, Context, Resource, Result};

/// The Cedar actions of reading openings, and of reading them with addresses left in.
const OPEN: &str = "open_entry";
const OPEN_WHOLE: &str = "open_whole_entry";

/// How much of the entry's names and texts the actor may read. None if only what is disclosed to everyone.
pub(super) fn audience(
    cx: &Context,
    stored: &StoredEntry,
    entry: &LogEntry,
    leaf: &Leaf,
) -> Result<Option<Audience>> {
    let [actor, subject] = entry.people();
    let subject = subject.map(|user| cx.tx.user(user)).transpose()?;
    let dispute =
        leaf.about("dispute").map(|id| cx.tx.dispute(DisputeId(id))).transpose()?.flatten();
    let is_known = subject.as_ref().is_none_or(|subject| subject.joined_ts.is_some())
        && dispute.is_none_or(|dispute| dispute.notice_ts.is_some());
    let memberships = stored
        .collegium
        .as_ref()
        .map(|name| cx.tx.grants_in_scope(GrantKind::Collegium, name))
        .transpose()?
        .unwrap_or_default();
    let resource = Resource::Entry {
        public: leaf.public && is_known,
        concerned: actor
            .into_iter()
            .chain(subject.map(|subject| cx.tx.successor(subject.id)).transpose()?)
            .collect(),
        collegium: memberships
            .iter()
            .filter(|grant| grant.holds_at(cx.now))
            .map(|grant| grant.user_id)
            .collect(),
    };
    Ok(if cx.may(OPEN_WHOLE, &resource)? {
        Some(Audience::Insider)
    } else {
        cx.may(OPEN, &resource)?.then_some(Audience::Public)
    })
}
