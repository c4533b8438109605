//! The court, where a charge of malice is heard. A command records what one person did, such as casting a ballot.
//! `proceedings` then takes every step that has become possible, such as counting the vote and imposing the penalty.

mod acts;
mod bench;
mod challenges;
mod evidence;
mod filing;
mod flagged;
mod jurors;
mod panels;
mod proceedings;
mod records;
mod reminders;
mod strength;
mod summons;
mod verdicts;
mod views;

pub use acts::{AddNonce, AppealDispute, CastVote, Defend, Recuse, WithdrawDispute};
pub use challenges::{Challengeable, ListChallengeable, StrikeView};
pub use evidence::{BuildLog, Evidence, VotingEvidence};
pub use filing::{FileDispute, disputed_topic, follow_account, serve_notices};
pub(crate) use filing::{open_dispute, refer_juror};
pub use flagged::open_by_itself;
pub use jurors::{NamedSeat, OpenNames, OwnBallot, ShowBallot};
pub use ludus_signals::lexer::Region;
pub use ludus_signals::work::HighlightedLine;
pub use ludus_work::diffs::DiffFile;
pub use panels::panel_record;
pub use proceedings::{advance_by_id, end_disowned, wake_waiting};
pub(crate) use records::resource;
pub use records::{dispute_state, load, nonces};
pub use reminders::remind;
pub use strength::Bench;
pub use summons::send_due_mail;
pub use verdicts::how_to_appeal;
pub use views::{
    Abilities, BallotView, DisputeSummary, DisputeView, DrawView, ListDisputes, PanelView,
    ShowDispute, Statement, TimelineEvent,
};
