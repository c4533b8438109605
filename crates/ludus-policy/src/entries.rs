//! Entries: a signed amount with its cause. A balance is a sum of entries.

use std::ops::{Add, Neg, Sub};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::ids::{DisputeId, EntryId, RewardId, UserId};
use crate::wording::list;
use crate::{Amount, Time, named_enum};

/// The other side of every reward and slash.
pub const TREASURY: &str = "treasury";
/// Holds a prize from when it is won until it is paid.
pub const ESCROW: &str = "escrow";

named_enum! {
    pub enum Currency {
        Xp = "xp",
        Crystals = "crystals",
        Lumens = "lumens",
    }
}

named_enum! {
    pub enum Cause {
        Reward = "reward",
        /// A later change undid or restored the work, or freed room under the daily cap.
        Correction = "correction",
        Build = "build",
        /// The account that earned it was linked to another person, or unlinked.
        Link = "link",
        Disowned = "disowned",
        /// Withheld by a flag.
        Flag = "flag",
        /// Its flag was dismissed.
        Release = "release",
        /// Taken back by a guilty verdict.
        Forfeit = "forfeit",
        Slash = "slash",
        /// A penalty was lifted.
        Reversal = "reversal",
        Bounty = "bounty",
        JuryDuty = "jury_duty",
        /// From an arena or a quest.
        Prize = "prize",
        Transfer = "transfer",
        /// A transfer was taken back to cover its sender's penalty.
        Recall = "recall",
        Purchase = "purchase",
        /// An upheld claim or an edit that stood, or taking that back.
        Discourse = "discourse",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub id: EntryId,
    pub user_id: UserId,
    /// Who gives what the person receives, so that every currency sums to zero: the treasury, the
    /// escrow, or `person:N`, who then has the opposite entry.
    pub counterparty: String,
    pub currency: Currency,
    pub amount: Amount,
    pub cause: Cause,
    pub reward_id: Option<RewardId>,
    pub dispute_id: Option<DisputeId>,
    /// When it counts in the person's history: for a reward, when the work was done.
    pub effective_ts: Time,
    pub recorded_ts: Time,
}

/// An amount of each currency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Balance {
    pub xp: Amount,
    pub crystals: Amount,
    pub lumens: Amount,
}

impl Balance {
    pub fn of(currency: Currency, amount: Amount) -> Self {
        match currency {
            Currency::Xp => Self { xp: amount, ..Self::default() },
            Currency::Crystals => Self { crystals: amount, ..Self::default() },
            Currency::Lumens => Self { lumens: amount, ..Self::default() },
        }
    }

    pub fn amount(self, currency: Currency) -> Amount {
        match currency {
            Currency::Xp => self.xp,
            Currency::Crystals => self.crystals,
            Currency::Lumens => self.lumens,
        }
    }

    /// The currencies of which there is any.
    pub fn parts(self) -> impl Iterator<Item = (Currency, Amount)> {
        Currency::ALL
            .iter()
            .map(move |currency| (*currency, self.amount(*currency)))
            .filter(|(_, amount)| !amount.is_zero())
    }

    pub fn is_zero(self) -> bool {
        self == Self::default()
    }
}

impl std::fmt::Display for Balance {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let part = |(currency, amount)| match currency {
            Currency::Xp => format!("{amount} XP"),
            _ => format!("{amount} {currency}"),
        };
        let parts: Vec<_> = self.parts().map(part).collect();
        if parts.is_empty() { f.write_str("nothing") } else { f.write_str(&list(&parts)) }
    }
}

impl Add for Balance {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            xp: self.xp + other.xp,
            crystals: self.crystals + other.crystals,
            lumens: self.lumens + other.lumens,
        }
    }
}

impl Neg for Balance {
    type Output = Self;

    fn neg(self) -> Self {
        Self { xp: -self.xp, crystals: -self.crystals, lumens: -self.lumens }
    }
}

impl Sub for Balance {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl std::iter::Sum for Balance {
    fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
        items.fold(Self::default(), Add::add)
    }
}
