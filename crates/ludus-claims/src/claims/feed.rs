//! A domain's feed: its claims in the order of their reach, with some from other clusters mixed in.

use std::collections::HashMap;

use ludus_kernel::domains::find_domain;
use ludus_kernel::{Actor, Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::Duration;
use ludus_rules::claims::{Claim, Factor, freshness, mix};
use ludus_rules::ids::{ClusterId, DomainId, UserId};
use ludus_rules::offices::Standing;
use ludus_rules::wording::count;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::reach::factors;
use super::views::ClaimSummary;
use super::voices;

/// A feed is drawn from this many claims, and as many again from other clusters. Search finds the rest.
const CANDIDATES: u32 = 500;

/// The standing of each author of `claims`, read in two queries however many there are.
fn authors(cx: &Context, claims: &[Claim], domain: DomainId) -> Result<HashMap<UserId, Standing>> {
    let mut users: Vec<_> = claims.iter().filter_map(|claim| claim.author_id).collect();
    users.sort_unstable();
    users.dedup();
    let mut grants = HashMap::<_, Vec<_>>::new();
    for grant in cx.tx.grants_of_all(&users)? {
        grants.entry(grant.user_id).or_default().push(grant);
    }
    let mut standings = HashMap::new();
    for (user, tier) in cx.tx.tiers_of(&users)? {
        let own = grants.remove(&user).unwrap_or_default();
        standings.insert(user, Standing::of(&own, tier, domain, cx.now));
    }
    Ok(standings)
}

/// Show a domain's claims by their reach, each with why it is shown
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Feed {
    /// The domain
    pub domain: String,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct FeedItem {
    #[serde(flatten)]
    pub summary: ClaimSummary,
    /// The product of `factors`.
    pub reach: f64,
    pub factors: Vec<Factor>,
    /// It is from another cluster than yours, and was moved up for that.
    pub mixed_in: bool,
}

impl Operation for Feed {
    type Output = Page<FeedItem>;
    const SPEC: Spec = Spec::query("feed", "/domains/{domain}/feed");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let domain = find_domain(cx, &self.domain)?.id;
        let mut own_cluster = None;
        let mut share = 0.0;
        if let Some(reader) = cx.actor.member() {
            own_cluster = cx.tx.cluster_of(domain, reader)?.map(|membership| membership.cluster_id);
            share = voices::limits(cx, reader, domain)?.cross_cluster_share;
        }
        let claims = candidates(cx, domain, own_cluster)?;
        let ranked = rank(cx, domain, claims)?;
        let mixed = mix(ranked, share, |one| one.may_be_mixed_in(own_cluster));

        // The cursor is the number of places that earlier pages have shown.
        let [shown] = self.paging.position([0])?;
        let rows = (1..).zip(mixed).skip(shown.max(0) as usize).collect();
        self.paging.page(
            rows,
            |(place, _)| [*place],
            |(_, (one, mixed_in))| one.into_item(cx, mixed_in),
        )
    }
}

/// The hottest claims, and for a reader in a cluster also the hottest from the other clusters.
fn candidates(
    cx: &Context,
    domain: DomainId,
    own_cluster: Option<ClusterId>,
) -> Result<Vec<Claim>> {
    let with_imported = cx.actor != Actor::Visitor;
    let mut claims = cx.tx.hottest_claims(domain, with_imported, None, CANDIDATES)?;
    if own_cluster.is_some() {
        claims.extend(cx.tx.hottest_claims(domain, true, own_cluster, CANDIDATES)?);
    }
    claims.sort_by_key(|claim| claim.id);
    claims.dedup_by_key(|claim| claim.id);
    Ok(claims)
}

/// A claim with what decides its place in a feed.
struct Ranked {
    claim: Claim,
    factors: Vec<Factor>,
    /// It grows with the logarithm of the claim's reach, its age included.
    heat: f64,
    /// It has an author who is under no sanction, and no curator has demoted it.
    is_unimpeded: bool,
}

/// Sorts claims by their reach, the greatest first, and leaves out those that have none.
fn rank(cx: &Context, domain: DomainId, claims: Vec<Claim>) -> Result<Vec<Ranked>> {
    let authors = authors(cx, &claims, domain)?;
    let mut ranked = Vec::new();
    for claim in claims {
        let author = claim.author_id.and_then(|author| authors.get(&author));
        let factors = factors(cx, &claim, author);
        let merit: f64 = factors.iter().map(|factor| factor.times).product();
        if merit > 0.0 {
            let heat = merit.log2() + freshness(&cx.policy().claims, claim.posted_ts);
            let is_unimpeded =
                !claim.demoted && author.is_some_and(|author| author.restrictions.is_empty());
            ranked.push(Ranked { claim, factors, heat, is_unimpeded });
        }
    }
    ranked.sort_by(|a, b| b.heat.total_cmp(&a.heat).then(b.claim.id.cmp(&a.claim.id)));
    Ok(ranked)
}

impl Ranked {
    /// Only a claim from another cluster is moved up, and never around a sanction or a curator's decision.
    fn may_be_mixed_in(&self, own_cluster: Option<ClusterId>) -> bool {
        match (own_cluster, self.claim.cluster_id) {
            (Some(own), Some(its)) => own != its && self.is_unimpeded,
            _ => false,
        }
    }

    fn into_item(self, cx: &Context, mixed_in: bool) -> Result<FeedItem> {
        let Self { claim, mut factors, .. } = self;
        let policy = &cx.policy().claims;
        let days = (cx.now.0 - claim.posted_ts.0) / Duration::days(1).0;
        factors.push(Factor {
            times: (freshness(policy, claim.posted_ts) - freshness(policy, cx.now)).exp2(),
            why: format!("It is {} old.", count(days, "day")),
        });
        let reach = factors.iter().map(|factor| factor.times).product();
        Ok(FeedItem { summary: ClaimSummary::of(cx, &claim)?, reach, factors, mixed_in })
    }
}
