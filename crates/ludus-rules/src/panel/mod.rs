//! A panel is a few people, drawn by lot, who decide something. Juries, the panels that review acts and the
//! officials of a claim's trial are all seated this way:
//!
//! 1. Those who are eligible, and have no tie to a party, are frozen into a [`Pool`] of anonymous [`Ticket`]s.
//! 2. A seed puts the pool in order, and a [`Draw`] gives each seat to the next ticket.
//! 3. The panel's [`Terms`] say how few people are too few, and whether a vacated seat is filled again.
//!
//! The engine seats people with [`Draw`], and `verify` checks the ledger with the same type, so the two cannot drift apart.

mod draw;
mod groups;
mod names;
mod terms;
mod tickets;

pub use draw::{Draw, Pick, Pool};
pub use groups::Groups;
pub use names::{Drawn, NamedDraw, NamedPool, group_tickets};
pub use terms::{Refills, Terms, is_majority};
pub use tickets::{Ticket, draw_order, nonce, seed};
