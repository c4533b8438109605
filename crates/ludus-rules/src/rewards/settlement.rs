//! What each of one person's rewards for one day is due. Whatever changes a fact, the day is
//! settled again and the difference is paid, so the order in which events arrive cannot matter.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Balance, Byline, Factors, Price, apply_policy, unequal_share};
use crate::activity::{Attribution, ContributionKind};
use crate::grants::{Grant, GrantKind, held};
use crate::ids::{ContributionId, DisputeId, FlagId, IdentityId, PolicyVersion, RewardId, UserId};
use crate::people::{DevRank, Tier};
use crate::policy::Policy;
use crate::{Amount, Time, Work, named_enum};

/// One person's part in one contribution, and what it has paid them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reward {
    pub id: RewardId,
    pub contribution_id: ContributionId,
    /// The account that did the work. The reward follows it when it is linked to someone else.
    pub identity_id: IdentityId,
    pub user_id: UserId,
    pub attribution: Attribution,
    pub policy_snapshot_id: PolicyVersion,
    pub tier: Tier,
    pub dev_rank: Option<DevRank>,
    pub sharers: u32,
    pub at_ts: Time,
    /// See [`counted_time`](super::counted_time).
    pub counted_ts: Time,
    /// When Ludus first imported it.
    pub seen_ts: Time,
    pub built_ts: Option<Time>,
    /// The flag that withholds it.
    pub flag_id: Option<FlagId>,
    /// The pull request that pays for this commit in its place.
    pub superseded_by: Option<ContributionId>,
    pub disowned_ts: Option<Time>,
    pub forfeited_by: Option<DisputeId>,
    pub withheld_by: Option<DisputeId>,
    /// The work came before a suppression, but its build during one.
    pub build_withheld_by: Option<DisputeId>,
    /// None until it is first settled.
    pub snapshot_json: Option<Snapshot>,
}

impl Reward {
    /// A sole Novice's, for claimed work done as it is `seen`. It is not stored or settled yet.
    pub fn new(
        contribution_id: ContributionId,
        (identity_id, user_id): (IdentityId, UserId),
        policy: PolicyVersion,
        seen: Time,
    ) -> Self {
        Self {
            id: RewardId(0),
            contribution_id,
            identity_id,
            user_id,
            attribution: Attribution::Claimed,
            policy_snapshot_id: policy,
            tier: Tier::Novice,
            dev_rank: None,
            sharers: 1,
            at_ts: seen,
            counted_ts: seen,
            seen_ts: seen,
            built_ts: None,
            flag_id: None,
            superseded_by: None,
            disowned_ts: None,
            forfeited_by: None,
            withheld_by: None,
            build_withheld_by: None,
            snapshot_json: None,
        }
    }

    pub fn paid(&self) -> Balance {
        self.snapshot_json.map(|snapshot| snapshot.due).unwrap_or_default()
    }

    /// What it pays, or would pay but for a flag.
    pub fn stake(&self) -> Balance {
        let at_stake = |snapshot: &Snapshot| matches!(snapshot.hold, None | Some(Hold::Flagged));
        self.snapshot_json.filter(at_stake).map(|snapshot| snapshot.worth).unwrap_or_default()
    }

    /// Withholds it if its owner was suppressed when the work was done or when it counts, so
    /// that neither backdating work nor waiting for a later import escapes.
    pub fn apply_suppression(&mut self, grants: &[Grant]) {
        self.withheld_by =
            suppressed_by(grants, self.counted_ts).or_else(|| suppressed_by(grants, self.at_ts));
    }

    pub fn apply_build(&mut self, built: Time, grants: &[Grant]) {
        self.built_ts = Some(built);
        self.build_withheld_by = suppressed_by(grants, built);
    }
}

fn suppressed_by(grants: &[Grant], time: Time) -> Option<DisputeId> {
    held(grants, GrantKind::Suppression, time)?.dispute_id
}

/// A reward with what is known about its contribution and its owner.
pub struct Earning<'a> {
    pub reward: &'a Reward,
    pub policy: &'a Policy,
    pub kind: ContributionKind,
    pub work: Work,
    pub cancelled_work: Work,
    /// The part of `work` that is prose.
    pub prose: Work,
    /// The part of `work` that is data or removal.
    pub bulk: Work,
    /// None for work that was weighed when all who were named on it shared equally.
    pub byline: Option<Byline>,
    pub low_quality: bool,
    pub bot: bool,
    /// The owner's score now, if the policy lets one contribution be of high stakes.
    pub stellar: Option<Amount>,
}

impl Earning<'_> {
    /// A part of its work, less that part's share of what was cancelled.
    fn standing(&self, part: Work) -> Work {
        if self.cancelled_work.is_zero() || self.work.is_zero() {
            return part;
        }
        part.times(1.0 - self.cancelled_work.value() / self.work.value())
    }
}

named_enum! {
    /// Why a reward is not paid.
    pub enum Hold {
        Bot = "bot",
        Disowned = "disowned",
        Forfeited = "forfeited",
        Suppressed = "suppressed",
        Flagged = "flagged",
        /// Its pull request pays in its place.
        Superseded = "superseded",
    }
}

/// Every factor of a reward, kept with it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Snapshot {
    pub policy_version: PolicyVersion,
    pub factors: Factors,
    pub price: Price,
    pub cap_day: Time,
    pub daily_cap: Amount,
    /// What the daily caps left of the price.
    pub worth: Balance,
    pub hold: Option<Hold>,
    /// The dispute behind the hold.
    pub held_by: Option<DisputeId>,
    /// The dispute whose suppression keeps a verified build from counting.
    pub build_held_by: Option<DisputeId>,
    pub due: Balance,
}

impl Snapshot {
    /// The owner's work as the reward weighs it, before tiers and caps. Nothing while it is held or lost.
    pub fn standing_work(&self) -> Work {
        let share = self.factors.part_of(self.price.quality_multiplier);
        if self.hold.is_some() { Work::ZERO } else { self.factors.paid_work().times(share) }
    }
}

/// `earnings` come in the order they were first seen, so a late one never lowers an earlier one.
pub fn settle_day(earnings: &[Earning]) -> Vec<Snapshot> {
    let mut used = Balance::default();
    let mut paid_prose = Work::ZERO;
    let mut paid_bulk = Work::ZERO;
    let mut settle = |earning: &Earning| {
        let Earning { reward, policy, kind, work, cancelled_work, low_quality, .. } = *earning;
        let verified_build = reward.built_ts.is_some() && reward.build_withheld_by.is_none();
        let sharers = reward.sharers;
        let tier = reward.tier;
        let dev_rank = reward.dev_rank;
        let earlier_stellar = reward.snapshot_json.and_then(|snapshot| snapshot.factors.stellar);
        let room = |limit: f64, paid: Work| (Work::floor(limit) - paid).max(Work::ZERO);
        let prose = earning.standing(earning.prose);
        let bulk = earning.standing(earning.bulk);
        let allowed_prose = prose.min(room(policy.rewards.daily_prose, paid_prose));
        let allowed_bulk = bulk.min(room(policy.rewards.daily_bulk, paid_bulk));
        let bulk_work = (prose - allowed_prose) + (bulk - allowed_bulk);
        let paid_work = work - cancelled_work - bulk_work;
        let factors = Factors {
            share: earning
                .byline
                .and_then(|byline| unequal_share(&policy.rewards, paid_work, sharers, byline)),
            bulk_work,
            stellar: earlier_stellar.or(earning.stellar).filter(|_| verified_build),
            kind,
            work,
            cancelled_work,
            sharers,
            tier,
            dev_rank,
            verified_build,
            low_quality,
        };
        let price = apply_policy(policy, &factors);
        let daily_cap = Amount::whole(policy.rewards.daily_cap.into());
        let xp = price.xp.min(daily_cap - used.xp).max(Amount::ZERO);
        let lumen_room = Amount::floor(policy.rewards.lumens.daily_cap) - used.lumens;
        let lumens = price.lumens.min(lumen_room).max(Amount::ZERO);
        let worth = Balance { xp, crystals: xp.times(price.crystals_per_xp), lumens };
        let hold = hold(earning);
        // A penalised reward keeps its room under the cap, or the day's other work would refill it.
        if !matches!(hold, Some(Hold::Bot | Hold::Disowned | Hold::Superseded)) {
            used = used + worth;
            paid_prose += allowed_prose.times(factors.part_of(1.0));
            paid_bulk += allowed_bulk.times(factors.part_of(1.0));
        }
        Snapshot {
            policy_version: reward.policy_snapshot_id,
            factors,
            price,
            cap_day: reward.counted_ts.day(),
            daily_cap,
            worth,
            hold,
            held_by: reward.forfeited_by.or(reward.withheld_by),
            build_held_by: reward.build_withheld_by,
            due: if hold.is_some() { Balance::default() } else { worth },
        }
    };
    earnings.iter().map(&mut settle).collect()
}

fn hold(earning: &Earning) -> Option<Hold> {
    [
        (earning.bot, Hold::Bot),
        (earning.reward.disowned_ts.is_some(), Hold::Disowned),
        (earning.reward.forfeited_by.is_some(), Hold::Forfeited),
        (earning.reward.withheld_by.is_some(), Hold::Suppressed),
        (earning.reward.flag_id.is_some(), Hold::Flagged),
        (earning.reward.superseded_by.is_some(), Hold::Superseded),
    ]
    .into_iter()
    .find_map(|(applies, hold)| applies.then_some(hold))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::examples::example;

    fn reward() -> Reward {
        Reward {
            dev_rank: None,
            superseded_by: None,
            id: RewardId(1),
            contribution_id: ContributionId(1),
            identity_id: IdentityId(1),
            user_id: UserId(1),
            attribution: Attribution::Claimed,
            policy_snapshot_id: PolicyVersion(1),
            tier: Tier::Linked,
            sharers: 1,
            at_ts: Time(10),
            counted_ts: Time(20),
            seen_ts: Time(20),
            built_ts: None,
            flag_id: None,
            disowned_ts: None,
            forfeited_by: None,
            withheld_by: None,
            build_withheld_by: None,
            snapshot_json: None,
        }
    }

    /// What each reward is due, for work that is worth 600 XP.
    fn due(rewards: &[Reward]) -> Vec<String> {
        let policy = &Policy::default();
        let kind = ContributionKind::Commit;
        let work = Work::whole(400);
        let earning = |reward| Earning {
            stellar: None,
            reward,
            policy,
            kind,
            work,
            cancelled_work: Work::ZERO,
            prose: Work::ZERO,
            bulk: Work::ZERO,
            byline: None,
            low_quality: false,
            bot: false,
        };
        let earnings: Vec<_> = rewards.iter().map(earning).collect();
        settle_day(&earnings).iter().map(|snapshot| snapshot.due.to_string()).collect()
    }

    const FULL: &str = "600 XP and 60 crystals";
    const CAPPED: &str = "400 XP and 40 crystals";

    #[test]
    fn the_cap_is_shared_by_the_day() {
        assert_eq!(due(&[reward(), reward(), reward()]), [FULL, CAPPED, "nothing"]);
    }

    #[test]
    fn a_second_build_of_the_days_work_pays_no_more_lumens() {
        let built = || Reward { built_ts: Some(Time(30)), ..reward() };
        assert_eq!(due(&[built(), built()]), ["600 XP, 60 crystals and 5 lumens", CAPPED]);
    }

    #[test]
    fn a_forfeit_frees_no_room_but_disowning_does() {
        assert_eq!(
            due(&[Reward { forfeited_by: Some(DisputeId(1)), ..reward() }, reward()]),
            ["nothing", CAPPED]
        );
        assert_eq!(
            due(&[Reward { disowned_ts: Some(Time(30)), ..reward() }, reward()]),
            ["nothing", FULL]
        );
    }

    #[test]
    fn suppression_covers_when_work_was_done_when_it_counts_and_when_it_was_built() {
        let built = "600 XP, 60 crystals and 5 lumens";
        let cases = [
            (5, 15, false, "nothing"),
            (15, 25, false, "nothing"),
            (25, 35, false, FULL),
            (5, 35, true, built),
        ];
        for (from, until, annulled, expected) in cases {
            let grants = [Grant {
                annulled,
                dispute_id: Some(DisputeId(1)),
                ..example(1, GrantKind::Suppression, from, until)
            }];
            let mut reward = reward();
            reward.apply_suppression(&grants);
            reward.apply_build(Time(30), &grants);
            assert_eq!(due(&[reward]), [expected], "{from}..{until}");
        }
    }
}
