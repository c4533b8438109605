//! Dismissing a flag, and asking auditors to decide one.

use ludus_rules::Time;
use ludus_rules::ids::UserId;
use ludus_rules::malice::{Flag, FlagStatus};
use ludus_store::jobs::JobKind;

use crate::notices::About;
use crate::{Context, Event, Record, Result};

pub fn tell_auditors(cx: &Context, flag: &Flag, subjects: &[UserId], lapses: Time) -> Result<()> {
    let subject = format!("Flag {} is appealed", flag.id);
    let body = format!("Unless an auditor acts by {}, the appeal succeeds.", lapses.minute());
    let masters = cx.tx.masters()?.into_iter().filter(|master| !subjects.contains(master));
    masters
        .map(Some)
        .chain([None])
        .try_for_each(|auditor| cx.send(auditor, About::Flag(flag.id), &subject, &body))
}

/// Clears a flag, and pays what it withheld.
pub fn dismiss(cx: &Context, flag: Flag, note: &str) -> Result<()> {
    cx.tx.save_flag(&Flag {
        status: FlagStatus::Dismissed,
        closing_note: Some(note.into()),
        ..flag.clone()
    })?;
    cx.tx.finish_job(JobKind::LapseFlag, flag.id.0)?;
    cx.announce(Event::FlagDismissed(flag.id))?;
    cx.record(
        Record::new("flag_dismissed")
            .evidence("flag", flag.id)
            .subject(flag.user_id)
            .hide("reason", note),
    )?;
    let subject = format!("Flag {} is dismissed, and counts for nothing", flag.id);
    super::subjects(cx, &flag)?
        .into_iter()
        .try_for_each(|user| cx.send(Some(user), About::Flag(flag.id), &subject, note))
}
