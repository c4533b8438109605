//! Due process: who may be charged, who may judge, how votes count and what a verdict costs.

mod challenges;
mod conflicts;
mod dispute;
mod filing;
mod jury_pay;
mod panel;
mod parties;
mod peer_reviews;
mod penalty;
mod seating;

pub use challenges::{Severity, Strike, bounty, counted_acquittals};
pub use conflicts::{Conflict, Connections, may_judge};
pub use dispute::{
    Charge, Dispute, Ending, Stage, Status, Step, appeal_dispute, verdict_procedure,
};
pub use filing::{Filing, file_dispute, may_name_work};
pub use jury_pay::{JuryDue, next_review, pay_batch};
pub use panel::{
    Ballot, Count, Outcome, Panel, PanelKind, Seat, SeatState, Verdict, cast_vote, seat_of,
    tally_verdict,
};
pub use parties::{may_be_erased, may_unlink};
pub use peer_reviews::may_review;
pub use penalty::{Conviction, Penalty, sentence, sentence_juror};
pub use seating::{Bench, PanelRules, Seating, assign_jury, draw_seed};

pub use crate::panel::{Groups, Pick, Ticket, draw_order, nonce};
