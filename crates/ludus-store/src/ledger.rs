//! Ledger entries and their openings.

use ludus_ledger::{ActorKind, Leaf, Opening};
use ludus_rules::ids::UserId;

use crate::{Result, Tx};

pub struct LedgerEntry {
    pub id: i64,
    pub leaf: Leaf,
    pub openings: Vec<Opening>,
}

impl Tx {
    pub fn append_to_ledger(
        &self,
        leaf: &Leaf,
        openings: &[Opening],
        subject: Option<UserId>,
    ) -> Result<()> {
        let sql = "INSERT INTO ledger_entries (at_ts, reason_code, evidence, leaf_json) VALUES ($1, $2, $3, $4) RETURNING id";
        let id: i64 = self.scalar(sql, args![leaf.at, leaf.reason_code, leaf.evidence, leaf])?;
        for Opening { field, salt, value } in openings {
            let sql = "INSERT INTO ledger_openings (entry_id, field, salt, value) VALUES ($1, $2, $3, $4)";
            self.execute(sql, args![id, field, salt, value])?;
        }
        if leaf.actor == ActorKind::Operator {
            let sql = "INSERT INTO admin_actions (action, subject_id, ledger_entry_id, at_ts) VALUES ($1, $2, $3, $4)";
            self.execute(sql, args![leaf.reason_code, subject, id, leaf.at])?;
        }
        Ok(())
    }

    /// The newest first.
    pub fn ledger_entries(&self, before: i64, limit: u32) -> Result<Vec<LedgerEntry>> {
        let sql =
            "SELECT id, leaf_json FROM ledger_entries WHERE id < $1 ORDER BY id DESC LIMIT $2";
        let entry = |(id, leaf): (i64, Leaf)| {
            Ok(LedgerEntry {
                id,
                leaf,
                openings: self.select("ledger_openings WHERE entry_id = $1", args![id])?,
            })
        };
        self.rows(sql, args![before, limit])?.into_iter().map(entry).collect()
    }
}
