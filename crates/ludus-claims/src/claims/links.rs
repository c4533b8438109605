//! Links between claims, and how much a domain contradicts itself.

use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::claims::speaking::may_link;
use ludus_rules::claims::{Claim, Link, Relation};
use ludus_rules::ids::{ClaimId, DomainId, UserId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::views::ClaimView;
use super::{load, voices};

/// How many contradictions a domain has for each listed claim. Links that `ignoring` made are not counted.
pub(super) fn density(cx: &Context, domain: DomainId, ignoring: Option<UserId>) -> Result<f64> {
    let contradictions = cx.tx.count_contradictions(domain, ignoring)?;
    let claims = cx.tx.count_listed_claims(domain)?;
    Ok(contradictions as f64 / claims.max(1) as f64)
}

/// Loads `other`, and refuses it unless it is another claim of the same domain.
pub(super) fn neighbour(cx: &Context, claim: &Claim, other: ClaimId) -> Result<Claim> {
    let other = load(cx, other)?;
    claim.require_neighbour(&other)?;
    Ok(other)
}

/// The link between two claims, whichever way it points.
pub(super) fn between(cx: &Context, one: ClaimId, other: ClaimId) -> Result<Option<Link>> {
    if one == other {
        return Ok(None);
    }
    let links = cx.tx.claim_links(one)?;
    Ok(links.into_iter().find(|link| link.from_id == other || link.to_id == other))
}

fn entry(reason_code: &'static str, link: &Link) -> Record {
    Record::new(reason_code)
        .public()
        .fact("from", link.from_id)
        .fact("relation", link.relation)
        .fact("to", link.to_id)
}

/// Say that one claim supports, contradicts or repeats another
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct LinkClaims {
    /// The claim's number
    pub id: ClaimId,
    /// `supports`, `contradicts` or `repeats`
    pub relation: Relation,
    /// The other claim's number
    pub other: ClaimId,
}

impl Operation for LinkClaims {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("link_claims", "/claims/{id}/links");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Annotate, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        let other = neighbour(cx, &claim, self.other)?;
        may_link(between(cx, claim.id, other.id)?.as_ref())?;
        voices::pace(cx, claim.domain_id)?;
        let link = Link {
            from_id: claim.id,
            to_id: other.id,
            relation: self.relation,
            author_id: cx.member()?,
            at_ts: cx.now,
        };
        cx.tx.add_claim_link(&link)?;
        cx.record(entry("claims_linked", &link))?;
        ClaimView::load(cx, claim.id)
    }
}

/// Remove a link that you made, or as a Lexicant or a curator anyone's
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct UnlinkClaims {
    /// The claim's number
    pub id: ClaimId,
    /// The other claim's number
    pub other: ClaimId,
}

impl Operation for UnlinkClaims {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("unlink_claims", "/claims/{id}/links/remove");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Annotate, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        let link =
            between(cx, claim.id, self.other)?.ok_or_else(|| Refusal::not_found("that link"))?;
        if link.author_id != cx.member()? {
            cx.require_power(cx.member()?, Power::DecideEdits, claim.domain_id)?;
        }
        cx.tx.remove_claim_link(&link)?;
        cx.record(entry("claims_unlinked", &link))?;
        let page = format!("/claims/{}", claim.id);
        let subject =
            format!("Your link from claim {} to claim {} is removed", link.from_id, link.to_id);
        super::tell(cx, [link.author_id], &page, &subject, "The ledger shows who removed it.")?;
        ClaimView::load(cx, claim.id)
    }
}
