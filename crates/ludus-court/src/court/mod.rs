//! The court. Commands record what a person did; `proceedings` then does whatever has become due.

mod acts;
mod bench;
mod challenges;
mod evidence;
mod filing;
mod flagged;
mod jurors;
mod panels;
mod proceedings;
mod reminders;
mod strength;
mod summons;
mod verdicts;
mod views;

pub use acts::{AddNonce, AppealDispute, CastVote, Defend, Recuse, WithdrawDispute};
pub use bench::{group_tickets, is_tied};
pub use challenges::{Challengeable, ListChallengeable, StrikeView};
pub use evidence::{BuildLog, DiffFile, Evidence, VotingEvidence};
pub use filing::{FileDispute, disputed_topic, follow_account, serve_notices};
pub(crate) use filing::{open_dispute, refer_juror};
pub use flagged::open_by_itself;
pub use jurors::{NamedSeat, OpenNames, OwnBallot, ShowBallot};
pub use ludus_signals::lexer::Region;
pub use ludus_signals::work::HighlightedLine;
pub use panels::panel_record;
pub use proceedings::{advance_by_id, end_disowned, wake_waiting};
pub use reminders::remind;
pub use strength::Bench;
pub use summons::send_due_mail;
pub use verdicts::how_to_appeal;
pub use views::{
    Abilities, BallotView, DisputeSummary, DisputeView, DrawView, ListDisputes, PanelView,
    ShowDispute, Statement, TimelineEvent,
};

use ludus_kernel::notices::About;
use ludus_kernel::{Context, Record, Resource, Result};
use ludus_rules::Refusal;
use ludus_rules::court::Dispute;
use ludus_rules::ids::{DisputeId, UserId};

pub fn load(cx: &Context, id: DisputeId) -> Result<Dispute> {
    Ok(cx.tx.dispute(id)?.ok_or_else(|| Refusal::not_found(format!("dispute {id}")))?)
}

pub(crate) fn resource(cx: &Context, id: DisputeId) -> Result<Resource> {
    let dispute = load(cx, id)?;
    Ok(Resource::Dispute {
        name: format!("dispute {id}"),
        // Notice reaches only those who have joined.
        public: dispute.notice_ts.is_some(),
        accused: dispute.accused_id,
        accuser: dispute.accuser_id,
        panel: cx.tx.seats(id)?.iter().map(|seat| seat.user_id).collect(),
    })
}

/// What the ledger keeps, in private, of who accused what.
pub fn dispute_state(dispute: &Dispute) -> String {
    let accuser = dispute.accuser_id.map_or("nobody".into(), |accuser| format!("person {accuser}"));
    let matter =
        dispute.contribution_id.map_or("their ballots".into(), |id| format!("contribution {id}"));
    format!("by {accuser} about {matter}")
}

/// In the order that the parties gave them.
pub fn nonces(cx: &Context, dispute: DisputeId) -> Result<Vec<String>> {
    Ok(cx.tx.nonces(dispute)?.into_iter().map(|(_, nonce)| nonce).collect())
}

/// Writes one step of a dispute to its public timeline and to the ledger.
fn note(cx: &Context, dispute: &Dispute, record: Record, text: &str) -> Result<()> {
    cx.tx.add_to_timeline(dispute.id, cx.now, text)?;
    cx.record(record.evidence("dispute", dispute.id).subject(dispute.accused_id).public())
}

fn tell(cx: &Context, user: UserId, dispute: &Dispute, subject: &str, body: &str) -> Result<()> {
    cx.send(
        Some(user),
        About::Dispute(dispute.id),
        &format!("Dispute {}: {subject}", dispute.id),
        body,
    )
}

/// For what shows that the person was drawn.
fn tell_juror(
    cx: &Context,
    user: UserId,
    dispute: &Dispute,
    subject: &str,
    body: &str,
) -> Result<()> {
    cx.send(
        Some(user),
        About::Seat(dispute.id),
        &format!("Dispute {}: {subject}", dispute.id),
        body,
    )
}

fn tell_accuser(cx: &Context, dispute: &Dispute, subject: &str, body: &str) -> Result<()> {
    dispute.accuser_id.map_or(Ok(()), |accuser| tell(cx, accuser, dispute, subject, body))
}

fn tell_parties(cx: &Context, dispute: &Dispute, subject: &str, body: &str) -> Result<()> {
    dispute.parties().into_iter().try_for_each(|party| tell(cx, party, dispute, subject, body))
}
