//! Deciding a flag on a group: clearing some of its people, or confirming that they did act together.

use ludus_rules::Refusal;
use ludus_rules::malice::{Flag, FlagStatus};
use ludus_store::findings::{Flagged, StoredFinding};

use super::closing::dismiss;
use super::records::{subjects, timer};
use crate::notices::About;
use crate::{Context, Record, Result};

/// Accounts are numbered from 1, in the order in which they were flagged.
pub fn clear_account(cx: &Context, flag: &Flag, number: u32, reason: &str) -> Result<()> {
    let mut numbered = (1..).zip(cx.tx.flagged(flag.id)?);
    let (_, account) = numbered
        .find(|(its_number, account)| *its_number == number && !account.cleared)
        .ok_or_else(|| {
            Refusal::not_found(format!("a flagged account {number} in flag {}", flag.id))
        })?;
    clear(cx, flag, vec![account], reason)
}

/// Takes `people` out of the group, and dismisses the flag if fewer than two are left.
pub fn clear(cx: &Context, flag: &Flag, people: Vec<Flagged>, reason: &str) -> Result<()> {
    let subject =
        format!("You are cleared of flag {}, and it counts for nothing against you", flag.id);
    for one in people {
        let entry = Record::new("flagged_account_cleared").evidence("flag", flag.id);
        cx.record(entry.subject(one.user_id).hide("reason", reason))?;
        cx.notify(one.user_id, &subject, reason)?;
        cx.tx.save_flagged(&Flagged { cleared: true, lapses_ts: None, ..one })?;
    }
    if subjects(cx, flag)?.len() < 2 {
        let flag = Flag { lapses_ts: None, ..flag.clone() };
        return dismiss(cx, flag, "Too few accounts are left in it to be a group.");
    }
    follow_appeals(cx, flag)
}

/// Saves the flag with the earliest deadline among its people's appeals, and has it looked at again then.
pub(super) fn follow_appeals(cx: &Context, flag: &Flag) -> Result<()> {
    let lapses_ts = cx.tx.flagged(flag.id)?.iter().filter_map(|one| one.lapses_ts).min();
    cx.tx.save_flag(&Flag { lapses_ts, ..flag.clone() })?;
    timer(flag.id).set(cx, lapses_ts)
}

/// Confirms the finding, which also answers every appeal that is waiting.
pub fn confirm(cx: &Context, flag: Flag, reason: &str) -> Result<()> {
    let auditor = cx.actor.member();
    let finding = cx.tx.finding(flag.id)?;
    flag.may_confirm(finding.as_ref().and_then(|finding| finding.confirmed_by), auditor)?;
    if let Some(finding) = finding {
        cx.tx.save_finding(&StoredFinding { confirmed_by: auditor, ..finding })?;
    }
    cx.record(Record::new("flag_confirmed").evidence("flag", flag.id).hide("reason", reason))?;

    let subject = format!("Flag {} is confirmed", flag.id);
    for one in cx.tx.flagged(flag.id)? {
        // A second confirmation is news only to those who appealed.
        let is_news = flag.status == FlagStatus::Open || one.lapses_ts.is_some();
        if one.cleared || !is_news {
            continue;
        }
        let way_out = if one.appeal.is_none() { " You can still appeal it." } else { "" };
        let body = format!(
            "{reason}\n\nIt counts against your anti-abuse reputation, and fades with time.{way_out}"
        );
        cx.send(Some(one.user_id), About::Flag(flag.id), &subject, &body)?;
        cx.tx.save_flagged(&Flagged { lapses_ts: None, ..one })?;
    }
    follow_appeals(cx, &Flag { status: FlagStatus::Upheld, ..flag })
}
