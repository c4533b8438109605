//! News that goes up the layers.
//!
//! A crate may call only those below it. When it must affect one above, it announces an [`Event`]. The engine lists who
//! reacts to each, and they do so at once, inside the same transaction.

use ludus_rules::Amount;
use ludus_rules::court::{Dispute, Strike};
use ludus_rules::ids::{ContributionId, DisputeId, DomainId, FlagId, UserId};
use ludus_rules::malice::{Flag, Response};
use ludus_rules::offices::Act;
use ludus_rules::rewards::Reward;
use ludus_store::people::{Identity, User};

#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// Rewards, grants or reviews have changed. It is announced once, as the transaction ends.
    StandingChanged,
    /// Someone may have become able to sit on a jury or in the review group.
    JudgeAvailable,
    Joined(UserId),
    KeyAdded {
        user: UserId,
        fingerprint: &'a str,
    },
    /// An account was linked or unlinked. `account` still names its former holder.
    AccountMoved {
        account: &'a Identity,
        owner: UserId,
    },
    /// The operator has said that this is a bot, or that it is a person.
    KindCorrected(&'a User),
    /// What an imported VOUCHED.td says of this person has changed.
    ListingChanged(UserId),
    CommitsImported,
    /// What a contribution pays has been worked out again.
    ContributionSettled(ContributionId),
    /// `lumens` are what the work had paid `user`.
    WorkDisowned {
        user: UserId,
        contribution: ContributionId,
        lumens: Amount,
    },
    /// A flag's score is so high that the policy sends it to court with no accuser.
    FlagWarrantsDispute {
        flag: &'a Flag,
        reward: &'a Reward,
        response: Response,
    },
    FlagDismissed(FlagId),
    DisputeEnded(&'a Dispute),
    /// Too many of an accuser's challenges have failed. `strike` is not stored yet.
    ChallengerStruck {
        strike: &'a Strike,
        dispute: DisputeId,
        domain: Option<DomainId>,
        reason: &'a str,
    },
    ActEnacted(&'a Act),
    ActOverturned(&'a Act),
    /// The analysis of the forums has stored new clusters and labels.
    ForumsSurveyed,
}
