//! Accounts, pull requests, issues, reviews and comments on a forge.

use ludus_rules::forge::{NoteKind, Topic};
use ludus_rules::ids::{CommunityId, ContributionId, IdentityId, UserId};
use ludus_rules::platforms::{Platform, Provider};
use ludus_rules::quality::Traits;
use ludus_rules::rewards::Reward;
use ludus_rules::work::Weight;
use ludus_rules::{Time, Work};
use serde::{Deserialize, Serialize};

use crate::people::Identity;
use crate::{Blob, Result, Tx};

/// Rows about the contribution `$1`, or about the commits that it pays for.
pub(crate) const IT_OR_ITS_COMMITS: &str =
    "contribution_id IN (SELECT CAST($1 AS BIGINT) UNION SELECT contribution_id
    FROM rewards WHERE superseded_by = $1)";
const ACCOUNTS_OF_USER: &str = "(SELECT id FROM identities WHERE user_id = $1)";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ForgeAccount {
    pub identity_id: IdentityId,
    pub named_ts: Time,
    pub bot: bool,
    pub noticed: Option<bool>,
    pub fetched_ts: Option<Time>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredTopic {
    pub id: i64,
    pub community_id: CommunityId,
    pub number: i64,
    pub author_id: Option<IdentityId>,
    pub facts_json: Topic,
    pub head: Option<String>,
    /// When it was merged into the main line.
    pub merged_ts: Option<Time>,
    /// The forge knows more of it than has been fetched.
    pub due: bool,
    pub diff_json: Option<WeighedDiff>,
    /// The same for a change and its revert.
    pub change_id: Option<String>,
    /// Against its author's other pull requests.
    pub cancelled_work: Work,
    /// It is a revert, is reverted, or lands a reverted change again.
    pub void: bool,
    pub green_checks_json: Vec<String>,
    pub reported_head: Option<String>,
    pub contribution_id: Option<ContributionId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WeighedDiff {
    pub weight: Weight,
    pub traits: Traits,
    pub complete: bool,
    /// Tells a change from its revert.
    pub forward: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredNote {
    /// With `host`, the platform that gave it its `forge_id`.
    pub provider: Provider,
    pub host: String,
    pub kind: NoteKind,
    pub forge_id: i64,
    pub topic_id: i64,
    pub author_id: IdentityId,
    pub at_ts: Time,
    pub as_of_ts: Time,
    pub body: String,
}

impl Tx {
    pub fn forge_account(&self, identity: IdentityId) -> Result<ForgeAccount> {
        self.get("forge_accounts WHERE identity_id = $1", args![identity])
    }

    pub fn add_forge_account(&self, account: &ForgeAccount) -> Result<()> {
        self.insert("forge_accounts", account)
    }

    pub fn save_forge_account(&self, account: &ForgeAccount) -> Result<()> {
        self.update("forge_accounts", &["identity_id"], account)
    }

    /// People with rewards who were never looked up, or went unnoticed when they were, before `stale`.
    pub fn accounts_to_fetch(&self, platform: &Platform, stale: Time) -> Result<Vec<Identity>> {
        let from = "identities JOIN forge_accounts ON identity_id = id
                    WHERE provider = $1 AND host = $2 AND NOT bot AND (fetched_ts IS NULL OR (NOT noticed AND fetched_ts < $3))
                    AND id IN (SELECT author_identity_id FROM contributions) ORDER BY id";
        self.select(from, args![platform.provider, platform.host, stale])
    }

    pub fn create_topic(&self, topic: &StoredTopic) -> Result<i64> {
        self.create("forge_topics", topic, vec![])
    }

    pub fn save_topic(&self, topic: &StoredTopic) -> Result<()> {
        self.update("forge_topics", &["id"], topic)
    }

    pub fn topic(&self, id: i64) -> Result<StoredTopic> {
        self.get("forge_topics WHERE id = $1", args![id])
    }

    pub fn topic_numbered(
        &self,
        community: CommunityId,
        number: i64,
    ) -> Result<Option<StoredTopic>> {
        self.find("forge_topics WHERE community_id = $1 AND number = $2", args![community, number])
    }

    pub fn topic_paid_as(&self, contribution: ContributionId) -> Result<Option<StoredTopic>> {
        self.find("forge_topics WHERE contribution_id = $1", args![contribution])
    }

    pub fn merged_pulls_at(&self, head: &str) -> Result<Vec<StoredTopic>> {
        self.select("forge_topics WHERE head = $1 AND merged_ts IS NOT NULL", args![head])
    }

    pub fn due_topics(&self, community: CommunityId) -> Result<Vec<i64>> {
        self.column(
            "SELECT id FROM forge_topics WHERE due AND community_id = $1 ORDER BY id",
            args![community],
        )
    }

    pub fn merged_pulls(&self) -> Result<Vec<i64>> {
        self.column(
            "SELECT id FROM forge_topics WHERE merged_ts IS NOT NULL ORDER BY merged_ts, id",
            args![],
        )
    }

    pub fn has_forge_work(&self) -> Result<bool> {
        Ok(!self.column::<i64>("SELECT id FROM forge_topics LIMIT 1", args![])?.is_empty())
    }

    pub fn topics_by(&self, user: UserId) -> Result<Vec<StoredTopic>> {
        self.select(
            &format!("forge_topics WHERE author_id IN {ACCOUNTS_OF_USER} ORDER BY id"),
            args![user],
        )
    }

    pub fn topics_reviewed_by(&self, user: UserId) -> Result<Vec<i64>> {
        let sql = format!(
            "SELECT DISTINCT topic_id FROM forge_notes WHERE kind <> 'comment' AND author_id IN {ACCOUNTS_OF_USER} ORDER BY 1"
        );
        self.column(&sql, args![user])
    }

    /// The merged ones that make this change or its opposite, oldest first.
    pub fn pulls_changing(&self, community: CommunityId, change: &str) -> Result<Vec<StoredTopic>> {
        let from = "forge_topics WHERE change_id = $2 AND community_id = $1 AND merged_ts IS NOT NULL ORDER BY merged_ts, number";
        self.select(from, args![community, change])
    }

    pub fn save_pull_trace(&self, topic: i64, lines: Blob) -> Result<()> {
        let sql = "INSERT INTO forge_traces (topic_id, lines) VALUES ($1, $2) ON CONFLICT (topic_id) DO UPDATE SET lines = $2";
        self.execute(sql, args![topic, lines])
    }

    /// Of the person's merged pull requests that are not void, oldest first: the topic, when it
    /// was merged, what cancels of it so far, and its lines.
    pub fn pull_traces(&self, user: UserId) -> Result<Vec<(i64, Time, Work, Blob)>> {
        let sql = format!(
            "SELECT id, merged_ts, cancelled_work, lines FROM forge_topics JOIN forge_traces ON topic_id = id
             WHERE author_id IN {ACCOUNTS_OF_USER} AND merged_ts IS NOT NULL AND NOT void ORDER BY merged_ts, number, head"
        );
        self.rows(&sql, args![user])
    }

    pub fn add_pull_commit(
        &self,
        topic: i64,
        reference: &str,
        at: Time,
        title: &str,
    ) -> Result<()> {
        let sql = "INSERT INTO forge_commits (topic_id, reference, at_ts, title) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";
        self.execute(sql, args![topic, reference, at, title])
    }

    /// The other pull requests that list one of this one's commits, even rebased.
    pub fn pulls_sharing_commits(&self, topic: i64) -> Result<Vec<i64>> {
        let sql = "SELECT DISTINCT other.topic_id FROM forge_commits own JOIN forge_commits other USING (at_ts, title)
             WHERE own.topic_id = $1 AND other.topic_id <> $1 ORDER BY 1";
        self.column(sql, args![topic])
    }

    /// Of a pull request's commits, the share that one merged before it in its repository lists too.
    pub fn repeated_share(&self, topic: &StoredTopic) -> Result<f64> {
        let sql = "SELECT (SELECT COUNT(*) FROM forge_commits other JOIN forge_topics t ON t.id = other.topic_id
                     WHERE other.at_ts = own.at_ts AND other.title = own.title AND t.community_id = $2
                     AND (t.merged_ts < $3 OR (t.merged_ts = $3 AND t.number < $4)))
             FROM forge_commits own WHERE own.topic_id = $1 AND own.reference <> $5";
        let landed_as = topic.facts_json.merge_commit.clone().unwrap_or_default();
        let earlier: Vec<i64> = self.column(
            sql,
            args![topic.id, topic.community_id, topic.merged_ts, topic.number, landed_as],
        )?;
        Ok(earlier.iter().filter(|count| **count > 0).count() as f64 / earlier.len().max(1) as f64)
    }

    /// The imported commits that a pull request landed as, whether by merge, squash or rebase.
    pub fn landed_commits(&self, topic: &StoredTopic) -> Result<Vec<ContributionId>> {
        let sql = "SELECT contribution_id FROM processed_events WHERE reference IN ($2, $3)
             UNION SELECT contribution_id FROM processed_events
                 WHERE merge_commit = COALESCE($3, (SELECT MIN(merge_commit) FROM processed_events WHERE reference = $2))
             UNION SELECT contribution_id FROM forge_commits JOIN processed_events USING (reference) WHERE topic_id = $1
             UNION SELECT c.id FROM forge_commits f JOIN contributions c ON c.at_ts = f.at_ts AND c.title = f.title
                 WHERE topic_id = $1 AND c.kind = 'commit'
             ORDER BY 1";
        self.column(sql, args![topic.id, topic.head, topic.facts_json.merge_commit])
    }

    /// The pull request that a commit came in.
    pub fn landing(&self, commit: ContributionId) -> Result<Option<StoredTopic>> {
        self.find("forge_topics WHERE id = (SELECT topic_id FROM forge_landings l WHERE l.contribution_id = $1)", args![commit])
    }

    pub fn save_landing(&self, commit: ContributionId, topic: i64) -> Result<()> {
        let sql = "INSERT INTO forge_landings (contribution_id, topic_id) VALUES ($1, $2)
                   ON CONFLICT (contribution_id) DO UPDATE SET topic_id = $2";
        self.execute(sql, args![commit, topic])
    }

    pub fn superseded_rewards(&self, pull: ContributionId) -> Result<Vec<Reward>> {
        self.select("rewards WHERE superseded_by = $1 ORDER BY id", args![pull])
    }

    /// Notes which pull request a paid review is of.
    pub fn add_paid_review(&self, review: ContributionId, topic: i64) -> Result<()> {
        self.execute(
            "INSERT INTO forge_reviews (contribution_id, topic_id) VALUES ($1, $2)",
            args![review, topic],
        )
    }

    pub fn note(
        &self,
        platform: &Platform,
        kind: NoteKind,
        forge_id: i64,
    ) -> Result<Option<StoredNote>> {
        let from = "forge_notes WHERE provider = $1 AND host = $2 AND kind = $3 AND forge_id = $4";
        self.find(from, args![platform.provider, platform.host, kind, forge_id])
    }

    pub fn add_note(&self, note: &StoredNote) -> Result<()> {
        self.insert("forge_notes", note)
    }

    pub fn save_note(&self, note: &StoredNote) -> Result<()> {
        self.update("forge_notes", &["provider", "host", "kind", "forge_id"], note)
    }

    /// Each reviewer's together, oldest first.
    pub fn review_notes(&self, topic: i64) -> Result<Vec<StoredNote>> {
        self.select("forge_notes WHERE topic_id = $1 AND kind <> 'comment' ORDER BY author_id, at_ts, kind, forge_id", args![topic])
    }
}
