//! Searching claims, and suggesting those that a new one may repeat.

use std::collections::HashMap;

use ludus_kernel::domains::find_domain;
use ludus_kernel::{Actor, Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::claims::Claim;
use ludus_rules::ids::{ClaimId, DomainId};
use ludus_rules::people::{line, sentence};
use ludus_signals::sentences::{Rarity, Wording, may_differ, tag_term};
use ludus_store::claims::Search;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::meanings::Meanings;
use super::views::ClaimSummary;

/// Candidates share some of this many of the rarest words, each among its newest claims.
const RAREST: usize = 8;
const CLAIMS_PER_WORD: u32 = 1_000;
const CANDIDATES: usize = 40;
const SUGGESTED: usize = 5;
const LEAST_BY_WORDS: f64 = 0.35;
const LEAST_BY_MEANING: f64 = 0.55;

fn rarity(cx: &Context, mut terms: Vec<i64>) -> Result<Rarity> {
    terms.sort_unstable();
    terms.dedup();
    Ok(Rarity {
        sentences: cx.tx.last_claim()?.0.unsigned_abs(),
        counts: cx.tx.term_counts(&terms)?.into_iter().collect(),
    })
}

fn rarest_first(cx: &Context, mut terms: Vec<i64>) -> Result<(Vec<i64>, Rarity)> {
    let rarity = rarity(cx, terms.clone())?;
    terms.sort_by_key(|term| rarity.count(*term));
    Ok((terms, rarity))
}

/// Find the claims that have all of some words, in any of their forms. The newest come first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SearchClaims {
    /// The words
    pub query: Option<String>,
    /// Only in this domain
    #[arg(long)]
    pub domain: Option<String>,
    /// Only with this tag
    #[arg(long)]
    pub tag: Option<String>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for SearchClaims {
    type Output = Page<ClaimSummary>;
    const SPEC: Spec = Spec::query("search_claims", "/claims");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let query = self
            .query
            .as_ref()
            .filter(|query| !query.trim().is_empty())
            .map(|query| line(query, "query"))
            .transpose()?;
        let terms = query
            .iter()
            .flat_map(|query| Wording::of(query).terms())
            .chain(self.tag.as_deref().map(tag_term))
            .collect();
        let search = Search {
            terms: rarest_first(cx, terms)?.0,
            domain: self
                .domain
                .as_ref()
                .map(|name| find_domain(cx, name))
                .transpose()?
                .map(|domain| domain.id),
            with_imported: cx.actor != Actor::Visitor,
            before: self.paging.position([i64::MAX])?[0],
            limit: self.paging.rows_to_fetch(),
        };
        let found = if query.is_some() && search.terms.is_empty() {
            Vec::new()
        } else {
            cx.tx.search_claims(&search)?
        };
        self.paging.page(found, |claim| [claim.id.0], |claim| ClaimSummary::of(cx, &claim))
    }
}

/// List the claims that are most like a wording
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Suggest {
    /// The domain
    pub domain: String,
    /// The wording
    pub claim: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Suggestion {
    #[serde(flatten)]
    pub summary: ClaimSummary,
    /// From 0 to 1.
    pub likeness: f64,
    /// The sentence model gave that, and not shared words.
    pub by_model: bool,
    /// False where the two differ in a negation, an opposite or a number. Such claims cannot be merged.
    pub may_merge: bool,
}

fn sharing_words(cx: &Context, domain: DomainId, wording: &Wording) -> Result<Vec<ClaimId>> {
    let (terms, rarity) = rarest_first(cx, wording.terms())?;
    let mut shared = HashMap::<_, f64>::new();
    for term in terms.into_iter().filter(|term| rarity.count(*term) > 0).take(RAREST) {
        cx.tx
            .claims_with_term(term, domain, CLAIMS_PER_WORD)?
            .into_iter()
            .for_each(|claim| *shared.entry(claim).or_default() += rarity.weight(term));
    }
    let mut shared = Vec::from_iter(shared);
    shared.sort_by(|a, b| b.1.total_cmp(&a.1).then(b.0.cmp(&a.0)));
    Ok(shared.into_iter().take(CANDIDATES).map(|(claim, _)| claim).collect())
}

impl Operation for Suggest {
    type Output = Vec<Suggestion>;
    const SPEC: Spec = Spec::query("suggest", "/domains/{domain}/suggestions");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let domain = find_domain(cx, &self.domain)?.id;
        let text = sentence(&self.claim, "claim")?;
        let wording = Wording::of(&text);
        let by_meaning = cx.kernel.part::<Meanings>().nearest(cx, domain, &text, CANDIDATES)?;
        let mut ids: Vec<_> = sharing_words(cx, domain, &wording)?
            .into_iter()
            .chain(by_meaning.keys().copied())
            .collect();
        ids.sort_unstable();
        ids.dedup();
        let claims: Vec<_> = cx
            .tx
            .claims(&ids)?
            .into_iter()
            .filter(|claim| claim.listed)
            .map(|claim| (Wording::of(claim.wording()), claim))
            .collect();
        let rarity = rarity(
            cx,
            claims
                .iter()
                .map(|(other, _)| other)
                .chain([&wording])
                .flat_map(Wording::terms)
                .collect(),
        )?;
        let score = |(other, claim): (Wording, Claim)| match by_meaning
            .get(&claim.id)
            .filter(|likeness| **likeness >= LEAST_BY_MEANING)
        {
            Some(likeness) => Some((*likeness, true, claim)),
            None => Some((wording.likeness(&other, &rarity), false, claim))
                .filter(|(likeness, ..)| *likeness >= LEAST_BY_WORDS),
        };
        let mut alike: Vec<_> = claims.into_iter().filter_map(score).collect();
        alike.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.2.id.cmp(&b.2.id)));
        let suggestion = |(likeness, by_model, claim): (f64, bool, Claim)| {
            let may_merge = !may_differ(&text, claim.wording());
            Ok(Suggestion { summary: ClaimSummary::of(cx, &claim)?, likeness, by_model, may_merge })
        };
        alike.into_iter().take(SUGGESTED).map(suggestion).collect()
    }
}
