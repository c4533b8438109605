//! Tokens, rate limits and idempotency keys.

use ludus_rules::ids::PolicyVersion;
use ludus_rules::ids::{TokenId, UserId};
use ludus_rules::{Time, named_enum};
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

named_enum! {
    pub enum TokenKind {
        /// Works once, to join or to sign in.
        Invitation = "invitation",
        Session = "session",
        Api = "api",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Token {
    pub id: TokenId,
    pub kind: TokenKind,
    /// None for the operator.
    pub user_id: Option<UserId>,
    pub hash: String,
    pub label: String,
    pub created_ts: Time,
    pub expires_ts: Option<Time>,
    pub revoked_ts: Option<Time>,
}

impl Token {
    pub fn works_at(&self, now: Time) -> bool {
        works_at(self.expires_ts, self.revoked_ts, now)
    }
}

/// A token, with what is needed of the community to answer its holder.
pub struct Caller {
    pub demo: bool,
    pub clock_offset: i64,
    pub policy_version: PolicyVersion,
    pub token_kind: TokenKind,
    pub user_id: Option<UserId>,
    pub expires_ts: Option<Time>,
    pub revoked_ts: Option<Time>,
}

impl Caller {
    pub fn works_at(&self, now: Time) -> bool {
        works_at(self.expires_ts, self.revoked_ts, now)
    }
}

fn works_at(expires: Option<Time>, revoked: Option<Time>, now: Time) -> bool {
    revoked.is_none() && expires.is_none_or(|end| now < end)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RememberedReply {
    pub actor: String,
    pub key: String,
    pub request_hash: String,
    pub reply: Option<String>,
    pub created_ts: Time,
}

/// The condition for rows that belong to a member, or with none to the operator. It uses `$1`.
pub(crate) fn owned_by(user: Option<UserId>) -> &'static str {
    if user.is_some() { "user_id = $1" } else { "user_id IS NULL AND CAST($1 AS BIGINT) IS NULL" }
}

impl Tx {
    pub fn create_token(&self, token: &Token) -> Result<TokenId> {
        self.create("tokens", token, vec![])
    }

    pub fn token_by_hash(&self, hash: &str) -> Result<Option<Token>> {
        self.find("tokens WHERE hash = $1", args![hash])
    }

    pub fn unrevoked_tokens(&self, user: Option<UserId>) -> Result<Vec<Token>> {
        self.select(
            &format!("tokens WHERE {} AND revoked_ts IS NULL ORDER BY id", owned_by(user)),
            args![user],
        )
    }

    pub fn revoke_token(&self, id: TokenId, now: Time) -> Result<()> {
        self.execute("UPDATE tokens SET revoked_ts = $2 WHERE id = $1", args![id, now])
    }

    pub fn forget_ended_sessions(&self, user: Option<UserId>, now: Time) -> Result<()> {
        self.execute(
            &format!(
                "DELETE FROM tokens WHERE {} AND kind = 'session' AND expires_ts < $2",
                owned_by(user)
            ),
            args![user, now],
        )
    }

    /// Counts one more command in the current minute, and returns the count.
    pub fn count_command(&self, actor: &str, now: Time) -> Result<u32> {
        let sql = "INSERT INTO rate_limits (actor, minute, used) VALUES ($1, $2, 1) ON CONFLICT (actor) DO UPDATE
                   SET used = CASE WHEN rate_limits.minute = $2 THEN rate_limits.used + 1 ELSE 1 END, minute = $2 RETURNING used";
        self.scalar(sql, args![actor, now.0 / 60])
    }

    pub fn commands_this_minute(&self, actor: &str, now: Time) -> Result<u32> {
        Ok(self
            .column(
                "SELECT used FROM rate_limits WHERE actor = $1 AND minute = $2",
                args![actor, now.0 / 60],
            )?
            .pop()
            .unwrap_or(0))
    }

    pub fn forget_earlier_minutes(&self, now: Time) -> Result<()> {
        self.execute("DELETE FROM rate_limits WHERE minute < $1", args![now.0 / 60 - 1])
    }

    pub fn remembered_reply(&self, actor: &str, key: &str) -> Result<Option<RememberedReply>> {
        self.find("idempotency_keys WHERE actor = $1 AND key = $2", args![actor, key])
    }

    /// Also forgets the actor's replies from before `forget_before`.
    pub fn remember_reply(&self, reply: &RememberedReply, forget_before: Time) -> Result<()> {
        self.execute(
            "DELETE FROM idempotency_keys WHERE actor = $1 AND created_ts < $2",
            args![reply.actor, forget_before],
        )?;
        self.insert("idempotency_keys", reply)
    }
}
