//! From a typed name to a domain.

use ludus_rules::Refusal;
use ludus_rules::ids::DomainId;
use ludus_rules::wording::closest;
use ludus_store::domains::Domain;

use crate::{Context, Result};

/// A community's name without the `r/` that people put before it.
pub fn subreddit(typed: &str) -> &str {
    let name = typed.trim().trim_matches('/');
    name.strip_prefix("r/").unwrap_or(name)
}

pub fn find_domain(cx: &Context, typed: &str) -> Result<Domain> {
    if let Some(domain) = cx.tx.domain_named(subreddit(typed))? {
        return Ok(domain);
    }
    let all = cx.tx.domains()?;
    let hint = closest(typed, all.iter().map(|domain| domain.name.as_str()))
        .map_or("`ludus domains` lists them.".into(), |name| format!("Did you mean `{name}`?"));
    Err(Refusal::not_found(format!("the domain `{typed}`")).hint(hint).into())
}

pub fn domain_id(cx: &Context, typed: &str) -> Result<DomainId> {
    cx.tx.domain_id(subreddit(typed))?.map_or_else(|| Ok(find_domain(cx, typed)?.id), Ok)
}
