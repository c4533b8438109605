//! Stellar scores, and the reviews and builds that they flow along.

use ludus_rules::Time;
use ludus_rules::ids::{ContributionId, RewardId, UserId};
use ludus_rules::rewards::Snapshot;
use ludus_rules::stellar::Account;
use serde::{Deserialize, Serialize};

use crate::forge::IT_OR_ITS_COMMITS;
use crate::{Result, Tx};

/// A review that was given here, and not on a forge.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PeerReview {
    pub id: i64,
    pub contribution_id: ContributionId,
    pub reviewer_id: UserId,
    pub statement: String,
    pub given_ts: Time,
}

#[derive(Deserialize)]
pub struct ReviewedWork {
    pub reviewer: UserId,
    pub author: UserId,
    pub reward: RewardId,
    pub snapshot: Snapshot,
}

#[derive(Deserialize)]
pub struct BuiltWork {
    pub author: UserId,
    pub snapshot: Snapshot,
    /// A handle, which need not be anyone's account.
    pub merged_by: Option<String>,
    pub trusted_builds: u32,
}

impl Tx {
    pub fn create_peer_review(&self, review: &PeerReview) -> Result<i64> {
        self.create("peer_reviews", review, vec![])
    }

    pub fn peer_reviews(&self, contribution: ContributionId) -> Result<Vec<PeerReview>> {
        self.select(
            &format!("peer_reviews WHERE {IT_OR_ITS_COMMITS} ORDER BY id"),
            args![contribution],
        )
    }

    /// Those who had reviewed its pull request on a forge by `time`.
    pub fn forge_reviewers(&self, contribution: ContributionId, time: Time) -> Result<Vec<UserId>> {
        let sql =
            "SELECT DISTINCT i.user_id FROM forge_notes n JOIN identities i ON i.id = n.author_id
            WHERE n.kind <> 'comment' AND n.at_ts <= $2 AND n.topic_id IN (
                SELECT id FROM forge_topics WHERE contribution_id = $1
                UNION SELECT topic_id FROM forge_landings WHERE contribution_id = $1)";
        self.column(sql, args![contribution, time])
    }

    pub fn all_peer_reviews(&self) -> Result<Vec<PeerReview>> {
        self.select("peer_reviews", args![])
    }

    /// Once for each reviewer and reward, whether they reviewed it here, on the forge or both.
    pub fn reviewed_work(&self, since: Time) -> Result<Vec<ReviewedWork>> {
        let sql = "SELECT p.reviewer_id, r.user_id, r.id, r.snapshot_json FROM peer_reviews p
                   JOIN rewards named ON named.contribution_id = p.contribution_id
                   JOIN rewards r ON r.contribution_id = COALESCE(named.superseded_by, named.contribution_id)
                   WHERE r.counted_ts >= $1 AND r.snapshot_json IS NOT NULL
                   UNION
                   SELECT review.user_id, r.user_id, r.id, r.snapshot_json
                   FROM forge_reviews f
                   JOIN forge_topics t ON t.id = f.topic_id
                   JOIN contributions c ON c.id = f.contribution_id AND c.netted_work = 0
                   JOIN rewards review ON review.contribution_id = c.id AND review.forfeited_by IS NULL
                   JOIN rewards r ON r.contribution_id = t.contribution_id
                   WHERE r.counted_ts >= $1 AND r.snapshot_json IS NOT NULL";
        self.rows(sql, args![since])
    }

    pub fn built_work(&self, since: Time) -> Result<Vec<BuiltWork>> {
        let trusted = "SELECT COUNT(*) FROM builds b JOIN signing_keys k ON k.id = b.key_id
                       WHERE k.user_id IS NULL AND b.status = 'verified' AND b.contribution_id";
        let sql = format!(
            "SELECT r.user_id, r.snapshot_json, CASE WHEN c.kind = 'commit' THEN e.merged_by ELSE c.committer END,
                    ({trusted} = c.id) + ({trusted} IN (SELECT contribution_id FROM rewards WHERE superseded_by = c.id))
             FROM rewards r JOIN contributions c ON c.id = r.contribution_id
             JOIN processed_events e ON e.event_key = c.event_key
             WHERE r.built_ts IS NOT NULL AND r.build_withheld_by IS NULL AND r.counted_ts >= $1
             AND r.snapshot_json IS NOT NULL AND c.kind <> 'review'"
        );
        self.rows(&sql, args![since])
    }

    pub fn stellar_accounts(&self) -> Result<Vec<(UserId, Account)>> {
        self.rows(
            "SELECT user_id, stellar_json FROM profiles WHERE stellar_json IS NOT NULL",
            args![],
        )
    }

    pub fn stellar_account(&self, user: UserId) -> Result<Account> {
        let account: Option<Account> =
            self.scalar("SELECT stellar_json FROM profiles WHERE user_id = $1", args![user])?;
        Ok(account.unwrap_or_default())
    }

    pub fn save_stellar(&self, user: UserId, account: Option<&Account>) -> Result<()> {
        let score = account.map(|account| account.score).unwrap_or_default();
        self.execute(
            "UPDATE profiles SET stellar = $2, stellar_json = $3 WHERE user_id = $1",
            args![user, score, account],
        )
    }
}
