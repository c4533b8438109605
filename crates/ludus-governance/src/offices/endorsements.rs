//! Endorsing someone in a domain, and which endorsements are credible.

use ludus_kernel::domains::find_domain;
use ludus_kernel::flags::effects;
use ludus_kernel::powers::{Power, standing};
use ludus_kernel::{Context, Done, Operation, Record, Result, Spec, people};
use ludus_rules::court::Severity;
use ludus_rules::ids::{ClusterId, DomainId, UserId};
use ludus_rules::offices::{
    Belonging, Credibility, Endorser, Endorsing, may_endorse, may_withdraw_endorsement,
};
use ludus_store::endorsements::Endorsement;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_rights::findings_on;

fn is_current(cx: &Context, endorsement: &Endorsement) -> bool {
    cx.now < endorsement.given_ts + cx.policy().governance.endorsers.term
}

fn credibility(cx: &Context, user: UserId, domain: DomainId) -> Result<Credibility> {
    let presence = cx.tx.presences_of(user)?.into_iter().find(|(place, ..)| *place == domain);
    let strikes = cx.tx.strikes_of(user)?;
    Ok(Credibility {
        active: presence.map(|(_, first, last)| (first, last)),
        standing: standing(cx, user, domain)?,
        has_major_strike: strikes
            .iter()
            .any(|strike| strike.severity == Severity::Major && strike.holds_at(cx.now)),
    })
}

/// Those whose endorsements of `candidate` count now.
pub(super) fn credible(
    cx: &Context,
    candidate: UserId,
    domain: DomainId,
    camps: &[ClusterId],
) -> Result<Vec<Endorser>> {
    let policy = &cx.policy().governance.endorsers;
    let mut endorsers = Vec::new();
    for endorsement in cx.tx.endorsements(domain, candidate)? {
        let endorser = endorsement.endorser_id;
        if endorsement.user_id == candidate
            && is_current(cx, &endorsement)
            && credibility(cx, endorser, domain)?.doubt(policy).is_none()
        {
            let weight = effects(cx, endorser, Some(domain))?.endorsement_weight;
            // A camp that was found again under a new number must not count as a second one.
            let camp = match endorsement.cluster_id.filter(|camp| camps.contains(camp)) {
                Some(recorded) => Some(recorded),
                None => cx.tx.cluster_of(domain, endorser)?.map(|membership| membership.cluster_id),
            };
            let place = cx.tx.circle_of(domain, endorser)?;
            let community = place.as_ref().map(|place| place.community_id);
            let belonging =
                Belonging { camp, community, circle: place.and_then(|place| place.circle) };
            endorsers.push(Endorser { belonging, weight, findings: findings_on(cx, endorser)? });
        }
    }
    Ok(endorsers)
}

/// The endorsements that the actor has given in `domain`, and has not withdrawn.
fn given(cx: &Context, domain: DomainId) -> Result<Vec<Endorsement>> {
    let endorser = cx.member()?;
    let mut given = cx.tx.endorsements(domain, endorser)?;
    given.retain(|one| one.endorser_id == endorser);
    Ok(given)
}

fn withdraw(cx: &Context, endorsement: Endorsement) -> Result<()> {
    let withdrawn = Endorsement { withdrawn_ts: Some(cx.now), ..endorsement };
    cx.tx.save_endorsement(&withdrawn)?;
    cx.record(Record::new("endorsement_withdrawn").stating(&withdrawn))
}

/// Endorse someone for promotion in a domain, or renew that. Your cluster, if you have one, is recorded with it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Endorse {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
}

impl Operation for Endorse {
    type Output = Done;
    const SPEC: Spec = Spec::command("endorse", "/domains/{domain}/endorsements");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Endorse, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        let domain = find_domain(cx, &self.domain)?;
        let user = people::find(cx, &self.handle)?;
        let endorser = cx.member()?;
        let cluster_id =
            cx.tx.cluster_of(domain.id, endorser)?.map(|membership| membership.cluster_id);
        let given = given(cx, domain.id)?;
        let endorsing = Endorsing {
            is_of_self: user.id == endorser,
            credibility: credibility(cx, endorser, domain.id)?,
            cluster: cluster_id,
            domain_has_camps: cx.tx.clusters(domain.id)?.len() >= 2,
            others_endorsed: given
                .iter()
                .filter(|one| one.user_id != user.id && is_current(cx, one))
                .count(),
        };
        may_endorse(&cx.policy().governance.endorsers, &endorsing)?;
        let earlier = given.into_iter().find(|one| one.user_id == user.id);
        let is_renewal = earlier.is_some();
        if let Some(earlier) = earlier {
            withdraw(cx, earlier)?;
        }
        let mut endorsement = Endorsement {
            id: 0,
            domain_id: domain.id,
            endorser_id: endorser,
            user_id: user.id,
            cluster_id,
            given_ts: cx.now,
            withdrawn_ts: None,
        };
        endorsement.id = cx.tx.create_endorsement(&endorsement)?;
        cx.record(Record::new("endorsed").stating(&endorsement))?;
        if !is_renewal {
            cx.notify(
                user.id,
                &format!("Someone endorses you in {}", domain.name),
                "`ludus offices eligibility` shows what each promotion still needs.",
            )?;
        }
        Done::saying(format!("You endorse {} in {}.", user.handle, domain.name))
    }
}

/// Withdraw your endorsement
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct WithdrawEndorsement {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
}

impl Operation for WithdrawEndorsement {
    type Output = Done;
    const SPEC: Spec =
        Spec::command("withdraw_endorsement", "/domains/{domain}/endorsements/withdraw");

    fn run(&self, cx: &Context) -> Result<Done> {
        let domain = find_domain(cx, &self.domain)?;
        let user = people::find(cx, &self.handle)?;
        let earlier = given(cx, domain.id)?.into_iter().find(|one| one.user_id == user.id);
        withdraw(cx, may_withdraw_endorsement(&user.handle, earlier)?)?;
        cx.notify(
            user.id,
            &format!("An endorsement of you in {} is withdrawn", domain.name),
            "`ludus offices eligibility` shows what each promotion still needs.",
        )?;
        Done::saying("It is withdrawn.")
    }
}
