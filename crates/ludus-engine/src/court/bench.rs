//! Finds out who could judge a dispute now.

use ludus_rules::Time;
use std::collections::BTreeSet;

use ludus_ledger::fields;
use ludus_rules::court::{
    Conflict, Connections, Dispute, Panel, PanelKind, Pick, Seat, SeatState, Ticket, draw_order,
    draw_seed,
};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{ContributionId, DisputeId, UserId};
use ludus_rules::people::{Handle, Tier};
use ludus_rules::policy::Court;

use super::{nonces, tell};
use crate::ledger::Record;
use crate::pipeline::{Actor, Context};
use crate::{Result, people};

pub(super) struct Candidates<'a> {
    cx: &'a Context<'a>,
    dispute: &'a Dispute,
    policy: Court,
    connections: Connections,
    pub(super) seats: Vec<Seat>,
}

/// Its authors and its committer.
fn contributors(cx: &Context, contribution: ContributionId) -> Result<Vec<UserId>> {
    let committer =
        cx.tx.contribution(contribution)?.committer.and_then(|handle| Handle::parse(&handle));
    let committer =
        committer.map(|handle| cx.tx.identity_by_handle(&handle)).transpose()?.flatten();
    let authors = cx.tx.rewards_for(contribution)?.into_iter().map(|reward| reward.user_id);
    Ok(authors.chain(committer.map(|account| account.user_id)).collect())
}

/// The ties to `parties` and to a contribution, as they were known at `filed`.
fn connections(
    cx: &Context,
    policy: &Court,
    parties: Vec<UserId>,
    contribution: Option<ContributionId>,
    (dispute, filed): (DisputeId, Time),
) -> Result<Connections> {
    let mut connections = Connections {
        parties: parties.clone(),
        contributors: contribution.map(|id| contributors(cx, id)).transpose()?.unwrap_or_default(),
        grants: Vec::new(),
        dispute,
        disputes: Vec::new(),
        shared_contributions: Default::default(),
    };
    for party in parties {
        let held = cx.tx.grants_of(party)?;
        for membership in held.iter().filter(|grant| grant.kind == GrantKind::Collegium) {
            connections
                .grants
                .extend(cx.tx.grants_in_scope(GrantKind::Collegium, &membership.scope)?);
        }
        connections.grants.extend(held.into_iter().chain(cx.tx.grants_given_by(party)?));
        connections.disputes.extend(cx.tx.disputes_involving(party)?);
        // Later commits do not count, or a `Co-authored-by` line could unseat a juror.
        for (person, shared) in
            cx.tx.collaborators(party, filed - policy.collaboration.window, filed)?
        {
            let most = connections.shared_contributions.entry(person).or_default();
            *most = shared.max(*most);
        }
    }
    Ok(connections)
}

/// Whether `person` is too close to `subject` or their work to review it, as for the review group.
pub(crate) fn is_tied(
    cx: &Context,
    person: UserId,
    subject: UserId,
    work: Option<ContributionId>,
) -> Result<bool> {
    let policy = &cx.policy().court;
    let ties = connections(cx, policy, vec![subject], work, (DisputeId(i64::MAX), cx.now))?;
    Ok(ties
        .conflict(policy, person, cx.now)
        .is_some_and(|conflict| conflict != Conflict::Collaboration))
}

impl<'a> Candidates<'a> {
    pub(super) fn load(cx: &'a Context<'a>, dispute: &'a Dispute) -> Result<Self> {
        let policy = cx.policy_at(dispute.policy_snapshot_id)?.policy.court.clone();
        let connections = connections(
            cx,
            &policy,
            dispute.parties(),
            Some(dispute.contribution_id),
            (dispute.id, dispute.filed_ts),
        )?;
        Ok(Self { cx, dispute, policy, connections, seats: cx.tx.seats(dispute.id)? })
    }

    pub(super) fn conflict(&self, person: UserId) -> Option<Conflict> {
        self.connections.conflict(&self.policy, person, self.cx.now)
    }

    /// Those of `people` who could take a seat as a Master, or else as a reviewer, in the order drawn.
    fn able(&self, people: Vec<UserId>, as_master: bool) -> Result<Vec<UserId>> {
        let (cx, mut able) = (self.cx, Vec::new());
        for person in people {
            let impartial = self
                .conflict(person)
                .is_none_or(|conflict| conflict == Conflict::Collaboration && !as_master);
            if self.has_had_part(person)
                || !impartial
                || able.contains(&person)
                || cx.tx.user(person)?.joined_ts.is_none()
            {
                continue;
            }
            let record = people::track_record(cx, person)?;
            let qualified = match as_master {
                true => record.tier_at(&cx.policy().tiers, cx.now) == Tier::Master,
                false => record.holds(GrantKind::ReviewGroup, cx.now),
            };
            if qualified && !record.holds(GrantKind::Suppression, cx.now) {
                able.push(person);
            }
        }
        self.in_draw_order(able)
    }

    fn has_had_part(&self, person: UserId) -> bool {
        self.seats.iter().any(|seat| seat.user_id == person && seat.state != SeatState::Excused)
    }

    fn ticket(&self, person: UserId) -> Ticket {
        Ticket::of(&self.dispute.name_key, person)
    }

    fn in_draw_order(&self, people: Vec<UserId>) -> Result<Vec<UserId>> {
        let seed = draw_seed(
            &self.dispute.draw_secret,
            self.dispute.stage(),
            &nonces(self.cx, self.dispute.id)?,
        );
        Ok(draw_order(&seed, people, |person| self.ticket(*person)))
    }

    /// Records whom a seat goes to, and who was passed over for it. They are told, since only they
    /// can know if it was without cause.
    pub(super) fn record_pick(
        &self,
        panel: &Panel,
        seat: u32,
        chosen: Option<UserId>,
        masters: &[UserId],
    ) -> Result<()> {
        let (cx, earlier) = (self.cx, self.cx.tx.picks(panel.id)?);
        let order = self.in_draw_order(cx.tx.pool(self.dispute.id, panel.stage)?)?;
        let ahead = order
            .into_iter()
            .take_while(|person| panel.kind != PanelKind::Jury || Some(*person) != chosen);
        let mut passed_over = Vec::new();
        for person in
            ahead.filter(|person| !masters.contains(person) && !self.has_had_part(*person))
        {
            let ticket = self.ticket(person);
            if earlier.iter().all(|pick| !pick.passed_over.contains(&ticket)) {
                let why = if self.conflict(person).is_some() {
                    "have a tie to a party or to the work"
                } else {
                    "are no longer a Master in good standing"
                };
                tell(
                    cx,
                    person,
                    self.dispute,
                    "you were passed over in the draw",
                    &format!("You were in the pool, but you {why}."),
                )?;
            }
            passed_over.push(ticket);
        }
        Ok(cx.tx.add_pick(
            panel.id,
            &Pick { seat, ticket: chosen.map(|person| self.ticket(person)), passed_over },
        )?)
    }

    /// From the frozen pool, less those who have since lost their tier or gained a conflict.
    pub(super) fn masters(&self) -> Result<Vec<UserId>> {
        self.able(self.cx.tx.pool(self.dispute.id, self.dispute.stage())?, true)
    }

    pub(super) fn reviewers(&self) -> Result<Vec<UserId>> {
        let grants = self.cx.tx.grants_in_scope(GrantKind::ReviewGroup, "")?;
        self.able(grants.iter().map(|grant| grant.user_id).collect(), false)
    }

    /// Freezes the Masters who are eligible now into this stage's pool.
    pub(super) fn fill_pool(&self) -> Result<()> {
        let (cx, id, stage) = (self.cx, self.dispute.id, self.dispute.stage());
        let frozen = cx.tx.pool(id, stage)?;
        let ineligible = frozen.len() - self.masters()?.len();
        let mut new = self.able(cx.tx.masters()?, true)?;
        new.retain(|master| !frozen.contains(master));

        new.iter().try_for_each(|master| cx.tx.add_to_pool(id, stage, *master, cx.now))?;
        if new.is_empty() {
            return Ok(());
        }
        let record = Record::new("pool_frozen")
            .evidence("dispute", id)
            .fact("stage", stage)
            .fact("added", new.len())
            .fact("ineligible", ineligible);
        // Sorted, because their order must tell neither the draw nor who they are.
        let tickets: BTreeSet<_> = new.into_iter().map(|master| self.ticket(master)).collect();
        cx.acting_as(Actor::System).record(record.hide_json(fields::TICKETS, tickets))
    }
}
