//! The job that pays pull requests, reviews and issues again after something that they depend on has changed.

use std::collections::BTreeSet;

use ludus_kernel::{Context, Result};
use ludus_rules::ids::UserId;
use ludus_store::jobs::JobKind;

use super::{accounts, pulls};

/// `subject` is a person, or 0 for everyone.
pub fn settle_forge_work(cx: &Context, subject: i64) -> Result<()> {
    cx.tx.finish_job(JobKind::SettleForgeWork, subject)?;
    if subject == 0 {
        accounts::adopt_private_addresses(cx)?;
        return cx.tx.merged_pulls()?.into_iter().try_for_each(|id| pulls::pay_topic(cx, id));
    }
    let user = UserId(subject);
    pulls::net_pulls_of(cx, user)?;
    let mut topics: BTreeSet<_> = cx.tx.topics_by(user)?.iter().map(|topic| topic.id).collect();
    topics.extend(cx.tx.topics_reviewed_by(user)?);
    topics.into_iter().try_for_each(|id| pulls::pay_topic(cx, id))
}
