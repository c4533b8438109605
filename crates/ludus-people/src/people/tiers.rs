//! Trust tiers. A tier is computed from dated facts, so it is known for any moment and an
//! expiry holds as soon as it is read.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

use crate::grants::{Grant, GrantKind, held};
use crate::policy::Tiers;
use crate::wording::count;
use crate::{Amount, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "i64", into = "i64")]
pub enum Tier {
    #[default]
    Novice,
    Linked,
    Proven,
    Master,
}

impl Tier {
    pub const ALL: [Self; 4] = [Self::Novice, Self::Linked, Self::Proven, Self::Master];

    pub fn name(self) -> &'static str {
        ["Novice", "Linked", "Proven", "Master"][self as usize]
    }
}

impl From<Tier> for i64 {
    fn from(tier: Tier) -> Self {
        tier as Self
    }
}

impl TryFrom<i64> for Tier {
    type Error = String;

    fn try_from(number: i64) -> Result<Self, String> {
        let tier = Self::ALL.into_iter().find(|tier| *tier as i64 == number);
        tier.ok_or_else(|| format!("there is no tier {number}"))
    }
}

impl JsonSchema for Tier {
    fn schema_name() -> Cow<'static, str> {
        "Tier".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "0 Novice, 1 Linked, 2 Proven, 3 Master.",
            "type": "integer", "minimum": 0, "maximum": 3,
        })
    }
}

/// Everything that a person's tier depends on.
#[derive(Clone, Debug, Default)]
pub struct TrackRecord {
    pub grants: Vec<Grant>,
    /// For each account whose provider vouches for it: when it was opened, and when verified.
    pub accounts: Vec<(Time, Time)>,
    /// When each contribution that still stands got its verified build, and what the policy counts as one.
    pub builds: Vec<Time>,
    /// Lumens earned, and taken away again. Those sent or received are left out.
    pub lumens: Vec<(Time, Amount)>,
}

impl TrackRecord {
    pub fn tier_at(&self, policy: &Tiers, time: Time) -> Tier {
        if self.holds(GrantKind::FoundingMaster, time) && !self.holds(GrantKind::Removal, time) {
            return Tier::Master;
        }
        let earned =
            Tier::ALL.into_iter().take_while(|tier| self.missing(policy, *tier, time).is_empty());
        earned.last().unwrap_or_default()
    }

    /// What `tier` asks for, beyond the tier below it, that this person lacks at `time`.
    pub fn missing(&self, policy: &Tiers, tier: Tier, time: Time) -> Vec<String> {
        let mut missing = Vec::new();
        match tier {
            Tier::Novice => {}
            Tier::Linked => {
                let old_account = self.linked_times(policy).any(|from| from <= time);
                if !old_account && !self.holds(GrantKind::Verification, time) {
                    let age = policy.linked.account_age.in_words();
                    missing.push(format!(
                        "the operator's verification, or a verified account over {age} old"
                    ));
                }
            }
            Tier::Proven => {
                let builds = self.builds.iter().filter(|at| **at <= time).count();
                let needed = policy.proven.verified_builds;
                if builds < needed as usize {
                    let what = if policy.proven.claims {
                        format!("{} or edits that stood", count(needed, "upheld claim"))
                    } else {
                        count(needed, "verified build")
                    };
                    missing.push(format!("{what} ({builds} so far)"));
                }
            }
            Tier::Master => {
                let earned = self.lumens.iter().filter(|(at, _)| *at <= time);
                let earned: Amount = earned.map(|(_, amount)| *amount).sum();
                let needed = policy.master.earned_lumens;
                if earned < Amount::whole(needed.into()) {
                    missing.push(format!("{} ({earned} so far)", count(needed, "earned lumen")));
                }
                if !self.holds(GrantKind::Vouch, time) {
                    missing.push("a Master's vouch".into());
                }
                if let Some(end) = held(&self.grants, GrantKind::Removal, time).and_then(Grant::end)
                {
                    missing.push(format!("the end of a jury's removal, on {}", end.date()));
                }
            }
        }
        missing
    }

    pub fn holds(&self, kind: GrantKind, time: Time) -> bool {
        held(&self.grants, kind, time).is_some()
    }

    /// Whether Stellar score flows from them: they hold an appointment, or served one out and are
    /// still a Master. A tier alone is not enough, since a ring could earn it among themselves.
    pub fn is_established(&self, policy: &Tiers, time: Time) -> bool {
        let is_master = self.tier_at(policy, time) == Tier::Master;
        let counts =
            |grant: &Grant| grant.holds_at(time) || (is_master && grant.ended_ts.is_none());
        let latest = |kind| self.grants.iter().rfind(|grant| grant.kind == kind);
        !self.holds(GrantKind::Removal, time)
            && [GrantKind::FoundingMaster, GrantKind::ReviewGroup]
                .into_iter()
                .filter_map(latest)
                .any(counts)
    }

    /// The next moment at which time alone changes one of these facts.
    pub fn next_change(&self, policy: &Tiers, now: Time) -> Option<Time> {
        let ends = self.grants.iter().filter(|grant| !grant.annulled).filter_map(Grant::end);
        ends.chain(self.linked_times(policy)).filter(|time| *time > now).min()
    }

    fn linked_times(&self, policy: &Tiers) -> impl Iterator<Item = Time> {
        let age = policy.linked.account_age;
        self.accounts.iter().map(move |(opened, verified)| (*opened + age).max(*verified))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Duration;
    use crate::ids::{GrantId, PolicyVersion, UserId};
    use crate::policy::Policy;

    fn example(user: i64, kind: GrantKind, from: i64, until: i64) -> Grant {
        Grant {
            kind,
            from_ts: Time(from),
            until_ts: Some(Time(until)),
            ended_ts: None,
            annulled: false,
            id: GrantId(1),
            user_id: UserId(user),
            scope: String::new(),
            granted_by: None,
            reason: String::new(),
            dispute_id: None,
            policy_snapshot_id: PolicyVersion(1),
        }
    }

    fn tier(record: &TrackRecord, second: i64) -> Tier {
        record.tier_at(&Policy::default().tiers, Time(second))
    }

    #[test]
    fn tiers_are_climbed_in_order_and_lost_again() {
        let record = TrackRecord {
            grants: vec![
                example(1, GrantKind::Verification, 10, 90),
                example(1, GrantKind::Vouch, 40, 70),
            ],
            builds: (11..=20).map(Time).collect(),
            lumens: vec![
                (Time(30), Amount::whole(100)),
                (Time(50), -Amount::whole(1)),
                (Time(60), Amount::whole(1)),
            ],
            ..TrackRecord::default()
        };
        let expected =
            [(9, 0), (19, 1), (20, 2), (39, 2), (40, 3), (50, 2), (60, 3), (70, 2), (90, 0)];
        for (second, number) in expected {
            assert_eq!(i64::from(tier(&record, second)), number, "at {second}");
        }
    }

    #[test]
    fn an_appointment_needs_nothing_else_and_expires() {
        let grants = vec![example(1, GrantKind::FoundingMaster, 10, 20)];
        let record = TrackRecord { grants, ..TrackRecord::default() };
        assert_eq!(
            [9, 10, 20].map(|at| tier(&record, at)),
            [Tier::Novice, Tier::Master, Tier::Novice]
        );
    }

    #[test]
    fn a_verified_account_counts_once_it_is_old_enough() {
        let record = TrackRecord { accounts: vec![(Time(0), Time(5))], ..TrackRecord::default() };
        let old_enough = Time(0) + Duration::days(183);
        assert_eq!(record.next_change(&Policy::default().tiers, Time(5)), Some(old_enough));
        assert_eq!(tier(&record, old_enough.0 - 1), Tier::Novice);
        assert_eq!(tier(&record, old_enough.0), Tier::Linked);
    }
}
