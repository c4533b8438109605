//! What outcomes and edits are worth, in reputation and in lumens.

use ludus_kernel::{Context, Record, Result, entries, grants};
use ludus_rules::claims::{Claim, Edit, EditKind, EditStatus, Outcome};
use ludus_rules::forum::Cause;
use ludus_rules::ids::{EditId, UserId};
use ludus_rules::rewards::{Balance, Currency, TREASURY};
use ludus_rules::{Amount, rewards};
use ludus_store::jobs::JobKind;

use super::edits::load_edit;
use super::{decisions, upkeep};

/// Pays `due` once, or with None takes back what was paid. Returns what they then have from it.
fn settle(
    cx: &Context,
    user: UserId,
    paid: Amount,
    due: Option<f64>,
    what: &str,
) -> Result<Amount> {
    let owed = match due {
        Some(lumens) if paid.is_zero() && !cx.tx.trust(user)?.reward_suppressed => {
            Amount::floor(lumens)
        }
        Some(_) => paid,
        None => Amount::ZERO,
    };
    if owed != paid {
        entries::pay(
            cx,
            (user, TREASURY),
            Balance::of(Currency::Lumens, owed - paid),
            rewards::Cause::Discourse,
            None,
        )?;
        cx.notify(
            user,
            &format!("{} lumens for {what}", (owed - paid).signed()),
            "Lumens for a claim or an edit are yours for as long as it stands.",
        )?;
    }
    Ok(owed)
}

/// Saves it, and pays its author while it is upheld and they stand by it.
pub(super) fn settle_claim(cx: &Context, mut claim: Claim, record: Record) -> Result<()> {
    let is_due =
        claim.outcome == Some(Outcome::Upheld) && claim.deleted_ts.or(claim.corrected_ts).is_none();
    if let Some(author) = claim.author_id {
        claim.paid = settle(
            cx,
            author,
            claim.paid,
            is_due.then_some(cx.policy().claims.lumens.upheld),
            &format!("claim {}", claim.id),
        )?;
    }
    upkeep::save(cx, &claim, record)?;
    claim.author_id.map_or(Ok(()), |author| grants::refresh_trust(cx, author))
}

/// Saves it, with what its status is worth. An edit that nobody else accepted is worth nothing.
pub(super) fn credit_edit(cx: &Context, mut edit: Edit) -> Result<()> {
    let Some(proposer) = edit.proposer_id else {
        return decisions::save(cx, &edit, "edit_changed");
    };
    let cause = match (edit.status, edit.kind) {
        (EditStatus::Undone, _) => Some(Cause::UndoneEdit),
        (EditStatus::Proposed | EditStatus::Rejected, _) => None,
        _ if !edit.reviewed => None,
        _ if edit.stood_ts.is_some() => {
            edit.lowered_contradiction.then_some(Cause::LessContradiction)
        }
        (_, EditKind::Revision) => Some(Cause::PageEdit),
        (_, EditKind::SourceNote) => Some(Cause::SourceNote),
        _ => Some(Cause::Rewrite),
    };
    cause.map_or(Ok(()), |cause| {
        cx.tx.add_reputation_event(
            (edit.domain_id, proposer),
            cause,
            &decisions::source(&edit),
            cx.now,
        )
    })?;
    edit.paid = settle(
        cx,
        proposer,
        edit.paid,
        edit.stood_ts.map(|_| cx.policy().claims.lumens.edit),
        &format!("edit {}", edit.id),
    )?;
    decisions::save(cx, &edit, "edit_changed")?;
    grants::refresh_trust(cx, proposer)
}

/// It has now stood, unless it was undone.
pub fn settle_edit(cx: &Context, id: EditId) -> Result<()> {
    cx.tx.finish_job(JobKind::SettleEdit, id.0)?;
    let edit = load_edit(cx, id)?;
    if edit.status == EditStatus::Accepted && edit.reviewed {
        credit_edit(cx, Edit { stood_ts: Some(cx.now), ..edit })
    } else {
        Ok(())
    }
}
