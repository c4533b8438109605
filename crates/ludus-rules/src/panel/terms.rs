//! How large a panel is, how small it may be, and what happens to a seat that falls vacant.

use serde::{Deserialize, Serialize};

use crate::named_enum;

named_enum! {
    /// How often one seat is given to someone else when its holder leaves it.
    pub enum Refills {
        Never = "never",
        Once = "once",
        /// For as long as the pool has someone left.
        Always = "always",
    }
}

impl Refills {
    /// Whether a seat that has been refilled `so_far` times is refilled again.
    pub fn allow(self, so_far: usize) -> bool {
        match self {
            Self::Never => false,
            Self::Once => so_far == 0,
            Self::Always => true,
        }
    }
}

/// Their spelling is part of the ledger's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Terms {
    /// As many of these are filled as the pool allows.
    pub seats: u32,
    /// With fewer people than this, no panel sits at all.
    pub quorum: u32,
    pub refills: Refills,
}

impl Terms {
    /// A panel that sits only when every seat is filled.
    pub fn full(seats: u32, refills: Refills) -> Self {
        Self { seats, quorum: seats, refills }
    }

    pub fn has_quorum(self, people: usize) -> bool {
        people > 0 && people >= self.quorum as usize
    }

    /// The terms for the rest of a panel on which `seated` people sit already.
    pub fn besides(self, seated: u32) -> Self {
        Self {
            seats: self.seats.saturating_sub(seated),
            quorum: self.quorum.saturating_sub(seated),
            ..self
        }
    }
}

/// A majority is of the seats, and not of the votes cast, so that silence never lets a few decide.
pub fn is_majority(votes: usize, seats: usize) -> bool {
    2 * votes > seats
}
