//! Who did what, where and when: what the views of people's work are made from.

use ludus_rules::Time;
use ludus_rules::activity::ContributionKind;
use ludus_rules::ids::{CommunityId, ContributionId, IdentityId, UserId};
use ludus_rules::rewards::Snapshot;
use ludus_rules::work::{FileShare, View};
use serde::Deserialize;

use crate::{Result, Tx};

/// One person's reward for one contribution.
#[derive(Deserialize)]
pub struct Credit {
    pub user: UserId,
    pub contribution: ContributionId,
    pub community: CommunityId,
    pub kind: ContributionKind,
    pub at: Time,
    /// The pull request that pays for this commit in its place.
    pub superseded_by: Option<ContributionId>,
    pub snapshot: Option<Snapshot>,
}

#[derive(Deserialize)]
pub struct ChangedFiles {
    pub contribution: ContributionId,
    pub community: CommunityId,
    /// None if an earlier Ludus imported it, or its diff was erased or never seen.
    pub files: Option<Vec<FileShare>>,
}

/// A commit that came in with a merge.
#[derive(Deserialize)]
pub struct Merged {
    pub contribution: ContributionId,
    pub merge_commit: String,
    pub author: IdentityId,
    /// A handle, which need not be anyone's account.
    pub merged_by: Option<String>,
}

impl Tx {
    /// All that was not disowned, oldest first.
    pub fn credits(&self) -> Result<Vec<Credit>> {
        let sql = "SELECT r.user_id, c.id, c.community_id, c.kind, r.at_ts, r.superseded_by, r.snapshot_json
                   FROM rewards r JOIN contributions c ON c.id = r.contribution_id
                   WHERE r.disowned_ts IS NULL ORDER BY r.at_ts, r.id";
        self.rows(sql, args![])
    }

    pub fn save_files(&self, contribution: ContributionId, files: &[FileShare]) -> Result<()> {
        let sql = "INSERT INTO contribution_files (contribution_id, files_json) VALUES ($1, $2)
                   ON CONFLICT (contribution_id) DO UPDATE SET files_json = $2";
        self.execute(sql, args![contribution, files])
    }

    /// Of each commit and pull request, in the order they were imported.
    pub fn files_of_all(&self) -> Result<Vec<ChangedFiles>> {
        let sql = "SELECT c.id, c.community_id, f.files_json FROM contributions c
                   LEFT JOIN contribution_files f ON f.contribution_id = c.id
                   WHERE c.kind IN ('commit', 'merged_pull_request') ORDER BY c.id";
        self.rows(sql, args![])
    }

    pub fn messages_of(&self, contributions: &[ContributionId]) -> Result<Vec<String>> {
        let found =
            self.rows_in("SELECT message FROM contributions WHERE id IN", args![], contributions)?;
        Ok(found.into_iter().map(|(message,)| message).collect())
    }

    /// Each commit's author and date, oldest first.
    pub fn commit_dates(&self) -> Result<Vec<(IdentityId, Time)>> {
        self.rows("SELECT author_identity_id, at_ts FROM contributions WHERE kind = 'commit' ORDER BY at_ts, id", args![])
    }

    pub fn merged_commits(&self) -> Result<Vec<Merged>> {
        let sql = "SELECT c.id, e.merge_commit, c.author_identity_id, e.merged_by
                   FROM processed_events e JOIN contributions c ON c.id = e.contribution_id
                   WHERE e.merge_commit IS NOT NULL ORDER BY c.id";
        self.rows(sql, args![])
    }

    /// Each commit that came in a pull request, with each review of that pull request.
    pub fn reviews_of_commits(&self) -> Result<Vec<(ContributionId, ContributionId)>> {
        let sql = "SELECT l.contribution_id, r.contribution_id FROM forge_landings l
                   JOIN forge_reviews r ON r.topic_id = l.topic_id";
        self.rows(sql, args![])
    }

    pub fn published_views(&self) -> Result<Vec<View>> {
        self.column("SELECT name FROM published_views ORDER BY name", args![])
    }

    pub fn set_published(&self, view: View, is_published: bool) -> Result<()> {
        let sql = if is_published {
            "INSERT INTO published_views (name) VALUES ($1) ON CONFLICT DO NOTHING"
        } else {
            "DELETE FROM published_views WHERE name = $1"
        };
        self.execute(sql, args![view])
    }

    pub fn dismiss_link(&self, a: IdentityId, b: IdentityId) -> Result<()> {
        let sql = "INSERT INTO dismissed_links (first_id, second_id) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        self.execute(sql, args![a.min(b), a.max(b)])
    }

    /// Pairs of people who have been said to differ: by dismissing a suggestion, or by undoing a link.
    pub fn people_kept_apart(&self) -> Result<Vec<(UserId, UserId)>> {
        let sql = "SELECT a.user_id, b.user_id FROM dismissed_links
                   JOIN identities a ON a.id = first_id JOIN identities b ON b.id = second_id
                   UNION SELECT i.user_id, l.to_user_id FROM identity_links l JOIN identities i ON i.id = l.identity_id
                   WHERE l.undone_ts IS NOT NULL";
        self.rows(sql, args![])
    }

    /// The name under which each linked account was known before.
    pub fn former_names(&self) -> Result<Vec<(IdentityId, String)>> {
        let sql = "SELECT l.identity_id, u.display_name FROM identity_links l JOIN users u ON u.id = l.from_user_id
                   WHERE l.undone_ts IS NULL ORDER BY l.id DESC";
        self.rows(sql, args![])
    }
}
