//! Collegia and their invitations. Memberships are grants.

use ludus_rules::Time;
use ludus_rules::collegia::Collegium;
use ludus_rules::grants::Grant;
use ludus_rules::ids::{CollegiumId, UserId};

use crate::{Result, Tx};

impl Tx {
    pub fn create_collegium(&self, collegium: &Collegium) -> Result<CollegiumId> {
        self.create("collegia", collegium, vec![])
    }

    pub fn save_collegium(&self, collegium: &Collegium) -> Result<()> {
        self.update("collegia", &["id"], collegium)
    }

    pub fn collegium_named(&self, name: &str) -> Result<Option<Collegium>> {
        self.find("collegia WHERE name = $1", args![name])
    }

    pub fn collegium_in_scope(&self, scope: &str) -> Result<Option<Collegium>> {
        let id = scope.strip_prefix("collegium:").and_then(|id| id.parse::<i64>().ok());
        self.find("collegia WHERE id = $1", args![id])
    }

    pub fn collegia(&self) -> Result<Vec<Collegium>> {
        self.select("collegia ORDER BY id", args![])
    }

    /// Of every collegium, by collegium.
    pub fn memberships_since(&self, since: Time) -> Result<Vec<Grant>> {
        self.select("grants WHERE kind = 'collegium' AND (ended_ts IS NULL OR ended_ts > $1) ORDER BY scope, id", args![since])
    }

    pub fn invite_to_collegium(
        &self,
        collegium: CollegiumId,
        user: UserId,
        until: Time,
    ) -> Result<()> {
        let sql = "INSERT INTO collegium_invitations (collegium_id, user_id, expires_ts) VALUES ($1, $2, $3)
                   ON CONFLICT (collegium_id, user_id) DO UPDATE SET expires_ts = $3";
        self.execute(sql, args![collegium, user, until])
    }

    pub fn invited_to_collegium(&self, collegium: CollegiumId, now: Time) -> Result<Vec<UserId>> {
        let sql = "SELECT user_id FROM collegium_invitations WHERE collegium_id = $1 AND expires_ts > $2 ORDER BY user_id";
        self.column(sql, args![collegium, now])
    }

    pub fn end_collegium_invitation(&self, collegium: CollegiumId, user: UserId) -> Result<()> {
        self.execute(
            "DELETE FROM collegium_invitations WHERE collegium_id = $1 AND user_id = $2",
            args![collegium, user],
        )
    }
}
