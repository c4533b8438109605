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

/// A claim is a candidate for a suggestion if it has one of this many of the wording's rarest words.
const RAREST: usize = 8;
/// Only this many of the newest claims with each word are looked at.
const CLAIMS_PER_WORD: u32 = 1_000;
const CANDIDATES: usize = 40;
const SUGGESTED: usize = 5;
const LEAST_BY_WORDS: f64 = 0.35;
const LEAST_BY_MEANING: f64 = 0.55;

/// Counts how many claims have each of `terms`.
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
        let query = match &self.query {
            Some(query) if !query.trim().is_empty() => Some(line(query, "query")?),
            _ => None,
        };
        let mut terms = Vec::new();
        if let Some(query) = &query {
            terms.extend(Wording::of(query).terms());
        }
        if let Some(tag) = &self.tag {
            terms.push(tag_term(tag));
        }
        let (terms, _) = rarest_first(cx, terms)?;
        let domain = match &self.domain {
            Some(name) => Some(find_domain(cx, name)?.id),
            None => None,
        };
        let [before] = self.paging.position([i64::MAX])?;
        let search = Search {
            terms,
            domain,
            with_imported: cx.actor != Actor::Visitor,
            before,
            limit: self.paging.rows_to_fetch(),
        };
        // A query with no searchable word finds nothing, while no query at all lists everything.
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

/// The claims that share most with a wording, where a rare word counts for more.
fn sharing_words(cx: &Context, domain: DomainId, wording: &Wording) -> Result<Vec<ClaimId>> {
    let (terms, rarity) = rarest_first(cx, wording.terms())?;
    let mut shared = HashMap::<_, f64>::new();
    for term in terms.into_iter().filter(|term| rarity.count(*term) > 0).take(RAREST) {
        for claim in cx.tx.claims_with_term(term, domain, CLAIMS_PER_WORD)? {
            *shared.entry(claim).or_default() += rarity.weight(term);
        }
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
        let mut ids = sharing_words(cx, domain, &wording)?;
        ids.extend(by_meaning.keys());
        ids.sort_unstable();
        ids.dedup();
        let mut claims = cx.tx.claims(&ids)?;
        claims.retain(|claim| claim.listed);

        let mut matches = compare(cx, &wording, claims, &by_meaning)?;
        matches.sort_by(|a, b| b.likeness.total_cmp(&a.likeness).then(a.claim.id.cmp(&b.claim.id)));
        let mut suggestions = Vec::new();
        for Match { claim, likeness, by_model } in matches.into_iter().take(SUGGESTED) {
            let summary = ClaimSummary::of(cx, &claim)?;
            let may_merge = !may_differ(&text, claim.wording());
            suggestions.push(Suggestion { summary, likeness, by_model, may_merge });
        }
        Ok(suggestions)
    }
}

/// A claim that is like a wording.
struct Match {
    claim: Claim,
    likeness: f64,
    by_model: bool,
}

/// Keeps the claims that are enough like `wording`, by the model's judgement or else by the words that they share.
fn compare(
    cx: &Context,
    wording: &Wording,
    claims: Vec<Claim>,
    by_meaning: &HashMap<ClaimId, f64>,
) -> Result<Vec<Match>> {
    let others: Vec<_> = claims.iter().map(|claim| Wording::of(claim.wording())).collect();
    let terms = others.iter().chain([wording]).flat_map(Wording::terms).collect();
    let rarity = rarity(cx, terms)?;

    let mut matches = Vec::new();
    for (claim, other) in claims.into_iter().zip(&others) {
        if let Some(&likeness) = by_meaning.get(&claim.id)
            && likeness >= LEAST_BY_MEANING
        {
            matches.push(Match { claim, likeness, by_model: true });
            continue;
        }
        let likeness = wording.likeness(other, &rarity);
        if likeness >= LEAST_BY_WORDS {
            matches.push(Match { claim, likeness, by_model: false });
        }
    }
    Ok(matches)
}
