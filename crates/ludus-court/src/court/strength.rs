//! Whether the community has enough people to hear any dispute.

use ludus_kernel::{Context, Result};
use ludus_rules::grants::GrantKind;

pub struct Bench {
    pub masters: usize,
    pub reviewers: usize,
    /// Conflicts of interest may still leave too few.
    pub can_hear: bool,
}

impl Bench {
    pub fn of(cx: &Context) -> Result<Self> {
        let policy = &cx.policy().court;
        let masters = cx.tx.masters()?.len();
        let reviewers = cx
            .tx
            .grants_in_scope(GrantKind::ReviewGroup, "")?
            .iter()
            .filter(|grant| grant.holds_at(cx.now))
            .count();
        let can_hear =
            masters >= policy.jury_size as usize || reviewers >= policy.review_agreement as usize;
        Ok(Self { masters, reviewers, can_hear })
    }
}
