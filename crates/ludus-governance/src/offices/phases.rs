//! The phases of a domain: from observing, through the operator's seeds, to earned governance.

use ludus_kernel::powers::State;
use ludus_kernel::{Actor, Context, Result};
use ludus_rules::Time;
use ludus_rules::ids::DomainId;
use ludus_rules::offices::{ActKind, Details, Phase, Position, Readiness};

use super::act_records::{load, tell};
use super::enactment::act_alone;
use super::roster::Roster;

fn seeded_since(cx: &Context, domain: DomainId) -> Result<Option<Time>> {
    Ok(cx.tx.acts_of_kind(ActKind::Seed, domain)?.first().map(|act| act.proposed_ts))
}

pub(super) fn phase(cx: &Context, domain: DomainId) -> Result<Phase> {
    if State::of(cx, domain)?.earned {
        Ok(Phase::Earned)
    } else if seeded_since(cx, domain)?.is_some() {
        Ok(Phase::Seeded)
    } else {
        Ok(Phase::Observing)
    }
}

/// What earned governance still lacks.
pub(super) fn missing(cx: &Context, roster: &Roster, domain: DomainId) -> Result<Vec<String>> {
    let holders = |wanted: fn(Position) -> bool| roster.holders(Some(domain), wanted).len();
    let readiness = Readiness {
        has_auditor: holders(|position| position == Position::Auditor) > 0,
        has_high_auditor: holders(|position| position == Position::HighAuditor) > 0,
        judges: holders(|position| position.audits() || position == Position::Curator),
        active_people: cx.tx.people_active_in(domain)?,
        clusters: cx.tx.clusters(domain)?.len(),
        seeded_since: seeded_since(cx, domain)?,
    };
    Ok(readiness.missing(&cx.policy().governance, cx.policy().theme, cx.now))
}

pub(super) fn unlock_if_ready(cx: &Context, roster: &Roster, domain: DomainId) -> Result<()> {
    if phase(cx, domain)? != Phase::Seeded || !missing(cx, roster, domain)?.is_empty() {
        return Ok(());
    }
    let cx = &cx.acting_as(Actor::System);
    let reason = "Audit, appeals and enough telemetry exist.";
    let id = act_alone(cx, domain, ActKind::Unlock, reason, Details::default())?;
    let body = "You can now seat the first admin, with `ludus offices first-admin`. \
                From now on a change of policy needs signatures.";
    tell(cx, None, &load(cx, id)?, "is in force", body)
}
