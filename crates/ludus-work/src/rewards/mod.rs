//! Rewards: paying them, correcting them and explaining them.

mod disown;
mod explain;
mod listing;
mod lookup;
mod quality;
mod settle;

pub use disown::Disown;
pub use explain::{Explanation, Payment, explain_reward};
pub use listing::{ListRewards, RewardView};
pub use lookup::{find_rewards, is_a_name, visible_reward};
pub(crate) use quality::assess_quality;
pub(crate) use settle::share_out;
pub use settle::{
    Occasion, move_rewards, post, recount_sharers, settle_all, settle_contribution, settle_day,
};
