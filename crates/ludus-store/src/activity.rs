//! Sources, contributions, and the events that describe them.

use ludus_rules::activity::ContributionKind;
use ludus_rules::ids::{CommunityId, ContributionId, DomainId, IdentityId, UserId};
use ludus_rules::platforms::{Platform, Provider};
use ludus_rules::quality::{Assessment, Habits, Traits};
use ludus_rules::work::Weight;
use ludus_rules::{Time, Work};
use serde::{Deserialize, Serialize};

use crate::database::{placeholders, value};
use crate::{Blob, Result, Tx};

/// A repository or forum that activity comes from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Community {
    pub id: CommunityId,
    pub domain_id: DomainId,
    pub provider: Provider,
    /// As in [`Platform::host`].
    pub host: String,
    pub name: String,
    pub location: String,
    pub last_import_ts: Option<Time>,
    pub habits_json: Habits,
    /// For a repository on a forge: the git history that its pull requests were found in.
    pub same_as: Option<CommunityId>,
}

impl Community {
    pub fn platform(&self) -> Platform {
        Platform::new(self.provider, &self.host)
    }

    /// Its name, after its host if that has to be named.
    pub fn full_name(&self) -> String {
        self.platform().qualify(&self.name)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contribution {
    pub id: ContributionId,
    pub community_id: CommunityId,
    pub kind: ContributionKind,
    pub event_key: String,
    pub reference: String,
    pub title: String,
    pub message: String,
    pub author_identity_id: IdentityId,
    /// A handle, which need not be anyone's account.
    pub committer: Option<String>,
    pub signing_key: Option<String>,
    pub at_ts: Time,
    pub counted_ts: Time,
    pub work: Work,
    /// The part of `work` that cancels against its author's other recent work.
    pub netted_work: Work,
    pub weight_json: Weight,
    pub patch_id: Option<String>,
    pub surroundings: Option<i64>,
    pub reverts_id: Option<ContributionId>,
    pub reverted: bool,
    pub malice_score: Option<f64>,
    pub malice_reasons_json: Vec<String>,
    pub traits_json: Traits,
    /// Its project's, just before it.
    pub habits_json: Habits,
    pub low_quality: bool,
    pub hints_json: Vec<String>,
    pub examined: bool,
    /// See [`METHOD`](ludus_rules::work::METHOD).
    pub method: u32,
    pub pull_number: Option<u64>,
}

impl Contribution {
    pub fn cancelled_work(&self) -> Work {
        if self.reverted || self.reverts_id.is_some() { self.work } else { self.netted_work }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Patch {
    pub contribution_id: ContributionId,
    pub complete: bool,
    pub zstd: Blob,
}

#[derive(Deserialize)]
pub struct StoredTrace {
    pub contribution_id: ContributionId,
    pub counted_ts: Time,
    pub lines: Blob,
}

/// One source event, which is claimed once.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Event {
    pub event_key: String,
    pub contribution_id: ContributionId,
    pub reference: String,
    pub tree: Option<String>,
    pub merge_commit: Option<String>,
    /// A handle, which need not be anyone's account.
    pub merged_by: Option<String>,
    pub seen_ts: Time,
}

impl Tx {
    pub fn community(&self, id: CommunityId) -> Result<Community> {
        self.get("communities WHERE id = $1", args![id])
    }

    pub fn community_at(
        &self,
        platform: impl Into<Platform>,
        location: &str,
    ) -> Result<Option<Community>> {
        let Platform { provider, host } = platform.into();
        self.find(
            "communities WHERE provider = $1 AND host = $2 AND location = $3",
            args![provider, host, location],
        )
    }

    /// Also finds or creates the domain of its full name.
    pub fn create_community(
        &self,
        platform: impl Into<Platform>,
        name: &str,
        location: &str,
    ) -> Result<Community> {
        let platform = platform.into();
        let community = Community {
            id: CommunityId(0),
            domain_id: self.ensure_domain(&platform.qualify(name))?.id,
            provider: platform.provider,
            host: platform.host,
            name: name.to_owned(),
            location: location.to_owned(),
            last_import_ts: None,
            habits_json: Habits::default(),
            same_as: None,
        };
        Ok(Community { id: self.create("communities", &community, vec![])?, ..community })
    }

    pub fn communities(&self) -> Result<Vec<Community>> {
        self.select("communities ORDER BY id", args![])
    }

    pub fn save_community(&self, community: &Community) -> Result<()> {
        self.update("communities", &["id"], community)
    }

    /// The newest first. Ignores case only in ASCII, where the two databases agree.
    pub fn communities_named(&self, name: &str) -> Result<Vec<Community>> {
        self.select(
            "communities WHERE LOWER(name) = $1 ORDER BY id DESC",
            args![name.to_ascii_lowercase()],
        )
    }

    pub fn save_contribution(&self, contribution: &Contribution) -> Result<()> {
        self.update("contributions", &["id"], contribution)
    }

    pub fn save_habits(&self, community: CommunityId, habits: &Habits) -> Result<()> {
        self.execute(
            "UPDATE communities SET habits_json = $2 WHERE id = $1",
            args![community, habits],
        )
    }

    pub fn finish_import(&self, community: CommunityId, began: Time) -> Result<()> {
        let sql = "UPDATE communities SET last_import_ts = $2 WHERE id = $1 AND (last_import_ts IS NULL OR last_import_ts < $2)";
        self.execute(sql, args![community, began])
    }

    /// Those of `keys` that have been claimed, each with its contribution.
    pub fn claimed_events(&self, keys: &[String]) -> Result<Vec<(String, ContributionId)>> {
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        let sql = format!(
            "SELECT event_key, contribution_id FROM processed_events WHERE event_key IN ({})",
            placeholders(1, keys.len())
        );
        self.rows(&sql, &keys.iter().map(value).collect::<Vec<_>>())
    }

    pub fn claim_event(&self, event: &Event) -> Result<()> {
        self.insert("processed_events", event)
    }

    pub fn event(&self, reference: &str) -> Result<Option<Event>> {
        self.find("processed_events WHERE reference = $1", args![reference])
    }

    /// At most two, which is enough to know that a prefix is ambiguous. `prefix` is hex.
    pub fn contributions_by_hash(&self, prefix: &str) -> Result<Vec<ContributionId>> {
        let sql = "SELECT DISTINCT contribution_id FROM processed_events WHERE reference >= $1 AND reference < $2 LIMIT 2";
        self.column(sql, args![prefix, format!("{prefix}g")])
    }

    pub fn create_contribution(&self, contribution: &Contribution) -> Result<ContributionId> {
        self.create("contributions", contribution, vec![])
    }

    pub fn contribution(&self, id: ContributionId) -> Result<Contribution> {
        self.get("contributions WHERE id = $1", args![id])
    }

    /// The newest first.
    pub fn contributions_in(&self, community: CommunityId) -> Result<Vec<ContributionId>> {
        self.column("SELECT id FROM contributions WHERE community_id = $1 AND NOT reverted ORDER BY id DESC", args![community])
    }

    /// The oldest first.
    pub fn commits_in(&self, community: CommunityId) -> Result<Vec<Contribution>> {
        self.select(
            "contributions WHERE community_id = $1 AND kind = 'commit' ORDER BY id",
            args![community],
        )
    }

    /// Zero if there is none.
    pub fn last_contribution(&self) -> Result<ContributionId> {
        self.scalar("SELECT COALESCE(MAX(id), 0) FROM contributions", args![])
    }

    /// The date of the newest contribution.
    pub fn newest_activity(&self) -> Result<Time> {
        self.scalar("SELECT COALESCE(MAX(at_ts), 0) FROM contributions", args![])
    }

    /// The commits that `author` made in the period, oldest first.
    pub fn contributions_by(
        &self,
        author: UserId,
        from: Time,
        to: Time,
    ) -> Result<Vec<Contribution>> {
        let from_sql = "contributions WHERE author_identity_id IN (SELECT id FROM identities WHERE user_id = $1)
                        AND kind = 'commit' AND counted_ts BETWEEN $2 AND $3 ORDER BY counted_ts, id";
        self.select(from_sql, args![author, from, to])
    }

    pub fn save_assessment(&self, id: ContributionId, assessment: &Assessment) -> Result<()> {
        self.execute(
            "UPDATE contributions SET low_quality = $2, hints_json = $3 WHERE id = $1",
            args![id, assessment.low_quality, assessment.hints],
        )
    }

    pub fn trace(&self, id: ContributionId) -> Result<Option<Blob>> {
        Ok(self
            .column("SELECT lines FROM contribution_traces WHERE contribution_id = $1", args![id])?
            .pop())
    }

    pub fn set_reverted(&self, id: ContributionId, reverted: bool) -> Result<()> {
        self.execute("UPDATE contributions SET reverted = $2 WHERE id = $1", args![id, reverted])
    }

    pub fn add_netted_work(&self, id: ContributionId, work: Work) -> Result<()> {
        self.execute(
            "UPDATE contributions SET netted_work = netted_work + $2 WHERE id = $1",
            args![id, work],
        )
    }

    pub fn contributions_by_patch(&self, one: &str, other: &str) -> Result<Vec<Contribution>> {
        self.select("contributions WHERE patch_id IN ($1, $2) ORDER BY id", args![one, other])
    }

    pub fn save_trace(&self, contribution: ContributionId, lines: Blob) -> Result<()> {
        let sql = "INSERT INTO contribution_traces (contribution_id, lines) VALUES ($1, $2)
                   ON CONFLICT (contribution_id) DO UPDATE SET lines = $2";
        self.execute(sql, args![contribution, lines])
    }

    /// Of the contributions that `author` made in the period, and that are not reverted.
    pub fn traces(&self, author: UserId, from: Time, to: Time) -> Result<Vec<StoredTrace>> {
        let from_sql = "identities i JOIN contributions c ON c.author_identity_id = i.id JOIN contribution_traces ON contribution_id = c.id
                        WHERE i.user_id = $1 AND counted_ts BETWEEN $2 AND $3 AND NOT reverted ORDER BY c.id";
        self.select(from_sql, args![author, from, to])
    }

    pub fn add_patch(&self, patch: &Patch) -> Result<()> {
        self.insert("contribution_patches", patch)
    }

    pub fn patch(&self, contribution: ContributionId) -> Result<Option<Patch>> {
        self.find("contribution_patches WHERE contribution_id = $1", args![contribution])
    }

    /// Widens the person's time in the domain to take in `from` to `to`.
    pub fn note_activity(
        &self,
        domain: DomainId,
        user: UserId,
        from: Time,
        to: Time,
    ) -> Result<()> {
        let sql = "INSERT INTO domain_memberships AS m (domain_id, user_id, first_active_ts, last_active_ts) VALUES ($1, $2, $3, $4)
                   ON CONFLICT (domain_id, user_id) DO UPDATE SET
                   first_active_ts = CASE WHEN m.first_active_ts < $3 THEN m.first_active_ts ELSE $3 END,
                   last_active_ts = CASE WHEN m.last_active_ts > $4 THEN m.last_active_ts ELSE $4 END";
        self.execute(sql, args![domain, user, from, to])
    }
}
