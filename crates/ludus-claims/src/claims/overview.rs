//! The state of each domain's discourse: how many claims it has, how much they conflict, and which are on trial.

use ludus_governance::offices::tags;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::{Power, powers_in};
use ludus_kernel::{Actor, Context, Operation, Result, Spec};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::views::ClaimSummary;
use super::{is_visible, links};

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
        let domains = match &self.domain {
            Some(name) => vec![find_domain(cx, name)?],
            None => cx.tx.domains()?,
        };
        let tried: Vec<_> = cx.tx.running_trials()?.iter().map(|trial| trial.claim_id).collect();
        let tried = cx.tx.claims(&tried)?;
        let mut all = Vec::new();
        for domain in domains {
            // A visitor learns of a domain only once it has something for them to read.
            if self.domain.is_none()
                && cx.actor == Actor::Visitor
                && cx.tx.hottest_claims(domain.id, false, None, 1)?.is_empty()
            {
                continue;
            }
            let mut on_trial = Vec::new();
            for claim in &tried {
                if claim.domain_id == domain.id && is_visible(cx, claim) {
                    on_trial.push(ClaimSummary::of(cx, claim)?);
                }
            }
            all.push(Discourse {
                claims: cx.tx.count_listed_claims(domain.id)?,
                contradiction_density: links::density(cx, domain.id, None)?,
                tags: tags(cx, domain.id)?,
                on_trial,
                your_powers: powers_in(cx, domain.id, &[Power::PostWidely, Power::Propose])?,
                domain: domain.name,
            });
        }
        Ok(all)
    }
}
