//! What the rest of the crate needs to know of a claim's trials: whether one runs, and who must stay out of it.

use ludus_kernel::{Context, Result};
use ludus_rules::claims::{Claim, NoteKind, Trial, require_no_party, require_not_seated};
use ludus_rules::ids::{ClaimId, UserId};

use super::stakeholders;

pub(super) fn running(cx: &Context, claim: ClaimId) -> Result<Option<Trial>> {
    Ok(cx.tx.trials_of(claim)?.pop().filter(|trial| trial.ended_ts.is_none()))
}

/// The claim's author, and whoever has a stance on it or has attached evidence.
pub(super) fn parties(cx: &Context, claim: &Claim) -> Result<Vec<UserId>> {
    let mut parties = stakeholders(cx, claim)?;
    for note in cx.tx.notes_on(claim.id)? {
        if note.kind == NoteKind::Evidence {
            parties.push(note.author_id);
        }
    }
    Ok(parties)
}

pub(super) fn refuse_if_seated(cx: &Context, claim: &Claim) -> Result<()> {
    Ok(require_not_seated(running(cx, claim.id)?.as_ref(), cx.member()?)?)
}

pub(super) fn refuse_party(cx: &Context, claim: &Claim) -> Result<()> {
    Ok(require_no_party(&parties(cx, claim)?, cx.member()?)?)
}
