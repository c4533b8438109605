//! Companions, and the work that shapes them.

use ludus_rules::Time;
use ludus_rules::activity::ContributionKind;
use ludus_rules::companion::Cosmetic;
use ludus_rules::ids::UserId;
use ludus_rules::work::Weight;
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Companion {
    pub user_id: UserId,
    pub name: String,
    pub owned_json: Vec<Cosmetic>,
    pub worn_json: Vec<Cosmetic>,
}

#[derive(Deserialize)]
pub struct LatestWork {
    pub kind: ContributionKind,
    pub at: Time,
    pub weight: Weight,
    pub hints: Vec<String>,
}

impl Tx {
    pub fn companion(&self, user: UserId) -> Result<Option<Companion>> {
        self.find("companions WHERE user_id = $1", args![user])
    }

    pub fn add_companion(&self, companion: &Companion) -> Result<()> {
        self.insert("companions", companion)
    }

    pub fn save_companion(&self, companion: &Companion) -> Result<()> {
        self.update("companions", &["user_id"], companion)
    }

    /// The newest first, without what was disowned or forfeited.
    pub fn latest_work(&self, user: UserId, limit: u32) -> Result<Vec<LatestWork>> {
        let sql = "SELECT c.kind, r.counted_ts, c.weight_json, c.hints_json FROM rewards r JOIN contributions c ON c.id = r.contribution_id
                   WHERE r.user_id = $1 AND r.disowned_ts IS NULL AND r.forfeited_by IS NULL
                   ORDER BY r.counted_ts DESC, r.id DESC LIMIT $2";
        self.rows(sql, args![user, limit])
    }
}
