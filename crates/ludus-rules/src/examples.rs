//! Records for the tests of several modules.

use crate::Time;
use crate::grants::{Grant, GrantKind};
use crate::ids::{GrantId, PolicyVersion, UserId};

pub(crate) fn example(user: i64, kind: GrantKind, from: i64, until: i64) -> Grant {
    Grant {
        id: GrantId(1),
        user_id: UserId(user),
        kind,
        scope: String::new(),
        granted_by: None,
        reason: String::new(),
        dispute_id: None,
        policy_snapshot_id: PolicyVersion(1),
        from_ts: Time(from),
        until_ts: Some(Time(until)),
        ended_ts: None,
        annulled: false,
    }
}
