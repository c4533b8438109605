//! Which promotion document is in force for a position.

use ludus_kernel::{Context, Result, policy};
use ludus_rules::ids::DomainId;
use ludus_rules::offices::{ActKind, Position};
use ludus_rules::policy::promotion::Promotion;

pub fn check_promotion(yaml: &str) -> Result<Promotion> {
    Promotion::parse(yaml).map_err(policy::refusal)
}

/// The domain's own document, or else the community's, or else the default.
pub(super) fn in_force(
    cx: &Context,
    position: Position,
    domain: Option<DomainId>,
) -> Result<Promotion> {
    let name = position.document();
    let mut changes = cx.tx.acts_holding(ActKind::PolicyChange, domain, cx.now)?;
    changes.retain(|act| act.details_json.document.as_ref() == Some(&name));
    // Of several changes with the same reach, this takes the latest.
    let governing = changes.into_iter().max_by_key(|act| act.domain_id.is_some());
    match governing.and_then(|act| act.details_json.yaml) {
        Some(yaml) => {
            Promotion::from_stored(&yaml).map_err(|problem| policy::refusal(vec![problem]))
        }
        None => check_promotion(&format!("policy: {name}")),
    }
}
