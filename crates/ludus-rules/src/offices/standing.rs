//! Where one person stands in one domain, at one moment.

use super::{Class, Position, Restriction};
use crate::grants::{Grant, GrantKind};
use crate::ids::{DomainId, GrantId};
use crate::people::Tier;
use crate::policy::Reach;
use crate::{Time, named_enum};

named_enum! {
    pub enum Phase {
        /// There are only imported signals, and perhaps moderators.
        Observing = "observing",
        /// The operator has appointed a few officials, none of whom can punish.
        Seeded = "seeded",
        Earned = "earned",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Held<T> {
    pub what: T,
    pub grant: GrantId,
    pub is_seed: bool,
    pub until: Option<Time>,
}

#[derive(Clone, Debug, Default)]
pub struct Standing {
    pub is_verified: bool,
    pub positions: Vec<Held<Position>>,
    pub restrictions: Vec<Held<Restriction>>,
}

impl Standing {
    /// Of someone with no position and no sanction.
    pub fn plain(tier: Tier) -> Self {
        Self { is_verified: tier >= Tier::Linked, ..Self::default() }
    }

    /// A ban or a suspension suspends every position.
    pub fn of(grants: &[Grant], tier: Tier, domain: DomainId, now: Time) -> Self {
        fn held<T: std::str::FromStr>(
            grants: &[Grant],
            kinds: &[GrantKind],
            domain: DomainId,
            now: Time,
        ) -> Vec<Held<T>> {
            let current =
                grants.iter().filter(|grant| kinds.contains(&grant.kind) && grant.holds_at(now));
            let here = current.filter_map(|grant| {
                Some((grant, grant.scoped().filter(|(_, its_domain)| *its_domain == domain)?.0))
            });
            here.map(|(grant, what)| Held {
                what,
                grant: grant.id,
                is_seed: grant.kind == GrantKind::Seed,
                until: grant.end(),
            })
            .collect()
        }
        let restrictions = held(grants, &[GrantKind::Restriction], domain, now);
        let bare = Self { restrictions, ..Self::plain(tier) };
        if bare.is_excluded() {
            bare
        } else {
            Self {
                positions: held(grants, &[GrantKind::Position, GrantKind::Seed], domain, now),
                ..bare
            }
        }
    }

    pub fn rank(&self) -> u8 {
        self.positions.iter().map(|held| held.what.rank()).fold(self.is_verified.into(), u8::max)
    }

    pub fn holds(&self, position: Position) -> bool {
        self.positions.iter().any(|held| held.what == position)
    }

    pub fn is_under(&self, restriction: Restriction) -> bool {
        self.restrictions.iter().any(|held| held.what == restriction)
    }

    /// They are banned or suspended.
    pub fn is_excluded(&self) -> bool {
        Restriction::EXCLUDING.into_iter().any(|restriction| self.is_under(restriction))
    }

    /// Of their votes and flags.
    pub fn weight(&self, policy: &Reach) -> f64 {
        match self.rank() {
            _ if self.is_excluded() => 0.0,
            0 => policy.untrusted,
            1 => policy.verified,
            _ => 1.0,
        }
    }

    pub fn reach(&self, policy: &Reach) -> f64 {
        let factors = [
            (Restriction::Quarantine, policy.quarantine),
            (Restriction::SourcesDue, policy.sources_due),
        ];
        factors
            .iter()
            .filter(|(restriction, _)| self.is_under(*restriction))
            .map(|(_, factor)| factor)
            .product::<f64>()
            * self.weight(policy)
    }

    /// `crisis` is the share of the usual limit that a Balancer leaves. Nobody is limited to nothing.
    pub fn posts_per_hour(&self, policy: &Reach, class: Class, crisis: f64) -> u32 {
        let limits = &policy.per_hour;
        let usual = if self.rank() == 0 { limits.untrusted } else { limits.verified };
        let caps = [
            (class == Class::Initiate && self.positions.is_empty(), limits.initiate),
            (self.is_under(Restriction::RateLimit), limits.slowed),
        ];
        (f64::from(
            caps.iter().filter(|(applies, _)| *applies).map(|(_, cap)| *cap).fold(usual, u32::min),
        ) * crisis)
            .max(1.0) as u32
    }
}
