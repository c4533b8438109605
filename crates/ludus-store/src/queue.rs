//! What the review queue keeps: readings of a forge's pull requests, accounts' public records, and cleared records.

use ludus_rules::Time;
use ludus_rules::ids::{CommunityId, IdentityId};
use ludus_rules::queue::PublicPull;
use serde::{Deserialize, Serialize};

use crate::forge::StoredTopic;
use crate::people::Identity;
use crate::{Blob, Result, Tx};

#[derive(Serialize, Deserialize)]
pub struct PublicRecord {
    pub identity_id: IdentityId,
    pub fetched_ts: Time,
    pub pulls_json: Vec<PublicPull>,
}

/// Someone's comment or review, without its words.
#[derive(Deserialize)]
pub struct Remark {
    pub topic: i64,
    pub author: IdentityId,
    pub at: Time,
}

impl Tx {
    /// Its issues too, by number.
    pub fn topics_in(&self, community: CommunityId) -> Result<Vec<StoredTopic>> {
        self.select("forge_topics WHERE community_id = $1 ORDER BY number", args![community])
    }

    /// Oldest first.
    pub fn remarks_in(&self, community: CommunityId) -> Result<Vec<Remark>> {
        let sql = "SELECT n.topic_id, n.author_id, n.at_ts FROM forge_notes n JOIN forge_topics t ON t.id = n.topic_id
                   WHERE t.community_id = $1 ORDER BY n.at_ts";
        self.rows(sql, args![community])
    }

    /// As JSON.
    pub fn pull_reading(&self, topic: i64) -> Result<Option<String>> {
        let sql = "SELECT reading_json FROM pull_readings WHERE topic_id = $1";
        Ok(self.column(sql, args![topic])?.pop())
    }

    /// Each with its topic.
    pub fn pull_readings(&self, community: CommunityId) -> Result<Vec<(i64, String)>> {
        let sql =
            "SELECT topic_id, reading_json FROM pull_readings JOIN forge_topics ON id = topic_id
                   WHERE community_id = $1";
        self.rows(sql, args![community])
    }

    /// Neither merged nor read, and by nobody who was erased.
    pub fn unread_topics(&self, community: CommunityId) -> Result<Vec<StoredTopic>> {
        let from = "forge_topics WHERE community_id = $1 AND merged_ts IS NULL AND head IS NOT NULL
                    AND id NOT IN (SELECT topic_id FROM pull_readings)
                    AND COALESCE(author_id, 0) NOT IN (SELECT identity_id FROM erased_accounts) ORDER BY id";
        self.select(from, args![community])
    }

    pub fn save_pull_reading(&self, topic: i64, json: &str, patch: Blob) -> Result<()> {
        let sql = "INSERT INTO pull_readings (topic_id, reading_json) VALUES ($1, $2)
                   ON CONFLICT (topic_id) DO UPDATE SET reading_json = $2";
        self.execute(sql, args![topic, json])?;
        let sql = "INSERT INTO pull_patches (topic_id, zstd) VALUES ($1, $2) ON CONFLICT (topic_id) DO UPDATE SET zstd = $2";
        self.execute(sql, args![topic, patch])
    }

    pub fn pull_patch(&self, topic: i64) -> Result<Option<Blob>> {
        Ok(self.column("SELECT zstd FROM pull_patches WHERE topic_id = $1", args![topic])?.pop())
    }

    pub fn public_records(&self) -> Result<Vec<PublicRecord>> {
        self.select("public_records ORDER BY identity_id", args![])
    }

    pub fn save_public_record(&self, record: &PublicRecord) -> Result<()> {
        self.execute(
            "DELETE FROM public_records WHERE identity_id = $1",
            args![record.identity_id],
        )?;
        self.insert("public_records", record)
    }

    /// Git addresses, and accounts on forges.
    pub fn authors_of_code(&self) -> Result<Vec<Identity>> {
        let from = "identities WHERE provider = 'git' OR id IN (SELECT identity_id FROM forge_accounts) ORDER BY id";
        self.select(from, args![])
    }

    pub fn forge_bots(&self) -> Result<Vec<IdentityId>> {
        self.column("SELECT identity_id FROM forge_accounts WHERE bot", args![])
    }

    /// Each handle, with when its record was last cleared.
    pub fn cleared_records(&self) -> Result<Vec<(String, Time)>> {
        self.rows("SELECT handle, cleared_ts FROM cleared_records ORDER BY cleared_ts", args![])
    }

    pub fn clear_record(&self, handle: &str, at: Time) -> Result<()> {
        let sql = "INSERT INTO cleared_records (handle, cleared_ts) VALUES ($1, $2)
                   ON CONFLICT (handle) DO UPDATE SET cleared_ts = $2";
        self.execute(sql, args![handle, at])
    }
}
