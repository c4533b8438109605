//! Dismissing a flag.

use ludus_rules::malice::{Flag, FlagStatus};

use super::records::{subjects, timer};
use crate::notices::About;
use crate::{Context, Event, Record, Result};

/// Clears a flag, and pays what it withheld.
pub fn dismiss(cx: &Context, flag: Flag, note: &str) -> Result<()> {
    let flag = Flag { status: FlagStatus::Dismissed, closing_note: Some(note.into()), ..flag };
    cx.tx.save_flag(&flag)?;
    timer(flag.id).stop(cx)?;
    cx.announce(Event::FlagDismissed(flag.id))?;
    let entry = Record::new("flag_dismissed").evidence("flag", flag.id);
    cx.record(entry.subject(flag.user_id).hide("reason", note))?;
    let subject = format!("Flag {} is dismissed, and counts for nothing", flag.id);
    for user in subjects(cx, &flag)? {
        cx.send(Some(user), About::Flag(flag.id), &subject, note)?;
    }
    Ok(())
}
