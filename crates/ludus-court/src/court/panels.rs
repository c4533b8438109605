//! Seating a panel, refilling its seats and closing it. Until it closes, nothing about its
//! members or ballots goes to the timeline or the ledger.

use ludus_kernel::notices::About;
use ludus_kernel::{Actor, Context, Record, Result};
use ludus_ledger::{Holder, PanelRecord, fields};
use ludus_rules::Time;
use ludus_rules::court::{
    Bench, Conflict, Dispute, Outcome, Panel, PanelKind, Seat, SeatState, Seating, Stage, Status,
    Ticket, Verdict, assign_jury, tally_verdict, verdict_procedure,
};
use ludus_rules::ids::{DisputeId, PanelId, UserId};
use ludus_rules::panel::Drawn;
use ludus_rules::policy::Court;
use ludus_rules::wording::count;

use super::bench::Candidates;
use super::records::{note, tell_juror, tell_parties};
use super::reminders;

pub(super) fn sitting(cx: &Context, dispute: DisputeId) -> Result<Option<Panel>> {
    Ok(cx.tx.panels(dispute)?.into_iter().find(|panel| panel.closed_ts.is_none()))
}

pub(super) fn seats(cx: &Context, panel: &Panel) -> Result<Vec<Seat>> {
    Ok(cx
        .tx
        .seats(panel.dispute_id)?
        .into_iter()
        .filter(|seat| seat.panel_id == panel.id)
        .collect())
}

pub(super) fn next_deadline(cx: &Context, panel: &Panel) -> Result<Option<Time>> {
    Ok(seats(cx, panel)?
        .iter()
        .filter(|seat| seat.state == SeatState::Seated)
        .map(|seat| seat.deadline_ts)
        .min())
}

/// Which panel could hear the dispute now, if any.
fn seating(
    cx: &Context,
    court: &Court,
    dispute: &Dispute,
    candidates: &Candidates,
) -> Result<Seating> {
    let stage = dispute.stage();
    let panels = cx.tx.panels(dispute.id)?;
    let is_in_stage =
        |seat: &Seat| panels.iter().any(|panel| panel.id == seat.panel_id && panel.stage == stage);
    let was_asked = |person: &UserId| {
        candidates.seats.iter().any(|seat| seat.user_id == *person && is_in_stage(seat))
    };
    let masters: Vec<_> = candidates.jury()?.iter().filter_map(|drawn| drawn.person).collect();
    let reviewers = candidates.reviewers()?;
    let bench = Bench {
        masters: &masters,
        reviewers: &reviewers,
        reviewers_were_asked: reviewers.iter().all(was_asked),
    };
    Ok(assign_jury(court, stage, candidates.jury_size()?, &bench))
}

/// Seats a jury or the review group, and returns whether it could.
pub(super) fn convene(cx: &Context, court: &Court, dispute: &mut Dispute) -> Result<bool> {
    let stage = dispute.stage();
    let candidates = Candidates::load(cx, dispute)?;
    let mut choice = seating(cx, court, dispute, &candidates)?;
    // The frozen pool is widened only for a dispute that nobody could otherwise hear, or that has had to wait.
    let widens = match choice {
        Seating::Panel(PanelKind::Jury, _) => false,
        Seating::Panel(PanelKind::ReviewGroup, _) => dispute.waiting_since_ts.is_some(),
        Seating::Wait(_) => true,
    };
    if widens {
        candidates.fill_pool()?;
        choice = seating(cx, court, dispute, &candidates)?;
    }
    let (kind, members) = match choice {
        Seating::Panel(kind, members) => (kind, members),
        Seating::Wait(reason) => {
            wait(cx, court, dispute, reason)?;
            return Ok(false);
        }
    };
    let picks = match kind {
        PanelKind::Jury => candidates.jury()?,
        PanelKind::ReviewGroup => candidates.review_group(&members)?,
    };

    let has_collaborated =
        |member: &&UserId| candidates.ties.conflict(**member) == Some(Conflict::Collaboration);
    let seats = members.len() as u32;
    let mut panel = Panel {
        id: PanelId(0),
        dispute_id: dispute.id,
        stage,
        kind,
        seats,
        collaborators: members.iter().filter(has_collaborated).count() as u32,
        opened_ts: cx.now,
        closed_ts: None,
        outcome: None,
    };
    panel.id = cx.tx.create_panel(&panel)?;
    for drawn in &picks {
        candidates.record_pick(&panel, drawn)?;
        give_seat(cx, court, dispute, &panel, drawn, false)?;
    }
    dispute.waiting_reason = None;
    if stage == Stage::Trial {
        dispute.status = Status::UnderReview;
    }
    let text = match kind {
        PanelKind::Jury => format!("A jury of {seats} Masters was drawn for the {stage}."),
        PanelKind::ReviewGroup => {
            format!("No jury could be seated, so the review group hears the {stage}.")
        }
    };
    note(
        cx,
        dispute,
        Record::new("panel_seated")
            .fact("panel", panel.id)
            .fact("stage", stage)
            .fact("kind", kind)
            .fact("seats", seats),
        &text,
    )?;
    tell_parties(cx, dispute, "voting has begun", &text)?;
    Ok(true)
}

fn wait(cx: &Context, court: &Court, dispute: &mut Dispute, reason: String) -> Result<()> {
    dispute.waiting_since_ts.get_or_insert(cx.now);
    let until = dispute.waiting_ends(court).unwrap_or(cx.now);
    let is_news = dispute.waiting_reason.replace(reason.clone()).is_none();
    if is_news {
        let then = match dispute.stage() {
            Stage::Trial => "it is dismissed",
            Stage::Appeal => verdict_procedure(court).silence.in_words(),
        };
        let text = format!(
            "Nobody can hear it yet. {reason} If that lasts until {}, {then}.",
            until.minute()
        );
        note(cx, dispute, Record::new("dispute_waiting").fact("until", until), &text)?;
        tell_parties(cx, dispute, "waiting for a panel", &text)?;
        let advice = format!("{text} You can appoint people with `ludus members appoint`.");
        cx.send(
            None,
            About::Dispute(dispute.id),
            &format!("Dispute {}: nobody can hear it", dispute.id),
            &advice,
        )?;
    }
    Ok(())
}

/// Seats the person whom `drawn` names, if it names anyone.
fn give_seat(
    cx: &Context,
    court: &Court,
    dispute: &Dispute,
    panel: &Panel,
    drawn: &Drawn,
    replacement: bool,
) -> Result<()> {
    let Some(user) = drawn.person else { return Ok(()) };
    let deadline_ts = cx.now + court.voting_period;
    cx.tx.add_seat(&Seat {
        dispute_id: dispute.id,
        panel_id: panel.id,
        seat: drawn.pick.seat,
        user_id: user,
        replacement,
        state: SeatState::Seated,
        deadline_ts,
        reminder_ts: Some(reminders::schedule(cx, dispute, deadline_ts)?),
    })?;
    let body = format!(
        "Read the evidence and vote by {}. If you have any tie to either party, recuse yourself. Nobody is told which seat is yours.",
        deadline_ts.minute(),
    );
    tell_juror(cx, user, dispute, "your ballot is needed", &body)
}

/// Its holder leaves `seat`, and the next Master in the draw takes it if the seat may be refilled.
pub(super) fn vacate(
    cx: &Context,
    court: &Court,
    dispute: &Dispute,
    panel: &Panel,
    seat: &Seat,
    state: SeatState,
) -> Result<()> {
    cx.tx.save_seat(&Seat { state, ..*seat })?;
    if !seat.gets_replacement(panel) {
        return Ok(());
    }
    let candidates = Candidates::load(cx, dispute)?;
    let drawn = candidates.replacement(panel, seat.seat)?;
    candidates.record_pick(panel, &drawn)?;
    give_seat(cx, court, dispute, panel, &drawn, true)
}

/// The panel as the ledger gets it: with tickets in place of people.
pub fn panel_record(cx: &Context, dispute: &Dispute, panel: &Panel) -> Result<PanelRecord> {
    let ballots = cx.tx.ballots(panel.id)?;
    let holder = |seat: Seat| Holder {
        seat: seat.seat,
        replacement: seat.replacement,
        ticket: Ticket::of(&dispute.name_key, seat.user_id),
        state: seat.state,
        verdict: ballots
            .iter()
            .find(|ballot| (ballot.user_id, ballot.seat) == (seat.user_id, seat.seat))
            .map(|ballot| ballot.verdict),
    };
    Ok(PanelRecord {
        picks: cx.tx.picks(panel.id)?,
        holders: seats(cx, panel)?.into_iter().map(holder).collect(),
    })
}

/// Vacates the seats whose time has run out, and returns the outcome if the ballots now give one.
pub(super) fn deliberate(
    cx: &Context,
    court: &Court,
    dispute: &Dispute,
    panel: &Panel,
) -> Result<Option<Outcome>> {
    for seat in seats(cx, panel)?.iter().filter(|seat| seat.is_overdue(cx.now)) {
        vacate(cx, court, dispute, panel, seat, SeatState::Silent)?;
        tell_juror(
            cx,
            seat.user_id,
            dispute,
            "your time to vote has passed",
            "You no longer sit on this dispute.",
        )?;
    }
    Ok(tally_verdict(court, panel, &seats(cx, panel)?, &cx.tx.ballots(panel.id)?))
}

pub(super) fn close(cx: &Context, dispute: &Dispute, panel: Panel, outcome: Outcome) -> Result<()> {
    let cx = &cx.acting_as(Actor::System);
    let seats = seats(cx, &panel)?;
    let ballots = cx.tx.ballots(panel.id)?;
    // A reviewer who stayed silent has had no part in the case, and so can still hear its appeal or be asked again.
    let silence_is_no_part = panel.kind == PanelKind::ReviewGroup
        && (panel.stage == Stage::Trial || outcome == Outcome::Undecided);
    let record = Record::new("vote_closed")
        .fact("panel", panel.id)
        .fact("stage", panel.stage)
        .fact("outcome", outcome)
        .fact("seats", panel.seats);
    for seat in &seats {
        if seat.state == SeatState::Seated {
            tell_juror(
                cx,
                seat.user_id,
                dispute,
                "your ballot is no longer needed",
                "The vote has closed.",
            )?;
        }
        if seat.state == SeatState::Seated
            || (seat.state == SeatState::Silent && silence_is_no_part)
        {
            cx.tx.save_seat(&Seat { state: SeatState::Excused, ..*seat })?;
        }
    }
    let record = ballots.iter().fold(
        record.hide_json(fields::PANEL, panel_record(cx, dispute, &panel)?),
        |record, ballot| record.hide(format!("rationale_{}", ballot.seat), &ballot.rationale),
    );
    let votes = |verdict| ballots.iter().filter(|ballot| ballot.verdict == verdict).count();
    let guilty = votes(Verdict::Guilty);
    let innocent = votes(Verdict::Innocent);
    let text = format!(
        "The vote closed with {guilty} for guilty and {innocent} for innocent, of {}.",
        count(panel.seats, "seat")
    );
    note(cx, dispute, record.fact("guilty", guilty).fact("innocent", innocent), &text)?;
    Ok(cx.tx.save_panel(&Panel { closed_ts: Some(cx.now), outcome: Some(outcome), ..panel })?)
}
