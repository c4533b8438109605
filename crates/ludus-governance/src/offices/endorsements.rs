//! Endorsing someone in a domain, and which endorsements are credible.

use ludus_kernel::domains::find_domain;
use ludus_kernel::flags::effects;
use ludus_kernel::powers::{Power, standing};
use ludus_kernel::{Context, Done, Operation, Record, Result, Spec, people};
use ludus_rules::Refusal;
use ludus_rules::court::Severity;
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::offices::{Endorser, Restriction};
use ludus_store::endorsements::Endorsement;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

fn is_current(cx: &Context, endorsement: &Endorsement) -> bool {
    cx.now < endorsement.given_ts + cx.policy().governance.endorsers.term
}

/// Why someone's endorsements count for nothing now.
fn discredit(cx: &Context, user: UserId, domain: DomainId) -> Result<Option<String>> {
    let standing = standing(cx, user, domain)?;
    let wanted = cx.policy().governance.endorsers.active_for;
    Ok(
        if !cx
            .tx
            .presences_of(user)?
            .iter()
            .any(|(its_domain, first, last)| *its_domain == domain && *first + wanted <= *last)
        {
            Some(format!(
                "an endorser must have been active in the domain for {}",
                wanted.in_words()
            ))
        } else if standing.rank() == 0
            || [Restriction::Ban, Restriction::Quarantine]
                .into_iter()
                .any(|restriction| standing.is_under(restriction))
        {
            Some("an endorser must be verified, and not in quarantine".into())
        } else {
            cx.tx
                .strikes_of(user)?
                .iter()
                .any(|strike| strike.severity == Severity::Major && strike.holds_at(cx.now))
                .then(|| "an endorser must have no major strike".into())
        },
    )
}

pub(super) fn credible(cx: &Context, candidate: UserId, domain: DomainId) -> Result<Vec<Endorser>> {
    let mut endorsers = Vec::new();
    for endorsement in cx
        .tx
        .endorsements(domain, candidate)?
        .iter()
        .filter(|one| one.user_id == candidate && is_current(cx, one))
    {
        if let Some(cluster) = endorsement.cluster_id
            && discredit(cx, endorsement.endorser_id, domain)?.is_none()
        {
            let findings = cx
                .tx
                .findings_on(endorsement.endorser_id)?
                .into_iter()
                .map(|(flag, ..)| flag)
                .collect();
            endorsers.push(Endorser {
                cluster,
                weight: effects(cx, endorsement.endorser_id, Some(domain))?.endorsement_weight,
                findings,
            });
        }
    }
    Ok(endorsers)
}

/// Ends the actor's endorsement of `user`, and returns whether there was one.
fn withdraw(cx: &Context, domain: DomainId, user: UserId) -> Result<bool> {
    let endorser = cx.member()?;
    let Some(given) = cx
        .tx
        .endorsements(domain, user)?
        .into_iter()
        .find(|one| (one.endorser_id, one.user_id) == (endorser, user))
    else {
        return Ok(false);
    };
    let given = Endorsement { withdrawn_ts: Some(cx.now), ..given };
    cx.tx.save_endorsement(&given)?;
    cx.record(Record::new("endorsement_withdrawn").stating(&given)).map(|()| true)
}

/// Endorse someone for promotion in a domain, or renew that. Your cluster is recorded with it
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
        if user.id == endorser {
            return Err(
                Refusal::forbidden("conflict_of_interest", "nobody endorses themselves").into()
            );
        }
        let cluster_id =
            cx.tx.cluster_of(domain.id, endorser)?.map(|membership| membership.cluster_id);
        if let Some(why) = discredit(cx, endorser, domain.id)?.or_else(|| {
            cluster_id
                .is_none()
                .then(|| "an endorser must be in one of the domain's clusters".into())
        }) {
            return Err(Refusal::conflict("not_credible", why).into());
        }
        let is_renewal = withdraw(cx, domain.id, user.id)?;
        let most = cx.policy().governance.endorsers.most_open;
        if cx
            .tx
            .endorsements(domain.id, endorser)?
            .iter()
            .filter(|one| one.endorser_id == endorser && is_current(cx, one))
            .count()
            >= most as usize
        {
            return Err(Refusal::conflict(
                "too_many",
                format!("you endorse {most} people here already"),
            )
            .hint("Withdraw one first.")
            .into());
        }
        let endorsement = Endorsement {
            id: 0,
            domain_id: domain.id,
            endorser_id: endorser,
            user_id: user.id,
            cluster_id,
            given_ts: cx.now,
            withdrawn_ts: None,
        };
        cx.record(
            Record::new("endorsed").stating(&Endorsement {
                id: cx.tx.create_endorsement(&endorsement)?,
                ..endorsement
            }),
        )?;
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
        if !withdraw(cx, domain.id, user.id)? {
            return Err(Refusal::conflict(
                "not_held",
                format!("you do not endorse {} there", user.handle),
            )
            .into());
        }
        cx.notify(
            user.id,
            &format!("An endorsement of you in {} is withdrawn", domain.name),
            "`ludus offices eligibility` shows what each promotion still needs.",
        )?;
        Done::saying("It is withdrawn.")
    }
}
