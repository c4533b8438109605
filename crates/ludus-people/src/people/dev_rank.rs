//! What an account's age and following do to its rewards. They are weak signals, and feed nothing else.

use crate::policy::{DevRankPolicy, Policy};
use crate::{Time, named_enum};

named_enum! {
    pub enum DevRank {
        NewAccount = "new_account",
        /// It has neither followers nor stars.
        Unnoticed = "unnoticed",
    }
}

/// What is None is unknown, and costs nothing.
pub struct AccountFacts {
    pub opened: Option<Time>,
    /// It has a follower or a star.
    pub noticed: Option<bool>,
    pub vouched: bool,
}

impl DevRank {
    /// For work done `at`.
    pub fn of(policy: &DevRankPolicy, account: &AccountFacts, at: Time) -> Option<Self> {
        match account.opened {
            _ if account.vouched => None,
            Some(opened) if at < opened + policy.new_account_age => Some(Self::NewAccount),
            _ => (account.noticed == Some(false)).then_some(Self::Unnoticed),
        }
    }

    /// The most that its rewards are multiplied by.
    pub fn ceiling(self, policy: &Policy) -> f64 {
        match self {
            Self::NewAccount => policy.tiers.dev_rank.new_account,
            Self::Unnoticed => policy.tiers.trust_tier_multiplier.novice,
        }
    }
}
