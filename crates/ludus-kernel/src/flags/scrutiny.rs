//! How closely auditors should look at a person, given that person's labels and sanctions.

use ludus_rules::forum::{Effects, LabelStatus, Likelihood};
use ludus_rules::ids::{DomainId, UserId};
use ludus_store::domains::Domain;
use ludus_store::labels::StoredLabel;

use crate::{Context, Result, powers};

/// None if it is removed, has faded, or was not found again.
pub fn likelihood(cx: &Context, label: &StoredLabel, domain: &Domain) -> Option<Likelihood> {
    label.likelihood_json.filter(|_| label.status != LabelStatus::Removed)?.faded(
        &cx.policy().labels,
        label.seen_ts,
        domain.as_of(cx.now),
    )
}

/// In one domain, or over all. A censure or a deep review raises scrutiny as a label does.
pub fn effects(cx: &Context, user: UserId, domain: Option<DomainId>) -> Result<Effects> {
    let mut standing = Vec::new();
    for label in cx.tx.labels_of(user)?.iter().filter(|label| {
        label.status != LabelStatus::Contested
            && domain.is_none_or(|domain| domain == label.domain_id)
    }) {
        standing.extend(
            likelihood(cx, label, &cx.tx.domain(label.domain_id)?)
                .map(|likelihood| (label.label, likelihood.probability)),
        );
    }
    let effects = Effects::of(&cx.policy().labels, standing);
    Ok(if powers::is_under_scrutiny(cx, user, domain)? {
        Effects { scrutiny: true, audit_priority: 100, ..effects }
    } else {
        effects
    })
}
