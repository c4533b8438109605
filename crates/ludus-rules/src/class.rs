//! How long someone has taken part in a domain: as a newcomer, a regular or a veteran.

use crate::policy::Reach;
use crate::theme::Titled;
use crate::{Time, named_enum};

named_enum! {
    pub enum Class {
        Initiate = "initiate",
        FreeCitizen = "free_citizen",
        Veteran = "veteran",
    }
}

impl Class {
    /// `active` is their first and last activity in the domain.
    pub fn of(policy: &Reach, active: Option<(Time, Time)>, has_strikes: bool, now: Time) -> Self {
        match active {
            Some((first, last)) if first + policy.veteran_after <= last && !has_strikes => {
                Self::Veteran
            }
            Some((first, _)) if first + policy.initiate_for <= now => Self::FreeCitizen,
            _ => Self::Initiate,
        }
    }
}

impl Titled for Class {
    fn words(self) -> [&'static str; 4] {
        match self {
            Self::Initiate => [
                "Initiate",
                "New member",
                "New here: rate-limited, and shielded from pile-ons.",
                "Knows nothing, and is briefly forgiven.",
            ],
            Self::FreeCitizen => [
                "Free Citizen",
                "Member",
                "Takes part without a newcomer's limits.",
                "Free, within the meaning of the policy.",
            ],
            Self::Veteran => [
                "Veteran",
                "Long-standing member",
                "Long active, with no strikes.",
                "Remembers the last time this was settled.",
            ],
        }
    }
}
