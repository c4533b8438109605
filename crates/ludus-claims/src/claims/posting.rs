//! Putting a claim forward, correcting it and deleting it.

use ludus_governance::offices;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::claims::speaking::known_tag;
use ludus_rules::claims::{Claim, NoteKind, Side};
use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::ids::{ClaimId, DomainId};
use ludus_rules::people::sentence;
use ludus_signals::sentences::{Wording, may_differ};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::views::ClaimView;
use super::{discussion, load, mirror, scores, stakeholders, tell, upkeep, voices};

/// Reads tags with commas between, and refuses any that is not one of the domain's.
fn tags(cx: &Context, domain: DomainId, typed: Option<&str>) -> Result<Vec<String>> {
    let known = offices::tags(cx, domain)?;
    let mut tags = Vec::new();
    for tag in typed.unwrap_or_default().split(',').map(str::trim) {
        if !tag.is_empty() {
            tags.push(known_tag(&known, tag)?);
        }
    }
    tags.sort();
    tags.dedup();
    Ok(tags)
}

/// Posts a claim as the actor, who thereby takes a stance for it.
fn post(cx: &Context, claim: Claim, confidence: f64) -> Result<ClaimView> {
    let probability = Side::For.probability(confidence)?;
    voices::pace(cx, claim.domain_id)?;
    let claim = upkeep::create(cx, Claim { author_id: Some(cx.member()?), ..claim })?;
    voices::take(cx, &claim, probability)?;
    let text = format!("{}\n\n{}", claim.text, claim.body.as_deref().unwrap_or_default());
    let reference = mirror::claim_reference(claim.id);
    let fill = |bare| Activity { text, ..bare };
    mirror::mirror(cx, claim.domain_id, ActivityKind::Post, reference, fill)?;
    if claim.source_id.is_some() {
        cx.tx.copy_imported_votes(Some(claim.id), cx.policy().reach.untrusted)?;
        upkeep::refresh(cx, claim.id)?;
    }
    ClaimView::load(cx, claim.id)
}

/// Post a claim. It needs no evidence, though it reaches further with some
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct PostClaim {
    /// The domain
    pub domain: String,
    /// One sentence that can turn out true or false
    pub claim: String,
    /// How sure you are, in percent, from 50 to 99
    #[arg(long)]
    pub confidence: f64,
    /// More about it, in Markdown
    #[arg(long)]
    pub body: Option<String>,
    /// Some of the domain's tags, with commas between
    #[arg(long)]
    pub tags: Option<String>,
}

impl Operation for PostClaim {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("post_claim", "/domains/{domain}/claims");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::PostWidely, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let domain_id = find_domain(cx, &self.domain)?.id;
        let text = sentence(&self.claim, "claim")?;
        let body = self.body.as_ref().map(|body| cx.text(body, "body")).transpose()?;
        let tags_json = tags(cx, domain_id, self.tags.as_deref())?;
        let claim = Claim { domain_id, text, body, tags_json, ..Claim::default() };
        post(cx, claim, self.confidence)
    }
}

/// Make a claim of an imported post or comment. It becomes yours, and its first author is not scored
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct LiftClaim {
    /// The domain
    pub domain: String,
    /// Its id at the source, such as t1_abc123
    pub reference: String,
    /// How sure you are that it is true, in percent, from 50 to 99
    #[arg(long)]
    pub confidence: f64,
    /// The claim in it [default: all of its text]
    #[arg(long)]
    pub claim: Option<String>,
    /// Some of the domain's tags, with commas between
    #[arg(long)]
    pub tags: Option<String>,
}

impl Operation for LiftClaim {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("lift_claim", "/domains/{domain}/lifted-claims");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::PostWidely, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let domain_id = find_domain(cx, &self.domain)?.id;
        let reference = sentence(&self.reference, "reference")?;
        let (source, text) = match &cx.tx.texts_named(domain_id, &reference)?[..] {
            [only] => only.clone(),
            [] => {
                return Err(Refusal::not_found(format!(
                    "a post or comment `{reference}` in this domain"
                ))
                .into());
            }
            _ => {
                return Err(Refusal::invalid(
                    "ambiguous_name",
                    format!("more than one text in this domain has the id `{reference}`"),
                )
                .into());
            }
        };
        let text = sentence(self.claim.as_ref().unwrap_or(&text), "claim")
            .map_err(|refusal| refusal.hint("Give the claim in it with --claim."))?;
        let tags_json = tags(cx, domain_id, self.tags.as_deref())?;
        let claim =
            Claim { domain_id, source_id: Some(source), text, tags_json, ..Claim::default() };
        post(cx, claim, self.confidence)
    }
}

/// Publicly revise your claim. The old one stays, with its stances, and your error on it weighs less
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct CorrectClaim {
    /// The claim's number
    pub id: ClaimId,
    /// What you claim now
    pub claim: String,
    /// How sure you are of that, in percent, from 50 to 99
    #[arg(long)]
    pub confidence: f64,
    /// What was wrong
    #[arg(long)]
    pub reason: String,
}

impl Operation for CorrectClaim {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("correct_claim", "/claims/{id}/correction");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Post, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let old = load(cx, self.id)?;
        old.require_author(cx.member()?)?;
        let text = sentence(&self.claim, "claim")?;
        let is_same = |earlier: &str| {
            Wording::of(earlier).terms() == Wording::of(&text).terms()
                && !may_differ(earlier, &text)
        };
        old.may_be_corrected(is_same(&old.text) || is_same(old.wording()))?;

        let correction = Claim {
            domain_id: old.domain_id,
            parent_id: Some(old.id),
            text,
            tags_json: old.tags_json.clone(),
            ..Claim::default()
        };
        let new = post(cx, correction, self.confidence)?;
        let note = discussion::draft(cx, &old, NoteKind::Correction, &self.reason)?;
        discussion::add(cx, note)?;
        let old = Claim { corrected_ts: Some(cx.now), ..old };
        upkeep::save(cx, &old, Record::new("claim_corrected").fact("by", new.summary.id))?;

        let page = format!("/claims/{}", old.id);
        let subject = format!("Claim {} is corrected by its author", old.id);
        let body = "Your stance stays on the old wording.";
        tell(cx, stakeholders(cx, &old)?, &page, &subject, body)?;
        Ok(new)
    }
}

/// Take your claim out of feeds and searches. Its wording and its stances stay, and it can still be tried
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct DeleteClaim {
    /// The claim's number
    pub id: ClaimId,
}

impl Operation for DeleteClaim {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("delete_claim", "/claims/{id}/delete");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Post, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        claim.require_author(cx.member()?)?;
        if claim.deleted_ts.is_none() {
            let deleted = Claim { deleted_ts: Some(cx.now), ..claim.clone() };
            scores::settle_claim(cx, deleted, Record::new("claim_deleted"))?;
        }
        ClaimView::load(cx, claim.id)
    }
}
