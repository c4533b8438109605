//! The SSH keys of members and builders, and the nonces that they have used.

use ludus_rules::Time;
use ludus_rules::ids::{KeyId, UserId};
use serde::{Deserialize, Serialize};

use crate::access::owned_by;
use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SigningKey {
    pub id: KeyId,
    /// None for a builder that the community trusts.
    pub user_id: Option<UserId>,
    pub label: String,
    pub fingerprint: String,
    pub public_key: String,
    pub added_ts: Time,
    pub revoked_ts: Option<Time>,
}

impl SigningKey {
    pub fn speaks_for(&self, user: UserId) -> bool {
        self.user_id == Some(user) && self.revoked_ts.is_none()
    }
}

impl Tx {
    pub fn create_key(&self, key: &SigningKey) -> Result<KeyId> {
        self.create("signing_keys", key, vec![])
    }

    pub fn save_key(&self, key: &SigningKey) -> Result<()> {
        self.update("signing_keys", &["id"], key)
    }

    pub fn key(&self, id: KeyId) -> Result<SigningKey> {
        self.get("signing_keys WHERE id = $1", args![id])
    }

    pub fn key_by_fingerprint(&self, fingerprint: &str) -> Result<Option<SigningKey>> {
        self.find("signing_keys WHERE fingerprint = $1", args![fingerprint])
    }

    /// A member's, or with none the builders'. Revoked ones too.
    pub fn keys_of(&self, user: Option<UserId>) -> Result<Vec<SigningKey>> {
        self.select(&format!("signing_keys WHERE {} ORDER BY id", owned_by(user)), args![user])
    }

    pub fn all_keys(&self) -> Result<Vec<SigningKey>> {
        self.select("signing_keys", args![])
    }

    /// Returns whether it was unused. Also forgets the key's nonces from before `forget_before`.
    pub fn use_nonce(
        &self,
        key: KeyId,
        nonce: &str,
        signed: Time,
        forget_before: Time,
    ) -> Result<bool> {
        self.execute(
            "DELETE FROM command_nonces WHERE key_id = $1 AND signed_ts < $2",
            args![key, forget_before],
        )?;
        let sql = "INSERT INTO command_nonces (key_id, nonce, signed_ts) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING key_id";
        Ok(!self.column::<KeyId>(sql, args![key, nonce, signed])?.is_empty())
    }
}
