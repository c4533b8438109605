//! What outcomes and edits are worth, in reputation and in lumens.

use ludus_kernel::{Context, Record, Result, entries, grants};
use ludus_rules::claims::{Claim, Edit, EditKind, EditStatus, Outcome};
use ludus_rules::forum::Cause;
use ludus_rules::ids::{EditId, UserId};
use ludus_rules::rewards::{Balance, Currency, TREASURY};
use ludus_rules::{Amount, rewards};
use ludus_store::jobs::JobKind;

use super::edit_records::load_edit;
use super::{edit_records, upkeep};

/// Brings a reward up to date, given what has been `paid` for it. It pays `due` once, or with None takes the payment back.
/// Returns what the person has from it afterwards.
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
        let difference = owed - paid;
        let change = Balance::of(Currency::Lumens, difference);
        entries::pay(cx, (user, TREASURY), change, rewards::Cause::Discourse, None)?;
        let subject = format!("{} lumens for {what}", difference.signed());
        let body = "Lumens for a claim or an edit are yours for as long as it stands.";
        cx.notify(user, &subject, body)?;
    }
    Ok(owed)
}

/// Saves a claim. Its author has its reward for as long as it is upheld and they stand by it.
pub(super) fn settle_claim(cx: &Context, mut claim: Claim, record: Record) -> Result<()> {
    let is_due =
        claim.outcome == Some(Outcome::Upheld) && claim.deleted_ts.or(claim.corrected_ts).is_none();
    if let Some(author) = claim.author_id {
        let due = is_due.then_some(cx.policy().claims.lumens.upheld);
        claim.paid = settle(cx, author, claim.paid, due, &format!("claim {}", claim.id))?;
    }
    upkeep::save(cx, &claim, record)?;
    if let Some(author) = claim.author_id {
        grants::refresh_trust(cx, author)?;
    }
    Ok(())
}

/// Saves an edit, and gives its proposer the reputation and the lumens that its status is worth.
pub(super) fn credit_edit(cx: &Context, mut edit: Edit) -> Result<()> {
    let Some(proposer) = edit.proposer_id else {
        return edit_records::save(cx, &edit, "edit_changed");
    };
    if let Some(cause) = reputation_cause(&edit) {
        let source = edit_records::source(&edit);
        cx.tx.add_reputation_event((edit.domain_id, proposer), cause, &source, cx.now)?;
    }
    let has_stood = edit.stood_ts.is_some();
    let due = has_stood.then_some(cx.policy().claims.lumens.edit);
    edit.paid = settle(cx, proposer, edit.paid, due, &format!("edit {}", edit.id))?;
    edit_records::save(cx, &edit, "edit_changed")?;
    grants::refresh_trust(cx, proposer)
}

/// What an edit's latest change of status adds to its proposer's reputation.
fn reputation_cause(edit: &Edit) -> Option<Cause> {
    if edit.status == EditStatus::Undone {
        return Some(Cause::UndoneEdit);
    }
    // An edit that nobody else accepted is worth nothing.
    if edit.status != EditStatus::Accepted || !edit.reviewed {
        return None;
    }
    // One that has stood was credited when it was accepted, and only a lowered contradiction earns more.
    if edit.stood_ts.is_some() {
        return edit.lowered_contradiction.then_some(Cause::LessContradiction);
    }
    match edit.kind {
        EditKind::Revision => Some(Cause::PageEdit),
        EditKind::SourceNote => Some(Cause::SourceNote),
        _ => Some(Cause::Rewrite),
    }
}

/// Runs when an accepted edit has had its time to be undone. If it still stands, its proposer is paid.
pub fn settle_edit(cx: &Context, id: EditId) -> Result<()> {
    cx.tx.finish_job(JobKind::SettleEdit, id.0)?;
    let edit = load_edit(cx, id)?;
    if edit.status == EditStatus::Accepted && edit.reviewed {
        credit_edit(cx, Edit { stood_ts: Some(cx.now), ..edit })?;
    }
    Ok(())
}
