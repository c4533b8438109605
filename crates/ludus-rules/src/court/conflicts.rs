//! Who is too close to a dispute to judge it.

use std::collections::BTreeMap;

use super::Dispute;
use crate::grants::{Grant, GrantKind};
use crate::ids::{DisputeId, UserId};
use crate::policy::Court;
use crate::{Refusal, Time};

/// In the order checked, so that collaboration is reported only when nothing else applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conflict {
    Party,
    PartInContribution,
    Vouch,
    Collegium,
    Bloc,
    EarlierDispute,
    /// Keeps a person off a jury. In the review group it is only disclosed.
    Collaboration,
}

impl Conflict {
    /// Shared work keeps a person off a jury only. The other panels are drawn from so few that most would have shared some.
    pub fn bars_from_every_panel(self) -> bool {
        self != Self::Collaboration
    }
}

/// The ties between a dispute's parties and everyone else.
pub struct Connections {
    pub parties: Vec<UserId>,
    /// The contribution's authors, its committer, and those who reviewed it before the filing.
    pub contributors: Vec<UserId>,
    /// Vouches by or for a party, and the memberships of the parties' collegia.
    pub grants: Vec<Grant>,
    /// Everyone in a known bloc with a party.
    pub bloc_mates: Vec<UserId>,
    pub dispute: DisputeId,
    /// The disputes of either party.
    pub disputes: Vec<Dispute>,
    /// The most recent contributions that each person shares with one party.
    pub shared_contributions: BTreeMap<UserId, u32>,
}

impl Connections {
    pub fn conflict(&self, policy: &Court, person: UserId, now: Time) -> Option<Conflict> {
        let is_party = |user: UserId| self.parties.contains(&user);
        // Leaving a collegium does not open a seat at once.
        let since = now - policy.collaboration.window;
        let holding = |kind| {
            self.grants.iter().filter(move |grant| grant.kind == kind && grant.held_since(since))
        };
        // A vouch counts even after it has ended, or withdrawing one would open a seat.
        let mut vouches = self.grants.iter().filter(|grant| grant.kind == GrantKind::Vouch);
        let vouch = vouches.any(|vouch| {
            vouch.granted_by.is_some_and(|voucher| {
                (voucher == person && is_party(vouch.user_id))
                    || (vouch.user_id == person && is_party(voucher))
            })
        });
        let collegium =
            holding(GrantKind::Collegium).filter(|own| own.user_id == person).any(|own| {
                holding(GrantKind::Collegium)
                    .any(|other| other.scope == own.scope && is_party(other.user_id))
            });
        // A later accusation against the person does not count, or a party could use one to unseat them.
        let disputed = self.disputes.iter().any(|other| {
            other.accuser_id == Some(person)
                || (other.accused_id == person && other.id < self.dispute)
        });
        let shared = self.shared_contributions.get(&person).copied().unwrap_or(0);
        [
            (is_party(person), Conflict::Party),
            (self.contributors.contains(&person), Conflict::PartInContribution),
            (vouch, Conflict::Vouch),
            (collegium, Conflict::Collegium),
            (self.bloc_mates.contains(&person), Conflict::Bloc),
            (disputed, Conflict::EarlierDispute),
            (shared >= policy.collaboration.contributions, Conflict::Collaboration),
        ]
        .into_iter()
        .find_map(|(applies, conflict)| applies.then_some(conflict))
    }
}

/// Whether a juror who is seated may vote. An account that was linked since the draw can show them to be an author.
pub fn may_judge(conflict: Option<Conflict>) -> Result<(), Refusal> {
    if conflict == Some(Conflict::PartInContribution) {
        return Err(Refusal::conflict(
            "conflict_of_interest",
            "you had a part in this contribution",
        )
        .hint("Recuse yourself."));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::examples::example;
    use crate::policy::Policy;

    #[test]
    fn each_tie_to_a_party_is_a_conflict() {
        let vouch = |by, person| Grant {
            granted_by: Some(UserId(by)),
            ..example(person, GrantKind::Vouch, 0, 5)
        };
        let member = |person, scope: &str| Grant {
            scope: scope.into(),
            ..example(person, GrantKind::Collegium, 0, 99)
        };
        let connections = Connections {
            bloc_mates: Vec::new(),
            parties: vec![UserId(1), UserId(2)],
            contributors: vec![UserId(1), UserId(3)],
            grants: vec![
                vouch(4, 1),
                vouch(2, 5),
                vouch(8, 4),
                member(2, "red"),
                member(6, "red"),
                member(8, "blue"),
            ],
            dispute: DisputeId(1),
            disputes: Vec::new(),
            shared_contributions: [(UserId(7), 1), (UserId(4), 9)].into(),
        };
        let found = (1..=8)
            .map(|person| connections.conflict(&Policy::default().court, UserId(person), Time(10)));
        use Conflict::*;
        let expected = [Party, Party, PartInContribution, Vouch, Vouch, Collegium, Collaboration];
        assert_eq!(
            found.collect::<Vec<_>>(),
            expected.map(Some).into_iter().chain([None]).collect::<Vec<_>>()
        );
    }
}
