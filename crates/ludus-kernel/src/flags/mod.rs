//! What every flag has in common, whether it is about copied code or about accounts that act together.

mod closing;
mod group_review;
mod in_court;
mod scrutiny;

pub use closing::{dismiss, tell_auditors};
pub use group_review::{appeal, clear, clear_account, confirm, lapse};
pub use in_court::{enter_court, leave_court};
pub use scrutiny::{effects, likelihood};

use ludus_rules::Refusal;
use ludus_rules::ids::{FlagId, UserId};
use ludus_rules::malice::Flag;

use crate::{Context, Result};

pub fn load(cx: &Context, id: FlagId) -> Result<Flag> {
    Ok(cx.tx.flag(id)?.ok_or_else(|| Refusal::not_found(format!("flag {id}")))?)
}

/// Whom it is on.
pub fn subjects(cx: &Context, flag: &Flag) -> Result<Vec<UserId>> {
    let group = || {
        Ok(cx
            .tx
            .flagged(flag.id)?
            .iter()
            .filter(|one| !one.cleared)
            .map(|one| one.user_id)
            .collect())
    };
    flag.user_id.map_or_else(group, |user| Ok(vec![user]))
}
