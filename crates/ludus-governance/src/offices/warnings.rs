//! Tells officials of trouble before it comes: an act that nobody can sign, or an appeal that nobody could hear.

use std::collections::BTreeSet;

use ludus_kernel::{Context, Result};
use ludus_rules::ids::DomainId;
use ludus_rules::offices::{Act, ActKind, ActStatus, Position, too_few_to_hear};

use super::act_rights::why_unsignable;
use super::review_panels::{known_hearers, ranks_for_moderators};
use super::roster::Roster;

pub(super) fn about_act(cx: &Context, roster: &Roster, act: &Act) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let unsignable =
        if act.awaits_signatures(cx.now) { why_unsignable(cx, roster, act)? } else { None };
    let will_be_signed = act.awaits_signatures(cx.now) && unsignable.is_none();
    warnings.extend(unsignable);
    if act.is_by_moderator() && (act.status == ActStatus::Proposed || act.holds_at(cx.now)) {
        let policy = &cx.policy().governance;
        let free = known_hearers(cx, act)?;
        let once_signed =
            too_few_to_hear(policy, free.saturating_sub(1), "Once a colleague has signed it");
        warnings.extend(
            too_few_to_hear(policy, free, "As things stand")
                .or(once_signed.filter(|_| will_be_signed)),
        );
    }
    if let Some(domain) = act.domain_id.filter(|_| act.kind == ActKind::Appointment) {
        warnings.extend(about_team(cx, roster, domain)?);
    }
    Ok(warnings)
}

/// Whether enough people would be left to hear an appeal against an act by as many of the domain's moderators as one takes.
pub(super) fn about_team(
    cx: &Context,
    roster: &Roster,
    domain: DomainId,
) -> Result<Option<String>> {
    let (acting, when) =
        match roster.holders(Some(domain), |held| held == Position::Moderator).len() {
            0 => return Ok(None),
            1 => (1, "If the moderator acts"),
            _ => (2, "If two moderators sign an act"),
        };
    let mut everyone = BTreeSet::new();
    for person in ranks_for_moderators(cx, roster, domain)?.concat() {
        if cx.tx.user(person)?.joined_ts.is_some() {
            everyone.insert(person);
        }
    }
    Ok(too_few_to_hear(&cx.policy().governance, everyone.len().saturating_sub(acting), when))
}
