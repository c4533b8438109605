//! Memetic labels, and what people have said against theirs.

use ludus_rules::Time;
use ludus_rules::forum::{Label, LabelStatus, Likelihood};
use ludus_rules::ids::{ActivityId, DomainId, LabelId, UserId};
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredLabel {
    pub id: LabelId,
    pub domain_id: DomainId,
    pub user_id: UserId,
    pub label: Label,
    pub likelihood_json: Option<Likelihood>,
    pub reasons_json: Vec<String>,
    pub examples_json: Vec<ActivityId>,
    pub seen_ts: Time,
    pub status: LabelStatus,
    pub decided_ts: Option<Time>,
    /// While it is contested, the time by which someone must decide.
    pub lapses_ts: Option<Time>,
}

impl Tx {
    pub fn label(&self, id: LabelId) -> Result<Option<StoredLabel>> {
        self.find("labels WHERE id = $1", args![id])
    }

    pub fn labels_of(&self, user: UserId) -> Result<Vec<StoredLabel>> {
        self.select("labels WHERE user_id = $1 ORDER BY id", args![user])
    }

    pub fn labels(&self, members_only: bool) -> Result<Vec<StoredLabel>> {
        self.select("labels WHERE NOT $1 OR user_id IN (SELECT id FROM users WHERE joined_ts IS NOT NULL) ORDER BY id", args![members_only])
    }

    pub fn create_label(&self, label: &StoredLabel) -> Result<LabelId> {
        self.create("labels", label, vec![])
    }

    pub fn save_label(&self, label: &StoredLabel) -> Result<()> {
        self.update("labels", &["id"], label)
    }

    pub fn add_label_contest(&self, label: LabelId, statement: &str) -> Result<i64> {
        self.scalar(
            "INSERT INTO label_contests (label_id, statement) VALUES ($1, $2) RETURNING id",
            args![label, statement],
        )
    }

    pub fn latest_label_contest(&self, label: LabelId) -> Result<Option<String>> {
        Ok(self
            .column(
                "SELECT statement FROM label_contests WHERE label_id = $1 ORDER BY id",
                args![label],
            )?
            .pop())
    }
}
