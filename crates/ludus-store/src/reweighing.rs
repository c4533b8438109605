//! Weighing stored work again.

use ludus_rules::ids::{ContributionId, IdentityId, UserId};
use ludus_rules::malice::Hollow;
use ludus_rules::{Time, Work};

use crate::{Result, Tx};

impl Tx {
    /// How many commits were weighed in an earlier way than `method`.
    pub fn commits_weighed_before(&self, method: u32) -> Result<u64> {
        self.scalar(
            "SELECT COUNT(*) FROM contributions WHERE kind = 'commit' AND method < $1",
            args![method],
        )
    }

    pub fn add_reweighing(
        &self,
        contribution: ContributionId,
        at: Time,
        former_work: Work,
    ) -> Result<()> {
        self.execute(
            "INSERT INTO reweighings (contribution_id, at_ts, former_work) VALUES ($1, $2, $3)",
            args![contribution, at, former_work],
        )
    }

    /// When it was weighed again, each time with what it weighed before.
    pub fn reweighings(&self, contribution: ContributionId) -> Result<Vec<(Time, Work)>> {
        self.rows(
            "SELECT at_ts, former_work FROM reweighings WHERE contribution_id = $1 ORDER BY id",
            args![contribution],
        )
    }

    pub fn delete_prints(&self, contribution: ContributionId) -> Result<()> {
        self.execute(
            "DELETE FROM contribution_prints WHERE contribution_id = $1",
            args![contribution],
        )
    }

    /// Corrects the way in which a commit was found hollow, or forgets that it was. An undo is left as it is.
    pub fn correct_hollowness(&self, event_key: &str, hollow: Option<Hollow>) -> Result<()> {
        let which = "event_key = $1 AND kind <> 'undo'";
        match hollow {
            Some(Hollow { kind, shape }) => self.execute(
                &format!("UPDATE hollow_events SET kind = $2, shape = $3 WHERE {which}"),
                args![event_key, kind, shape],
            ),
            None => {
                self.execute(&format!("DELETE FROM hollow_events WHERE {which}"), args![event_key])
            }
        }
    }

    pub fn set_author(&self, contribution: ContributionId, author: IdentityId) -> Result<()> {
        self.execute(
            "UPDATE contributions SET author_identity_id = $2 WHERE id = $1",
            args![contribution, author],
        )?;
        self.execute(
            "UPDATE hollow_events SET identity_id = $2 WHERE contribution_id = $1",
            args![contribution, author],
        )
    }

    /// Whether the operator has said that this is a person, or that it is a bot.
    pub fn is_kind_set(&self, user: UserId) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM ledger_entries WHERE subject_id = $1 AND reason_code = 'kind_set')";
        self.scalar(sql, args![user])
    }
}
