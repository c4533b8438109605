//! Grants: who holds what, in which scope, from when until when, and why.

use serde::{Deserialize, Serialize};

use crate::ids::{DisputeId, GrantId, PolicyVersion, UserId};
use crate::{Time, named_enum};

named_enum! {
    pub enum GrantKind {
        /// The operator has checked who this person is.
        Verification = "verification",
        FoundingMaster = "founding_master",
        ReviewGroup = "review_group",
        /// Can read the whole ledger, and open the names of jurors.
        Auditor = "auditor",
        Vouch = "vouch",
        /// Membership of the collegium that the scope names.
        Collegium = "collegium",
        /// The holder earns nothing.
        Suppression = "suppression",
        /// The holder is no Master and judges nothing, whatever else they hold.
        Removal = "removal",
        /// A loss of Stellar score, for the part in a verdict that the scope names.
        Liability = "liability",
        /// A rank or an office in a domain. This and the next two have scopes such as `curator/3`.
        Position = "position",
        /// The same by the operator's appointment, which cannot punish.
        Seed = "seed",
        Restriction = "restriction",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grant {
    pub id: GrantId,
    pub user_id: UserId,
    pub kind: GrantKind,
    /// Empty for the whole community.
    pub scope: String,
    /// The member who gave it; none for the operator or the court.
    pub granted_by: Option<UserId>,
    pub reason: String,
    pub dispute_id: Option<DisputeId>,
    pub policy_snapshot_id: PolicyVersion,
    pub from_ts: Time,
    pub until_ts: Option<Time>,
    /// When it was cut short.
    pub ended_ts: Option<Time>,
    /// Overturned, and so treated as never having held.
    pub annulled: bool,
}

impl Grant {
    pub fn holds_at(&self, time: Time) -> bool {
        !self.annulled && self.from_ts <= time && self.end().is_none_or(|end| time < end)
    }

    /// Whether it held at any time from `since` on.
    pub fn held_since(&self, since: Time) -> bool {
        !self.annulled && self.end().is_none_or(|end| since < end)
    }

    pub fn end(&self) -> Option<Time> {
        self.until_ts.into_iter().chain(self.ended_ts).min()
    }
}

/// Of the grants of `kind` that hold at `time`, the one that lasts longest.
pub fn held(grants: &[Grant], kind: GrantKind, time: Time) -> Option<&Grant> {
    grants
        .iter()
        .filter(|grant| grant.kind == kind && grant.holds_at(time))
        .max_by_key(|grant| grant.end().unwrap_or(Time(i64::MAX)))
}
