//! A claim's best evidence, pinned by a curator and certified by an Auditor.

use ludus_governance::offices::act_alone;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::claims::Claim;
use ludus_rules::claims::speaking::typed_bundle;
use ludus_rules::ids::{ClaimId, DomainId};
use ludus_rules::offices::{ActKind, Details};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bundle_views::{BundleView, holding};
use super::views::ClaimView;
use super::{discussion, load, tell, trials, upkeep};

/// As a curator, pin a claim's best evidence, in place of what was pinned
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct PinEvidence {
    /// The claim's number
    pub id: ClaimId,
    /// The numbers of the evidence, with commas between
    pub evidence: String,
    /// Why these; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for PinEvidence {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("pin_evidence", "/claims/{id}/bundle");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Curate, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        trials::refuse_party(cx, &claim)?;
        let evidence = typed_bundle(&self.evidence)?;
        for id in &evidence {
            discussion::find(cx, &claim, *id)?.may_be_pinned()?;
        }
        let details =
            Details { claim: Some(claim.id), evidence: Some(evidence), ..Details::default() };
        let act = act_alone(cx, claim.domain_id, ActKind::Bundle, &self.reason, details)?;
        let claim = Claim { bundle_id: Some(act), ..claim };
        upkeep::save(cx, &claim, Record::new("evidence_pinned"))?;

        let page = format!("/claims/{}", claim.id);
        let subject = format!("Evidence is pinned to claim {}", claim.id);
        let body = format!("Act {act} says why. An Auditor can now certify it.");
        tell(cx, claim.author_id, &page, &subject, &body)?;
        ClaimView::load(cx, claim.id)
    }
}

/// As an Auditor, certify that the pinned evidence is what it is said to be. Any change to it voids that
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct CertifyEvidence {
    /// The claim's number
    pub id: ClaimId,
    /// What you checked; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for CertifyEvidence {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("certify_evidence", "/claims/{id}/certificate");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Certify, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        trials::refuse_party(cx, &claim)?;
        let bundle = BundleView::of(cx, &claim)?.ok_or_else(|| {
            Refusal::conflict("no_bundle", "no curator has pinned evidence to this claim")
        })?;
        if holding(cx, claim.bundle_id)?.and_then(|act| act.actor_id) == cx.actor.member() {
            return Err(Refusal::forbidden(
                "conflict_of_interest",
                "nobody certifies their own bundle",
            )
            .into());
        }
        let details = Details {
            claim: Some(claim.id),
            sha256: Some(bundle.sha256.clone()),
            ..Details::default()
        };
        let act = act_alone(cx, claim.domain_id, ActKind::Certificate, &self.reason, details)?;
        let claim = Claim { certificate_id: Some(act), ..claim };
        upkeep::save(cx, &claim, Record::new("evidence_certified").fact("sha256", bundle.sha256))?;
        ClaimView::load(cx, claim.id)
    }
}
