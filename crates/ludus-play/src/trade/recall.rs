//! Takes back lumens that were moved out of a penalty's reach.

use ludus_kernel::notices::About;
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Record, Result};
use ludus_rules::court::Dispute;
use ludus_rules::ids::{ContributionId, DisputeId, UserId};
use ludus_rules::rewards::Cause;
use ludus_rules::{Amount, Time};

/// Recalls what is needed to cover the penalty of a dispute whose verdict is final.
pub fn recall_for(cx: &Context, dispute: &Dispute) -> Result<()> {
    if dispute.penalty_applied
        && let Some(penalty) = dispute.penalty_json
        && let Some(work) = dispute.contribution_id
    {
        let taken = penalty.slashed.lumens + penalty.forfeited.lumens;
        recall(cx, dispute.accused_id, taken, work, Some(dispute.id))?;
    }
    Ok(())
}

/// Someone who has had lumens taken, and may have sent them on.
struct Debtor {
    user: UserId,
    taken: Amount,
    /// When they got those lumens. Earlier transfers are left alone.
    since: Time,
}

/// Where taking lumens back for `work` has left its author in debt, recalls what they sent since, the
/// newest first. A recipient whom that leaves in debt has their later transfers recalled in turn.
pub fn recall(
    cx: &Context,
    author: UserId,
    taken: Amount,
    work: ContributionId,
    dispute: Option<DisputeId>,
) -> Result<()> {
    let work = cx.tx.contribution(work)?;
    let name = Person::load(cx, author)?.name;
    let need = match dispute {
        Some(id) => format!("the penalty of {name} in dispute {id}, which is final"),
        None => format!("a reward that {name} has disowned"),
    };
    let mut debtors = vec![Debtor { user: author, taken, since: work.at_ts.min(work.counted_ts) }];
    while let Some(debtor) = debtors.pop() {
        let debt = -cx.tx.profile(debtor.user)?.lumens;
        let mut missing = debtor.taken.min(debt);
        for mut transfer in cx.tx.transfers_sent(debtor.user, debtor.since)? {
            let lumens = missing.min(transfer.lumens - transfer.recalled);
            if lumens <= Amount::ZERO {
                continue;
            }
            missing -= lumens;
            transfer.recalled += lumens;
            cx.tx.save_transfer(&transfer)?;

            let recipient = transfer.recipient_id;
            super::move_lumens(cx, recipient, debtor.user, lumens, Cause::Recall, dispute)?;
            let record = Record::new("lumens_recalled")
                .stating(&transfer)
                .subject(recipient)
                .fact("lumens", lumens)
                .fact("dispute", dispute)
                .with_changes();
            cx.record(record)?;

            let subject = format!("{lumens} lumens were recalled");
            let body = format!(
                "They were part of transfer {}, and were needed for {need}. It is no finding against a recipient.",
                transfer.id,
            );
            for person in [recipient, debtor.user] {
                cx.send(Some(person), About::Page("/lumens"), &subject, &body)?;
            }
            debtors.push(Debtor { user: recipient, taken: lumens, since: transfer.sent_ts });
        }
    }
    Ok(())
}
