//! The phases of a domain: from observing, through the operator's seeds, to earned governance.

use ludus_forum::forum::request_analysis;
use ludus_kernel::powers::State;
use ludus_kernel::{Actor, Context, Result};
use ludus_rules::ids::DomainId;
use ludus_rules::offices::{ActKind, Details, Lack, Landscape, Phase, Position, Readiness};
use ludus_rules::{Duration, Time};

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

pub(super) fn landscape(cx: &Context, domain: DomainId) -> Result<Landscape> {
    let camps = cx.tx.clusters(domain)?.iter().map(|cluster| cluster.id).collect();
    Ok(Landscape { camps, people: cx.tx.belongings(domain)? })
}

/// A forum is analysed whenever it changes. A repository is not, so its circles are asked for when governance needs them.
pub(super) fn refresh_circles(cx: &Context, domain: DomainId) -> Result<()> {
    let communities = cx.tx.communities()?;
    if communities.iter().any(|one| one.domain_id == domain && !one.provider.is_forum()) {
        request_analysis(cx, Duration(0))?;
    }
    Ok(())
}

/// What earned governance still lacks.
pub(super) fn missing(cx: &Context, roster: &Roster, domain: DomainId) -> Result<Vec<Lack>> {
    let holders = |wanted: fn(Position) -> bool| roster.holders(Some(domain), wanted);
    let readiness = Readiness {
        auditors: holders(|position| position == Position::Auditor),
        high_auditors: holders(|position| position == Position::HighAuditor),
        judges: holders(|position| position.audits() || position == Position::Curator).len(),
        active_people: cx.tx.people_active_in(domain)?,
        groups: landscape(cx, domain)?.groups_for_governance().count(),
        seeded_since: seeded_since(cx, domain)?,
    };
    Ok(readiness.missing(&cx.policy().governance, cx.policy().theme, cx.now))
}

pub(super) fn unlock_if_ready(cx: &Context, roster: &Roster, domain: DomainId) -> Result<()> {
    if phase(cx, domain)? != Phase::Seeded || !missing(cx, roster, domain)?.is_empty() {
        return Ok(());
    }
    let cx = &cx.acting_as(Actor::System);
    let reason = "The domain has auditors, people to hear appeals, and enough active people in several groups.";
    let id = act_alone(cx, domain, ActKind::Unlock, reason, Details::default())?;
    let body = "You can now seat the first admin, with `ludus offices first-admin`. \
                From now on a change of policy needs signatures.";
    tell(cx, None, &load(cx, id)?, "is in force", body)
}
