//! What a Master may offer in a quest, and what completes it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Deed;
use crate::activity::ContributionKind;
use crate::grants::GrantKind;
use crate::ids::{CommunityId, PolicyVersion, QuestId, UserId};
use crate::people::TrackRecord;
use crate::policy::{Policy, Quests};
use crate::wording::count;
use crate::{Amount, Fixed, Refusal, Time, Work, named_enum};

const MOST_PLACES: u32 = 100;

named_enum! {
    pub enum Goal {
        /// Weighed work in commits and merged pull requests.
        Work = "work",
        /// Changes with a verified build.
        Builds = "builds",
        /// Substantial reviews of pull requests.
        Reviews = "reviews",
        /// Days with a change.
        Days = "days",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quest {
    pub id: QuestId,
    pub setter_id: UserId,
    pub title: String,
    pub goal: Goal,
    pub target: u32,
    /// None for all of them.
    pub community_id: Option<CommunityId>,
    pub lumens: Amount,
    /// How many people can win it.
    pub places: u32,
    pub policy_snapshot_id: PolicyVersion,
    pub set_ts: Time,
    pub deadline_ts: Time,
    /// Nobody else can win it, and nothing is held.
    pub ended_ts: Option<Time>,
}

impl Quest {
    /// As its awards and ledger entries name it.
    pub fn record(&self) -> String {
        format!("quest:{}", self.id)
    }

    pub fn goal_in_words(&self) -> String {
        match self.goal {
            Goal::Work => format!("Contribute {} of work", self.target),
            Goal::Builds => format!("Land {} with a verified build", count(self.target, "change")),
            Goal::Reviews => format!("Review {} in depth", count(self.target, "pull request")),
            Goal::Days => format!("Contribute on {}", count(self.target, "day")),
        }
    }

    fn offered(&self) -> Amount {
        Fixed(self.lumens.0 * i64::from(self.places))
    }

    /// How far one person's `deeds`, in the order seen, have come; and the one that reached the target.
    pub fn progress<'a>(&self, policy: &Policy, deeds: &'a [Deed]) -> (Work, Option<&'a Deed>) {
        let mut progress = Work::ZERO;
        let mut days = BTreeSet::new();
        let mut reached = None;
        for deed in deeds {
            let work = deed.work();
            let factors = &deed.snapshot_json.factors;
            let is_real_change = deed.is_change()
                && work > Work::ZERO
                && work.value() >= policy.tiers.proven.build_work;
            let one_if = |counts: bool| Work::whole(counts.into());
            progress += match self.goal {
                Goal::Work if deed.is_change() => work,
                Goal::Work => Work::ZERO,
                Goal::Builds => one_if(is_real_change && factors.verified_build),
                Goal::Days => one_if(is_real_change && days.insert(deed.counted_ts.day())),
                Goal::Reviews => one_if(
                    factors.kind == ContributionKind::Review
                        && 2.0 * work.value() >= policy.rewards.standard_work,
                ),
            };
            reached = reached.or((progress >= Work::whole(self.target.into())).then_some(deed));
        }
        (progress, reached)
    }
}

/// `earlier` are the same Master's quests.
pub fn may_set(policy: &Quests, quest: &Quest, earlier: &[Quest]) -> Result<(), Refusal> {
    if quest.target == 0 || !(1..=MOST_PLACES).contains(&quest.places) {
        return Err(Refusal::invalid(
            "bad_quest",
            format!("a quest needs a target of at least 1, and from 1 to {MOST_PLACES} places"),
        ));
    }
    if quest.deadline_ts <= quest.set_ts || quest.deadline_ts > quest.set_ts + policy.longest {
        return Err(Refusal::invalid(
            "bad_deadline",
            format!("the deadline must lie within the next {}", policy.longest.in_words()),
        ));
    }
    if quest.lumens > Amount::floor(policy.largest_reward) {
        return Err(Refusal::invalid(
            "reward_too_large",
            format!("a quest pays at most {} lumens", policy.largest_reward),
        ));
    }
    let recent =
        earlier.iter().filter(|earlier| earlier.set_ts > quest.set_ts - policy.budget_window);
    let left = Amount::floor(policy.budget) - recent.map(Quest::offered).sum();
    if quest.offered() > left {
        let message = format!(
            "it offers {} lumens in all, and you have {} left of the {} that a Master can offer in {}",
            quest.offered(),
            left.max(Amount::ZERO),
            policy.budget,
            policy.budget_window.in_words(),
        );
        return Err(Refusal::conflict("quest_budget", message));
    }
    Ok(())
}

/// A quest pays from the treasury, so someone who may earn nothing may offer nothing.
pub fn require_unsuppressed(setter: &TrackRecord, now: Time) -> Result<(), Refusal> {
    if setter.holds(GrantKind::Suppression, now) {
        return Err(Refusal::forbidden(
            "suppressed",
            "you cannot set a quest while your rewards are suppressed",
        ));
    }
    Ok(())
}
