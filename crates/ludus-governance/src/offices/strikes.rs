//! Giving and annulling strikes. Each belongs to an act, so that it can be appealed.

use ludus_kernel::notices::About;
use ludus_kernel::{Actor, Context, Record, Result};
use ludus_rules::court::Strike;
use ludus_rules::ids::{DisputeId, DomainId, UserId};
use ludus_rules::offices::{Act, ActKind, ActStatus, Details};

use super::act_records::{draft, save};

/// Returns the strike's number.
fn store(cx: &Context, strike: Strike) -> Result<i64> {
    let strike = Strike { id: cx.tx.create_strike(&strike)?, ..strike };
    let entry = Record::new("strike_issued")
        .stating(&strike)
        .subject(strike.user_id)
        .public()
        .fact("severity", strike.severity)
        .fact("reason", &strike.reason_code)
        .fact("until", strike.expires_ts);
    cx.record(entry)?;
    Ok(strike.id)
}

/// Gives the strike that `act` is for, if it is for one, and returns its number.
pub(super) fn give_for(cx: &Context, act: &Act, subject: UserId) -> Result<Option<i64>> {
    let details = &act.details_json;
    let (Some(severity), Some(ground), Some(expires_ts)) =
        (details.severity, details.ground, act.until_ts)
    else {
        return Ok(None);
    };
    let strike = Strike {
        id: 0,
        user_id: subject,
        severity,
        reason_code: ground.to_string(),
        evidence: format!("act:{}", act.id),
        policy_snapshot_id: act.policy_snapshot_id,
        issued_ts: cx.now,
        expires_ts,
        annulled_ts: None,
    };
    Ok(Some(store(cx, strike)?))
}

pub(super) fn annul(cx: &Context, id: i64) -> Result<()> {
    let strike = Strike { annulled_ts: Some(cx.now), ..cx.tx.strike(id)? };
    cx.tx.save_strike(&strike)?;
    cx.record(Record::new("strike_annulled").stating(&strike).subject(strike.user_id).public())
}

/// Gives the strike that an accuser's failed challenges have earned, and tells them how to appeal it.
pub fn strike_challenger(
    cx: &Context,
    strike: &Strike,
    dispute: DisputeId,
    domain: Option<DomainId>,
    reason: &str,
) -> Result<()> {
    let cx = &cx.acting_as(Actor::System);
    let details = Details { severity: Some(strike.severity), ..Details::default() };
    let mut act = Act {
        subject_id: Some(strike.user_id),
        status: ActStatus::Enacted,
        enacted_ts: Some(cx.now),
        until_ts: Some(strike.expires_ts),
        strike_id: Some(store(cx, strike.clone())?),
        ..draft(cx, domain, ActKind::Strike, reason, details)?
    };
    act.id = cx.tx.create_act(&act)?;
    save(cx, &act, Record::new("act_proposed").hide("reason", reason))?;

    let subject = format!("Dispute {dispute}: you have a minor strike");
    let body = format!(
        "{reason} The strike shows on your profile until {}, and counts against a promotion. \
         You can appeal with `ludus acts appeal {} --statement TEXT`.",
        strike.expires_ts.date(),
        act.id,
    );
    cx.send(Some(strike.user_id), About::Dispute(dispute), &subject, &body)
}
