//! The limits on acts that concern a domain itself: freezes, tags, tunings and changes of policy.

use std::collections::BTreeSet;

use super::acts::{Act, Knob};
use super::{Position, Slot, unfilled};
use crate::people::public_name;
use crate::policy::Governance;
use crate::{Refusal, Time};

const MOST_TAGS: usize = 50;

/// Freezes are kept apart, or one High Auditor could stop a domain's governance for good.
pub fn may_freeze(policy: &Governance, earlier_freezes: &[Act], now: Time) -> Result<(), Refusal> {
    let ends = earlier_freezes.iter().filter_map(|freeze| freeze.until_ts);
    match ends.map(|end| end + policy.freeze_pause).find(|again| now < *again) {
        Some(again) => {
            let message = format!("this domain cannot be frozen again before {}", again.date());
            Err(Refusal::conflict("too_soon", message))
        }
        None => Ok(()),
    }
}

/// Reads a domain's tags from a list with commas between, and sorts them.
pub fn parse_tags(typed: &str) -> Result<Vec<String>, Refusal> {
    let mut tags = BTreeSet::new();
    for tag in typed.split(',').filter(|tag| !tag.trim().is_empty()) {
        tags.insert(public_name(tag, "a tag")?);
    }
    if tags.len() > MOST_TAGS {
        return Err(Refusal::invalid("too_many", format!("a domain has at most {MOST_TAGS} tags")));
    }
    Ok(tags.into_iter().collect())
}

pub fn may_tune(knob: Knob, value: f64) -> Result<(), Refusal> {
    let (least, most) = knob.bounds();
    if (least..=most).contains(&value) {
        return Ok(());
    }
    Err(Refusal::invalid("out_of_bounds", format!("{knob} must be from {least} to {most}")))
}

/// The community's policy is the same in every domain.
pub fn may_apply_policy(
    is_promotion_document: bool,
    is_for_one_domain: bool,
) -> Result<(), Refusal> {
    if is_for_one_domain && !is_promotion_document {
        return Err(Refusal::invalid(
            "bad_policy",
            "only a promotion document can be for one domain",
        ));
    }
    Ok(())
}

/// Who must sign the operator's change of policy. Each of `officials` is one person's positions.
///
/// Only a slot that someone can fill is asked for, so that lapsed terms can never lock the policy for good.
pub fn slots_for_policy(is_governance_earned: bool, officials: &[Vec<Position>]) -> Vec<Slot> {
    if !is_governance_earned {
        return Vec::new();
    }
    let mut slots = vec![Slot::Curator, Slot::Curator, Slot::Admin, Slot::Auditor];
    for vacant in unfilled(&slots, officials) {
        if let Some(place) = slots.iter().position(|slot| *slot == vacant) {
            slots.remove(place);
        }
    }
    slots
}
