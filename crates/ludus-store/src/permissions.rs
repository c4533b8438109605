//! All that `can` needs to know of most people, in one statement.

use ludus_rules::Time;
use ludus_rules::ids::{ActId, PolicyVersion, UserId};
use ludus_rules::offices::{ActKind, Details};
use ludus_rules::people::{Handle, Tier};
use serde::Deserialize;

use crate::access::{Caller, TokenKind};
use crate::{Result, Tx};

/// There is a row for each act of the three kinds, or one row if there is none.
const OUTLINE: &str = "
    SELECT instance.demo, instance.clock_offset, (SELECT MAX(id) FROM policy_snapshots),
        token.kind, token.user_id, token.expires_ts, token.revoked_ts,
        profile.trust_tier, profile.stale_ts, presence.first_active_ts, presence.last_active_ts,
        EXISTS (SELECT 1 FROM grants WHERE user_id = account.user_id AND scope <> ''),
        EXISTS (SELECT 1 FROM strikes WHERE user_id = account.user_id),
        act.kind, act.until_ts, act.enacted_ts, act.id, act.details_json
    FROM instance
    JOIN tokens AS token ON token.hash = $1
    JOIN domains AS domain ON domain.name = $2
    JOIN identities AS account ON account.provider = $3 AND account.host = $5 AND account.stable_id = $4 AND account.name = $4
    JOIN profiles AS profile ON profile.user_id = account.user_id
    LEFT JOIN domain_memberships AS presence ON presence.domain_id = domain.id AND presence.user_id = account.user_id
    LEFT JOIN official_acts AS act
        ON act.kind IN ('unlock', 'freeze', 'tuning') AND act.domain_id = domain.id AND act.status = 'enacted'";

#[derive(Deserialize)]
struct Row {
    demo: bool,
    clock_offset: i64,
    policy_version: PolicyVersion,
    token_kind: TokenKind,
    token_user: Option<UserId>,
    expires_ts: Option<Time>,
    revoked_ts: Option<Time>,
    tier: Tier,
    stale_ts: Option<Time>,
    first_active_ts: Option<Time>,
    last_active_ts: Option<Time>,
    has_scoped_grants: bool,
    has_strikes: bool,
    act_kind: Option<ActKind>,
    act_until_ts: Option<Time>,
    act_enacted_ts: Option<Time>,
    act_id: Option<ActId>,
    act_details: Option<Details>,
}

impl Row {
    fn into_act(self) -> Option<DomainAct> {
        Some(DomainAct {
            kind: self.act_kind?,
            until_ts: self.act_until_ts,
            details: self.act_details?,
        })
    }
}

/// One person in one domain, and whoever asks about them.
pub struct Outline {
    pub caller: Caller,
    pub tier: Tier,
    /// When `tier` has to be worked out again.
    pub stale_ts: Option<Time>,
    /// When they were first and last active in the domain.
    pub active: Option<(Time, Time)>,
    /// They have or had a position, a sanction or another grant that names a scope.
    pub has_scoped_grants: bool,
    /// Expired strikes count too.
    pub has_strikes: bool,
    /// The domain's enacted unlocks, freezes and tunings, in the order of their enactment.
    pub acts: Vec<DomainAct>,
}

pub struct DomainAct {
    pub kind: ActKind,
    pub until_ts: Option<Time>,
    pub details: Details,
}

impl Tx {
    /// None if the token, the domain or the account is unknown.
    pub fn outline(
        &self,
        token_hash: &str,
        domain: &str,
        account: &Handle,
    ) -> Result<Option<Outline>> {
        let (platform, name) = account.split();
        let mut rows: Vec<Row> =
            self.rows(OUTLINE, args![token_hash, domain, platform.provider, name, platform.host])?;
        rows.sort_by_key(|row| (row.act_enacted_ts, row.act_id));
        let Some(row) = rows.first() else { return Ok(None) };
        let caller = Caller {
            demo: row.demo,
            clock_offset: row.clock_offset,
            policy_version: row.policy_version,
            token_kind: row.token_kind,
            user_id: row.token_user,
            expires_ts: row.expires_ts,
            revoked_ts: row.revoked_ts,
        };
        Ok(Some(Outline {
            caller,
            tier: row.tier,
            stale_ts: row.stale_ts,
            active: row.first_active_ts.zip(row.last_active_ts),
            has_scoped_grants: row.has_scoped_grants,
            has_strikes: row.has_strikes,
            acts: rows.into_iter().filter_map(Row::into_act).collect(),
        }))
    }
}
