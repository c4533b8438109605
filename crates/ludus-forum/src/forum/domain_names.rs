//! Looks domains up by their numbers, for listings that name many.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use ludus_kernel::{Context, Result};
use ludus_rules::ids::DomainId;
use ludus_store::domains::Domain;

/// A cache for listings, so that each domain is read only once.
#[derive(Default)]
pub(crate) struct DomainsById(HashMap<DomainId, Domain>);

impl DomainsById {
    pub(crate) fn get(&mut self, cx: &Context, id: DomainId) -> Result<&Domain> {
        Ok(match self.0.entry(id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(cx.tx.domain(id)?),
        })
    }
}
