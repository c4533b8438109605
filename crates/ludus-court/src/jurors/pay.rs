//! Justice Lumens. No entry, notice or ledger leaf of a payment names a dispute.

use std::collections::{BTreeMap, BTreeSet};

use ludus_kernel::notices::About;
use ludus_kernel::{Context, Record, Result, entries, grants};
use ludus_rules::court::{Dispute, Ending, JuryDue, Stage, Verdict};
use ludus_rules::grants::GrantKind;
use ludus_rules::policy::Policy;
use ludus_rules::rewards::{Balance, Cause, Currency, TREASURY};
use ludus_rules::{Amount, court};

/// Notes what those who voted with the final outcome of `dispute` are owed.
pub fn owe(cx: &Context, policy: &Policy, dispute: &Dispute) -> Result<()> {
    let outcome = match dispute.ending {
        Some(Ending::Unappealed | Ending::Upheld) => Verdict::Guilty,
        Some(Ending::Acquitted | Ending::Overturned) => Verdict::Innocent,
        _ => return Ok(()),
    };
    let lumens = Amount::floor(policy.jurors.lumens);
    for panel in cx.tx.panels(dispute.id)? {
        for ballot in cx.tx.ballots(panel.id)?.iter().filter(|ballot| ballot.verdict == outcome) {
            if !grants::track_record(cx, ballot.user_id)?
                .holds(GrantKind::Suppression, ballot.cast_ts)
            {
                cx.tx.add_jury_due(&JuryDue {
                    user_id: ballot.user_id,
                    dispute_id: dispute.id,
                    lumens,
                    batched: false,
                    paid: false,
                })?;
            }
        }
    }
    super::schedule(cx)
}

pub(super) fn pay_batch(cx: &Context) -> Result<()> {
    let unpaid = cx.tx.unpaid_jury_dues()?;
    let mut eligible: BTreeSet<_> =
        unpaid.iter().map(|due| (due.user_id, due.dispute_id)).collect();
    for dispute in
        unpaid.iter().filter(|due| !due.batched).map(|due| due.dispute_id).collect::<BTreeSet<_>>()
    {
        for stage in Stage::ALL {
            eligible
                .extend(cx.tx.pool(dispute, *stage)?.into_iter().map(|master| (master, dispute)));
        }
    }
    let Some((cases, paid)) = court::pay_batch(&cx.policy().jurors, &unpaid, |juror, dispute| {
        eligible.contains(&(juror, dispute))
    }) else {
        return Ok(());
    };
    let mut sums: BTreeMap<_, Amount> = BTreeMap::new();
    for due in &unpaid {
        let is_paid = paid.contains(&due);
        cx.tx.save_jury_due(&JuryDue { batched: true, paid: is_paid, ..*due })?;
        *sums.entry(due.user_id).or_default() += if is_paid { due.lumens } else { Amount::ZERO };
    }
    sums.retain(|_, lumens| !lumens.is_zero());
    for (juror, lumens) in &sums {
        entries::pay(
            cx,
            (*juror, TREASURY),
            Balance::of(Currency::Lumens, *lumens),
            Cause::JuryDuty,
            None,
        )?;
        let body = "They are for jury duty. Pay comes in batches that name no dispute, so that it does not show how you voted.";
        cx.send(
            Some(*juror),
            About::Juror,
            &format!("You were paid {lumens} Justice Lumens"),
            body,
        )?;
    }
    cx.record(Record::new("jurors_paid").public().fact("disputes", cases).with_changes())?;
    sums.into_keys().try_for_each(|juror| grants::refresh_trust(cx, juror))
}
