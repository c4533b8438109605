//! A domain's feed, and the state of its discourse.

use std::collections::HashMap;

use ludus_governance::offices::tags;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::{Power, powers_in};
use ludus_kernel::{Actor, Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::claims::{Claim, Factor, freshness, mix};
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::offices::Standing;
use ludus_rules::wording::count;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::views::ClaimSummary;
use super::{links, voices};

/// A feed is drawn from this many claims, and as many again from other clusters. Search finds the rest.
const CANDIDATES: u32 = 500;

/// All but that of its age.
pub(super) fn factors(cx: &Context, claim: &Claim, author: Option<&Standing>) -> Vec<Factor> {
    let policy = cx.policy();
    let nobody = Standing::default();
    let rank = author.map_or("It has no author here.".into(), |author| {
        format!("Its author has rank {}.", author.rank())
    });
    let standing = author.unwrap_or(&nobody);
    let free = Standing { restrictions: Vec::new(), ..standing.clone() }.reach(&policy.reach);
    let sanction = (standing.reach(&policy.reach) < free).then(|| Factor {
        times: standing.reach(&policy.reach) / free,
        why: "Its author is under a sanction.".into(),
    });
    [Factor { times: free, why: rank }]
        .into_iter()
        .chain(sanction)
        .chain(claim.factors(&policy.claims))
        .collect()
}

fn authors(cx: &Context, claims: &[Claim], domain: DomainId) -> Result<HashMap<UserId, Standing>> {
    let mut users: Vec<_> = claims.iter().filter_map(|claim| claim.author_id).collect();
    users.sort_unstable();
    users.dedup();
    let mut grants = HashMap::<_, Vec<_>>::new();
    cx.tx
        .grants_of_all(&users)?
        .into_iter()
        .for_each(|grant| grants.entry(grant.user_id).or_default().push(grant));
    Ok(cx
        .tx
        .tiers_of(&users)?
        .into_iter()
        .map(|(user, tier)| {
            (user, Standing::of(&grants.remove(&user).unwrap_or_default(), tier, domain, cx.now))
        })
        .collect())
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
        let policy = &cx.policy().claims;
        let reader = cx.actor.member();
        let own = reader
            .map(|user| cx.tx.cluster_of(domain, user))
            .transpose()?
            .flatten()
            .map(|membership| membership.cluster_id);
        let mut claims =
            cx.tx.hottest_claims(domain, cx.actor != Actor::Visitor, None, CANDIDATES)?;
        claims.extend(
            own.map(|cluster| cx.tx.hottest_claims(domain, true, Some(cluster), CANDIDATES))
                .transpose()?
                .unwrap_or_default(),
        );
        claims.sort_by_key(|claim| claim.id);
        claims.dedup_by_key(|claim| claim.id);
        let authors = authors(cx, &claims, domain)?;
        let weigh = |claim: Claim| {
            let factors =
                factors(cx, &claim, claim.author_id.and_then(|author| authors.get(&author)));
            let merit: f64 = factors.iter().map(|factor| factor.times).product();
            (merit > 0.0)
                .then(|| (merit.log2() + freshness(policy, claim.posted_ts), claim, factors))
        };
        let mut ranked: Vec<_> = claims.into_iter().filter_map(weigh).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.id.cmp(&a.1.id)));
        let share = reader
            .map(|user| voices::limits(cx, user, domain))
            .transpose()?
            .map_or(0.0, |limits| limits.cross_cluster_share);
        // Mixing gives no way around a sanction or a curator's decision.
        let is_unimpeded = |claim: &Claim| {
            !claim.demoted
                && claim
                    .author_id
                    .and_then(|author| authors.get(&author))
                    .is_some_and(|author| author.restrictions.is_empty())
        };
        let mixed = mix(ranked, share, |(_, claim, _)| {
            own.zip(claim.cluster_id).is_some_and(|(own, its)| own != its) && is_unimpeded(claim)
        });
        let rows = (1..).zip(mixed).skip(self.paging.position([0])?[0].max(0) as usize).collect();
        self.paging.page(
            rows,
            |(place, _)| [*place],
            |(_, ((_, claim, mut factors), mixed_in))| {
                let age = (cx.now.0 - claim.posted_ts.0) / ludus_rules::Duration::days(1).0;
                factors.push(Factor {
                    times: (freshness(policy, claim.posted_ts) - freshness(policy, cx.now)).exp2(),
                    why: format!("It is {} old.", count(age, "day")),
                });
                Ok(FeedItem {
                    summary: ClaimSummary::of(cx, &claim)?,
                    reach: factors.iter().map(|factor| factor.times).product(),
                    factors,
                    mixed_in,
                })
            },
        )
    }
}

/// Show how many claims each domain has, how much they contradict each other, and which are on trial
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowDiscourse {
    /// Only this domain
    pub domain: Option<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Discourse {
    pub domain: String,
    /// Those that are not deleted, corrected, merged or split.
    pub claims: u64,
    /// Open contradictions for each of them.
    pub contradiction_density: f64,
    pub tags: Vec<String>,
    pub on_trial: Vec<ClaimSummary>,
    pub your_powers: Vec<Power>,
}

impl Operation for ShowDiscourse {
    type Output = Vec<Discourse>;
    const SPEC: Spec = Spec::query("show_discourse", "/discourse");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let domains = self.domain.as_ref().map_or_else(
            || Ok(cx.tx.domains()?),
            |name| find_domain(cx, name).map(|domain| vec![domain]),
        )?;
        let tried = cx.tx.claims(
            &cx.tx.running_trials()?.iter().map(|trial| trial.claim_id).collect::<Vec<_>>(),
        )?;
        let mut all = Vec::new();
        for domain in domains {
            // A visitor learns of a domain only once it has something for them to read.
            if self.domain.is_none()
                && cx.actor == Actor::Visitor
                && cx.tx.hottest_claims(domain.id, false, None, 1)?.is_empty()
            {
                continue;
            }
            all.push(Discourse {
                claims: cx.tx.count_listed_claims(domain.id)?,
                contradiction_density: links::density(cx, domain.id, None)?,
                tags: tags(cx, domain.id)?,
                on_trial: tried
                    .iter()
                    .filter(|claim| claim.domain_id == domain.id && super::is_visible(cx, claim))
                    .map(|claim| ClaimSummary::of(cx, claim))
                    .collect::<Result<_>>()?,
                your_powers: powers_in(cx, domain.id, &[Power::PostWidely, Power::Propose])?,
                domain: domain.name,
            });
        }
        Ok(all)
    }
}
