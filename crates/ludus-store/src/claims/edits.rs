//! Proposed edits, among them the revisions of event pages.

use ludus_rules::Time;
use ludus_rules::claims::{Edit, EditKind, EditStatus};
use ludus_rules::ids::{ClaimId, DomainId, EditId, PageId, UserId};

use crate::{Result, Tx};

impl Tx {
    pub fn create_edit(&self, edit: &Edit) -> Result<EditId> {
        self.create("edits", edit, vec![])
    }

    pub fn save_edit(&self, edit: &Edit) -> Result<()> {
        self.update("edits", &["id"], edit)
    }

    pub fn edit(&self, id: EditId) -> Result<Option<Edit>> {
        self.find("edits WHERE id = $1", args![id])
    }

    /// The newest first.
    pub fn edits(
        &self,
        domain: Option<DomainId>,
        status: Option<EditStatus>,
        before: i64,
        limit: u32,
    ) -> Result<Vec<Edit>> {
        let from = "edits WHERE (domain_id = $1 OR CAST($1 AS BIGINT) IS NULL) AND (status = $2 OR CAST($2 AS TEXT) IS NULL)
                    AND id < $3 ORDER BY id DESC LIMIT $4";
        self.select(from, args![domain, status, before, limit])
    }

    /// In the order in which they were decided.
    pub fn accepted_edits(&self, domain: DomainId, kind: EditKind) -> Result<Vec<Edit>> {
        self.select(
            "edits WHERE domain_id = $1 AND kind = $2 AND status = 'accepted' ORDER BY act_id",
            args![domain, kind],
        )
    }

    /// On either side.
    pub fn edits_of(&self, claim: ClaimId) -> Result<Vec<Edit>> {
        self.select("edits WHERE claim_id = $1 OR other_id = $1 ORDER BY id", args![claim])
    }

    /// The `stood_ts` of each of the person's edits that has one.
    pub fn times_edits_stood(&self, proposer: UserId) -> Result<Vec<Time>> {
        self.column(
            "SELECT stood_ts FROM edits WHERE proposer_id = $1 AND stood_ts IS NOT NULL",
            args![proposer],
        )
    }

    pub fn count_open_edits(&self, proposer: UserId) -> Result<u32> {
        self.scalar(
            "SELECT COUNT(*) FROM edits WHERE proposer_id = $1 AND status = 'proposed'",
            args![proposer],
        )
    }

    pub fn create_page(&self, domain: DomainId) -> Result<PageId> {
        self.scalar("INSERT INTO event_pages (domain_id) VALUES ($1) RETURNING id", args![domain])
    }

    pub fn revisions(&self, page: PageId) -> Result<Vec<Edit>> {
        self.select("edits WHERE page_id = $1 ORDER BY id", args![page])
    }
}
