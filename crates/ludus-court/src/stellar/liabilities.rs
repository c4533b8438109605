//! What a final guilty verdict costs the convicted and their vouchers in Stellar score.

use ludus_kernel::notices::About;
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Record, Result, grants};
use ludus_rules::court::Dispute;
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::policy::Policy;
use ludus_rules::stellar::{Part, liable};

/// Lowers, for a term, the scores of the convicted, of their vouchers, and of those who vouched for the vouchers.
pub fn hold_liable(cx: &Context, policy: &Policy, dispute: &Dispute) -> Result<()> {
    // A vouch counts if it stood when the work was counted, or when the dispute was filed.
    let mut moments = Vec::new();
    if let Some(work) = dispute.contribution_id {
        moments.push(cx.tx.contribution(work)?.counted_ts);
    }
    moments.push(dispute.filed_ts);
    let vouches = cx.tx.grants_in_scope(GrantKind::Vouch, "")?;
    let name = Person::load(cx, dispute.accused_id)?.name;
    let policy = &policy.stellar.loss;
    let until = cx.now + policy.term;
    for (person, part) in liable(dispute.accused_id, dispute.accuser_id, &vouches, &moments) {
        let share = part.loss(policy);
        if share == 0.0 {
            continue;
        }
        let reason = match part {
            Part::Convicted => "You were found guilty".to_owned(),
            Part::Voucher => format!("You vouched for {name}, who was found guilty"),
            Part::VouchersVoucher => {
                format!("You vouched for someone who vouched for {name}, who was found guilty")
            }
        };
        let grant = grants::new_grant(cx, person, GrantKind::Liability, String::new(), Some(until));
        let grant = Grant {
            scope: part.to_string(),
            dispute_id: Some(dispute.id),
            policy_snapshot_id: dispute.policy_snapshot_id,
            ..grant
        };
        grants::create_grant(cx, &grant)?;
        let record = Record::new("stellar_lost")
            .evidence("dispute", dispute.id)
            .subject(person)
            .public()
            .fact("part", part)
            .fact("share", share)
            .fact("until", until)
            .with_changes();
        cx.record(record)?;

        let subject =
            format!("Dispute {}: your Stellar score is {}% lower", dispute.id, percent(share));
        let body = format!(
            "{reason}, and the verdict is final. \
             It lasts until {}, and also lowers what your reviews and vouches give.",
            until.date()
        );
        cx.send(Some(person), About::Dispute(dispute.id), &subject, &body)?;
    }
    Ok(())
}

/// A share as a percentage, to two decimals.
pub(super) fn percent(share: f64) -> f64 {
    (share * 10_000.0).round() / 100.0
}

pub(super) struct Loss {
    pub(super) grant: Grant,
    pub(super) part: Part,
    pub(super) share: f64,
}

/// The liabilities among `grants` that hold now, each under the policy of its dispute.
pub(super) fn losses(cx: &Context, grants: Vec<Grant>) -> Result<Vec<Loss>> {
    let mut losses = Vec::new();
    for grant in grants {
        if grant.kind == GrantKind::Liability
            && grant.holds_at(cx.now)
            && let Ok(part) = grant.scope.parse::<Part>()
        {
            let file = cx.policy_at(grant.policy_snapshot_id)?;
            let share = part.loss(&file.policy.stellar.loss);
            losses.push(Loss { grant, part, share });
        }
    }
    Ok(losses)
}
