//! Rewards: paying them, correcting them and explaining them.

mod builds;
mod disown;
mod explain;
mod listing;
mod lookup;
mod quality;
mod settle;

pub use builds::RecordBuild;
pub use disown::Disown;
pub use explain::{Explain, Explanation, Payment};
pub use listing::{ListRewards, RewardView};
pub(crate) use lookup::find_rewards;
pub(crate) use quality::assess_quality;
pub(crate) use settle::{
    Occasion, move_rewards, post, recount_sharers, settle_all, settle_contribution, settle_day,
};
