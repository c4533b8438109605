//! Brings what rewards have paid into line with what they are due, by posting the difference.

use ludus_kernel::entries::book;
use ludus_kernel::{Actor, Context, Event, Record, Result, grants};
use ludus_rules::activity::Attribution;
use ludus_rules::ids::{ContributionId, DisputeId, EntryId, UserId};
use ludus_rules::malice::Flag;
use ludus_rules::people::{PersonKind, Provider};
use ludus_rules::rewards::{Balance, Byline, Cause, Currency, Earning, Entry, Reward, TREASURY};
use ludus_rules::{Amount, Duration, Time, rewards};
use ludus_store::activity::Contribution;
use ludus_store::people::Identity;

/// Why amounts are changing.
#[derive(Clone, Copy)]
pub struct Occasion {
    pub cause: Cause,
    /// The dispute behind it, and when its penalty was imposed. A reversal counts from that same
    /// moment, so an overturned penalty leaves no mark on a person's history or past tier.
    pub penalty: Option<(DisputeId, Time)>,
}

impl Occasion {
    pub fn of(cause: Cause) -> Self {
        Self { cause, penalty: None }
    }
}

/// Books a change that follows from a reward or a penalty. It counts from when the reward was earned or the penalty
/// imposed.
pub fn post(
    cx: &Context,
    user: UserId,
    change: Balance,
    reward: Option<&Reward>,
    occasion: Occasion,
) -> Result<()> {
    let entry = |(currency, amount)| {
        let earned = reward.map(|reward| match reward.built_ts {
            Some(built) if currency == Currency::Lumens => built,
            _ => reward.counted_ts,
        });
        Entry {
            id: EntryId(0),
            user_id: user,
            counterparty: TREASURY.into(),
            currency,
            amount,
            cause: occasion.cause,
            reward_id: reward.map(|reward| reward.id),
            dispute_id: occasion.penalty.map(|(dispute, _)| dispute),
            effective_ts: earned
                .max(occasion.penalty.map(|(_, imposed)| imposed))
                .unwrap_or(cx.now),
            recorded_ts: cx.now,
        }
    };
    book(cx, user, change, entry)?;
    match reward.filter(|_| change.lumens >= Amount::floor(cx.policy().rewards.lumens.high_stakes))
    {
        Some(reward) => {
            let record = Record::new("high_stakes_reward")
                .evidence("reward", reward.id)
                .subject(user)
                .public();
            cx.acting_as(Actor::System)
                .record(record.fact("amount", change).fact("cause", occasion.cause))
        }
        None => Ok(()),
    }
}

/// None for work that was weighed in the first way, which all who are named on it share equally.
fn byline(reward: &Reward, contribution: &Contribution) -> Option<Byline> {
    let is_author = reward.identity_id == contribution.author_identity_id;
    (contribution.method > 1).then_some(if is_author { Byline::Author } else { Byline::CoAuthor })
}

/// `rewards` are all of one person's for one day.
fn settle(cx: &Context, rewards: &[Reward], bot: bool, occasion: Occasion) -> Result<()> {
    let facts = |reward: &Reward| {
        Ok((cx.tx.contribution(reward.contribution_id)?, cx.policy_at(reward.policy_snapshot_id)?))
    };
    let facts = rewards.iter().map(facts).collect::<Result<Vec<_>>>()?;
    let can_be_high_stakes = facts.iter().any(|(_, file)| {
        let lumens = &file.policy.rewards.lumens;
        lumens.per_build.max(lumens.per_review) >= lumens.high_stakes
    });
    let owner = rewards
        .first()
        .filter(|_| can_be_high_stakes)
        .map(|reward| cx.tx.profile(reward.user_id))
        .transpose()?;
    let earnings: Vec<_> = (rewards.iter().zip(&facts))
        .map(|(reward, (contribution, file))| Earning {
            reward,
            policy: &file.policy,
            kind: contribution.kind,
            work: contribution.work,
            cancelled_work: contribution.cancelled_work(),
            prose: contribution.weight_json.prose.min(contribution.work),
            bulk: contribution.weight_json.bulk.min(contribution.work),
            byline: byline(reward, contribution),
            low_quality: contribution.low_quality,
            bot,
            stellar: owner.as_ref().map(|owner| owner.stellar),
        })
        .collect();

    for (reward, snapshot) in rewards.iter().zip(rewards::settle_day(&earnings)) {
        if reward.snapshot_json != Some(snapshot) {
            let first = reward.snapshot_json.is_none() && occasion.cause != Cause::Link;
            let occasion = if first { Occasion::of(Cause::Reward) } else { occasion };
            post(cx, reward.user_id, snapshot.due - reward.paid(), Some(reward), occasion)?;
            cx.tx.save_snapshot(reward.id, &snapshot)?;
            cx.note_standing_change();
        }
    }
    Ok(())
}

/// Leaves it to the caller to refresh the person's tier.
pub fn settle_day(cx: &Context, user: UserId, day: Time, occasion: Occasion) -> Result<()> {
    let rewards = cx.tx.rewards_counted(user, day.day(), day.day() + Duration::days(1))?;
    settle(cx, &rewards, cx.tx.user(user)?.kind == PersonKind::Bot, occasion)
}

pub fn settle_contribution(
    cx: &Context,
    contribution: ContributionId,
    occasion: Occasion,
) -> Result<()> {
    for reward in cx.tx.rewards_for(contribution)? {
        settle_day(cx, reward.user_id, reward.counted_ts, occasion)?;
        grants::refresh_trust(cx, reward.user_id)?;
    }
    cx.announce(Event::ContributionSettled(contribution))
}

pub fn settle_all(cx: &Context, user: UserId, occasion: Occasion) -> Result<()> {
    let bot = cx.tx.user(user)?.kind == PersonKind::Bot;
    let mut rewards = cx.tx.rewards_of(user)?;
    rewards.sort_by_key(|reward| (reward.counted_ts.day(), reward.id));
    for day in rewards.chunk_by(|a, b| a.counted_ts.day() == b.counted_ts.day()) {
        settle(cx, day, bot, occasion)?;
    }
    cx.tx.recount_contributions(user)?;
    grants::refresh_trust(cx, user)
}

/// Takes an account's rewards from its holder, and pays them to `owner` under the owner's own
/// tiers, caps and penalties.
pub fn move_rewards(cx: &Context, account: &Identity, owner: UserId) -> Result<()> {
    let occasion = Occasion::of(Cause::Link);
    let record = grants::track_record(cx, owner)?;
    for reward in cx
        .tx
        .rewards_of(account.user_id)?
        .into_iter()
        .filter(|reward| reward.identity_id == account.id)
    {
        post(cx, reward.user_id, -reward.paid(), Some(&reward), occasion)?;
        let tier = record.tier_at(&cx.policy().tiers, reward.at_ts);
        let mut reward = Reward {
            user_id: owner,
            tier,
            attribution: if account.provider == Provider::Git {
                Attribution::Claimed
            } else {
                reward.attribution
            },
            snapshot_json: None,
            ..reward
        };
        reward.apply_suppression(&record.grants);
        if let Some(flag) = reward.flag_id.map(|id| cx.tx.flag(id)).transpose()?.flatten() {
            cx.tx.save_flag(&Flag { user_id: Some(owner), ..flag })?;
        }
        if let Some(built) = reward.built_ts {
            reward.apply_build(built, &record.grants);
        }
        cx.tx.save_reward(&reward)?;
    }
    settle_all(cx, account.user_id, occasion)?;
    recount_sharers(cx, owner)?;
    settle_all(cx, owner, occasion)
}

/// After `user` has turned out to be a bot or a person, shares their joint work out again.
pub fn recount_sharers(cx: &Context, user: UserId) -> Result<()> {
    for own in cx.tx.rewards_of(user)? {
        if share_out(cx, own.contribution_id)? {
            settle_contribution(cx, own.contribution_id, Occasion::of(Cause::Correction))?;
        }
    }
    Ok(())
}

/// Counts the people who share a contribution, and returns whether that changed. It is not settled yet.
pub(crate) fn share_out(cx: &Context, contribution: ContributionId) -> Result<bool> {
    let rewards = cx.tx.rewards_for(contribution)?;
    let mut people = 0;
    for reward in &rewards {
        people += u32::from(cx.tx.user(reward.user_id)?.kind == PersonKind::Person);
    }
    let sharers = people.max(1);
    let changes = rewards.iter().any(|reward| reward.sharers != sharers);
    for reward in rewards.into_iter().filter(|_| changes) {
        cx.tx.save_reward(&Reward { sharers, ..reward })?;
    }
    Ok(changes)
}
