//! Ledger entries, tiles and the checkpoint.

use ludus_ledger::log::TileId;
use ludus_ledger::{ActorKind, Index, Leaf, LogEntry, Opening};
use ludus_rules::Time;
use ludus_rules::ids::UserId;
use serde::Deserialize;

use crate::database::value;
use crate::people::SELVES;
use crate::{Blob, Result, Tx};

#[derive(Deserialize)]
pub struct StoredEntry {
    pub id: i64,
    pub position: Option<u64>,
    pub leaf_json: String,
    openings_json: String,
    pub collegium: Option<String>,
    at_ts: Time,
    actor: ActorKind,
    actor_id: Option<UserId>,
    subject_id: Option<UserId>,
    reason_code: String,
    evidence: Option<String>,
}

impl StoredEntry {
    /// Openings that cannot be read are missing, which an audit reports.
    pub fn to_log_entry(&self) -> LogEntry {
        let openings = serde_json::from_str(&self.openings_json).unwrap_or_default();
        let reason_code = self.reason_code.clone();
        let evidence = self.evidence.clone();
        let people = [self.actor_id, self.subject_id];
        let filed_under =
            Some(Index { at: self.at_ts, actor: self.actor, reason_code, evidence, people });
        LogEntry { position: self.position, leaf: self.leaf_json.clone(), openings, filed_under }
    }
}

pub struct NewEntry<'a> {
    pub leaf: &'a Leaf,
    pub openings: &'a [Opening],
    pub collegium: Option<&'a str>,
    pub actor_id: Option<UserId>,
    pub subject_id: Option<UserId>,
}

#[derive(Default)]
pub struct LedgerSearch {
    pub reason_code: Option<String>,
    pub actor: Option<ActorKind>,
    pub evidence: Option<String>,
    pub person: Option<UserId>,
    pub since: Option<Time>,
    pub until: Option<Time>,
    /// In lower-case ASCII. It is looked for in the stored JSON.
    pub text: Option<String>,
}

impl Tx {
    /// It has no position yet, so writers never wait for one another here.
    pub fn append_to_ledger(&self, entry: &NewEntry) -> Result<()> {
        let NewEntry { leaf, openings, collegium, actor_id, subject_id } = entry;
        let sql = "INSERT INTO ledger_entries
                   (leaf_json, openings_json, collegium, at_ts, actor, actor_id, subject_id, reason_code, evidence)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING id";
        let id: i64 = self.scalar(
            sql,
            args![
                leaf,
                openings,
                collegium,
                leaf.at,
                leaf.actor,
                actor_id,
                subject_id,
                leaf.reason_code,
                leaf.evidence
            ],
        )?;
        if leaf.actor == ActorKind::Operator {
            let sql = "INSERT INTO admin_actions (action, subject_id, ledger_entry_id, at_ts) VALUES ($1, $2, $3, $4)";
            self.execute(sql, args![leaf.reason_code, subject_id, id, leaf.at])?;
        }
        Ok(())
    }

    /// Those with no position, in the order written.
    pub fn pending_entries(&self, limit: u32) -> Result<Vec<StoredEntry>> {
        self.select("ledger_entries WHERE position IS NULL ORDER BY id LIMIT $1", args![limit])
    }

    pub fn place_entry(&self, id: i64, position: u64) -> Result<()> {
        self.execute("UPDATE ledger_entries SET position = $2 WHERE id = $1", args![id, position])
    }

    pub fn entries_at(&self, first: u64, count: u64) -> Result<Vec<StoredEntry>> {
        self.select(
            "ledger_entries WHERE position >= $1 AND position < $2 ORDER BY position",
            args![first, first.saturating_add(count)],
        )
    }

    /// Those that they made, or that concern them or someone who was linked to them.
    pub fn positions_about(&self, user: UserId) -> Result<Vec<u64>> {
        let sql = format!(
            "SELECT position FROM ledger_entries WHERE position IS NOT NULL AND (actor_id = $1 OR subject_id IN {SELVES}) ORDER BY position"
        );
        self.column(&sql, args![user])
    }

    pub fn last_position(&self) -> Result<Option<u64>> {
        self.scalar("SELECT MAX(position) FROM ledger_entries", args![])
    }

    pub fn save_openings(&self, id: i64, openings: &[Opening]) -> Result<()> {
        self.execute(
            "UPDATE ledger_entries SET openings_json = $2 WHERE id = $1",
            args![id, openings],
        )
    }

    /// The newest first. It pays no heed to who may read them.
    pub fn search_ledger(
        &self,
        search: &LedgerSearch,
        before: i64,
        limit: u32,
    ) -> Result<Vec<StoredEntry>> {
        let person = SELVES.replace("$1", "$N");
        let conditions = [
            ("reason_code = $N".to_owned(), search.reason_code.as_ref().map(value)),
            ("actor = $N".into(), search.actor.as_ref().map(value)),
            ("evidence = $N".into(), search.evidence.as_ref().map(value)),
            (
                format!("(actor_id = $N OR subject_id IN {person})"),
                search.person.as_ref().map(value),
            ),
            ("at_ts >= $N".into(), search.since.as_ref().map(value)),
            ("at_ts < $N".into(), search.until.as_ref().map(value)),
            (
                "LOWER(leaf_json || openings_json) LIKE $N".into(),
                search.text.as_ref().map(|text| value(&format!("%{text}%"))),
            ),
        ];
        let mut sql = "ledger_entries WHERE position < $1".to_owned();
        let mut arguments = vec![value(&before), value(&limit)];
        for (condition, argument) in
            conditions.into_iter().filter_map(|(condition, argument)| Some((condition, argument?)))
        {
            arguments.push(argument);
            sql += &format!(" AND {}", condition.replace("$N", &format!("${}", arguments.len())));
        }
        self.select(&(sql + " ORDER BY position DESC LIMIT $2"), &arguments)
    }

    /// Shorter than its width, or empty, if it has not grown that far.
    pub fn tile(&self, tile: TileId) -> Result<Vec<u8>> {
        let sql = "SELECT hashes FROM ledger_tiles WHERE level = $1 AND tile_index = $2";
        let mut hashes = self
            .column::<Blob>(sql, args![tile.level, tile.index])?
            .pop()
            .map(|blob| blob.0)
            .unwrap_or_default();
        hashes.truncate(tile.bytes());
        Ok(hashes)
    }

    pub fn save_tile(&self, tile: TileId, hashes: Vec<u8>) -> Result<()> {
        let sql = "INSERT INTO ledger_tiles (level, tile_index, hashes) VALUES ($1, $2, $3)
                   ON CONFLICT (level, tile_index) DO UPDATE SET hashes = $3";
        self.execute(sql, args![tile.level, tile.index, Blob(hashes)])
    }

    /// Empty if it is missing.
    pub fn checkpoint(&self) -> Result<String> {
        Ok(self.column("SELECT note FROM ledger_checkpoint", args![])?.pop().unwrap_or_default())
    }

    pub fn save_checkpoint(&self, note: &str) -> Result<()> {
        self.execute("INSERT INTO ledger_checkpoint (id, note) VALUES (1, $1) ON CONFLICT (id) DO UPDATE SET note = $1", args![note])
    }
}
