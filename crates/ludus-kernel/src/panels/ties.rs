//! Gathers what connects people to the parties of a case, so that nobody judges a friend or an opponent.

use std::collections::BTreeSet;

use ludus_rules::Time;
use ludus_rules::court::{Conflict, Connections, Dispute};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{ContributionId, DisputeId, UserId};
use ludus_rules::people::Handle;
use ludus_rules::policy::Court;

use crate::{Context, Result};

/// Everyone's ties to the parties of one case, and to the work that it is about.
pub struct Ties {
    policy: Court,
    connections: Connections,
    now: Time,
}

/// The case that ties are gathered for.
struct Case {
    parties: Vec<UserId>,
    work: Option<ContributionId>,
    /// Accusations by a party count only if they came before this one.
    dispute: DisputeId,
    /// Shared work counts only up to this time, or a `Co-authored-by` line could unseat a judge.
    began: Time,
}

impl Ties {
    /// For anything but a dispute, as things stand now.
    pub fn to(cx: &Context, parties: Vec<UserId>, work: Option<ContributionId>) -> Result<Self> {
        let case = Case { parties, work, dispute: DisputeId(i64::MAX), began: cx.now };
        Self::gather(cx, &cx.policy().court, case)
    }

    /// For a dispute, under the policy that it was filed under.
    pub fn in_dispute(cx: &Context, dispute: &Dispute) -> Result<Self> {
        let case = Case {
            parties: dispute.parties(),
            work: dispute.contribution_id,
            dispute: dispute.id,
            began: dispute.filed_ts,
        };
        Self::gather(cx, &cx.policy_at(dispute.policy_snapshot_id)?.policy.court, case)
    }

    pub fn conflict(&self, person: UserId) -> Option<Conflict> {
        self.connections.conflict(&self.policy, person, self.now)
    }

    /// Whether `person` is a party, or is too close to one to sit on any panel.
    pub fn bar(&self, person: UserId) -> bool {
        self.conflict(person).is_some_and(Conflict::bars_from_every_panel)
    }

    /// Leaves in `ranks` the members who have no tie and have `had_part` in no other way. Each stays only in their first rank.
    pub fn free_among(
        &self,
        cx: &Context,
        ranks: Vec<Vec<UserId>>,
        had_part: &[UserId],
    ) -> Result<Vec<Vec<UserId>>> {
        let mut seen: BTreeSet<_> = had_part.iter().copied().collect();
        let mut free_ranks = Vec::new();
        for rank in ranks {
            let mut free = Vec::new();
            for person in rank {
                if seen.insert(person)
                    && !self.bar(person)
                    && cx.tx.user(person)?.joined_ts.is_some()
                {
                    free.push(person);
                }
            }
            free_ranks.push(free);
        }
        Ok(free_ranks)
    }

    fn gather(cx: &Context, policy: &Court, case: Case) -> Result<Self> {
        let mut blocs = cx.tx.blocs()?;
        blocs.retain(|bloc| case.parties.iter().any(|party| bloc.contains(party)));
        let mut connections = Connections {
            parties: case.parties.clone(),
            contributors: match case.work {
                Some(work) => contributors(cx, work, case.began)?,
                None => Vec::new(),
            },
            grants: Vec::new(),
            bloc_mates: blocs.concat(),
            dispute: case.dispute,
            disputes: Vec::new(),
            shared_contributions: Default::default(),
        };
        let recently = case.began - policy.collaboration.window;
        for party in case.parties {
            let held = cx.tx.grants_of(party)?;
            for membership in held.iter().filter(|grant| grant.kind == GrantKind::Collegium) {
                let fellows = cx.tx.grants_in_scope(GrantKind::Collegium, &membership.scope)?;
                connections.grants.extend(fellows);
            }
            connections.grants.extend(held);
            connections.grants.extend(cx.tx.grants_given_by(party)?);
            connections.disputes.extend(cx.tx.disputes_involving(party)?);
            for (person, shared) in cx.tx.collaborators(party, recently, case.began)? {
                let most = connections.shared_contributions.entry(person).or_default();
                *most = shared.max(*most);
            }
        }
        Ok(Self { policy: policy.clone(), connections, now: cx.now })
    }
}

/// The authors of `work`, its committer, and those who had reviewed it by the time given.
fn contributors(cx: &Context, work: ContributionId, by: Time) -> Result<Vec<UserId>> {
    let mut people: Vec<_> = cx.tx.rewards_for(work)?.iter().map(|reward| reward.user_id).collect();
    if let Some(committer) = cx.tx.contribution(work)?.committer
        && let Some(handle) = Handle::parse(&committer)
        && let Some(account) = cx.tx.identity_by_handle(&handle)?
    {
        people.push(account.user_id);
    }
    for review in cx.tx.peer_reviews(work)? {
        if review.given_ts <= by {
            people.push(review.reviewer_id);
        }
    }
    people.extend(cx.tx.forge_reviewers(work, by)?);
    Ok(people)
}
