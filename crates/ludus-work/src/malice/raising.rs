//! The life of a flag: raised, taken to court, and closed.

use ludus_kernel::flags::enter_court;
use ludus_kernel::notices::About;
use ludus_kernel::{Actor, Context, Event, Record, Result, flags};
use ludus_rules::ids::{FlagId, RewardId, UserId};
use ludus_rules::malice::{Flag, FlagKind, FlagStatus, Response, Suspicion, respond};
use ludus_rules::people::PersonKind;
use ludus_rules::rewards::{Cause, Reward};

use crate::rewards::{Occasion, settle_contribution};

pub(super) struct Finding {
    pub(super) kind: FlagKind,
    /// One person's rewards for the contributions concerned. A dispute would be about the last.
    pub(super) rewards: Vec<Reward>,
    pub(super) score: f64,
    pub(super) reasons: Vec<String>,
    /// Its evidence leaves room for doubt, so whatever its score, only a person can take it to court.
    pub(super) needs_a_person: bool,
}

impl Finding {
    pub(super) fn new(
        kind: FlagKind,
        rewards: Vec<Reward>,
        score: f64,
        reasons: Vec<String>,
    ) -> Self {
        Self { kind, rewards, score, reasons, needs_a_person: false }
    }
}

/// Does what the policy says for the score. `growing` is an open flag that the
/// finding extends. Returns the flag that now covers it.
pub(super) fn raise(
    cx: &Context,
    finding: Finding,
    growing: Option<Flag>,
) -> Result<Option<FlagId>> {
    let cx = &cx.acting_as(Actor::System);
    let Finding { kind, mut rewards, score, reasons, needs_a_person } = finding;
    rewards.retain(|reward| reward.disowned_ts.is_none());
    let Some(last) = rewards.last().cloned() else { return Ok(None) };
    if cx.tx.user(last.user_id)?.kind == PersonKind::Bot {
        return Ok(None);
    }

    let historic = last.counted_ts < cx.instance.created_ts;
    let response =
        respond(&cx.policy().malice, &Suspicion { score, attribution: last.attribution, historic });
    let seen_before = cx
        .tx
        .flags_of(last.user_id)?
        .iter()
        .any(|flag| flag.kind == kind && flag.reward_id == Some(last.id));
    let judged = cx
        .tx
        .disputes_about(last.contribution_id)?
        .iter()
        .any(|dispute| dispute.accused_id == last.user_id && dispute.has_verdict());
    if response == Response::Nothing || judged || (seen_before && growing.is_none()) {
        return Ok(None);
    }

    let flag = match growing {
        Some(flag) => {
            let flag = Flag { score, reasons_json: reasons, ..flag };
            if rewards.iter().any(|reward| reward.flag_id.is_none()) {
                let subject = format!("Flag {} now holds more rewards for review", flag.id);
                cx.send(
                    flag.user_id,
                    About::Flag(flag.id),
                    &subject,
                    &flag.reasons_json.join(" "),
                )?;
            }
            flag
        }
        None => create(cx, kind, last.user_id, Some(last.id), score, reasons)?,
    };
    cx.tx.save_flag(&flag)?;
    for reward in rewards.into_iter().filter(|reward| reward.flag_id.is_none()) {
        cx.tx.hold_reward(reward.id, Some(flag.id))?;
        settle_contribution(cx, reward.contribution_id, Occasion::of(Cause::Flag))?;
    }
    if let Some(open) = cx
        .tx
        .disputes_about(last.contribution_id)?
        .iter()
        .find(|dispute| dispute.is_open() && dispute.accused_id == last.user_id)
    {
        enter_court(cx, flag.id, open.id)?;
    } else if response >= Response::Dispute && !needs_a_person {
        let reward = &Reward { flag_id: Some(flag.id), ..last };
        cx.announce(Event::FlagWarrantsDispute { flag: &flag, reward, response })?;
    }
    Ok(Some(flag.id))
}

/// `rewards` are the person's for the contribution concerned, if there is one.
pub(crate) fn report_tampering(
    cx: &Context,
    user: UserId,
    rewards: Vec<Reward>,
    reason: String,
) -> Result<()> {
    let kind = FlagKind::Tampering;
    let score = cx.policy().malice.flag_score;
    let reasons = vec![reason];
    if !rewards.is_empty() {
        for reward in &rewards {
            cx.tx.raise_malice(reward.contribution_id, score, &reasons)?;
        }
        return raise(cx, Finding::new(kind, rewards, score, reasons), None).map(drop);
    }
    if cx.tx.flags_of(user)?.iter().all(|flag| flag.kind != kind || flag.status != FlagStatus::Open)
    {
        create(&cx.acting_as(Actor::System), kind, user, None, score, reasons)?;
    }
    Ok(())
}

fn create(
    cx: &Context,
    kind: FlagKind,
    user_id: UserId,
    reward_id: Option<RewardId>,
    score: f64,
    reasons: Vec<String>,
) -> Result<Flag> {
    let priority = flags::effects(cx, user_id, None)?.audit_priority;
    let mut flag = Flag {
        user_id: Some(user_id),
        reward_id,
        priority,
        ..Flag::open(kind, score, reasons, cx.policy_version, cx.now)
    };
    flag.id = cx.tx.create_flag(&flag)?;
    cx.record(
        Record::new("flag_raised")
            .evidence("flag", flag.id)
            .subject(flag.user_id)
            .hide("kind", kind.as_str())
            .hide("score", score.to_string()),
    )?;
    let held = if reward_id.is_some() {
        "Only the reward for that work is held"
    } else {
        "Nothing is withheld"
    };
    let body = format!(
        "{} {held}, and nothing has been decided. You can appeal on the flag's page, \
         or with `ludus flags appeal {} --statement TEXT`.",
        flag.reasons_json.join(" "),
        flag.id,
    );
    cx.send(
        Some(user_id),
        About::Flag(flag.id),
        &format!(
            "Flag {}: {}",
            flag.id,
            if reward_id.is_some() { "a reward is held for review" } else { "a finding about you" }
        ),
        &body,
    )?;
    Ok(flag)
}

/// Pays what a dismissed flag withheld, unless another flag holds it too.
pub fn release_rewards(cx: &Context, flag: FlagId) -> Result<()> {
    for reward in cx.tx.rewards_held_by(flag)? {
        let others = cx.tx.flags_of(reward.user_id)?;
        let other = others.iter().find(|other| {
            other.reward_id == Some(reward.id) && other.status != FlagStatus::Dismissed
        });
        cx.tx.hold_reward(reward.id, other.map(|other| other.id))?;
        settle_contribution(cx, reward.contribution_id, Occasion::of(Cause::Release))?;
    }
    Ok(())
}
