//! The evidence and the people of coordination flags.

use ludus_rules::Time;
use ludus_rules::forum::Pattern;
use ludus_rules::ids::{ActivityId, DomainId, FlagId, IdentityId, UserId};
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredFinding {
    pub flag_id: FlagId,
    pub domain_id: DomainId,
    pub pattern: Pattern,
    pub occasions_json: Vec<Vec<ActivityId>>,
    pub sites_json: Vec<String>,
    pub last_ts: Time,
    pub confirmed_by: Option<UserId>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Flagged {
    pub id: i64,
    pub user_id: UserId,
    pub handle: String,
    pub appeal: Option<String>,
    pub lapses_ts: Option<Time>,
    pub cleared: bool,
}

impl Tx {
    pub fn findings(&self) -> Result<Vec<StoredFinding>> {
        self.select("flag_findings ORDER BY flag_id", args![])
    }

    pub fn finding(&self, flag: FlagId) -> Result<Option<StoredFinding>> {
        self.find("flag_findings WHERE flag_id = $1", args![flag])
    }

    pub fn save_finding(&self, finding: &StoredFinding) -> Result<()> {
        self.execute("DELETE FROM flag_findings WHERE flag_id = $1", args![finding.flag_id])?;
        self.insert("flag_findings", finding)
    }

    /// In the order in which they were added, which gives each their number.
    pub fn flagged(&self, flag: FlagId) -> Result<Vec<Flagged>> {
        let sql = "SELECT p.id, u.id, u.handle, appeal, lapses_ts, cleared FROM flag_people p JOIN identities i ON i.id = identity_id
            JOIN users u ON u.id = i.user_id WHERE flag_id = $1 ORDER BY p.id";
        self.rows(sql, args![flag])
    }

    /// The findings that they are in and that stand, each with its status and its domain.
    pub fn findings_on(
        &self,
        user: UserId,
    ) -> Result<Vec<(FlagId, ludus_rules::malice::FlagStatus, DomainId)>> {
        let sql = "SELECT f.id, f.status, g.domain_id FROM identities i JOIN flag_people p ON p.identity_id = i.id
                   JOIN flags f ON f.id = p.flag_id
        JOIN flag_findings g ON g.flag_id = f.id WHERE i.user_id = $1 AND NOT p.cleared AND f.status <> 'dismissed' ORDER BY f.id";
        self.rows(sql, args![user])
    }

    pub fn add_flagged(&self, flag: FlagId, identity: IdentityId) -> Result<()> {
        self.execute(
            "INSERT INTO flag_people (flag_id, identity_id, cleared) VALUES ($1, $2, FALSE)",
            args![flag, identity],
        )
    }

    pub fn save_flagged(&self, one: &Flagged) -> Result<()> {
        self.execute(
            "UPDATE flag_people SET appeal = $2, lapses_ts = $3, cleared = $4 WHERE id = $1",
            args![one.id, one.appeal, one.lapses_ts, one.cleared],
        )
    }
}
