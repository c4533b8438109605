//! Endorsements, and those who have asked to be nominated.

use ludus_rules::Time;
use ludus_rules::ids::{ClusterId, DomainId, UserId};
use ludus_rules::offices::Position;
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Endorsement {
    pub id: i64,
    pub domain_id: DomainId,
    pub endorser_id: UserId,
    pub user_id: UserId,
    pub cluster_id: Option<ClusterId>,
    pub given_ts: Time,
    pub withdrawn_ts: Option<Time>,
}

impl Tx {
    pub fn create_endorsement(&self, endorsement: &Endorsement) -> Result<i64> {
        self.create("endorsements", endorsement, vec![])
    }

    pub fn save_endorsement(&self, endorsement: &Endorsement) -> Result<()> {
        self.update("endorsements", &["id"], endorsement)
    }

    /// Those that `user` has given or received in the domain, and that are not withdrawn.
    pub fn endorsements(&self, domain: DomainId, user: UserId) -> Result<Vec<Endorsement>> {
        let from = "endorsements WHERE domain_id = $1 AND (user_id = $2 OR endorser_id = $2) AND withdrawn_ts IS NULL ORDER BY id";
        self.select(from, args![domain, user])
    }

    pub fn all_endorsements(&self) -> Result<Vec<Endorsement>> {
        self.select("endorsements", args![])
    }

    pub fn add_candidacy(&self, domain: DomainId, user: UserId, position: Position) -> Result<()> {
        let sql = "INSERT INTO candidacies (domain_id, user_id, position) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
        self.execute(sql, args![domain, user, position])
    }

    pub fn end_candidacy(&self, domain: DomainId, user: UserId, position: Position) -> Result<()> {
        self.execute(
            "DELETE FROM candidacies WHERE domain_id = $1 AND user_id = $2 AND position = $3",
            args![domain, user, position],
        )
    }

    pub fn candidacies(&self, domain: DomainId, user: UserId) -> Result<Vec<Position>> {
        self.column("SELECT position FROM candidacies WHERE domain_id = $1 AND user_id = $2 ORDER BY position", args![domain, user])
    }
}
