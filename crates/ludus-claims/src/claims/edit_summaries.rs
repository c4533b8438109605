//! An edit in one line, for lists and notices.

use ludus_kernel::people::Person;
use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::claims::{Edit, EditKind, EditStatus};
use ludus_rules::ids::{ActId, EditId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::redaction::shown;

/// A short name for an edit. It quotes nobody, so that it can stand in a notice and outlive an erasure.
pub(super) fn title(edit: &Edit) -> String {
    let claim = edit.claim_id.unwrap_or_default();
    match edit.kind {
        EditKind::Rewrite => format!("Rewrite of claim {claim}"),
        EditKind::Merge => {
            format!("Merge of claim {claim} into claim {}", edit.other_id.unwrap_or_default())
        }
        EditKind::Split => format!("Split of claim {claim}"),
        EditKind::Disambiguation => format!("Disambiguation in claim {claim}"),
        EditKind::SourceNote => "Note on a source".into(),
        EditKind::Demotion => format!("Less reach for claim {claim}"),
        EditKind::Revision => {
            format!("Revision of event page {}", edit.page_id.unwrap_or_default())
        }
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct EditSummary {
    pub id: EditId,
    pub kind: EditKind,
    pub title: String,
    pub status: EditStatus,
    /// Null where flags proposed it.
    pub proposer: Option<Person>,
    pub proposed_at: Time,
    pub reason: String,
    /// Its latest decision.
    pub act: Option<ActId>,
}

impl EditSummary {
    pub fn of(cx: &Context, edit: &Edit) -> Result<Self> {
        let proposer = edit.proposer_id.map(|user| Person::load(cx, user)).transpose()?;
        Ok(Self {
            id: edit.id,
            kind: edit.kind,
            title: title(edit),
            status: edit.status,
            proposer,
            proposed_at: edit.proposed_ts,
            reason: shown(cx, &edit.reason),
            act: edit.act_id,
        })
    }
}
