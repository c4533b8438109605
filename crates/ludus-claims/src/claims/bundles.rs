//! A claim's best evidence, pinned by a curator and certified by an Auditor.

use ludus_governance::offices::act_alone;
use ludus_kernel::people::Person;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_ledger::sha256;
use ludus_rules::Refusal;
use ludus_rules::claims::Claim;
use ludus_rules::claims::speaking::typed_bundle;
use ludus_rules::ids::{ActId, ClaimId, DomainId, NoteId};
use ludus_rules::offices::{Act, ActKind, Details};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::views::ClaimView;
use super::{discussion, load, tell, trials, upkeep};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct BundleView {
    pub act: ActId,
    pub curator: Person,
    pub evidence: Vec<NoteId>,
    /// Of the claim's wording and each piece of evidence, as they are now.
    pub sha256: String,
    /// The act and its Auditor, while nothing has changed since.
    pub certificate: Option<(ActId, Person)>,
    /// It was certified, and has since changed.
    pub voided: bool,
}

/// Loads an act if it is still in force.
fn holding(cx: &Context, act: Option<ActId>) -> Result<Option<Act>> {
    let Some(id) = act else { return Ok(None) };
    Ok(cx.tx.act(id)?.filter(|act| act.holds_at(cx.now)))
}

impl BundleView {
    pub fn in_words(&self) -> String {
        match &self.certificate {
            Some((_, auditor)) => format!("It is certified by {}.", auditor.name),
            None if self.voided => "Its certificate is void, since something has changed.".into(),
            None => "It is not certified yet.".into(),
        }
    }

    /// The evidence that is pinned to a claim, if any is.
    pub fn of(cx: &Context, claim: &Claim) -> Result<Option<Self>> {
        let Some(pinning) = holding(cx, claim.bundle_id)? else { return Ok(None) };
        let Some(curator) = pinning.actor_id else { return Ok(None) };
        let Some(evidence) = pinning.details_json.evidence else { return Ok(None) };
        let act = pinning.id;
        let notes = cx.tx.notes_on(claim.id)?;
        let pieces: Vec<_> = notes
            .iter()
            .filter(|note| evidence.contains(&note.id) && note.closed_ts.is_none())
            .map(|note| (note.id, note.side, &note.reference, &note.text))
            .collect();
        let sha256 = sha256(serde_json::json!((act, claim.wording(), pieces)).to_string());

        // A certificate names the hash that was checked, so any later change voids it.
        let given = holding(cx, claim.certificate_id)?;
        let mut certificate = None;
        if let Some(given) = &given
            && given.details_json.sha256.as_ref() == Some(&sha256)
            && let Some(auditor) = given.actor_id
        {
            certificate = Some((given.id, Person::load(cx, auditor)?));
        }
        Ok(Some(Self {
            act,
            curator: Person::load(cx, curator)?,
            evidence,
            sha256,
            voided: given.is_some() && certificate.is_none(),
            certificate,
        }))
    }
}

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
