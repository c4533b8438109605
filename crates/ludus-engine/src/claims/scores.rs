//! What outcomes and edits are worth, in reputation and in lumens.

use std::collections::{BTreeMap, HashMap};

use ludus_rules::Amount;
use ludus_rules::claims::{Claim, Edit, EditKind, EditStatus, Outcome, Stance, held};
use ludus_rules::forum::{Cause, Resolved};
use ludus_rules::ids::{DomainId, EditId, UserId};
use ludus_rules::rewards::{self, Balance, Currency, TREASURY};
use ludus_store::jobs::JobKind;

use super::edits::load_edit;
use super::{decisions, upkeep};
use crate::ledger::Record;
use crate::pipeline::Context;
use crate::{Result, people};

/// Their stances on settled claims. Read afresh each time, so a re-check or an undone merge shows at once.
pub(crate) fn forecasts(
    cx: &Context,
    users: &[UserId],
) -> Result<HashMap<(DomainId, UserId), Vec<Resolved>>> {
    let mut stances = BTreeMap::<_, Vec<Stance>>::new();
    let mut claims = Vec::new();
    let mut forecasts = HashMap::<_, Vec<_>>::new();
    for (tried, stance) in cx.tx.scored_stances(users)? {
        claims.extend([tried, stance.claim_id]);
        stances.entry((tried, stance.user_id)).or_default().push(stance);
    }
    claims.sort_unstable();
    claims.dedup();
    let claims: HashMap<_, _> =
        cx.tx.claims(&claims)?.into_iter().map(|claim| (claim.id, claim)).collect();
    for ((tried, user), mut own) in stances {
        own.sort_by_key(|stance| stance.id);
        let (tried, Some([first, last])) = (&claims[&tried], held(&own)) else {
            continue;
        };
        let corrected = own
            .iter()
            .map(|stance| &claims[&stance.claim_id])
            .filter(|claim| claim.author_id == Some(user))
            .find_map(|claim| claim.corrected_ts);
        let probability = (first.probability + last.probability) / 2.0;
        let outcome = tried.outcome == Some(Outcome::Upheld);
        forecasts.entry((tried.domain_id, user)).or_default().push(Resolved {
            at: last.at_ts,
            probability,
            outcome,
            corrected,
        });
    }
    Ok(forecasts)
}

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
        crate::rewards::pay(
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
    claim.author_id.map_or(Ok(()), |author| people::refresh_trust(cx, author))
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
    people::refresh_trust(cx, proposer)
}

/// It has now stood, unless it was undone.
pub(crate) fn settle_edit(cx: &Context, id: EditId) -> Result<()> {
    cx.tx.finish_job(JobKind::SettleEdit, id.0)?;
    let edit = load_edit(cx, id)?;
    if edit.status == EditStatus::Accepted && edit.reviewed {
        credit_edit(cx, Edit { stood_ts: Some(cx.now), ..edit })
    } else {
        Ok(())
    }
}
