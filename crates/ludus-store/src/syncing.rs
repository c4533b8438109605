//! What is synced with a forge and how far, and the webhooks that it delivered.

use ludus_rules::ids::CommunityId;
use ludus_rules::{Time, named_enum};
use serde::{Deserialize, Serialize};

use crate::{Blob, Result, Tx};

named_enum! {
    pub enum TargetKind {
        Repository = "repository",
        /// An organisation or a person, with all their public repositories.
        Owner = "owner",
        /// One person's pull requests, wherever they are.
        User = "user",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Target {
    pub kind: TargetKind,
    /// In lower case.
    pub name: String,
    pub synced_ts: Option<Time>,
}

#[derive(Default, Deserialize)]
pub struct Cursor {
    pub etag: Option<String>,
    /// Whatever changed before this has been read.
    pub newest_ts: Time,
}

impl Tx {
    pub fn targets(&self) -> Result<Vec<Target>> {
        self.select("forge_targets ORDER BY kind, name", args![])
    }

    pub fn save_target(&self, target: &Target) -> Result<()> {
        let sql = "INSERT INTO forge_targets (kind, name, synced_ts) VALUES ($1, $2, $3) ON CONFLICT (kind, name) DO NOTHING";
        self.execute(sql, args![target.kind, target.name, target.synced_ts])
    }

    pub fn mark_synced(&self, target: &Target, now: Time) -> Result<()> {
        self.execute(
            "UPDATE forge_targets SET synced_ts = $3 WHERE kind = $1 AND name = $2",
            args![target.kind, target.name, now],
        )
    }

    pub fn delete_target(&self, target: &Target) -> Result<()> {
        self.execute(
            "DELETE FROM forge_targets WHERE kind = $1 AND name = $2",
            args![target.kind, target.name],
        )
    }

    pub fn cursor(&self, community: CommunityId, listing: &str) -> Result<Cursor> {
        Ok(self
            .find(
                "forge_cursors WHERE community_id = $1 AND listing = $2",
                args![community, listing],
            )?
            .unwrap_or_default())
    }

    pub fn save_cursor(
        &self,
        community: CommunityId,
        listing: &str,
        cursor: &Cursor,
    ) -> Result<()> {
        let sql = "INSERT INTO forge_cursors (community_id, listing, etag, newest_ts) VALUES ($1, $2, $3, $4)
                   ON CONFLICT (community_id, listing) DO UPDATE SET etag = $3, newest_ts = $4";
        self.execute(sql, args![community, listing, cursor.etag, cursor.newest_ts])
    }

    /// None if it has been delivered before.
    pub fn add_delivery(&self, guid: &str, now: Time, body_zstd: &Blob) -> Result<Option<i64>> {
        let sql = "INSERT INTO webhook_deliveries (guid, received_ts, body_zstd) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING id";
        Ok(self.column(sql, args![guid, now, body_zstd])?.pop())
    }

    /// When it came, and its body unless it has been dealt with.
    pub fn delivery(&self, id: i64) -> Result<Option<(Time, Blob)>> {
        Ok(self.rows("SELECT received_ts, body_zstd FROM webhook_deliveries WHERE id = $1 AND outcome IS NULL", args![id])?.pop())
    }

    pub fn finish_delivery(&self, id: i64, outcome: &str) -> Result<()> {
        self.execute(
            "UPDATE webhook_deliveries SET outcome = $2, body_zstd = NULL WHERE id = $1",
            args![id, outcome],
        )
    }

    /// A few of those that were dealt with, the oldest first.
    pub fn forget_deliveries(&self, before: Time) -> Result<()> {
        self.execute("DELETE FROM webhook_deliveries WHERE received_ts < $1 AND id IN (SELECT id FROM webhook_deliveries WHERE outcome IS NOT NULL ORDER BY id LIMIT 8)", args![before])
    }

    pub fn delivery_outcomes(&self) -> Result<Vec<(String, u64)>> {
        self.rows("SELECT COALESCE(outcome, 'waiting'), COUNT(*) FROM webhook_deliveries GROUP BY 1 ORDER BY 1", args![])
    }
}
