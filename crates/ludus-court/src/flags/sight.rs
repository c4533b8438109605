//! What the access policies are told of a flag, and the work that it concerns.

use ludus_kernel::flags::{load, subjects};
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Resource, Result};
use ludus_rules::ids::FlagId;
use ludus_rules::malice::Flag;
use ludus_rules::rewards::Reward;

pub(super) fn resource(cx: &Context, id: FlagId) -> Result<Resource> {
    Ok(Resource::Flag {
        name: format!("flag {id}"),
        subjects: subjects(cx, &load(cx, id)?)?,
        in_sight: is_in_sight(cx, id)?,
        decides: has_power_over(cx, id, Power::ReviewFindings)?,
    })
}

/// It is a finding in a domain whose findings the actor's office lets them see.
pub(super) fn is_in_sight(cx: &Context, id: FlagId) -> Result<bool> {
    has_power_over(cx, id, Power::SeeFindings)
}

/// It is a finding in a domain in which the actor has `power`.
fn has_power_over(cx: &Context, id: FlagId, power: Power) -> Result<bool> {
    match cx.tx.finding(id)? {
        Some(finding) => cx.actor_has(power, finding.domain_id),
        None => Ok(false),
    }
}

pub(super) fn reward(cx: &Context, flag: &Flag) -> Result<Option<Reward>> {
    Ok(flag.reward_id.map(|id| cx.tx.reward(id)).transpose()?.flatten())
}
