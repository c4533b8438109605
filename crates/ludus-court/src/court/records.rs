//! Loading a dispute, writing its steps to the timeline and the ledger, and telling people of them.

use ludus_kernel::deadlines::Timer;
use ludus_kernel::notices::About;
use ludus_kernel::{Context, Record, Resource, Result};
use ludus_rules::Refusal;
use ludus_rules::court::Dispute;
use ludus_rules::ids::{DisputeId, UserId};
use ludus_store::jobs::JobKind;

pub fn load(cx: &Context, id: DisputeId) -> Result<Dispute> {
    Ok(cx.tx.dispute(id)?.ok_or_else(|| Refusal::not_found(format!("dispute {id}")))?)
}

/// Loads it for a command, after doing whatever its passed deadlines call for.
pub(super) fn load_settled(cx: &Context, id: DisputeId) -> Result<Dispute> {
    timer(id).settle(cx)?;
    load(cx, id)
}

pub(super) fn timer(id: DisputeId) -> Timer {
    Timer::new(JobKind::AdvanceDispute, id.0)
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
pub(super) fn note(cx: &Context, dispute: &Dispute, record: Record, text: &str) -> Result<()> {
    cx.tx.add_to_timeline(dispute.id, cx.now, text)?;
    cx.record(record.evidence("dispute", dispute.id).subject(dispute.accused_id).public())
}

pub(super) fn tell(
    cx: &Context,
    user: UserId,
    dispute: &Dispute,
    subject: &str,
    body: &str,
) -> Result<()> {
    cx.send(
        Some(user),
        About::Dispute(dispute.id),
        &format!("Dispute {}: {subject}", dispute.id),
        body,
    )
}

/// A notice that shows that the person was drawn is kept from webhooks, unless one asks for those.
pub(super) fn tell_juror(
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

pub(super) fn tell_accuser(
    cx: &Context,
    dispute: &Dispute,
    subject: &str,
    body: &str,
) -> Result<()> {
    dispute.accuser_id.map_or(Ok(()), |accuser| tell(cx, accuser, dispute, subject, body))
}

pub(super) fn tell_parties(
    cx: &Context,
    dispute: &Dispute,
    subject: &str,
    body: &str,
) -> Result<()> {
    dispute.parties().into_iter().try_for_each(|party| tell(cx, party, dispute, subject, body))
}
