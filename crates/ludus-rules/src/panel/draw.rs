//! Gives out seats from a frozen pool. It knows only tickets, so an outsider can run it too.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::groups::Groups;
use super::tickets::{Ticket, draw_order};

/// Everyone who may be drawn.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pool {
    /// The best suited come first. Nobody is drawn from a rank while an earlier rank has someone left.
    pub ranks: Vec<Vec<Ticket>>,
    /// Sets of tickets, such as a collegium's, that may each hold only `group_seats` seats.
    pub groups: Vec<Vec<Ticket>>,
    pub group_seats: usize,
}

/// One turn of the draw. Its spelling is part of the ledger's format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pick {
    pub seat: u32,
    /// None when nobody was left to refill the seat.
    pub ticket: Option<Ticket>,
    /// Those whose turn came first, and who could no longer sit.
    pub passed_over: Vec<Ticket>,
}

/// A draw that is under way. The same seed and pool always give the same picks, and nobody is picked twice.
#[derive(Clone, Debug)]
pub struct Draw {
    /// Those who have not been picked, in the order of their turns.
    waiting: Vec<Ticket>,
    groups: Vec<Vec<Ticket>>,
    group_seats: usize,
    /// Whoever was last picked for each seat.
    holders: BTreeMap<u32, Ticket>,
}

impl Draw {
    pub fn new(seed: &str, pool: Pool) -> Self {
        let waiting =
            pool.ranks.into_iter().flat_map(|rank| draw_order(seed, rank, Ticket::clone)).collect();
        Self {
            waiting,
            groups: pool.groups,
            group_seats: pool.group_seats,
            holders: BTreeMap::new(),
        }
    }

    /// Those who have not been picked, in the order of their turns.
    pub fn waiting(&self) -> &[Ticket] {
        &self.waiting
    }

    /// Takes people out of the draw for good, such as those who sat on an earlier panel of the same case.
    pub fn leave_out(&mut self, is_left_out: impl Fn(&Ticket) -> bool) {
        self.waiting.retain(|ticket| !is_left_out(ticket));
    }

    /// Gives `seat` to the first who can still sit, and whose groups have room beside the holders of the other seats.
    pub fn pick(&mut self, seat: u32, can_sit: impl Fn(&Ticket) -> bool) -> Pick {
        self.holders.remove(&seat);
        let others: Vec<_> = self.holders.values().cloned().collect();
        let groups = Groups { members: &self.groups, most_seats: self.group_seats };
        let mut pick = Pick { seat, ticket: None, passed_over: Vec::new() };
        for ticket in &self.waiting {
            if !can_sit(ticket) {
                pick.passed_over.push(ticket.clone());
            } else if groups.has_room(ticket, &others) {
                pick.ticket = Some(ticket.clone());
                break;
            }
        }
        self.resume(&pick);
        pick
    }

    /// Fills the seats from the first on. It gives fewer picks than `seats` if the pool runs out.
    pub fn fill(&mut self, seats: u32, can_sit: impl Fn(&Ticket) -> bool) -> Vec<Pick> {
        let picks = (1..=seats).map(|seat| self.pick(seat, &can_sit));
        picks.take_while(|pick| pick.ticket.is_some()).collect()
    }

    /// Goes on from a pick that was made earlier, taking it on trust.
    pub fn resume(&mut self, pick: &Pick) {
        self.holders.remove(&pick.seat);
        if let Some(ticket) = &pick.ticket {
            self.waiting.retain(|other| other != ticket);
            self.holders.insert(pick.seat, ticket.clone());
        }
    }

    /// Makes a recorded pick again, and returns whether the seat goes to the same ticket.
    pub fn confirms(&mut self, recorded: &Pick) -> bool {
        let redone = self.pick(recorded.seat, |ticket| !recorded.passed_over.contains(ticket));
        redone.ticket == recorded.ticket
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::UserId;

    fn tickets(people: std::ops::Range<i64>) -> Vec<Ticket> {
        people.map(|person| Ticket::of("key", UserId(person))).collect()
    }

    fn drawn(picks: &[Pick]) -> Vec<Ticket> {
        picks.iter().filter_map(|pick| pick.ticket.clone()).collect()
    }

    #[test]
    fn a_later_rank_is_drawn_from_only_when_the_earlier_ones_are_empty() {
        let pool =
            Pool { ranks: vec![tickets(0..2), Vec::new(), tickets(2..20)], ..Pool::default() };
        for seed in ["a", "b", "c"] {
            let panel = drawn(&Draw::new(seed, pool.clone()).fill(3, |_| true));
            assert!(tickets(0..2).iter().all(|senior| panel[..2].contains(senior)));
            assert_eq!(panel[2], draw_order(seed, tickets(2..20), Ticket::clone)[0]);
        }
    }

    #[test]
    fn a_refill_passes_over_those_who_cannot_sit_and_only_that_pick_is_confirmed() {
        let mut draw = Draw::new("seed", Pool { ranks: vec![tickets(0..5)], ..Pool::default() });
        let order = draw.waiting().to_vec();
        draw.fill(2, |_| true);
        let before = draw.clone();

        let refill = draw.pick(1, |ticket| *ticket != order[2]);
        assert_eq!(refill.ticket.as_ref(), Some(&order[3]));
        assert_eq!(refill.passed_over, [order[2].clone()]);
        assert!(before.clone().confirms(&refill));
        assert!(!before.clone().confirms(&Pick { passed_over: Vec::new(), ..refill.clone() }));
        assert!(!before.clone().confirms(&Pick { ticket: None, ..refill }));
    }

    #[test]
    fn a_vacated_seat_frees_its_place_in_a_group() {
        let pool = Pool { ranks: vec![tickets(0..4)], groups: vec![tickets(0..4)], group_seats: 2 };
        let mut draw = Draw::new("seed", pool);
        assert_eq!(draw.fill(3, |_| true).len(), 2);
        assert!(draw.pick(2, |_| true).ticket.is_some());
        assert!(draw.pick(3, |_| true).ticket.is_none());
    }
}
