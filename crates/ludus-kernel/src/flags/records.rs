//! Loading a flag, and finding whom it is on.

use ludus_rules::Refusal;
use ludus_rules::ids::{FlagId, UserId};
use ludus_rules::malice::Flag;
use ludus_store::jobs::JobKind;

use crate::deadlines::Timer;
use crate::{Context, Result};

pub fn load(cx: &Context, id: FlagId) -> Result<Flag> {
    Ok(cx.tx.flag(id)?.ok_or_else(|| Refusal::not_found(format!("flag {id}")))?)
}

/// Loads it for a command, after ending any appeal whose time has run out.
pub fn load_settled(cx: &Context, id: FlagId) -> Result<Flag> {
    timer(id).settle(cx)?;
    load(cx, id)
}

/// It is due when the flag's next appeal runs out of time.
pub(super) fn timer(id: FlagId) -> Timer {
    Timer::new(JobKind::LapseFlag, id.0)
}

/// The person whom it is on, or those of a group who have not been cleared.
pub fn subjects(cx: &Context, flag: &Flag) -> Result<Vec<UserId>> {
    if let Some(user) = flag.user_id {
        return Ok(vec![user]);
    }
    let group = cx.tx.flagged(flag.id)?;
    Ok(group.iter().filter(|one| !one.cleared).map(|one| one.user_id).collect())
}
