//! Finds out who could judge a dispute now.

use std::collections::{BTreeMap, BTreeSet};

use ludus_kernel::{Actor, Context, Record, Result, grants};
use ludus_ledger::fields;
use ludus_rules::Time;
use ludus_rules::court::{
    Conflict, Connections, Dispute, Groups, Panel, PanelKind, PanelRules, Pick, Seat, SeatState,
    Ticket, draw_order, draw_seed,
};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{ContributionId, DisputeId, UserId};
use ludus_rules::people::{Handle, Tier};
use ludus_rules::policy::Court;

use super::{nonces, tell_juror};

pub(super) struct Candidates<'a> {
    cx: &'a Context<'a>,
    dispute: &'a Dispute,
    policy: Court,
    connections: Connections,
    pub(super) seats: Vec<Seat>,
}

/// Its authors, its committer, and those who had reviewed it by `filed`.
fn contributors(cx: &Context, contribution: ContributionId, filed: Time) -> Result<Vec<UserId>> {
    let committer =
        cx.tx.contribution(contribution)?.committer.and_then(|handle| Handle::parse(&handle));
    let committer =
        committer.map(|handle| cx.tx.identity_by_handle(&handle)).transpose()?.flatten();
    let authors = cx.tx.rewards_for(contribution)?.into_iter().map(|reward| reward.user_id);
    let reviews =
        cx.tx.peer_reviews(contribution)?.into_iter().filter(|review| review.given_ts <= filed);
    Ok(authors
        .chain(committer.map(|account| account.user_id))
        .chain(reviews.map(|review| review.reviewer_id))
        .chain(cx.tx.forge_reviewers(contribution, filed)?)
        .collect())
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
        contributors: contribution
            .map(|id| contributors(cx, id, filed))
            .transpose()?
            .unwrap_or_default(),
        grants: Vec::new(),
        bloc_mates: cx
            .tx
            .blocs()?
            .into_iter()
            .filter(|bloc| parties.iter().any(|party| bloc.contains(party)))
            .flatten()
            .collect(),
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
pub fn is_tied(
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

/// Sorted, so that their order tells nothing of who or which they are.
pub fn group_tickets(dispute: &Dispute, groups: &[Vec<UserId>]) -> Vec<Vec<Ticket>> {
    let sorted = |group: &Vec<UserId>| {
        group.iter().map(|person| Ticket::of(&dispute.name_key, *person)).collect::<BTreeSet<_>>()
    };
    groups.iter().map(sorted).collect::<BTreeSet<_>>().into_iter().map(Vec::from_iter).collect()
}

impl<'a> Candidates<'a> {
    pub(super) fn load(cx: &'a Context<'a>, dispute: &'a Dispute) -> Result<Self> {
        let policy = cx.policy_at(dispute.policy_snapshot_id)?.policy.court.clone();
        let connections = connections(
            cx,
            &policy,
            dispute.parties(),
            dispute.contribution_id,
            (dispute.id, dispute.filed_ts),
        )?;
        Ok(Self { cx, dispute, policy, connections, seats: cx.tx.seats(dispute.id)? })
    }

    pub(super) fn conflict(&self, person: UserId) -> Option<Conflict> {
        self.connections.conflict(&self.policy, person, self.cx.now)
    }

    /// Those of `people` who could take a seat as a Master, or else as a reviewer, in the order drawn.
    fn able(&self, people: Vec<UserId>, as_master: bool) -> Result<Vec<UserId>> {
        let cx = self.cx;
        let mut able = Vec::new();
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
            let record = grants::track_record(cx, person)?;
            let qualified = match as_master {
                true => record.tier_at(&cx.policy().tiers, cx.now) == Tier::Master,
                false => record.holds(GrantKind::ReviewGroup, cx.now),
            };
            if qualified
                && ![GrantKind::Suppression, GrantKind::Removal]
                    .into_iter()
                    .any(|kind| record.holds(kind, cx.now))
            {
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
        let cx = self.cx;
        let earlier = self.cx.tx.picks(panel.id)?;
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
                tell_juror(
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

    /// How many seats a jury has at this stage.
    pub(super) fn jury_size(&self) -> Result<u32> {
        let panels = self.cx.tx.panels(self.dispute.id)?;
        let first_jury =
            panels.iter().find(|panel| panel.kind == PanelKind::Jury).map(|panel| panel.seats);
        Ok(PanelRules::of(&self.policy).jury_size(self.dispute.stage(), first_jury))
    }

    /// The Masters who would take a jury's seats. They are fewer than it has if none can be seated.
    pub(super) fn jury(&self) -> Result<Vec<UserId>> {
        let size = self.jury_size()?;
        let members = self.cx.tx.groups(self.dispute.id, self.dispute.stage())?;
        let groups = Groups {
            members: &members,
            most_seats: PanelRules::of(&self.policy).group_seats(size),
        };
        Ok(groups.seat(&self.masters()?, size))
    }

    /// The first of `masters` whose groups have room beside whoever was last picked for each other seat.
    pub(super) fn replacement(
        &self,
        panel: &Panel,
        seat: u32,
        masters: &[UserId],
    ) -> Result<Option<UserId>> {
        let picks: BTreeMap<_, _> =
            self.cx.tx.picks(panel.id)?.into_iter().map(|pick| (pick.seat, pick.ticket)).collect();
        let seated: Vec<_> = picks
            .into_iter()
            .filter(|(other, _)| *other != seat)
            .filter_map(|(_, ticket)| ticket)
            .collect();
        let members =
            group_tickets(self.dispute, &self.cx.tx.groups(self.dispute.id, panel.stage)?);
        let groups = Groups {
            members: &members,
            most_seats: PanelRules::of(&self.policy).group_seats(panel.seats),
        };
        Ok(masters.iter().copied().find(|master| groups.has_room(&self.ticket(*master), &seated)))
    }

    /// The collegia and blocs that could exceed their seats from `pool`. Leaving a collegium takes a
    /// while to count, or its members could leave it for a trial.
    fn groups_in(&self, pool: &[UserId]) -> Result<Vec<Vec<UserId>>> {
        let memberships =
            self.cx.tx.memberships_since(self.cx.now - self.policy.collaboration.window)?;
        let collegia = memberships
            .chunk_by(|a, b| a.scope == b.scope)
            .map(|grants| grants.iter().map(|grant| grant.user_id).collect());
        let in_pool = |group: Vec<UserId>| {
            pool.iter().copied().filter(|person| group.contains(person)).collect::<Vec<_>>()
        };
        let most_seats = PanelRules::of(&self.policy).group_seats(self.jury_size()?);
        Ok(collegia
            .chain(self.cx.tx.blocs()?)
            .map(in_pool)
            .filter(|group| group.len() > most_seats)
            .collect())
    }

    pub(super) fn reviewers(&self) -> Result<Vec<UserId>> {
        let grants = self.cx.tx.grants_in_scope(GrantKind::ReviewGroup, "")?;
        self.able(grants.iter().map(|grant| grant.user_id).collect(), false)
    }

    /// Freezes the Masters who are eligible now into this stage's pool.
    pub(super) fn fill_pool(&self) -> Result<()> {
        let cx = self.cx;
        let id = self.dispute.id;
        let stage = self.dispute.stage();
        let frozen = cx.tx.pool(id, stage)?;
        let ineligible = frozen.len() - self.jury()?.len();
        let mut new = self.able(cx.tx.masters()?, true)?;
        new.retain(|master| !frozen.contains(master));

        new.iter().try_for_each(|master| cx.tx.add_to_pool(id, stage, *master, cx.now))?;
        if new.is_empty() {
            return Ok(());
        }
        let groups = self.groups_in(&cx.tx.pool(id, stage)?)?;
        cx.tx.save_groups(id, stage, &groups)?;
        let record = Record::new("pool_frozen")
            .hide_json(fields::GROUPS, group_tickets(self.dispute, &groups))
            .evidence("dispute", id)
            .fact("stage", stage)
            .fact("added", new.len())
            .fact("ineligible", ineligible);
        // Sorted, because their order must tell neither the draw nor who they are.
        let tickets: BTreeSet<_> = new.into_iter().map(|master| self.ticket(master)).collect();
        cx.acting_as(Actor::System).record(record.hide_json(fields::TICKETS, tickets))
    }
}
