//! Flags that go to court, and what becomes of them when the dispute ends.

use ludus_rules::court::{Dispute, Ending};
use ludus_rules::ids::{DisputeId, FlagId};
use ludus_rules::malice::{Flag, FlagStatus};

use super::closing::dismiss;
use super::records::timer;
use crate::{Context, Result};

pub fn enter_court(cx: &Context, flag: FlagId, dispute: DisputeId) -> Result<()> {
    let Some(flag) = cx.tx.flag(flag)?.filter(|flag| flag.status == FlagStatus::Open) else {
        return Ok(());
    };
    timer(flag.id).stop(cx)?;
    Ok(cx.tx.save_flag(&Flag { status: FlagStatus::InCourt, dispute_id: Some(dispute), ..flag })?)
}

pub fn leave_court(cx: &Context, dispute: &Dispute, ending: Ending) -> Result<()> {
    for flag in cx.tx.flags_in(dispute.id)? {
        match FlagStatus::after(ending) {
            FlagStatus::Dismissed => dismiss(
                cx,
                flag,
                &format!("Dispute {} has ended. {}", dispute.id, ending.in_words()),
            )?,
            status => {
                // An appeal that was waiting when the flag went to court keeps its deadline, even if that has passed.
                if status == FlagStatus::Open {
                    timer(flag.id).set(cx, flag.lapses_ts)?;
                }
                cx.tx.save_flag(&Flag { status, ..flag })?;
            }
        }
    }
    Ok(())
}
