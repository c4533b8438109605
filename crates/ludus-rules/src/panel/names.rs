//! The draw as the server runs it. The server holds the name key, and so knows whose each ticket is.

use std::collections::{BTreeMap, BTreeSet};

use super::draw::{Draw, Pick, Pool};
use super::tickets::Ticket;
use crate::ids::UserId;

/// A [`Pool`] with people in place of tickets.
#[derive(Clone, Copy, Debug, Default)]
pub struct NamedPool<'a> {
    pub name_key: &'a str,
    pub ranks: &'a [Vec<UserId>],
    pub groups: &'a [Vec<UserId>],
    pub group_seats: usize,
}

impl NamedPool<'_> {
    /// The pool as it is published.
    pub fn anonymous(&self) -> Pool {
        Pool {
            ranks: self.ranks.iter().map(|rank| sorted_tickets(self.name_key, rank)).collect(),
            groups: group_tickets(self.name_key, self.groups),
            group_seats: self.group_seats,
        }
    }
}

/// Sorts the tickets, so that their order tells nothing of whose they are.
fn sorted_tickets(name_key: &str, people: &[UserId]) -> Vec<Ticket> {
    let tickets: BTreeSet<_> = people.iter().map(|person| Ticket::of(name_key, *person)).collect();
    tickets.into_iter().collect()
}

/// The groups are sorted too, so that their order tells nothing of which they are.
pub fn group_tickets(name_key: &str, groups: &[Vec<UserId>]) -> Vec<Vec<Ticket>> {
    let sorted: BTreeSet<_> = groups.iter().map(|group| sorted_tickets(name_key, group)).collect();
    sorted.into_iter().collect()
}

/// A pick, with the people behind its tickets.
#[derive(Clone, Debug)]
pub struct Drawn {
    pub pick: Pick,
    /// None when nobody was left.
    pub person: Option<UserId>,
    pub passed_over: Vec<UserId>,
}

impl Drawn {
    /// Those whom this pick passes over, and none of the `earlier` picks did.
    pub fn newly_passed_over(&self, earlier: &[Pick]) -> Vec<UserId> {
        let is_new =
            |ticket: &Ticket| earlier.iter().all(|pick| !pick.passed_over.contains(ticket));
        let passed_over = self.passed_over.iter().zip(&self.pick.passed_over);
        passed_over.filter(|(_, ticket)| is_new(ticket)).map(|(person, _)| *person).collect()
    }
}

/// A [`Draw`] that takes and gives people.
#[derive(Clone, Debug)]
pub struct NamedDraw {
    draw: Draw,
    people: BTreeMap<Ticket, UserId>,
}

impl NamedDraw {
    pub fn new(seed: &str, pool: NamedPool) -> Self {
        let everyone = pool.ranks.iter().flatten();
        let people = everyone.map(|person| (Ticket::of(pool.name_key, *person), *person)).collect();
        Self { draw: Draw::new(seed, pool.anonymous()), people }
    }

    /// Those who have not been picked, in the order of their turns.
    pub fn waiting(&self) -> Vec<UserId> {
        self.names(self.draw.waiting())
    }

    pub fn leave_out(&mut self, left_out: &[UserId]) {
        self.draw.leave_out(|ticket| left_out.contains(&self.people[ticket]));
    }

    /// Goes on from the picks that were made earlier.
    pub fn resume(&mut self, picks: &[Pick]) {
        for pick in picks {
            self.draw.resume(pick);
        }
    }

    /// Gives `seat` to the next in turn who is among the `able`.
    pub fn pick(&mut self, seat: u32, able: &[UserId]) -> Drawn {
        let pick = self.draw.pick(seat, |ticket| able.contains(&self.people[ticket]));
        self.name(pick)
    }

    /// Fills the seats from the first on, as far as there are `able` people for them.
    pub fn fill(&mut self, seats: u32, able: &[UserId]) -> Vec<Drawn> {
        let picks = self.draw.fill(seats, |ticket| able.contains(&self.people[ticket]));
        picks.into_iter().map(|pick| self.name(pick)).collect()
    }

    fn name(&self, pick: Pick) -> Drawn {
        let person = pick.ticket.as_ref().map(|ticket| self.people[ticket]);
        let passed_over = self.names(&pick.passed_over);
        Drawn { pick, person, passed_over }
    }

    fn names(&self, tickets: &[Ticket]) -> Vec<UserId> {
        tickets.iter().map(|ticket| self.people[ticket]).collect()
    }
}
