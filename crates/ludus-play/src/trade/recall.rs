//! Takes back lumens that were moved out of a penalty's reach.

use ludus_kernel::notices::About;
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Record, Result};
use ludus_rules::Amount;
use ludus_rules::court::Dispute;
use ludus_rules::ids::{ContributionId, DisputeId, UserId};
use ludus_rules::rewards::Cause;

/// For a penalty that is final.
pub fn recall_for(cx: &Context, dispute: &Dispute) -> Result<()> {
    let Some((penalty, work)) =
        dispute.penalty_json.filter(|_| dispute.penalty_applied).zip(dispute.contribution_id)
    else {
        return Ok(());
    };
    recall(
        cx,
        dispute.accused_id,
        (penalty.slashed.lumens + penalty.forfeited.lumens, work),
        Some(dispute.id),
    )
}

/// Where taking lumens back for `work` has left its author in debt, recalls what they sent since, the
/// newest first. A recipient whom that leaves in debt has their later transfers recalled in turn.
pub fn recall(
    cx: &Context,
    author: UserId,
    (taken, work): (Amount, ContributionId),
    dispute: Option<DisputeId>,
) -> Result<()> {
    let work = cx.tx.contribution(work)?;
    let name = Person::load(cx, author)?.name;
    let need = dispute.map_or(format!("a reward that {name} has disowned"), |id| {
        format!("the penalty of {name} in dispute {id}, which is final")
    });
    let mut debtors = vec![(author, taken, work.at_ts.min(work.counted_ts))];
    while let Some((debtor, taken, since)) = debtors.pop() {
        let mut missing = taken.min(-cx.tx.profile(debtor)?.lumens);
        for mut transfer in cx.tx.transfers_sent(debtor, since)? {
            let lumens = missing.min(transfer.lumens - transfer.recalled);
            if lumens <= Amount::ZERO {
                continue;
            }
            (missing, transfer.recalled) = (missing - lumens, transfer.recalled + lumens);
            cx.tx.save_transfer(&transfer)?;
            super::move_lumens(
                cx,
                [transfer.recipient_id, debtor],
                lumens,
                Cause::Recall,
                dispute,
            )?;
            let record =
                Record::new("lumens_recalled").stating(&transfer).subject(transfer.recipient_id);
            cx.record(record.fact("lumens", lumens).fact("dispute", dispute).with_changes())?;
            let body = format!(
                "They were part of transfer {}, and were needed for {need}. It is no finding against a recipient.",
                transfer.id,
            );
            for person in [transfer.recipient_id, debtor] {
                cx.send(
                    Some(person),
                    About::Page("/lumens"),
                    &format!("{lumens} lumens were recalled"),
                    &body,
                )?;
            }
            debtors.push((transfer.recipient_id, lumens, transfer.sent_ts));
        }
    }
    Ok(())
}
