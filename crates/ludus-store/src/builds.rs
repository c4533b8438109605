//! Attested builds, and members' claims of rewards.

use ludus_ledger::signing::Envelope;
use ludus_rules::Time;
use ludus_rules::ids::{ContributionId, KeyId, UserId};
use ludus_rules::rewards::BuildStatus;
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Build {
    pub id: i64,
    pub key_id: KeyId,
    pub reference: String,
    pub tree: String,
    pub contribution_id: Option<ContributionId>,
    pub status: BuildStatus,
    pub envelope_json: Envelope,
    pub log: String,
    pub recorded_ts: Time,
}

/// What decides whether a build counts.
#[derive(Deserialize)]
pub struct BuildState {
    pub id: i64,
    pub key_id: KeyId,
    pub reference: String,
    pub contribution_id: Option<ContributionId>,
    pub status: BuildStatus,
    pub envelope_json: Envelope,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RewardClaim {
    pub user_id: UserId,
    pub reference: String,
    pub claimed_ts: Time,
    pub waiting: bool,
}

const IMPORTED: &str = "reference IN (SELECT reference FROM processed_events)";

impl Tx {
    pub fn create_build(&self, build: &Build) -> Result<i64> {
        self.create("builds", build, vec![])
    }

    pub fn save_build(&self, build: &Build) -> Result<()> {
        self.update("builds", &["id"], build)
    }

    pub fn build(&self, id: i64) -> Result<Build> {
        self.get("builds WHERE id = $1", args![id])
    }

    pub fn build_by(&self, key: KeyId, reference: &str, tree: &str) -> Result<Option<Build>> {
        self.find(
            "builds WHERE key_id = $1 AND reference = $2 AND tree = $3",
            args![key, reference, tree],
        )
    }

    /// Leaves out what other members have said of it.
    pub fn builds(&self, contribution: ContributionId) -> Result<Vec<Build>> {
        self.select(
            &format!(
                "builds WHERE {} AND status <> 'not_author' ORDER BY id",
                crate::forge::IT_OR_ITS_COMMITS
            ),
            args![contribution],
        )
    }

    pub fn build_states(&self) -> Result<Vec<BuildState>> {
        self.select("builds", args![])
    }

    /// Those of imported commits that an import or a link may have decided.
    pub fn undecided_builds(&self) -> Result<Vec<Build>> {
        self.select(
            &format!("builds WHERE status IN ('waiting', 'not_author') AND {IMPORTED} ORDER BY id"),
            args![],
        )
    }

    pub fn reward_claim(&self, user: UserId, reference: &str) -> Result<Option<RewardClaim>> {
        self.find("reward_claims WHERE user_id = $1 AND reference = $2", args![user, reference])
    }

    pub fn add_reward_claim(&self, claim: &RewardClaim) -> Result<()> {
        self.insert("reward_claims", claim)
    }

    pub fn save_reward_claim(&self, claim: &RewardClaim) -> Result<()> {
        self.update("reward_claims", &["user_id", "reference"], claim)
    }

    /// The waiting ones whose commits are imported.
    pub fn undecided_claims(&self) -> Result<Vec<RewardClaim>> {
        self.select(
            &format!("reward_claims WHERE waiting AND {IMPORTED} ORDER BY claimed_ts, reference"),
            args![],
        )
    }

    /// How many of the member's claims and builds since `since` have found no commit of theirs.
    pub fn waiting_since(&self, user: UserId, since: Time) -> Result<u32> {
        let sql = "SELECT (SELECT COUNT(*) FROM reward_claims WHERE user_id = $1 AND waiting AND claimed_ts > $2)
                        + (SELECT COUNT(*) FROM builds JOIN signing_keys k ON k.id = key_id
                           WHERE user_id = $1 AND status <> 'verified' AND recorded_ts > $2)";
        self.scalar(sql, args![user, since])
    }
}
