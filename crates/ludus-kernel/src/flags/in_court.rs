//! Flags that go to court, and what becomes of them when the dispute ends.

use ludus_rules::court::{Dispute, Ending};
use ludus_rules::ids::{DisputeId, FlagId};
use ludus_rules::malice::{Flag, FlagStatus};
use ludus_store::jobs::JobKind;

use super::closing::dismiss;
use crate::{Context, Result};

pub fn enter_court(cx: &Context, flag: FlagId, dispute: DisputeId) -> Result<()> {
    let Some(flag) = cx.tx.flag(flag)?.filter(|flag| flag.status == FlagStatus::Open) else {
        return Ok(());
    };
    cx.tx.finish_job(JobKind::LapseFlag, flag.id.0)?;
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
                let lapses = flag.lapses_ts.filter(|_| status == FlagStatus::Open);
                lapses.map(|at| cx.tx.schedule(JobKind::LapseFlag, flag.id.0, at)).transpose()?;
                cx.tx.save_flag(&Flag { status, ..flag })?;
            }
        }
    }
    Ok(())
}
