//! What follows from a count: a penalty, its reversal, or the end of the dispute.

use ludus_kernel::{Actor, Context, Event, Record, Result, flags, grants};
use ludus_rules::Time;
use ludus_rules::court::{
    Conviction, Dispute, Ending, Outcome, Panel, PanelKind, Penalty, Stage, Status, sentence,
    sentence_juror,
};
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::ContributionId;
use ludus_rules::policy::Policy;
use ludus_rules::rewards::{Cause, Reward};
use ludus_work::rewards;
use ludus_work::rewards::Occasion;

use super::evidence::Evidence;
use super::records::{note, tell, tell_accuser, tell_parties};
use super::{challenges, panels};

pub(super) fn conclude(
    cx: &Context,
    policy: &Policy,
    dispute: &mut Dispute,
    panel: Panel,
    outcome: Outcome,
) -> Result<()> {
    let stage = panel.stage;
    let kind = panel.kind;
    panels::close(cx, dispute, panel, outcome)?;
    match (stage, outcome) {
        (Stage::Trial, Outcome::Guilty) => convict(cx, policy, dispute, Some(kind)),
        (Stage::Trial, Outcome::Innocent) => end(cx, dispute, Ending::Acquitted),
        (Stage::Appeal, Outcome::Guilty) => end(cx, dispute, Ending::Upheld),
        (Stage::Appeal, Outcome::Innocent) => end(cx, dispute, Ending::Overturned),
        (_, Outcome::Undecided) => {
            dispute.waiting_since_ts.get_or_insert(cx.now);
            if stage == Stage::Trial {
                dispute.status = Status::Pending;
            }
            Ok(())
        }
    }
}

pub(super) fn convict(
    cx: &Context,
    policy: &Policy,
    dispute: &mut Dispute,
    decided_by: Option<PanelKind>,
) -> Result<()> {
    // So that the penalty's entry carries its own amounts and no others.
    cx.record_changes()?;
    let accused = dispute.accused_id;
    let penalty = match dispute.contribution_id {
        Some(contribution) => penalise_work(cx, policy, dispute, contribution, decided_by)?,
        None => {
            let penalty = sentence_juror(policy, decided_by, cx.now);
            restrain(cx, dispute, GrantKind::Removal, penalty.removed_until)?;
            grants::refresh_trust(cx, accused)?;
            penalty
        }
    };
    dispute.impose(&policy.court, penalty);
    let (headline, text) = match decided_by {
        Some(_) => {
            ("the verdict is guilty", format!("The verdict is guilty. {}", penalty.in_words()))
        }
        None => (
            "an automatic penalty",
            format!(
                "The policy imposed an automatic penalty, which no person has judged. {}",
                penalty.in_words()
            ),
        ),
    };
    note(
        cx,
        dispute,
        Record::new("penalty_imposed")
            .fact("penalty", penalty)
            .fact("decided_by", decided_by)
            .with_changes(),
        &text,
    )?;
    tell(
        cx,
        accused,
        dispute,
        headline,
        &format!(
            "{text} {} The ledger has a receipt for you: see `ludus ledger --evidence dispute:{}`.",
            how_to_appeal(cx, dispute),
            dispute.id
        ),
    )?;
    tell_accuser(
        cx,
        dispute,
        headline,
        &format!("{} It can still be appealed.", penalty.in_words()),
    )
}

fn penalise_work(
    cx: &Context,
    policy: &Policy,
    dispute: &Dispute,
    contribution: ContributionId,
    decided_by: Option<PanelKind>,
) -> Result<Penalty> {
    let accused = dispute.accused_id;
    let mut own = cx.tx.rewards_for(contribution)?;
    own.retain(|reward| reward.user_id == accused);
    let is_earlier_offence = |other: &Dispute| {
        other.accused_id == accused
            && other.contribution_id.is_some()
            && other.is_final_conviction()
    };
    let conviction = Conviction {
        decided_by,
        reward: own.iter().map(Reward::stake).sum(),
        reward_at_filing: cx.tx.evidence::<Evidence>(dispute.id)?.stake,
        recent_gain: cx.tx.gain_since(accused, cx.now - policy.penalty.low_stakes.window)?,
        repeat: cx.tx.disputes_involving(accused)?.iter().any(is_earlier_offence),
    };
    let penalty = sentence(policy, &conviction, cx.now);

    let occasion = |cause| Occasion { cause, penalty: Some((dispute.id, cx.now)) };
    own.into_iter().try_for_each(|reward| {
        cx.tx.save_reward(&Reward { forfeited_by: Some(dispute.id), ..reward })
    })?;
    rewards::post(cx, accused, -penalty.slashed, None, occasion(Cause::Slash))?;
    restrain(cx, dispute, GrantKind::Suppression, penalty.suppressed_until)?;
    rewards::settle_contribution(cx, contribution, occasion(Cause::Forfeit))?;
    Ok(penalty)
}

/// With no `until`, the penalty has no such part.
fn restrain(cx: &Context, dispute: &Dispute, kind: GrantKind, until: Option<Time>) -> Result<()> {
    if until.is_some() {
        let reason =
            format!("a jury's verdict of {} in dispute {}", dispute.charge.in_words(), dispute.id);
        let grant = grants::new_grant(cx, dispute.accused_id, kind, reason, until);
        grants::create_grant(
            cx,
            &Grant {
                dispute_id: Some(dispute.id),
                policy_snapshot_id: dispute.policy_snapshot_id,
                ..grant
            },
        )?;
    }
    Ok(())
}

pub(super) fn end(cx: &Context, dispute: &mut Dispute, ending: Ending) -> Result<()> {
    if ending.status() != Status::Guilty && dispute.penalty_applied {
        lift_penalty(cx, dispute)?;
    }
    dispute.end(ending, cx.now);
    flags::leave_court(cx, dispute, ending)?;
    note(
        cx,
        dispute,
        Record::new("dispute_ended")
            .fact("ending", ending)
            .fact("status", dispute.status)
            .fact("draw_secret", &dispute.draw_secret),
        ending.in_words(),
    )?;
    tell_parties(cx, dispute, &format!("closed as {}", dispute.status), ending.in_words())?;
    follow_ending(&cx.acting_as(Actor::System), dispute)
}

/// What waits until nothing can be appealed any more, and so never has to be undone.
fn follow_ending(cx: &Context, dispute: &Dispute) -> Result<()> {
    cx.tx.save_dispute(dispute)?;
    cx.record_changes()?;
    let file = cx.policy_at(dispute.policy_snapshot_id)?;
    if dispute.is_final_conviction() {
        challenges::pay_bounty(cx, &file.policy, dispute)?;
    }
    challenges::count_acquittal(cx, &file.policy, dispute)?;
    cx.announce(Event::DisputeEnded(dispute))
}

/// Leaves the accused exactly where they would be had there been no penalty.
fn lift_penalty(cx: &Context, dispute: &Dispute) -> Result<()> {
    let Some(penalty) = dispute.penalty_json else { return Ok(()) };
    let accused = dispute.accused_id;
    let this = Some(dispute.id);
    let occasion =
        Occasion { cause: Cause::Reversal, penalty: Some((dispute.id, penalty.imposed_at)) };
    rewards::post(cx, accused, penalty.slashed, None, occasion)?;
    for grant in cx.tx.grants_of(accused)?.into_iter().filter(|grant| grant.dispute_id == this) {
        grants::save_grant(cx, &Grant { annulled: true, ended_ts: Some(cx.now), ..grant })?;
    }

    // Another verdict's suppression may cover the same work.
    let grants = cx.tx.grants_of(accused)?;
    revise_rewards(cx, dispute, occasion, |reward| {
        reward.forfeited_by.take_if(|id| *id == dispute.id);
        if reward.withheld_by == this {
            reward.apply_suppression(&grants);
        }
        if let Some(built) = reward.built_ts.filter(|_| reward.build_withheld_by == this) {
            reward.apply_build(built, &grants);
        }
    })?;
    // With its lumens and builds back, the tier that the penalty cost is restored for that time too.
    let record = grants::track_record(cx, accused)?;
    revise_rewards(cx, dispute, occasion, |reward| {
        if reward.seen_ts >= penalty.imposed_at {
            reward.tier = reward.tier.max(record.tier_at(&cx.policy().tiers, reward.at_ts));
        }
    })?;
    cx.record(
        Record::new("penalty_lifted")
            .evidence("dispute", dispute.id)
            .subject(accused)
            .fact("penalty", penalty)
            .public()
            .with_changes(),
    )
}

fn revise_rewards(
    cx: &Context,
    dispute: &Dispute,
    occasion: Occasion,
    revise: impl Fn(&mut Reward),
) -> Result<()> {
    for before in cx.tx.rewards_of(dispute.accused_id)? {
        let mut reward = before.clone();
        revise(&mut reward);
        if reward != before {
            cx.tx.save_reward(&reward)?;
        }
    }
    rewards::settle_all(cx, dispute.accused_id, occasion)
}

pub fn how_to_appeal(cx: &Context, dispute: &Dispute) -> String {
    match (dispute.status, dispute.appeal_deadline_ts) {
        (_, Some(deadline)) if dispute.may_appeal(cx.now).is_ok() => format!(
            "It can be appealed until {}, on the dispute's page or with `ludus disputes appeal {} --statement TEXT`.",
            deadline.minute(),
            dispute.id,
        ),
        (Status::Appealed, _) => {
            "It is under appeal. If the appeal succeeds, everything is restored.".into()
        }
        _ => "The verdict is final, and can no longer be appealed.".into(),
    }
}
