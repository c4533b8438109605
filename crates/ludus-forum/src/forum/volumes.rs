//! How much has been posted in each domain.

use std::collections::BTreeMap;

use ludus_rules::Time;
use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::ids::DomainId;

/// How much a domain holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Volume {
    pub(super) texts: u64,
    pub(super) votes: u64,
    pub(super) forecasts: u64,
    /// The people who have a forecast that others made too.
    pub(super) forecasters: u64,
    pub(super) people: u64,
    pub(super) newest: Time,
    /// The seconds from its newest activity to its last import, which are many for an old archive.
    pub(super) lag: i64,
}

impl Volume {
    pub(super) fn count(&mut self, activity: &Activity) {
        if activity.kind == ActivityKind::Vote {
            self.votes += 1;
        } else {
            self.texts += 1;
        }
        self.newest = self.newest.max(activity.at());
    }
}

pub(super) type Volumes = BTreeMap<DomainId, Volume>;
