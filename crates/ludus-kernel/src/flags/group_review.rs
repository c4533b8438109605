//! Reviewing a flag on a group. Each person appeals, and is cleared, for themselves.

use ludus_rules::Refusal;
use ludus_rules::malice::{Flag, FlagStatus};
use ludus_store::findings::{Flagged, StoredFinding};
use ludus_store::jobs::JobKind;

use super::closing::{dismiss, tell_auditors};
use super::subjects;
use crate::notices::About;
use crate::{Context, Record, Result};

pub fn appeal(cx: &Context, flag: &Flag, statement: &str) -> Result<()> {
    let user = cx.member()?;
    let statement = cx.text(statement, "statement")?;
    let own =
        cx.tx.flagged(flag.id)?.into_iter().find(|one| one.user_id == user && one.appeal.is_none());
    let own = own.ok_or_else(|| {
        Refusal::conflict("already_appealed", "you have already appealed this flag")
    })?;
    let lapses = cx.now + cx.policy_at(flag.policy_snapshot_id)?.policy.court.waiting_limit;
    cx.record(
        Record::new("finding_appealed")
            .evidence("flagged_account", own.id)
            .fact("flag", flag.id)
            .hide("statement", &statement),
    )?;
    cx.tx.save_flagged(&Flagged { appeal: Some(statement), lapses_ts: Some(lapses), ..own })?;
    tell_auditors(cx, flag, &subjects(cx, flag)?, lapses)?;
    follow_appeals(cx, flag)
}

pub fn lapse(cx: &Context, flag: &Flag) -> Result<()> {
    let unanswered = cx
        .tx
        .flagged(flag.id)?
        .into_iter()
        .filter(|one| one.lapses_ts.is_some_and(|lapses| lapses <= cx.now));
    clear(
        cx,
        flag,
        unanswered.collect(),
        "No auditor dealt with the appeal in time, so it succeeded.",
    )
}

pub fn clear_account(cx: &Context, flag: &Flag, number: u32, reason: &str) -> Result<()> {
    let account = cx
        .tx
        .flagged(flag.id)?
        .into_iter()
        .zip(1..)
        .find(|(one, its_number)| *its_number == number && !one.cleared);
    let missing = || Refusal::not_found(format!("a flagged account {number} in flag {}", flag.id));
    clear(cx, flag, vec![account.ok_or_else(missing)?.0], reason)
}

pub fn clear(cx: &Context, flag: &Flag, people: Vec<Flagged>, reason: &str) -> Result<()> {
    for one in people {
        cx.record(
            Record::new("flagged_account_cleared")
                .evidence("flag", flag.id)
                .subject(one.user_id)
                .hide("reason", reason),
        )?;
        cx.notify(
            one.user_id,
            &format!("You are cleared of flag {}, and it counts for nothing against you", flag.id),
            reason,
        )?;
        cx.tx.save_flagged(&Flagged { cleared: true, lapses_ts: None, ..one })?;
    }
    if subjects(cx, flag)?.len() < 2 {
        return dismiss(
            cx,
            Flag { lapses_ts: None, ..flag.clone() },
            "Too few accounts are left in it to be a group.",
        );
    }
    follow_appeals(cx, flag)
}

/// Wakes the flag when its next appeal lapses.
fn follow_appeals(cx: &Context, flag: &Flag) -> Result<()> {
    let lapses_ts = cx.tx.flagged(flag.id)?.iter().filter_map(|one| one.lapses_ts).min();
    cx.tx.save_flag(&Flag { lapses_ts, ..flag.clone() })?;
    Ok(lapses_ts.map_or_else(
        || cx.tx.finish_job(JobKind::LapseFlag, flag.id.0),
        |at| cx.tx.schedule(JobKind::LapseFlag, flag.id.0, at),
    )?)
}

pub fn confirm(cx: &Context, flag: Flag, reason: &str) -> Result<()> {
    let not_a_group = || {
        Refusal::conflict("not_a_group", "only a finding on a group is confirmed")
            .hint("Take any other flag to court.")
    };
    let finding = cx.tx.finding(flag.id)?.ok_or_else(not_a_group)?;
    if flag.status == FlagStatus::Upheld && flag.lapses_ts.is_none() {
        return Err(Refusal::conflict("flag_closed", "this flag is confirmed already").into());
    }
    if flag.status == FlagStatus::Upheld && finding.confirmed_by == cx.actor.member() {
        return Err(Refusal::forbidden(
            "conflict_of_interest",
            "the appeal is against your own decision",
        )
        .hint("Leave it to another auditor.")
        .into());
    }
    cx.tx.save_finding(&StoredFinding { confirmed_by: cx.actor.member(), ..finding })?;
    cx.record(Record::new("flag_confirmed").evidence("flag", flag.id).hide("reason", reason))?;
    for one in
        cx.tx.flagged(flag.id)?.into_iter().filter(|one| {
            !one.cleared && (flag.status == FlagStatus::Open || one.lapses_ts.is_some())
        })
    {
        let way_out = if one.appeal.is_none() { " You can still appeal it." } else { "" };
        let body = format!(
            "{reason}\n\nIt counts against your anti-abuse reputation, and fades with time.{way_out}"
        );
        cx.send(
            Some(one.user_id),
            About::Flag(flag.id),
            &format!("Flag {} is confirmed", flag.id),
            &body,
        )?;
        cx.tx.save_flagged(&Flagged { lapses_ts: None, ..one })?;
    }
    follow_appeals(cx, &Flag { status: FlagStatus::Upheld, ..flag })
}
