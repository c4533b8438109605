//! Keeps a profile's tier and suppression in step with the facts behind them.

use ludus_rules::grants::{Grant, GrantKind, held};
use ludus_rules::ids::{GrantId, UserId};
use ludus_rules::people::{Tier, TrackRecord};
use ludus_rules::rewards::Currency;
use ludus_rules::{Time, merits};
use ludus_store::people::Trust;

use crate::{Actor, Circle, Context, Event, Record, Result};

/// Gathers the facts from which a person's tier at any moment follows.
pub fn track_record(cx: &Context, user: UserId) -> Result<TrackRecord> {
    let policy = &cx.policy().tiers;
    let mut builds = merits::verified_builds(policy, cx.tx.rewards_with_builds(user)?);
    if policy.proven.claims {
        builds.extend(merits::upheld_claims(&cx.tx.ended_trials_of_claims_by(user)?));
        builds.extend(cx.tx.times_edits_stood(user)?);
    }
    let accounts = cx.tx.identities_of(user)?.into_iter();
    Ok(TrackRecord {
        grants: cx.tx.grants_of(user)?,
        accounts: accounts
            .filter_map(|account| account.opened_ts.zip(account.verified_ts))
            .collect(),
        builds,
        lumens: merits::earned_lumens(cx.tx.changes_by_cause(user, Currency::Lumens)?),
    })
}

/// The copy in the person's profile, unless something has expired since and no job has refreshed it yet.
pub fn tier(cx: &Context, user: UserId) -> Result<Tier> {
    let trust = cx.tx.trust(user)?;
    if trust.stale_ts.is_none_or(|stale| cx.now < stale) {
        return Ok(trust.trust_tier);
    }
    Ok(track_record(cx, user)?.tier_at(&cx.policy().tiers, cx.now))
}

/// Brings the tier and suppression in a profile up to date. Call it after anything that they depend on has changed.
pub fn refresh_trust(cx: &Context, user: UserId) -> Result<()> {
    let record = track_record(cx, user)?;
    let tiers = &cx.policy().tiers;
    let suppression = held(&record.grants, GrantKind::Suppression, cx.now);
    let before = cx.tx.trust(user)?;
    let trust = Trust {
        user_id: user,
        trust_tier: record.tier_at(tiers, cx.now),
        reward_suppressed: suppression.is_some(),
        suppressed_until_ts: suppression.and_then(Grant::end),
        suppression_reason: suppression.map(|grant| grant.reason.clone()),
        stale_ts: record.next_change(tiers, cx.now),
    };
    if trust == before {
        return Ok(());
    }
    cx.tx.save_trust(&trust)?;
    let from = before.trust_tier;
    let to = trust.trust_tier;
    if from != to {
        cx.note_standing_change();
        cx.acting_as(Actor::System).record(
            Record::new("tier_changed").public().subject(user).fact("from", from).fact("to", to),
        )?;
        let body =
            format!("Your tier was {}. Your profile shows what the next tier needs.", from.name());
        cx.notify(user, &format!("You are now {}", to.name()), &body)?;
    }
    if before.reward_suppressed && !trust.reward_suppressed {
        cx.notify(user, "Your rewards are no longer suppressed", "New work earns rewards again.")?;
    }
    if to == Tier::Master {
        cx.announce(Event::JudgeAvailable)?;
    }
    Ok(())
}

/// A grant that starts now, from the acting member if there is one. It is not stored yet.
pub fn new_grant(
    cx: &Context,
    user: UserId,
    kind: GrantKind,
    reason: String,
    until: Option<Time>,
) -> Grant {
    Grant {
        id: GrantId(0),
        user_id: user,
        kind,
        scope: String::new(),
        granted_by: cx.actor.member(),
        reason,
        dispute_id: None,
        policy_snapshot_id: cx.policy_version,
        from_ts: cx.now,
        until_ts: until,
        ended_ts: None,
        annulled: false,
    }
}

/// Stores a new grant, and notes it for the ledger.
pub fn create_grant(cx: &Context, grant: &Grant) -> Result<GrantId> {
    let id = cx.tx.create_grant(grant)?;
    cx.changes.borrow_mut().grants.insert(id);
    cx.note_standing_change();
    Ok(id)
}

pub fn save_grant(cx: &Context, grant: &Grant) -> Result<()> {
    cx.changes.borrow_mut().grants.insert(grant.id);
    cx.note_standing_change();
    Ok(cx.tx.save_grant(grant)?)
}

/// Stores `grant` in place of any like it, which is how a grant is renewed.
pub(crate) fn bestow(cx: &Context, grant: &Grant) -> Result<()> {
    end_grants(cx, grant.user_id, grant.kind)?;
    let circle = match grant.kind {
        GrantKind::FoundingMaster | GrantKind::ReviewGroup | GrantKind::Auditor => Circle::Everyone,

        _ => Circle::Concerned,
    };
    let record = Record::new("granted")
        .evidence("grant", create_grant(cx, grant)?)
        .subject(grant.user_id)
        .circle(circle);
    cx.record(
        record
            .fact("kind", grant.kind)
            .fact("until", grant.until_ts)
            .hide("reason", &grant.reason)
            .with_changes(),
    )?;
    refresh_trust(cx, grant.user_id)
}

/// Ends the grants of `kind` that the actor gave `user`, and returns whether there were any.
fn end_grants(cx: &Context, user: UserId, kind: GrantKind) -> Result<bool> {
    let mut grants = cx.tx.grants_of(user)?;
    grants.retain(|grant| {
        grant.kind == kind && grant.granted_by == cx.actor.member() && grant.holds_at(cx.now)
    });
    for grant in &mut grants {
        grant.ended_ts = Some(cx.now);
        save_grant(cx, grant)?;
    }
    Ok(!grants.is_empty())
}

/// Ends them for good, with the reason on the ledger.
pub(crate) fn take_back(cx: &Context, user: UserId, kind: GrantKind, reason: &str) -> Result<bool> {
    let ended = end_grants(cx, user, kind)?;
    if ended {
        cx.record(
            Record::new("grant_ended")
                .subject(user)
                .fact("kind", kind)
                .hide("reason", reason)
                .with_changes(),
        )?;
        refresh_trust(cx, user)?;
    }
    Ok(ended)
}
