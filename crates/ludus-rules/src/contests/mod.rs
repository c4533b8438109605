//! Arenas and quests, which pay prizes for work that is done within a time.

mod arena;
mod quest;

pub use arena::{Arena, ArenaStatus, Placing, arena_period, may_enter, place, typed_prizes};
pub use quest::{Goal, Quest, may_set, require_unsuppressed};

use serde::{Deserialize, Serialize};

use crate::activity::ContributionKind;
use crate::ids::{AwardId, CommunityId, ContributionId, FlagId, UserId};
use crate::rewards::Snapshot;
use crate::{Amount, Time, Work, named_enum};

/// One person's part in one contribution.
#[derive(Clone, Debug, Deserialize)]
pub struct Deed {
    pub user_id: UserId,
    pub contribution_id: ContributionId,
    pub community_id: CommunityId,
    pub counted_ts: Time,
    pub seen_ts: Time,
    pub flag_id: Option<FlagId>,
    pub snapshot_json: Snapshot,
}

impl Deed {
    pub fn work(&self) -> Work {
        self.snapshot_json.standing_work()
    }

    /// Reviews and issues are weighed by their words, which are too cheap to compete with.
    pub fn is_change(&self) -> bool {
        matches!(
            self.snapshot_json.factors.kind,
            ContributionKind::Commit | ContributionKind::MergedPullRequest
        )
    }
}

named_enum! {
    pub enum AwardStatus {
        Held = "held",
        Paid = "paid",
        /// It went back to the treasury.
        Void = "void",
    }
}

/// A prize, in lumens.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Award {
    pub id: AwardId,
    pub user_id: UserId,
    /// `arena:N` or `quest:N`.
    pub contest: String,
    pub offered: Amount,
    /// Set for a high-stakes one.
    pub stellar_multiplier: Option<f64>,
    pub lumens: Amount,
    pub status: AwardStatus,
    pub won_ts: Time,
    /// The end of its challenge period.
    pub held_until_ts: Time,
}
