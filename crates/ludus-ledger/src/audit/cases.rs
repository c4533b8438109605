//! Follows each dispute through the ledger: no verdict without its count, and no penalty without its verdict.

use std::collections::{BTreeMap, BTreeSet};

use ludus_rules::court::{
    Count, Ending, Outcome, PanelKind, PanelRules, Penalty, SeatState, Stage, Status, Ticket,
    Verdict, draw_seed,
};
use ludus_rules::ids::{DisputeId, PanelId};
use ludus_rules::panel::Pool;

use super::juries::JuryDraw;
use super::{OpenCase, Records};
use crate::{Checked, Leaf, LogEntry, PanelRecord, fields, sha256};

#[derive(Default)]
pub(super) struct Cases {
    open: BTreeMap<DisputeId, Case>,
    filed: BTreeSet<DisputeId>,
    pub(super) draws: u64,
    pub(super) tallies: u64,
    pub(super) passed_over: u64,
    pub(super) widened: u64,
}

struct Case {
    id: DisputeId,
    rules: PanelRules,
    secret_sha256: String,
    status: Status,
    nonces: Vec<String>,
    /// Who has had their one nonce, and in which stage.
    nonce_givers: BTreeSet<(Stage, String)>,
    pools: BTreeMap<Stage, Vec<Ticket>>,
    groups: BTreeMap<Stage, Vec<Vec<Ticket>>>,
    panels: Vec<Sitting>,
    penalty: Option<Penalty>,
    /// A vote was closed uncounted, which only the end of the dispute can explain.
    interrupted: bool,
}

/// A panel, with what was fixed when it was drawn.
struct Sitting {
    id: PanelId,
    stage: Stage,
    kind: PanelKind,
    seats: u32,
    nonces: Vec<String>,
    pool: Vec<Ticket>,
    groups: Vec<Vec<Ticket>>,
    closed: Option<(Outcome, PanelRecord)>,
}

fn require(holds: bool, otherwise: &str) -> Checked<()> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

impl Cases {
    pub(super) fn follow(
        &mut self,
        entry: &LogEntry,
        leaf: &Leaf,
        records: &mut Records,
        complete: bool,
    ) -> Checked<()> {
        let Some(id) = leaf.about("dispute").map(DisputeId) else { return Ok(()) };
        self.step(id, entry, leaf, records, complete)
            .map_err(|why| format!("in dispute {id}, {why}"))
    }

    fn step(
        &mut self,
        id: DisputeId,
        entry: &LogEntry,
        leaf: &Leaf,
        records: &mut Records,
        complete: bool,
    ) -> Checked<()> {
        let code = leaf.reason_code.as_str();
        if code == "dispute_filed" {
            require(self.filed.insert(id), "there is a second filing")?;
            self.open.insert(id, Case::file(id, leaf, records)?);
        }
        let Some(case) = self.open.get_mut(&id) else {
            let decides = matches!(
                code,
                "panel_seated"
                    | "vote_closed"
                    | "penalty_imposed"
                    | "penalty_lifted"
                    | "dispute_ended"
            );
            return require(!decides, "something is decided while it is not open");
        };
        match code {
            "notice_served" if complete => records.accused(id, entry.parsed(fields::SUBJECT)?),
            "nonce_added" => case.add_nonce(leaf, records)?,
            "pool_frozen" => {
                self.widened +=
                    u64::from(case.freeze(leaf, entry.parsed(fields::TICKETS)?, records)?);
                let groups: Vec<_> = entry.parsed(fields::GROUPS)?;
                records.groups(id, case.stage(), &groups);
                case.groups.insert(case.stage(), groups);
            }
            "panel_seated" => case.seat(leaf, records)?,
            "vote_closed" => {
                case.close(leaf, entry.parsed(fields::PANEL)?, records)?;
                self.tallies += 1;
            }
            "penalty_imposed" => case.impose(leaf.fact("penalty")?, records)?,
            "penalty_lifted" => records.penalty(
                id,
                &case.penalty.take().ok_or("a penalty is lifted that was not imposed")?,
                false,
            ),
            "appeal_filed" => case.status = Status::Appealed,
            "dispute_ended" => {
                let ending = leaf.fact("ending")?;
                case.end(ending)?;
                records.status(id, ending.status(), Some(ending));
                let (draws, passed_over) =
                    case.check_draws(&leaf.fact::<String>("draw_secret")?, None)?;
                (self.draws, self.passed_over) =
                    (self.draws + draws, self.passed_over + passed_over);
                self.open.remove(&id);
                return Ok(());
            }
            _ => {}
        }
        records.status(id, case.status, None);
        Ok(())
    }

    /// Its secret is not on the ledger yet, so only whoever holds the database can do this.
    pub(super) fn check_open(&mut self, open: &OpenCase) -> Checked<()> {
        let Some(case) = self.open.get(&open.dispute) else { return Ok(()) };
        let checked = case.check_draws(&open.draw_secret, open.sitting.as_ref());
        let (draws, passed_over) =
            checked.map_err(|why| format!("in dispute {}, {why}", open.dispute))?;
        (self.draws, self.passed_over) = (self.draws + draws, self.passed_over + passed_over);
        Ok(())
    }
}

impl Case {
    fn file(id: DisputeId, leaf: &Leaf, records: &mut Records) -> Checked<Self> {
        let secret_sha256: String = leaf.fact("draw_secret_sha256")?;
        records.secrets(id, &secret_sha256, &leaf.fact::<String>("name_key_sha256")?);
        records.filing(id, leaf.fact("charge")?, leaf.fact("rules")?);
        let (nonces, nonce_givers, pools, groups, panels) = Default::default();
        Ok(Self {
            id,
            rules: leaf.fact("rules")?,
            secret_sha256,
            status: Status::Pending,
            nonces,
            nonce_givers,
            pools,
            groups,
            panels,
            penalty: None,
            interrupted: false,
        })
    }

    /// How the last panel decided, if it heard `stage`.
    fn decision(&self, stage: Stage) -> Option<(Outcome, PanelKind)> {
        let last = self.panels.last().filter(|panel| panel.stage == stage)?;
        Some((last.closed.as_ref()?.0, last.kind))
    }

    fn stage(&self) -> Stage {
        if self.status == Status::Appealed { Stage::Appeal } else { Stage::Trial }
    }

    /// Whoever could add another would choose the jury.
    fn add_nonce(&mut self, leaf: &Leaf, records: &mut Records) -> Checked<()> {
        let stage = self.stage();
        let party: String = leaf.fact("party")?;
        let is_party = party == "accused" || (party == "accuser" && stage == Stage::Trial);
        let undrawn = self.panels.iter().all(|panel| panel.stage != stage);
        require(
            is_party && undrawn && self.nonce_givers.insert((stage, party)),
            "a nonce is added out of turn",
        )?;
        self.nonces.push(leaf.fact("nonce")?);
        records.nonces(self.id, &self.nonces);
        Ok(())
    }

    /// Returns whether it widens a pool whose order could already be known.
    fn freeze(
        &mut self,
        leaf: &Leaf,
        tickets: Vec<Ticket>,
        records: &mut Records,
    ) -> Checked<bool> {
        let stage = self.stage();
        let first_jury =
            self.panels.iter().find(|panel| panel.kind == PanelKind::Jury).map(|panel| panel.seats);
        let pool = self.pools.entry(stage).or_default();
        let too_small = pool.len().saturating_sub(leaf.fact("ineligible")?)
            < self.rules.jury_size(stage, first_jury) as usize;
        require(
            too_small && self.panels.iter().all(|panel| panel.closed.is_some()),
            "a pool that could seat a jury is widened",
        )?;
        let widens =
            !pool.is_empty() || self.nonce_givers.iter().any(|(given_in, _)| *given_in == stage);
        pool.extend(tickets);
        require(
            pool.iter().collect::<BTreeSet<_>>().len() == pool.len(),
            "a ticket is in the pool twice",
        )?;
        records.pool(self.id, stage, pool);
        Ok(widens)
    }

    fn seat(&mut self, leaf: &Leaf, records: &mut Records) -> Checked<()> {
        let id = leaf.fact("panel")?;
        let stage = leaf.fact("stage")?;
        let seats = leaf.fact("seats")?;
        let due = if stage == Stage::Trial { Status::Pending } else { Status::Appealed };
        let undecided =
            self.decision(stage).is_none_or(|(outcome, _)| outcome == Outcome::Undecided);
        let none_sits = self.panels.iter().all(|panel| panel.closed.is_some());
        require(
            self.status == due && undecided && none_sits && !self.interrupted,
            "a panel is seated out of turn",
        )?;
        let pool = self.pools.get(&stage).cloned().unwrap_or_default();
        self.panels.push(Sitting {
            id,
            stage,
            kind: leaf.fact("kind")?,
            seats,
            nonces: self.nonces.clone(),
            pool,
            groups: self.groups.get(&stage).cloned().unwrap_or_default(),
            closed: None,
        });
        records.panel(self.id, id, seats, None);
        if stage == Stage::Trial {
            self.status = Status::UnderReview;
        }
        Ok(())
    }

    fn close(&mut self, leaf: &Leaf, record: PanelRecord, records: &mut Records) -> Checked<()> {
        let panel = self
            .panels
            .last_mut()
            .filter(|panel| panel.closed.is_none())
            .ok_or("a vote closes while no panel sits")?;
        let voters = || record.holders.iter().filter(|holder| holder.verdict.is_some());
        let one_each =
            voters().map(|holder| holder.seat).collect::<BTreeSet<_>>().len() == voters().count();
        require(one_each, "a seat has two ballots")?;
        record.check_ballots()?;
        let votes =
            |verdict| voters().filter(|holder| holder.verdict == Some(verdict)).count() as u32;
        let guilty = votes(Verdict::Guilty);
        let innocent = votes(Verdict::Innocent);
        let all_done = panel.kind == PanelKind::ReviewGroup
            || record.holders.iter().all(|holder| holder.state != SeatState::Excused);
        let counted = Count {
            kind: panel.kind,
            stage: panel.stage,
            seats: panel.seats,
            guilty,
            innocent,
            all_done,
        }
        .outcome(self.rules.review_agreement);
        let outcome = leaf.fact("outcome")?;
        self.interrupted = counted != Some(outcome);
        if (self.interrupted && outcome != Outcome::Undecided)
            || (guilty, innocent) != (leaf.fact("guilty")?, leaf.fact("innocent")?)
        {
            return Err(format!(
                "the announced count or outcome ({outcome}) does not follow from {guilty} guilty and {innocent} innocent ballots"
            ));
        }
        if (panel.stage, outcome) == (Stage::Trial, Outcome::Undecided) {
            self.status = Status::Pending;
        }
        records.panel(self.id, panel.id, panel.seats, Some((outcome, &record)));
        panel.closed = Some((outcome, record));
        Ok(())
    }

    fn impose(&mut self, penalty: Penalty, records: &mut Records) -> Checked<()> {
        let decision = self.decision(Stage::Trial);
        let convicted = matches!(decision, Some((Outcome::Guilty, _)))
            || (penalty.automatic && self.panels.is_empty());
        require(convicted && self.penalty.is_none(), "a penalty has no guilty verdict of its own")?;
        let by_jury = matches!(decision, Some((_, PanelKind::Jury)));
        require(
            by_jury
                || !(penalty.high_stakes
                    || penalty.suppressed_until.or(penalty.removed_until).is_some()),
            "a high-stakes penalty comes from no jury",
        )?;
        records.penalty(self.id, &penalty, true);
        (self.status, self.penalty) = (Status::Guilty, Some(penalty));
        Ok(())
    }

    fn end(&self, ending: Ending) -> Checked<()> {
        let outcome = |stage| {
            self.decision(stage)
                .map(|(outcome, _)| outcome)
                .filter(|outcome| *outcome != Outcome::Undecided)
        };
        let follows = match ending {
            Ending::Acquitted => outcome(Stage::Trial) == Some(Outcome::Innocent),
            Ending::Upheld => outcome(Stage::Appeal) == Some(Outcome::Guilty),
            Ending::Overturned => outcome(Stage::Appeal) == Some(Outcome::Innocent),
            Ending::Unappealed => self.status == Status::Guilty,
            Ending::AppealUnheard => {
                self.status == Status::Appealed
                    && outcome(Stage::Appeal).is_none()
                    && !self.interrupted
            }
            Ending::Unheard => self.status == Status::Pending && !self.interrupted,
            Ending::Withdrawn | Ending::Disowned => true,
        };
        require(
            follows && self.panels.iter().all(|panel| panel.closed.is_some()),
            &format!("the ending ({ending}) does not follow from the votes"),
        )?;
        require(
            self.penalty.is_some() == (ending.status() == Status::Guilty),
            "the penalty does not fit the ending",
        )
    }

    /// Returns how many panels were checked, and how many Masters were passed over for them.
    fn check_draws(&self, secret: &str, sitting: Option<&PanelRecord>) -> Checked<(u64, u64)> {
        require(
            sha256(secret) == self.secret_sha256,
            "the draw's secret is not the one committed to at filing",
        )?;
        let mut had_part = BTreeSet::new();
        let mut passed_over = BTreeSet::new();
        let mut first_jury = None;
        let mut checked = 0;
        for panel in &self.panels {
            let Some(record) = panel.closed.as_ref().map(|(_, record)| record).or(sitting) else {
                continue;
            };
            let jury_size = self.rules.jury_size(panel.stage, first_jury);
            let draw = JuryDraw {
                seed: &draw_seed(secret, panel.stage, &panel.nonces),
                pool: Pool {
                    ranks: vec![panel.pool.clone()],
                    groups: panel.groups.clone(),
                    group_seats: self.rules.group_seats(jury_size),
                },
                had_part: &had_part,
                jury_size,
            };
            draw.check(panel.kind, panel.seats, record)
                .and_then(|()| record.check_ballots())
                .map_err(|why| format!("panel {}: {why}", panel.id))?;
            had_part.extend(
                record
                    .holders
                    .iter()
                    .filter(|holder| holder.state != SeatState::Excused)
                    .map(|holder| &holder.ticket),
            );
            passed_over.extend(record.picks.iter().flat_map(|pick| &pick.passed_over));
            first_jury = first_jury.or((panel.kind == PanelKind::Jury).then_some(panel.seats));
            checked += 1;
        }
        Ok((checked, passed_over.len() as u64))
    }
}
