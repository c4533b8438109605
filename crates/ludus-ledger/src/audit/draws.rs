//! Redoes the draws for the reviews of acts and the trials of claims, and checks that nobody is seated without one.

use std::collections::{BTreeMap, BTreeSet};

use ludus_rules::panel::{Draw, Pick, Pool};

use super::books::Records;
use crate::draw::{DrawRecord, PANEL_DRAWN, SEAT_REFILLED};
use crate::{Checked, Leaf, LogEntry, fields};

/// The entries that give someone a seat. Each names its draw in the fact `draw`.
const SEATINGS: [&str; 2] = ["review_seated", "trial_step_called"];

#[derive(Default)]
pub(super) struct Draws {
    by_number: BTreeMap<i64, Followed>,
    matters: BTreeSet<String>,
}

struct Followed {
    record: DrawRecord,
    draw: Draw,
    /// How many entries have seated someone in its name.
    seatings: usize,
}

impl Draws {
    pub(super) fn follow(&mut self, entry: &LogEntry, leaf: &Leaf) -> Checked<()> {
        let code = leaf.reason_code.as_str();
        if SEATINGS.contains(&code) {
            return self.seat(leaf.fact("draw")?);
        }
        let Some(number) = leaf.about("draw") else { return Ok(()) };
        let followed = match code {
            PANEL_DRAWN => self.begin(number, entry, leaf),
            SEAT_REFILLED => self.refill(number, entry),
            _ => Ok(()),
        };
        followed.map_err(|why| format!("in draw {number}, {why}"))
    }

    fn begin(&mut self, number: i64, entry: &LogEntry, leaf: &Leaf) -> Checked<()> {
        let record = DrawRecord {
            matter: leaf.fact("matter")?,
            seed: leaf.fact("seed")?,
            name_key_sha256: leaf.fact("name_key_sha256")?,
            terms: leaf.fact("terms")?,
            seated_before: leaf.fact("seated_before")?,
            ranks: entry.parsed(fields::POOL)?,
            picks: entry.parsed(fields::PICKS)?,
        };
        // Whoever could draw again would choose the panel.
        if self.by_number.contains_key(&number) || !self.matters.insert(record.matter.clone()) {
            return Err(format!("{} is drawn for a second time", record.matter));
        }
        let pool: Vec<_> = record.ranks.iter().flatten().collect();
        if pool.iter().collect::<BTreeSet<_>>().len() != pool.len() {
            return Err("a ticket is in the pool twice".into());
        }
        // The pool is frozen at the moment of the draw, so nobody in it can be passed over yet.
        let mut draw =
            Draw::new(&record.seed, Pool { ranks: record.ranks.clone(), ..Pool::default() });
        if draw.fill(record.terms.seats, |_| true) != record.picks {
            return Err("the seats did not go to those whom the draw gives".into());
        }
        if !record.terms.has_quorum(record.picks.len()) {
            return Err(format!("a panel of {} sits without a quorum", record.picks.len()));
        }
        self.by_number.insert(number, Followed { record, draw, seatings: 0 });
        Ok(())
    }

    fn refill(&mut self, number: i64, entry: &LogEntry) -> Checked<()> {
        let followed =
            self.by_number.get_mut(&number).ok_or("a seat is refilled before any is drawn")?;
        for pick in entry.parsed::<Vec<Pick>>(fields::PICKS)? {
            let record = &mut followed.record;
            let times_picked =
                record.picks.iter().filter(|earlier| earlier.seat == pick.seat).count();
            if times_picked == 0 || !record.terms.refills.allow(times_picked - 1) {
                return Err(format!("seat {} is refilled against the panel's terms", pick.seat));
            }
            if !followed.draw.confirms(&pick) {
                return Err(format!(
                    "seat {} did not go to the person whom the draw gives",
                    pick.seat
                ));
            }
            record.picks.push(pick);
        }
        Ok(())
    }

    fn seat(&mut self, draw: Option<i64>) -> Checked<()> {
        // The first release recorded no draws. Once a ledger has one, every later seat must have one too.
        if draw.is_none() && self.by_number.is_empty() {
            return Ok(());
        }
        match draw.and_then(|number| self.by_number.get_mut(&number)) {
            Some(followed) if followed.seatings < followed.record.drawn().len() => {
                followed.seatings += 1;
                Ok(())
            }
            _ => Err("someone is seated without being drawn".into()),
        }
    }

    /// What the tables should hold of these draws.
    pub(super) fn records(&self) -> Records {
        let mut records = Records::default();
        for (number, Followed { record, .. }) in &self.by_number {
            records.draw(*number, record, &record.drawn());
        }
        records
    }

    pub(super) fn count(&self) -> u64 {
        self.by_number.len() as u64
    }

    /// How many people were passed over, counting each once for each draw.
    pub(super) fn passed_over(&self) -> u64 {
        let in_one = |followed: &Followed| {
            let tickets = followed.record.picks.iter().flat_map(|pick| &pick.passed_over);
            tickets.collect::<BTreeSet<_>>().len() as u64
        };
        self.by_number.values().map(in_one).sum()
    }
}
