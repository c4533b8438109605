//! Who may decide an edit.

use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Result};
use ludus_rules::Refusal;
use ludus_rules::claims::editing::{Decider, Decision};
use ludus_rules::claims::{Edit, EditKind, Note, NoteKind};
use ludus_rules::ids::ClaimId;

use super::edit_records::claims;
use super::{stakeholders, trials};

/// The undecided flags on the claim itself, without those on claims that are merged into it.
pub(super) fn open_flags(cx: &Context, claim: ClaimId) -> Result<Vec<Note>> {
    let mut notes = cx.tx.notes_on(claim)?;
    notes.retain(|note| {
        note.kind == NoteKind::Flag && note.claim_id == claim && note.closed_ts.is_none()
    });
    Ok(notes)
}

/// The power that it takes to decide an edit of this kind.
pub(super) fn power(edit: &Edit) -> Power {
    if matches!(edit.kind, EditKind::Demotion | EditKind::Revision) {
        Power::Curate
    } else {
        Power::DecideEdits
    }
}

/// Says why the actor cannot make this decision, or gives None if they can.
pub(super) fn obstacle(cx: &Context, edit: &Edit, decision: Decision) -> Result<Option<Refusal>> {
    let user = cx.member()?;
    let mut has_stake = false;
    let mut is_tried = false;
    for claim in claims(cx, edit)? {
        has_stake |= stakeholders(cx, &claim)?.contains(&user);
        is_tried |= claim.outcome.is_some() || trials::running(cx, claim.id)?.is_some();
    }
    let flags = open_flags(cx, edit.claim_id.unwrap_or_default())?;
    let decider = Decider {
        has_power: cx.actor_has(power(edit), edit.domain_id)?,
        is_proposer: edit.proposer_id == Some(user),
        may_accept_own: power(edit) == Power::DecideEdits
            && cx.actor_has(Power::Rewrite, edit.domain_id)?,
        has_stake,
        has_flagged: flags.iter().any(|flag| flag.author_id == user),
    };
    Ok(edit.may_be_decided(decision, &decider, is_tried).err())
}
