//! Finds out who could judge a dispute now, and whom its draw gives each seat.

use ludus_kernel::panels::Ties;
use ludus_kernel::{Actor, Context, Record, Result, grants};
use ludus_ledger::fields;
use ludus_rules::court::{
    Conflict, Dispute, Panel, PanelKind, PanelRules, Seat, SeatState, draw_seed,
};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::UserId;
use ludus_rules::panel::{Drawn, NamedDraw, NamedPool, Pick, Ticket, group_tickets};
use ludus_rules::people::Tier;
use ludus_rules::policy::Court;

use super::records::{nonces, tell_juror};

/// Those who might sit on one dispute, at the stage that it has reached.
pub(super) struct Candidates<'a> {
    cx: &'a Context<'a>,
    dispute: &'a Dispute,
    policy: Court,
    pub(super) ties: Ties,
    /// The seats of all of the dispute's panels so far.
    pub(super) seats: Vec<Seat>,
}

impl<'a> Candidates<'a> {
    pub(super) fn load(cx: &'a Context<'a>, dispute: &'a Dispute) -> Result<Self> {
        Ok(Self {
            cx,
            dispute,
            policy: cx.policy_at(dispute.policy_snapshot_id)?.policy.court.clone(),
            ties: Ties::in_dispute(cx, dispute)?,
            seats: cx.tx.seats(dispute.id)?,
        })
    }

    /// How many seats a jury has at this stage.
    pub(super) fn jury_size(&self) -> Result<u32> {
        let panels = self.cx.tx.panels(self.dispute.id)?;
        let first_jury = panels.iter().find(|panel| panel.kind == PanelKind::Jury);
        let first_size = first_jury.map(|panel| panel.seats);
        Ok(PanelRules::of(&self.policy).jury_size(self.dispute.stage(), first_size))
    }

    /// The picks for a jury's seats. There are fewer than it has seats if no jury can be seated.
    pub(super) fn jury(&self) -> Result<Vec<Drawn>> {
        let size = self.jury_size()?;
        Ok(self.draw(size)?.fill(size, &self.masters()?))
    }

    /// The pick for a seat of `panel` that its holder has left.
    pub(super) fn replacement(&self, panel: &Panel, seat: u32) -> Result<Drawn> {
        let mut draw = self.draw(panel.seats)?;
        draw.resume(&self.cx.tx.picks(panel.id)?);
        Ok(draw.pick(seat, &self.masters()?))
    }

    /// The members of the review group who are free to sit, in the order of their seats.
    pub(super) fn reviewers(&self) -> Result<Vec<UserId>> {
        let grants = self.cx.tx.grants_in_scope(GrantKind::ReviewGroup, "")?;
        let people = grants.iter().map(|grant| grant.user_id).collect();
        let ranks = [self.able(people, PanelKind::ReviewGroup)?];
        let pool =
            NamedPool { name_key: &self.dispute.name_key, ranks: &ranks, ..NamedPool::default() };
        Ok(NamedDraw::new(&self.seed()?, pool).waiting())
    }

    /// The picks that seat `reviewers`. Each lists the Masters who could not sit, so that `verify` sees why no jury did.
    pub(super) fn review_group(&self, reviewers: &[UserId]) -> Result<Vec<Drawn>> {
        let masters = self.masters()?;
        let mut passed_over = self.draw(self.jury_size()?)?.waiting();
        passed_over.retain(|person| !masters.contains(person));
        let tickets: Vec<_> = passed_over.iter().map(|person| self.ticket(*person)).collect();
        let seat_reviewer = |(seat, reviewer): (u32, &UserId)| Drawn {
            pick: Pick { seat, ticket: Some(self.ticket(*reviewer)), passed_over: tickets.clone() },
            person: Some(*reviewer),
            passed_over: passed_over.clone(),
        };
        Ok((1..).zip(reviewers).map(seat_reviewer).collect())
    }

    /// Stores a pick. Those whom it passes over are told, since only they can know if it was without cause.
    pub(super) fn record_pick(&self, panel: &Panel, drawn: &Drawn) -> Result<()> {
        let cx = self.cx;
        for person in drawn.newly_passed_over(&cx.tx.picks(panel.id)?) {
            let why = match self.ties.conflict(person) {
                Some(_) => "have a tie to a party or to the work",
                None => "are no longer a Master in good standing",
            };
            let body = format!("You were in the pool, but you {why}.");
            tell_juror(cx, person, self.dispute, "you were passed over in the draw", &body)?;
        }
        Ok(cx.tx.add_pick(panel.id, &drawn.pick)?)
    }

    /// Freezes the Masters who are eligible now into this stage's pool.
    pub(super) fn fill_pool(&self) -> Result<()> {
        let cx = self.cx;
        let id = self.dispute.id;
        let stage = self.dispute.stage();
        let frozen = self.pool()?;
        let ineligible = frozen.len() - self.jury()?.len();
        let mut added = self.able(cx.tx.masters()?, PanelKind::Jury)?;
        added.retain(|master| !frozen.contains(master));
        if added.is_empty() {
            return Ok(());
        }
        for master in &added {
            cx.tx.add_to_pool(id, stage, *master, cx.now)?;
        }
        let groups = self.groups_in(&self.pool()?)?;
        cx.tx.save_groups(id, stage, &groups)?;

        // The tickets are sorted, because their order must tell neither the draw nor whose they are.
        let mut tickets: Vec<_> = added.iter().map(|master| self.ticket(*master)).collect();
        tickets.sort();
        let entry = Record::new("pool_frozen")
            .evidence("dispute", id)
            .fact("stage", stage)
            .fact("added", added.len())
            .fact("ineligible", ineligible)
            .hide_json(fields::GROUPS, group_tickets(&self.dispute.name_key, &groups))
            .hide_json(fields::TICKETS, tickets);
        cx.acting_as(Actor::System).record(entry)
    }

    fn pool(&self) -> Result<Vec<UserId>> {
        Ok(self.cx.tx.pool(self.dispute.id, self.dispute.stage())?)
    }

    fn ticket(&self, person: UserId) -> Ticket {
        Ticket::of(&self.dispute.name_key, person)
    }

    fn seed(&self) -> Result<String> {
        let nonces = nonces(self.cx, self.dispute.id)?;
        Ok(draw_seed(&self.dispute.draw_secret, self.dispute.stage(), &nonces))
    }

    /// This stage's draw for a jury of `seats`, without those who have sat on the dispute.
    fn draw(&self, seats: u32) -> Result<NamedDraw> {
        let pool = NamedPool {
            name_key: &self.dispute.name_key,
            ranks: &[self.pool()?],
            groups: &self.cx.tx.groups(self.dispute.id, self.dispute.stage())?,
            group_seats: PanelRules::of(&self.policy).group_seats(seats),
        };
        let mut draw = NamedDraw::new(&self.seed()?, pool);
        draw.leave_out(&self.had_part());
        Ok(draw)
    }

    fn had_part(&self) -> Vec<UserId> {
        let took_part = self.seats.iter().filter(|seat| seat.state != SeatState::Excused);
        took_part.map(|seat| seat.user_id).collect()
    }

    /// The frozen pool, less those who have since lost their tier or gained a tie.
    fn masters(&self) -> Result<Vec<UserId>> {
        self.able(self.pool()?, PanelKind::Jury)
    }

    /// Those of `people` who could take a seat on a panel of that kind now.
    fn able(&self, people: Vec<UserId>, kind: PanelKind) -> Result<Vec<UserId>> {
        let cx = self.cx;
        let mut able = Vec::new();
        for person in self.ties.free_among(cx, vec![people], &self.had_part())?.concat() {
            let record = grants::track_record(cx, person)?;
            let is_qualified = match kind {
                PanelKind::Jury => {
                    record.tier_at(&cx.policy().tiers, cx.now) == Tier::Master
                        && self.ties.conflict(person) != Some(Conflict::Collaboration)
                }
                PanelKind::ReviewGroup => record.holds(GrantKind::ReviewGroup, cx.now),
            };
            let is_under_penalty = record.holds(GrantKind::Suppression, cx.now)
                || record.holds(GrantKind::Removal, cx.now);
            if is_qualified && !is_under_penalty {
                able.push(person);
            }
        }
        Ok(able)
    }

    /// The collegia and blocs that could exceed their seats from `pool`.
    fn groups_in(&self, pool: &[UserId]) -> Result<Vec<Vec<UserId>>> {
        // Leaving a collegium takes a while to count, or its members could leave it for a trial.
        let recently = self.cx.now - self.policy.collaboration.window;
        let memberships = self.cx.tx.memberships_since(recently)?;
        let collegia = memberships
            .chunk_by(|a, b| a.scope == b.scope)
            .map(|grants| grants.iter().map(|grant| grant.user_id).collect::<Vec<_>>());
        let most_seats = PanelRules::of(&self.policy).group_seats(self.jury_size()?);
        let mut groups = Vec::new();
        for group in collegia.chain(self.cx.tx.blocs()?) {
            let in_pool: Vec<_> =
                pool.iter().copied().filter(|person| group.contains(person)).collect();
            if in_pool.len() > most_seats {
                groups.push(in_pool);
            }
        }
        Ok(groups)
    }
}
