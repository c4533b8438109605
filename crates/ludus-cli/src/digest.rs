//! The summary of the forums that `start` and `analyze` print.

use ludus_engine::forum::{DomainView, ListDomains, ShowDomain};
use ludus_engine::malice::{FlagView, ListFlags};
use ludus_engine::{Credential, Engine};
use serde::Serialize;

use crate::failure::Result;
use crate::session::list_all;

const DOMAINS_SHOWN: usize = 8;

/// What a moderator wants to know first.
#[derive(Serialize)]
pub(crate) struct Digest {
    /// The largest few that have a forum.
    pub(crate) domains: Vec<DomainView>,
    #[serde(skip)]
    pub(crate) more_domains: usize,
    /// The open flags on groups, the strongest first.
    pub(crate) groups: Vec<FlagView>,
}

impl Digest {
    pub(crate) fn of(engine: &Engine) -> Result<Self> {
        let operator = &Credential::Operator;
        let mut forums = list_all(&ListDomains::default(), |page| Ok(engine.run(operator, page)?))?;
        forums.retain(|domain| domain.structure.is_some());
        forums.sort_by_key(|domain| std::cmp::Reverse(domain.people));
        let mut domains = Vec::new();
        for forum in forums.iter().take(DOMAINS_SHOWN) {
            let view = engine.run(operator, &ShowDomain { domain: forum.name.clone() })?;
            domains.push(DomainView { map: Vec::new(), ..view });
        }

        let mut groups = list_all(&ListFlags::default(), |page| Ok(engine.run(operator, page)?))?;
        groups.retain(|flag| flag.pattern.is_some());
        groups.sort_by(|a, b| b.score.total_cmp(&a.score));
        Ok(Self { domains, more_domains: forums.len().saturating_sub(DOMAINS_SHOWN), groups })
    }
}
