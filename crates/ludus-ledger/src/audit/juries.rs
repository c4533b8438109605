//! Redoes the draw for one panel of a dispute, from tickets alone.

use std::collections::BTreeSet;

use ludus_rules::court::{PanelKind, SeatState};
use ludus_rules::panel::{Draw, Pick, Pool, Ticket};

use crate::{Checked, PanelRecord};

pub(super) struct JuryDraw<'a> {
    pub(super) seed: &'a str,
    pub(super) pool: Pool,
    /// Those who sat on the dispute before.
    pub(super) had_part: &'a BTreeSet<&'a Ticket>,
    pub(super) jury_size: u32,
}

impl JuryDraw<'_> {
    pub(super) fn check(&self, kind: PanelKind, seats: u32, record: &PanelRecord) -> Checked<()> {
        let mut draw = Draw::new(self.seed, self.pool.clone());
        draw.leave_out(|ticket| self.had_part.contains(ticket));
        match kind {
            PanelKind::Jury if seats != self.jury_size => {
                return Err(format!(
                    "the jury has {seats} seats, and should have {}",
                    self.jury_size
                ));
            }
            PanelKind::Jury => {
                if let Some(pick) = record.picks.iter().find(|pick| !draw.confirms(pick)) {
                    return Err(format!(
                        "seat {} did not go to the juror whom the draw gives",
                        pick.seat
                    ));
                }
            }
            PanelKind::ReviewGroup => {
                draw.leave_out(|ticket| {
                    record.picks.iter().any(|pick| pick.passed_over.contains(ticket))
                });
                if draw.fill(self.jury_size, |_| true).len() == self.jury_size as usize {
                    return Err("the review group sat although a jury could be drawn".into());
                }
            }
        }
        self.check_holders(kind, seats, record)
    }

    /// Each seat went to its pick, and each vacated seat of a jury was offered once more.
    fn check_holders(&self, kind: PanelKind, seats: u32, record: &PanelRecord) -> Checked<()> {
        let (firsts, refills) =
            record.picks.split_at_checked(seats as usize).ok_or("a seat was never drawn for")?;
        for (seat, pick) in (1..).zip(firsts) {
            let holder = |replacement| {
                record
                    .holders
                    .iter()
                    .find(|holder| (holder.seat, holder.replacement) == (seat, replacement))
            };
            let refill = refills.iter().find(|pick| pick.seat == seat);
            let is_picked = |replacement, pick: Option<&Pick>| {
                holder(replacement).map(|holder| &holder.ticket)
                    == pick.and_then(|pick| pick.ticket.as_ref())
            };
            if pick.seat != seat
                || pick.ticket.is_none()
                || !is_picked(false, Some(pick))
                || !is_picked(true, refill)
            {
                return Err(format!("seat {seat} is not held by the juror who was drawn"));
            }
            let vacated = holder(false).is_some_and(|holder| {
                matches!(holder.state, SeatState::Recused | SeatState::Silent)
            });
            if refill.is_some() != (vacated && kind.refills().allow(0)) {
                return Err(format!(
                    "seat {seat} was refilled without cause, or left empty without a draw"
                ));
            }
        }
        let refilled: BTreeSet<_> = refills
            .iter()
            .map(|pick| pick.seat)
            .filter(|seat| (1..=seats).contains(seat))
            .collect();
        let people: BTreeSet<_> = record
            .holders
            .iter()
            .map(|holder| &holder.ticket)
            .filter(|ticket| !self.had_part.contains(ticket))
            .collect();
        let picked = record.picks.iter().filter(|pick| pick.ticket.is_some()).count();
        if refilled.len() != refills.len()
            || people.len() != picked
            || record.holders.len() != picked
        {
            return Err("a juror sits twice, or without being drawn".into());
        }
        Ok(())
    }
}
