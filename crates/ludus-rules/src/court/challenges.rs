//! What a challenge earns its challenger, and what failed ones cost.

use serde::{Deserialize, Serialize};

use super::{Dispute, Ending};
use crate::entries::Balance;
use crate::ids::{DisputeId, PolicyVersion, UserId};
use crate::policy::Challenges;
use crate::{Time, named_enum};

/// Rounded down from a share below 1, so it is less than any slash and a staged case loses.
pub fn bounty(policy: &Challenges, slashed: Balance) -> Balance {
    slashed
        .parts()
        .map(|(currency, amount)| Balance::of(currency, amount.times(policy.bounty)))
        .sum()
}

named_enum! {
    pub enum Severity {
        Minor = "minor",
        Major = "major",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Strike {
    pub id: i64,
    pub user_id: UserId,
    pub severity: Severity,
    pub reason_code: String,
    /// Records such as `dispute:3`, with spaces between.
    pub evidence: String,
    pub policy_snapshot_id: PolicyVersion,
    pub issued_ts: Time,
    pub expires_ts: Time,
    pub annulled_ts: Option<Time>,
}

impl Strike {
    pub fn holds_at(&self, time: Time) -> bool {
        self.annulled_ts.is_none() && time < self.expires_ts
    }
}

/// Of the disputes that one person `filed`, those that count toward their next strike: a panel
/// acquitted within the window, and no earlier strike rests on them.
pub fn counted_acquittals(
    policy: &Challenges,
    filed: &[Dispute],
    strikes: &[Strike],
    now: Time,
) -> Vec<DisputeId> {
    let is_spent = |id: DisputeId| {
        strikes
            .iter()
            .flat_map(|strike| strike.evidence.split(' '))
            .any(|record| record == format!("dispute:{id}"))
    };
    filed
        .iter()
        .filter(|dispute| matches!(dispute.ending, Some(Ending::Acquitted | Ending::Overturned)))
        .filter(|dispute| dispute.ended_ts > Some(now - policy.window) && !is_spent(dispute.id))
        .map(|dispute| dispute.id)
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Fixed;
    use crate::policy::Policy;

    proptest! {
        #[test]
        fn a_bounty_is_less_than_the_slash_under_any_policy(slash in 1..10_000_000_i64, share in 0.0..=0.9) {
            let policy = Challenges { bounty: share, ..Policy::default().challenges };
            let slashed = Balance { xp: Fixed(slash), lumens: Fixed(1 + slash % 7), ..Balance::default() };
            let paid = bounty(&policy, slashed);
            prop_assert!(paid.xp < slashed.xp && paid.lumens < slashed.lumens && paid.crystals.is_zero());
        }
    }
}
