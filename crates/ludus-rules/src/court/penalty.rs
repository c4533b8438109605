//! What a guilty verdict costs.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Dispute, PanelKind};
use crate::entries::Balance;
use crate::ids::DisputeId;
use crate::policy::Policy;
use crate::rewards::Accusation;
use crate::{Amount, Time};

pub struct Conviction {
    /// None for an automatic penalty.
    pub decided_by: Option<PanelKind>,
    /// What the contribution pays the accused.
    pub reward: Balance,
    /// What it paid when the dispute was filed, so that reverting it does not dodge the slash.
    pub reward_at_filing: Balance,
    /// What they gained within `low_stakes.window`.
    pub recent_gain: Balance,
    /// They have an earlier guilty verdict that is final.
    pub repeat: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Penalty {
    /// The contribution's own reward, taken back.
    pub forfeited: Balance,
    pub slashed: Balance,
    pub suppressed_until: Option<Time>,
    /// Master status is taken away until then.
    pub removed_until: Option<Time>,
    /// It suppresses rewards, removes a Master, or slashes more than the low-stakes share of recent gain.
    pub high_stakes: bool,
    /// It followed from a score and the policy, and no person has judged it.
    pub automatic: bool,
    pub imposed_at: Time,
}

/// Only a jury can impose a high-stakes penalty.
pub fn sentence(policy: &Policy, conviction: &Conviction, now: Time) -> Penalty {
    let Conviction { reward, reward_at_filing, recent_gain, .. } = conviction;
    let by_jury = conviction.decided_by == Some(PanelKind::Jury);
    let automatic = conviction.decided_by.is_none();
    let share = policy.penalty.low_stakes.share.min(if automatic {
        policy.malice.automatic_slash
    } else {
        1.0
    });
    let policy = &policy.penalty;
    let mut high_stakes = false;
    let mut slash = |reward: Amount, gain: Amount| {
        let full = reward.times(policy.slash);
        let low_stakes_limit = gain.max(Amount::ZERO).times(share);
        high_stakes |= by_jury && full > low_stakes_limit;
        if by_jury { full } else { full.min(low_stakes_limit) }
    };
    let slashed = Balance {
        xp: slash(reward.xp.max(reward_at_filing.xp), recent_gain.xp),
        crystals: Amount::ZERO,
        lumens: slash(reward.lumens.max(reward_at_filing.lumens), recent_gain.lumens),
    };
    let suppression =
        if conviction.repeat { policy.repeat_suppression } else { policy.suppression };
    let suppressed_until = (by_jury && suppression.0 > 0).then(|| now + suppression);
    Penalty {
        forfeited: *reward,
        slashed,
        suppressed_until,
        removed_until: None,
        high_stakes: high_stakes || suppressed_until.is_some(),
        automatic,
        imposed_at: now,
    }
}

/// For random or collusive voting. It costs no reward, and again only a jury can impose it.
pub fn sentence_juror(policy: &Policy, decided_by: Option<PanelKind>, now: Time) -> Penalty {
    let by_jury = decided_by == Some(PanelKind::Jury);
    Penalty {
        forfeited: Balance::default(),
        slashed: Balance::default(),
        suppressed_until: None,
        removed_until: by_jury.then(|| now + policy.jurors.removal),
        high_stakes: by_jury,
        automatic: false,
        imposed_at: now,
    }
}

impl Penalty {
    pub fn in_words(&self) -> String {
        let mut sentences = Vec::new();
        if !self.forfeited.is_zero() {
            sentences
                .push(format!("The contribution's reward of {} is taken back.", self.forfeited));
        }
        if !self.slashed.is_zero() {
            sentences.push(format!("A further {} is slashed.", self.slashed));
        }
        sentences.extend(
            self.suppressed_until
                .map(|until| format!("Rewards are suppressed until {}.", until.minute())),
        );
        sentences.extend(
            self.removed_until
                .map(|until| format!("Master status is removed until {}.", until.minute())),
        );
        if sentences.is_empty() { "Nothing is taken.".into() } else { sentences.join(" ") }
    }
}

impl Accusation for Dispute {
    fn final_penalty(&self) -> Option<DisputeId> {
        if self.penalty_applied && !self.is_open() { Some(self.id) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Duration;

    fn penalty(decided_by: PanelKind, recent_xp: i64, repeat: bool) -> Penalty {
        let reward = Balance {
            xp: Amount::whole(100),
            crystals: Amount::whole(10),
            lumens: Amount::whole(4),
        };
        let recent_gain = Balance { xp: Amount::whole(recent_xp), ..Balance::default() };
        sentence(
            &Policy::default(),
            &Conviction {
                decided_by: Some(decided_by),
                reward,
                reward_at_filing: reward,
                recent_gain,
                repeat,
            },
            Time(0),
        )
    }

    #[test]
    fn a_jury_slashes_as_much_again_and_suppresses() {
        let first = penalty(PanelKind::Jury, 0, false);
        assert_eq!(first.slashed, Balance { crystals: Amount::ZERO, ..first.forfeited });
        assert_eq!(first.suppressed_until, Some(Time(0) + Duration::days(14)));
        assert!(first.high_stakes);
        assert_eq!(
            penalty(PanelKind::Jury, 0, true).suppressed_until,
            Some(Time(0) + Duration::days(90))
        );
    }

    #[test]
    fn the_review_group_stays_within_low_stakes() {
        for (recent_xp, slashed) in [(-10, 0), (0, 0), (120, 60), (900, 100)] {
            let penalty = penalty(PanelKind::ReviewGroup, recent_xp, true);
            assert_eq!(
                (penalty.slashed.xp, penalty.slashed.lumens),
                (Amount::whole(slashed), Amount::ZERO)
            );
            assert_eq!(
                (penalty.forfeited.xp, penalty.suppressed_until, penalty.high_stakes),
                (Amount::whole(100), None, false)
            );
        }
    }
}
