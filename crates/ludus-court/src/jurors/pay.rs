//! Justice Lumens. No entry, notice or ledger leaf of a payment names a dispute.

use std::collections::{BTreeMap, BTreeSet};

use ludus_kernel::notices::About;
use ludus_kernel::{Context, Record, Result, entries, grants};
use ludus_rules::court::{Dispute, Ending, JuryDue, Stage, Verdict};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{DisputeId, UserId};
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
            let record = grants::track_record(cx, ballot.user_id)?;
            if record.holds(GrantKind::Suppression, ballot.cast_ts) {
                continue;
            }
            let due = JuryDue {
                user_id: ballot.user_id,
                dispute_id: dispute.id,
                lumens,
                batched: false,
                paid: false,
            };
            cx.tx.add_jury_due(&due)?;
        }
    }
    super::schedule(cx)
}

/// Pays the dues that the rules release. They wait until enough disputes are mixed that a payment tells nothing of a vote.
pub(super) fn pay_batch(cx: &Context) -> Result<()> {
    let unpaid = cx.tx.unpaid_jury_dues()?;
    let possible = possible_jurors(cx, &unpaid)?;
    let could_have_sat = |juror, dispute| possible.contains(&(juror, dispute));
    let Some((cases, paid)) = court::pay_batch(&cx.policy().jurors, &unpaid, could_have_sat) else {
        return Ok(());
    };

    let mut sums: BTreeMap<_, Amount> = BTreeMap::new();
    for due in &unpaid {
        let is_paid = paid.contains(&due);
        cx.tx.save_jury_due(&JuryDue { batched: true, paid: is_paid, ..*due })?;
        if is_paid {
            *sums.entry(due.user_id).or_default() += due.lumens;
        }
    }
    sums.retain(|_, lumens| !lumens.is_zero());
    for (&juror, &lumens) in &sums {
        pay(cx, juror, lumens)?;
    }
    cx.record(Record::new("jurors_paid").public().fact("disputes", cases).with_changes())?;
    for juror in sums.into_keys() {
        grants::refresh_trust(cx, juror)?;
    }
    Ok(())
}

/// Who could have sat in which dispute: whoever is owed for it and, if no batch has covered it yet, everyone in its pools.
fn possible_jurors(cx: &Context, unpaid: &[JuryDue]) -> Result<BTreeSet<(UserId, DisputeId)>> {
    let mut possible: BTreeSet<_> =
        unpaid.iter().map(|due| (due.user_id, due.dispute_id)).collect();
    let new_disputes: BTreeSet<_> =
        unpaid.iter().filter(|due| !due.batched).map(|due| due.dispute_id).collect();
    for dispute in new_disputes {
        for stage in Stage::ALL {
            for master in cx.tx.pool(dispute, *stage)? {
                possible.insert((master, dispute));
            }
        }
    }
    Ok(possible)
}

fn pay(cx: &Context, juror: UserId, lumens: Amount) -> Result<()> {
    let change = Balance::of(Currency::Lumens, lumens);
    entries::pay(cx, (juror, TREASURY), change, Cause::JuryDuty, None)?;
    let subject = format!("You were paid {lumens} Justice Lumens");
    let body = "They are for jury duty. \
                Pay comes in batches that name no dispute, so that it does not show how you voted.";
    cx.send(Some(juror), About::Juror, &subject, body)
}
