//! The hosts that a community is connected to, what is synced with each and how far, and the webhooks that they delivered.

use ludus_rules::ids::CommunityId;
use ludus_rules::platforms::{Host, Platform, Provider};
use ludus_rules::{Time, named_enum};
use serde::{Deserialize, Serialize};

use crate::database::{placeholders, value};
use crate::jobs::{Job, JobKind};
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

/// Something on one host that is synced again and again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Target {
    pub kind: TargetKind,
    /// In lower case.
    pub name: String,
    pub synced_ts: Option<Time>,
}

/// How far one listing of a repository or a forum has been read. Its kind and host are those of that repository or forum.
#[derive(Default, Deserialize)]
pub struct Cursor {
    pub etag: Option<String>,
    /// Whatever changed before this has been read.
    pub newest_ts: Time,
}

/// A webhook that has not been dealt with yet.
#[derive(Deserialize)]
pub struct WaitingDelivery {
    pub provider: Provider,
    pub host: String,
    pub received_ts: Time,
    pub body_zstd: Blob,
}

const THE_TARGET: &str = "provider = $1 AND host = $2 AND kind = $3 AND name = $4";

impl Tx {
    pub fn hosts(&self) -> Result<Vec<Host>> {
        self.select("platform_hosts ORDER BY id", args![])
    }

    pub fn host(&self, platform: &Platform) -> Result<Option<Host>> {
        self.find(
            "platform_hosts WHERE provider = $1 AND host = $2",
            args![platform.provider, platform.host],
        )
    }

    /// Adds the host, or gives it a new address. Returns its id.
    pub fn save_host(&self, platform: &Platform, api_url: &str) -> Result<i64> {
        let sql = "INSERT INTO platform_hosts (provider, host, api_url) VALUES ($1, $2, $3)
                   ON CONFLICT (provider, host) DO UPDATE SET api_url = $3 RETURNING id";
        self.scalar(sql, args![platform.provider, platform.host, api_url])
    }

    pub fn targets(&self, platform: &Platform) -> Result<Vec<Target>> {
        let from = "forge_targets WHERE provider = $1 AND host = $2 ORDER BY kind, name";
        self.select(from, args![platform.provider, platform.host])
    }

    pub fn has_target(&self, platform: &Platform, target: &Target) -> Result<bool> {
        let sql = format!("SELECT EXISTS (SELECT 1 FROM forge_targets WHERE {THE_TARGET})");
        self.scalar(&sql, args![platform.provider, platform.host, target.kind, target.name])
    }

    pub fn save_target(&self, platform: &Platform, target: &Target) -> Result<()> {
        let sql = "INSERT INTO forge_targets (provider, host, kind, name, synced_ts) VALUES ($1, $2, $3, $4, $5)
                   ON CONFLICT DO NOTHING";
        self.execute(
            sql,
            args![platform.provider, platform.host, target.kind, target.name, target.synced_ts],
        )
    }

    pub fn mark_synced(&self, platform: &Platform, target: &Target, now: Time) -> Result<()> {
        let sql = format!("UPDATE forge_targets SET synced_ts = $5 WHERE {THE_TARGET}");
        self.execute(&sql, args![platform.provider, platform.host, target.kind, target.name, now])
    }

    pub fn delete_target(&self, platform: &Platform, target: &Target) -> Result<()> {
        let sql = format!("DELETE FROM forge_targets WHERE {THE_TARGET}");
        self.execute(&sql, args![platform.provider, platform.host, target.kind, target.name])
    }

    /// The next job of one of these kinds that needs this platform: its sync, one of its pull requests, or a notice on it.
    pub fn due_job_on(
        &self,
        platform: &Platform,
        kinds: &[JobKind],
        now: Time,
    ) -> Result<Option<Job>> {
        let topics = "SELECT 1 FROM forge_topics t JOIN communities c ON c.id = t.community_id WHERE c.provider = $1 AND c.host = $2";
        let from = format!(
            "jobs WHERE run_ts <= $3 AND kind IN ({}) AND CASE kind
                 WHEN 'sync_host' THEN subject IN (SELECT id FROM platform_hosts WHERE provider = $1 AND host = $2)
                 WHEN 'fetch_pull' THEN EXISTS ({topics} AND t.id = jobs.subject)
                 WHEN 'comment_notice' THEN EXISTS (
                     {topics} AND t.contribution_id = (SELECT contribution_id FROM disputes WHERE id = jobs.subject))
             END ORDER BY run_ts, kind, subject LIMIT 1",
            placeholders(4, kinds.len())
        );
        let mut arguments = vec![value(&platform.provider), value(&platform.host), value(&now)];
        arguments.extend(kinds.iter().map(value));
        self.find(&from, &arguments)
    }

    pub fn cursor(&self, community: CommunityId, listing: &str) -> Result<Cursor> {
        let from = "forge_cursors WHERE community_id = $1 AND listing = $2";
        Ok(self.find(from, args![community, listing])?.unwrap_or_default())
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
    pub fn add_delivery(
        &self,
        platform: &Platform,
        guid: &str,
        now: Time,
        body_zstd: &Blob,
    ) -> Result<Option<i64>> {
        let sql = "INSERT INTO webhook_deliveries (provider, host, guid, received_ts, body_zstd) VALUES ($1, $2, $3, $4, $5)
                   ON CONFLICT DO NOTHING RETURNING id";
        Ok(self.column(sql, args![platform.provider, platform.host, guid, now, body_zstd])?.pop())
    }

    pub fn waiting_delivery(&self, id: i64) -> Result<Option<WaitingDelivery>> {
        self.find("webhook_deliveries WHERE id = $1 AND outcome IS NULL", args![id])
    }

    pub fn finish_delivery(&self, id: i64, outcome: &str) -> Result<()> {
        self.execute(
            "UPDATE webhook_deliveries SET outcome = $2, body_zstd = NULL WHERE id = $1",
            args![id, outcome],
        )
    }

    /// Deletes a few of those that were dealt with, the oldest first.
    pub fn forget_deliveries(&self, before: Time) -> Result<()> {
        let sql = "DELETE FROM webhook_deliveries WHERE received_ts < $1
                   AND id IN (SELECT id FROM webhook_deliveries WHERE outcome IS NOT NULL ORDER BY id LIMIT 8)";
        self.execute(sql, args![before])
    }

    /// How many deliveries from hosts of this kind had each outcome.
    pub fn delivery_outcomes(&self, provider: Provider) -> Result<Vec<(String, u64)>> {
        let sql = "SELECT COALESCE(outcome, 'waiting'), COUNT(*) FROM webhook_deliveries WHERE provider = $1 GROUP BY 1 ORDER BY 1";
        self.rows(sql, args![provider])
    }
}
