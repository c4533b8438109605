//! Flags, hollow commits, and the code that new code is compared with.

use ludus_rules::Time;
use ludus_rules::ids::{
    CommunityId, ContributionId, DisputeId, FlagId, IdentityId, RewardId, UserId,
};
use ludus_rules::malice::{Event, Flag, FlagStatus, HollowKind};
use ludus_rules::rewards::Reward;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::people::ACCOUNTS;
use crate::{Blob, Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HollowEvent {
    pub event_key: String,
    pub reference: String,
    pub contribution_id: ContributionId,
    pub identity_id: IdentityId,
    pub at_ts: Time,
    pub kind: HollowKind,
    pub shape: i64,
    pub flag_id: Option<FlagId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Corpus {
    pub id: i64,
    pub name: String,
    pub location: String,
    pub community_id: Option<CommunityId>,
    pub added_ts: Time,
}

/// A file in a corpus, without its text.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CorpusDocument {
    pub id: i64,
    pub corpus_id: i64,
    pub reference: Option<String>,
    pub label: Option<String>,
    pub at_ts: Option<Time>,
    pub seen_ts: Time,
    /// The last contribution that was known when it was first seen.
    pub seen_after: ContributionId,
    pub path: String,
    /// Handles and names, in lower case.
    pub authors_json: Vec<String>,
    pub prints: Blob,
}

#[derive(Deserialize)]
pub struct ContributionPrints {
    pub contribution_id: ContributionId,
    pub community_id: CommunityId,
    pub counted_ts: Time,
    pub examined: bool,
    pub path: String,
    pub prints: Blob,
}

impl Tx {
    pub fn create_flag(&self, flag: &Flag) -> Result<FlagId> {
        self.create("flags", flag, vec![])
    }

    pub fn save_flag(&self, flag: &Flag) -> Result<()> {
        self.update("flags", &["id"], flag)
    }

    pub fn flag(&self, id: FlagId) -> Result<Option<Flag>> {
        self.find("flags WHERE id = $1", args![id])
    }

    pub fn flags_of(&self, user: UserId) -> Result<Vec<Flag>> {
        self.select("flags WHERE user_id = $1 ORDER BY id", args![user])
    }

    pub fn flags_in(&self, dispute: DisputeId) -> Result<Vec<Flag>> {
        self.select(
            "flags WHERE status = 'in_court' AND dispute_id = $1 ORDER BY id",
            args![dispute],
        )
    }

    /// By priority and then age, from after those given; everyone's, or only those on `user`.
    pub fn flags(
        &self,
        status: FlagStatus,
        user: Option<UserId>,
        [priority, after]: [i64; 2],
        limit: u32,
    ) -> Result<Vec<Flag>> {
        let from = "flags WHERE status = $1 AND (user_id = $2 OR CAST($2 AS BIGINT) IS NULL
                OR id IN (SELECT flag_id FROM flag_people JOIN identities i ON i.id = identity_id WHERE i.user_id = $2 AND NOT cleared))
            AND priority <= $3 AND (priority < $3 OR id > $4) ORDER BY priority DESC, id LIMIT $5";
        self.select(from, args![status, user, priority, after, limit])
    }

    pub fn open_flag_count(&self) -> Result<u64> {
        self.scalar("SELECT COUNT(*) FROM flags WHERE status = 'open'", args![])
    }

    pub fn hold_reward(&self, reward: RewardId, flag: Option<FlagId>) -> Result<()> {
        self.execute("UPDATE rewards SET flag_id = $2 WHERE id = $1", args![reward, flag])
    }

    pub fn rewards_held_by(&self, flag: FlagId) -> Result<Vec<Reward>> {
        self.select("rewards WHERE flag_id = $1 ORDER BY id", args![flag])
    }

    /// Keeps the higher of the old and the new score, with its reasons.
    pub fn raise_malice(&self, id: ContributionId, score: f64, reasons: &[String]) -> Result<()> {
        let sql = "UPDATE contributions SET malice_score = $2, malice_reasons_json = $3
                   WHERE id = $1 AND (malice_score IS NULL OR malice_score <= $2)";
        self.execute(sql, args![id, score, reasons])
    }

    pub fn clear_malice(&self, id: ContributionId) -> Result<()> {
        self.execute(
            "UPDATE contributions SET malice_score = 0, malice_reasons_json = '[]' WHERE id = $1",
            args![id],
        )
    }

    pub fn add_hollow_event(&self, event: &HollowEvent) -> Result<()> {
        self.insert("hollow_events", event)
    }

    pub fn save_hollow_event(&self, event: &HollowEvent) -> Result<()> {
        self.update("hollow_events", &["event_key"], event)
    }

    pub fn hollow_events(&self, author: UserId, from: Time, to: Time) -> Result<Vec<HollowEvent>> {
        let from_sql =
            "hollow_events WHERE identity_id IN (SELECT id FROM identities WHERE user_id = $1)
                        AND at_ts BETWEEN $2 AND $3 ORDER BY at_ts, contribution_id";
        self.select(from_sql, args![author, from, to])
    }

    /// The author's commits that count from `since` on, each with its date and what is left of its work.
    pub fn commit_timeline(&self, author: UserId, since: Time) -> Result<Vec<Event>> {
        let sql = format!(
            "SELECT reference, at_ts, CASE WHEN reverted OR reverts_id IS NOT NULL THEN 0 ELSE work - netted_work END
             FROM contributions WHERE author_identity_id IN {ACCOUNTS} AND kind = 'commit' AND counted_ts >= $2
             ORDER BY counted_ts, id"
        );
        let rows = self.rows(&sql, args![author, since])?;
        Ok(rows
            .into_iter()
            .map(|(reference, at, work)| Event { reference, at, hollow: None, work })
            .collect())
    }

    pub fn hollow_count(&self, author: UserId) -> Result<u64> {
        self.scalar(
            &format!("SELECT COUNT(*) FROM hollow_events WHERE identity_id IN {ACCOUNTS}"),
            args![author],
        )
    }

    /// How many of the author's commits have work that still stands, and are not hollow.
    pub fn real_commit_count(&self, author: UserId) -> Result<u64> {
        let sql = format!(
            "SELECT COUNT(*) FROM contributions c WHERE author_identity_id IN {ACCOUNTS} AND kind = 'commit'
             AND work > netted_work AND NOT reverted AND reverts_id IS NULL
             AND NOT EXISTS (SELECT 1 FROM hollow_events h WHERE h.event_key = c.event_key)"
        );
        self.scalar(&sql, args![author])
    }

    /// Each author of hollow commits, with their first and last.
    pub fn hollow_spans(&self) -> Result<Vec<(UserId, Time, Time)>> {
        let sql = "SELECT user_id, MIN(at_ts), MAX(at_ts) FROM hollow_events JOIN identities ON id = identity_id
                   GROUP BY user_id ORDER BY user_id";
        self.rows(sql, args![])
    }

    pub fn add_prints(
        &self,
        contribution: ContributionId,
        path: &str,
        prints: &Blob,
    ) -> Result<()> {
        self.execute(
            "INSERT INTO contribution_prints (contribution_id, path, prints) VALUES ($1, $2, $3)",
            args![contribution, path, prints],
        )
    }

    pub fn contribution_prints(&self) -> Result<Vec<ContributionPrints>> {
        self.select(
            "contribution_prints JOIN contributions ON id = contribution_id ORDER BY id, path",
            args![],
        )
    }

    /// Each person named on each contribution, with the name on their work.
    pub fn authorships(&self) -> Result<Vec<(ContributionId, UserId, String)>> {
        self.rows("SELECT contribution_id, user_id, display_name FROM rewards JOIN users u ON u.id = user_id ORDER BY rewards.id", args![])
    }

    pub fn unexamined(&self) -> Result<Vec<ContributionId>> {
        self.column("SELECT id FROM contributions WHERE NOT examined", args![])
    }

    pub fn mark_examined(&self, ids: &[ContributionId]) -> Result<()> {
        let sql = "UPDATE contributions SET examined = TRUE, malice_score = COALESCE(malice_score, 0) WHERE id IN";
        self.rows_in::<(i64,)>(sql, args![], ids).map(drop)
    }

    pub fn save_copies(&self, contribution: ContributionId, copies: &impl Serialize) -> Result<()> {
        let sql = "INSERT INTO contribution_copies (contribution_id, copies_json) VALUES ($1, $2)
                   ON CONFLICT (contribution_id) DO UPDATE SET copies_json = $2";
        self.execute(sql, args![contribution, copies])
    }

    pub fn copies<T: DeserializeOwned>(&self, contribution: ContributionId) -> Result<Vec<T>> {
        let stored = self.column::<Vec<T>>(
            "SELECT copies_json FROM contribution_copies WHERE contribution_id = $1",
            args![contribution],
        )?;
        Ok(stored.into_iter().flatten().collect())
    }

    /// The flag that has covered the contribution's copies, whatever became of it.
    pub fn flag_of_copies(&self, contribution: ContributionId) -> Result<Option<FlagId>> {
        let sql = "SELECT flag_id FROM contribution_copies WHERE contribution_id = $1 AND flag_id IS NOT NULL";
        Ok(self.column(sql, args![contribution])?.pop())
    }

    pub fn set_flag_of_copies(&self, contribution: ContributionId, flag: FlagId) -> Result<()> {
        self.execute(
            "UPDATE contribution_copies SET flag_id = $2 WHERE contribution_id = $1",
            args![contribution, flag],
        )
    }

    pub fn create_corpus(&self, corpus: &Corpus) -> Result<i64> {
        self.create("corpora", corpus, vec![])
    }

    pub fn corpora(&self) -> Result<Vec<Corpus>> {
        self.select("corpora ORDER BY id", args![])
    }

    /// A corpus is a copy of outside material and no record, so it can be deleted.
    pub fn delete_corpus(&self, id: i64) -> Result<()> {
        self.execute("DELETE FROM corpus_documents WHERE corpus_id = $1", args![id])?;
        self.execute("DELETE FROM corpora WHERE id = $1", args![id])
    }

    pub fn add_document(&self, document: &CorpusDocument, lines_zstd: &Blob) -> Result<i64> {
        self.create(
            "corpus_documents",
            document,
            vec![("lines_zstd", crate::database::value(lines_zstd))],
        )
    }

    pub fn delete_documents(&self, corpus: i64, label: &str) -> Result<()> {
        self.execute(
            "DELETE FROM corpus_documents WHERE corpus_id = $1 AND label = $2",
            args![corpus, label],
        )
    }

    pub fn documents(&self) -> Result<Vec<CorpusDocument>> {
        self.select("corpus_documents ORDER BY id", args![])
    }

    pub fn document_count(&self, corpus: i64) -> Result<u64> {
        self.scalar("SELECT COUNT(*) FROM corpus_documents WHERE corpus_id = $1", args![corpus])
    }

    pub fn document_references(&self, corpus: i64) -> Result<Vec<String>> {
        self.column("SELECT DISTINCT reference FROM corpus_documents WHERE corpus_id = $1 AND reference IS NOT NULL", args![corpus])
    }

    pub fn document_lines(&self, id: i64) -> Result<Blob> {
        self.scalar("SELECT lines_zstd FROM corpus_documents WHERE id = $1", args![id])
    }
}
