//! Due process: who may be charged, who may judge, how votes count and what a verdict costs.

mod conflicts;
mod dispute;
mod draw;
mod filing;
mod panel;
mod penalty;
mod seating;

pub use conflicts::{Conflict, Connections};
pub use dispute::{Charge, Dispute, Ending, Stage, Status, Step, appeal_dispute};
pub use draw::{Pick, Ticket, draw_order, draw_seed, nonce};
pub use filing::{Filing, file_dispute};
pub use panel::{
    Ballot, Count, Outcome, Panel, PanelKind, Seat, SeatState, Verdict, cast_vote, tally_verdict,
};
pub use penalty::{Conviction, Penalty, sentence};
pub use seating::{Bench, PanelRules, Seating, assign_jury};
