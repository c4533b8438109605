//! From work to an amount. Pay is linear in work, which is why splitting a change gains nothing.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::activity::ContributionKind;
use crate::people::{DevRank, Tier};
use crate::policy::{Policy, Rewards};
use crate::{Amount, Time, Work, named_enum, stellar};

/// The facts that one person's reward for one contribution follows from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Factors {
    pub kind: ContributionKind,
    /// As weighed.
    pub work: Work,
    /// The part of `work` that was undone, or that only repeats or undoes other work.
    pub cancelled_work: Work,
    /// How many people share the reward.
    pub sharers: u32,
    /// The person's part, where a large joint commit is not shared equally.
    #[serde(default)]
    pub share: Option<f64>,
    /// The part of `work` that is prose, data or removal beyond what one day pays.
    #[serde(default)]
    pub bulk_work: Work,
    /// The person's tier when the work was done.
    pub tier: Tier,
    pub dev_rank: Option<DevRank>,
    pub verified_build: bool,
    pub low_quality: bool,
    /// When its build was first paid. Null unless the policy lets one contribution be of high stakes.
    pub stellar: Option<Amount>,
}

/// A reward before the daily cap, with the policy's numbers that went into it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Price {
    pub base_xp: u32,
    pub standard_work: f64,
    pub trust_tier_multiplier: f64,
    /// Set where it is below the tier's, and applies in its place.
    pub dev_rank_multiplier: Option<f64>,
    /// 1 unless the work is of low quality.
    pub quality_multiplier: f64,
    pub crystals_per_xp: f64,
    /// Set where its lumens are a high-stakes reward, which it multiplies.
    pub stellar_multiplier: Option<f64>,
    /// The policy pays no XP until a build is verified, and none is.
    pub awaits_build: bool,
    pub xp: Amount,
    pub lumens: Amount,
}

pub fn apply_policy(policy: &Policy, factors: &Factors) -> Price {
    let rewards = &policy.rewards;
    let base_xp = match factors.kind {
        ContributionKind::Commit => rewards.base_xp.commit,
        ContributionKind::MergedPullRequest => rewards.base_xp.merged_pull_request,
        ContributionKind::Review => rewards.base_xp.review,
        ContributionKind::Issue => rewards.base_xp.issue,
    };
    let multipliers = &policy.tiers.trust_tier_multiplier;
    let trust_tier_multiplier = match factors.tier {
        Tier::Novice => multipliers.novice,
        Tier::Linked => multipliers.linked,
        Tier::Proven => multipliers.proven,
        Tier::Master => multipliers.master,
    };
    let dev_rank_multiplier = factors
        .dev_rank
        .map(|rank| rank.ceiling(policy))
        .filter(|ceiling| *ceiling < trust_tier_multiplier);
    let work = factors.paid_work().value();
    let quality_multiplier = if factors.low_quality { policy.quality.multiplier } else { 1.0 };
    let share = factors.part_of(quality_multiplier);
    let awaits_build = rewards.xp_needs_build && !factors.verified_build;
    let xp = f64::from(base_xp) * work / rewards.standard_work
        * share
        * dev_rank_multiplier.unwrap_or(trust_tier_multiplier);
    let lumens = match factors.kind {
        ContributionKind::Review if 2.0 * work >= rewards.standard_work => {
            rewards.lumens.per_review
        }
        ContributionKind::Review | ContributionKind::Issue => 0.0,
        _ => rewards.lumens.per_build * (work / rewards.lumens.full_work).min(1.0) * share,
    };
    let stellar_multiplier = factors
        .stellar
        .and_then(|score| stellar::high_stakes_multiplier(policy, Amount::floor(lumens), score));
    let lumens = lumens * stellar_multiplier.unwrap_or(1.0);
    Price {
        base_xp,
        stellar_multiplier,
        standard_work: rewards.standard_work,
        trust_tier_multiplier,
        dev_rank_multiplier,
        quality_multiplier,
        crystals_per_xp: rewards.crystals_per_xp,
        awaits_build,
        xp: if awaits_build { Amount::ZERO } else { Amount::floor(xp) },
        lumens: if factors.verified_build { Amount::floor(lumens) } else { Amount::ZERO },
    }
}

impl Factors {
    pub fn paid_work(&self) -> Work {
        (self.work - self.cancelled_work - self.bulk_work).max(Work::ZERO)
    }

    /// The person's part of an amount that all the authors earned together.
    pub fn part_of(&self, whole: f64) -> f64 {
        self.share.map_or(whole / f64::from(self.sharers.max(1)), |share| whole * share)
    }
}

named_enum! {
    /// How someone is named on a commit.
    pub enum Byline {
        Author = "author",
        CoAuthor = "co_author",
    }
}

/// A forge names as co-author anyone whose one-line suggestion was taken. So the people on a commit share equally
/// only up to `shared_work`, and the rest is its author's. None where that makes no difference.
pub fn unequal_share(policy: &Rewards, work: Work, sharers: u32, byline: Byline) -> Option<f64> {
    let shared = policy.shared_work / work.value();
    if sharers < 2 || shared >= 1.0 {
        return None;
    }
    let rest = if byline == Byline::Author { 1.0 - shared } else { 0.0 };
    // Rounded down, so that the shares never add up to more than the whole.
    Some(((shared / f64::from(sharers) + rest) * 1e4).floor() / 1e4)
}

/// The time whose daily cap an event counts against. An event dated before the last finished
/// import of its source was not there then, so it counts on the day it is first seen.
pub fn counted_time(dated: Time, last_import: Option<Time>, now: Time) -> Time {
    if last_import.is_some_and(|last_import| dated < last_import) { now } else { dated.min(now) }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Level {
    pub level: u32,
    /// The XP at which this level begins.
    pub level_xp: Amount,
    pub next_level_xp: Amount,
}

impl Level {
    pub fn of(policy: &Rewards, xp: Amount) -> Self {
        let step = Amount::whole(policy.level_step.into()).0;
        let climbed = (xp.0.max(0) / step).isqrt();
        let threshold = |climbed: i64| crate::Fixed(step * climbed * climbed);
        Self {
            level: climbed as u32 + 1,
            level_xp: threshold(climbed),
            next_level_xp: threshold(climbed + 1),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Fixed;

    fn commit(work: i64) -> Factors {
        Factors {
            stellar: None,
            dev_rank: None,
            kind: ContributionKind::Commit,
            work: Work::whole(work),
            cancelled_work: Work::ZERO,
            sharers: 1,
            share: None,
            bulk_work: Work::ZERO,
            tier: Tier::Linked,
            verified_build: false,
            low_quality: false,
        }
    }

    fn xp(factors: Factors) -> Amount {
        apply_policy(&Policy::default(), &factors).xp
    }

    #[test]
    fn the_tier_multiplies_and_co_authors_share() {
        assert_eq!(
            Tier::ALL.map(|tier| xp(Factors { tier, ..commit(20) })),
            [15, 30, 36, 45].map(Amount::whole)
        );
        assert_eq!(xp(Factors { sharers: 3, ..commit(20) }), Amount::whole(10));
    }

    #[test]
    fn lumens_need_a_build_and_the_policy_can_ask_one_for_xp() {
        let mut policy = Policy::default();
        let built = |work| Factors { verified_build: true, ..commit(work) };
        assert_eq!(apply_policy(&policy, &commit(500)).lumens, Amount::ZERO);
        assert_eq!(apply_policy(&policy, &built(20)).lumens, Amount::whole(1));
        assert_eq!(apply_policy(&policy, &built(500)).lumens, Amount::whole(5));
        policy.rewards.xp_needs_build = true;
        assert_eq!(apply_policy(&policy, &commit(20)).xp, Amount::ZERO);
        assert_eq!(apply_policy(&policy, &built(20)).xp, Amount::whole(30));
    }

    #[test]
    fn a_backdated_or_future_event_counts_when_it_is_seen() {
        let counted = |dated, last_import: Option<i64>| {
            counted_time(Time(dated), last_import.map(Time), Time(100)).0
        };
        assert_eq!(
            [counted(5, None), counted(5, Some(50)), counted(60, Some(50)), counted(900, None)],
            [5, 100, 60, 100]
        );
    }

    #[test]
    fn levels_grow_with_the_square_root_of_xp() {
        let level = |xp| Level::of(&Policy::default().rewards, Amount::whole(xp)).level;
        assert_eq!([-5, 0, 99, 100, 399, 400, 10_000].map(level), [1, 1, 1, 2, 2, 3, 11]);
    }

    proptest! {
        #[test]
        fn parts_never_pay_more_than_the_whole(parts in prop::collection::vec(0..50_000i64, 1..40)) {
            let pay = |work| xp(Factors { work: Fixed(work), tier: Tier::Proven, ..commit(0) });
            prop_assert!(parts.iter().map(|part| pay(*part)).sum::<Amount>() <= pay(parts.iter().sum()));
        }
    }
}
