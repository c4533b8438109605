//! The ranks and offices of a domain, what can be laid on a person, and which positions exclude each other.

use std::str::FromStr;

use crate::grants::Grant;
use crate::ids::DomainId;
use crate::named_enum;

named_enum! {
    pub enum Position {
        Contributor = "contributor",
        Curator = "curator",
        EditorialAdmin = "editorial_admin",
        EnforcementAdmin = "enforcement_admin",
        PolicyAdmin = "policy_admin",
        Auditor = "auditor",
        HighAuditor = "high_auditor",
        HereticHunter = "heretic_hunter",
        Witchfinder = "witchfinder",
        Lexicant = "lexicant",
        Chronicler = "chronicler",
        Cartographer = "cartographer",
        Balancer = "balancer",
        Moderator = "moderator",
    }
}

named_enum! {
    pub enum Restriction {
        Quarantine = "quarantine",
        Silence = "silence",
        Censure = "censure",
        Ban = "ban",
        RateLimit = "rate_limit",
        DeepReview = "deep_review",
        SourcesDue = "sources_due",
        Suspension = "suspension",
    }
}

impl Restriction {
    /// These leave a person nothing in the domain but their appeal, and suspend every position that they hold there.
    pub const EXCLUDING: [Self; 2] = [Self::Ban, Self::Suspension];
}

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Editorial,
    Enforcement,
    Policy,
    Oversight,
}

impl Position {
    pub const SEEDED: [Self; 5] =
        [Self::Curator, Self::Lexicant, Self::Chronicler, Self::Auditor, Self::HighAuditor];

    /// An office carries no rank of its own.
    pub fn rank(self) -> u8 {
        match self {
            Self::Contributor => 2,
            Self::Curator => 3,
            Self::EditorialAdmin | Self::EnforcementAdmin | Self::PolicyAdmin => 4,
            _ => 0,
        }
    }

    /// Those of `rank` are put forward for it without asking. Nobody is for an admin's portfolio or an office.
    pub fn is_next_rank_after(self, rank: u8) -> bool {
        !self.is_admin() && self.rank() == rank.max(1) + 1
    }

    pub fn is_admin(self) -> bool {
        self.rank() == 4
    }

    pub fn audits(self) -> bool {
        self.branch() == Some(Branch::Oversight)
    }

    pub fn needs_earned_governance(self) -> bool {
        let is_weighty = matches!(self.branch(), Some(Branch::Enforcement | Branch::Policy));
        self.is_admin() || (is_weighty && self != Self::Moderator)
    }

    /// Its holders read reports, and propose and sign sanctions.
    pub fn moderates(self) -> bool {
        matches!(self, Self::Moderator | Self::EnforcementAdmin)
    }

    /// The office in which service counts towards this one.
    pub fn builds_on(self) -> Self {
        match self {
            Self::HighAuditor => Self::Auditor,
            Self::Witchfinder => Self::HereticHunter,
            _ => self,
        }
    }

    /// The name of the document that says what it takes.
    pub fn document(self) -> String {
        format!("{}_promotion", if self.is_admin() { "domain_admin" } else { self.as_str() })
    }

    fn branch(self) -> Option<Branch> {
        match self {
            Self::EditorialAdmin | Self::Lexicant | Self::Chronicler => Some(Branch::Editorial),
            Self::EnforcementAdmin | Self::HereticHunter | Self::Witchfinder | Self::Moderator => {
                Some(Branch::Enforcement)
            }
            Self::PolicyAdmin | Self::Balancer => Some(Branch::Policy),
            Self::Auditor | Self::HighAuditor => Some(Branch::Oversight),
            Self::Contributor | Self::Curator | Self::Cartographer => None,
        }
    }
}

/// The one among `held` that cannot be held together with `wanted`, in one domain.
pub fn conflict(wanted: Position, mut held: impl Iterator<Item = Position>) -> Option<Position> {
    held.find(|other| other.branch().zip(wanted.branch()).is_some_and(|(a, b)| a != b))
}

/// Of a grant that is of `what`, in `domain`.
pub fn scope(what: impl std::fmt::Display, domain: DomainId) -> String {
    format!("{what}/{domain}")
}

impl Grant {
    /// The reverse of [`scope`].
    pub fn scoped<T: FromStr>(&self) -> Option<(T, DomainId)> {
        let (what, domain) = self.scope.split_once('/')?;
        what.parse().ok().zip(domain.parse().ok())
    }
}
