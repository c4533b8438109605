//! Notes on claims, and links between them.

use ludus_rules::Time;
use ludus_rules::claims::{Link, Note};
use ludus_rules::ids::{ClaimId, DomainId, NoteId, UserId};

use crate::{Result, Tx};

impl Tx {
    pub fn create_claim_note(&self, note: &Note) -> Result<NoteId> {
        self.create("claim_notes", note, vec![])
    }

    pub fn save_claim_note(&self, note: &Note) -> Result<()> {
        self.update("claim_notes", &["id"], note)
    }

    pub fn claim_note(&self, id: NoteId) -> Result<Option<Note>> {
        self.find("claim_notes WHERE id = $1", args![id])
    }

    /// With those on the claims that are merged into it.
    pub fn notes_on(&self, claim: ClaimId) -> Result<Vec<Note>> {
        self.select("claim_notes WHERE claim_id IN (SELECT id FROM claims WHERE id = $1 OR merged_into = $1) ORDER BY id", args![claim])
    }

    pub fn all_notes(&self) -> Result<Vec<Note>> {
        self.select("claim_notes", args![])
    }

    /// Their claims, notes and links in the domain after `since`.
    pub fn count_posts(&self, domain: DomainId, user: UserId, since: Time) -> Result<u32> {
        let sql = "SELECT (SELECT COUNT(*) FROM claims WHERE author_id = $2 AND posted_ts > $3 AND domain_id = $1)
                   + (SELECT COUNT(*) FROM claim_notes n JOIN claims c ON c.id = claim_id
                       WHERE n.author_id = $2 AND at_ts > $3 AND domain_id = $1)
                   + (SELECT COUNT(*) FROM claim_links l JOIN claims c ON c.id = from_id
                      WHERE l.author_id = $2 AND at_ts > $3 AND domain_id = $1)";
        self.scalar(sql, args![domain, user, since])
    }

    /// Who has answered, opposed or voted down `user` after `since`, and when they last did. The earliest first.
    pub fn opponents(&self, user: UserId, since: Time) -> Result<Vec<(UserId, Time)>> {
        let sql = "SELECT who, MAX(at_ts) FROM (SELECT author_id AS who, at_ts FROM claim_notes WHERE target_id = $1
                   UNION ALL SELECT user_id, at_ts FROM claim_votes JOIN claims ON id = claim_id
                       WHERE author_id = $1 AND value < 0) AS moves
                   WHERE at_ts > $2 GROUP BY who ORDER BY 2";
        self.rows(sql, args![user, since])
    }

    pub fn add_claim_link(&self, link: &Link) -> Result<()> {
        self.insert("claim_links", link)
    }

    pub fn remove_claim_link(&self, link: &Link) -> Result<()> {
        self.execute(
            "DELETE FROM claim_links WHERE from_id = $1 AND to_id = $2",
            args![link.from_id, link.to_id],
        )
    }

    /// From it and to it.
    pub fn claim_links(&self, claim: ClaimId) -> Result<Vec<Link>> {
        self.select(
            "claim_links WHERE from_id = $1 OR to_id = $1 ORDER BY at_ts, from_id, to_id",
            args![claim],
        )
    }

    /// The pairs of listed claims that contradict each other, where neither is refuted and no edit has reconciled them.
    /// A merged claim counts as the one that it is merged into.
    pub fn count_contradictions(&self, domain: DomainId, ignoring: Option<UserId>) -> Result<u64> {
        let sql = "SELECT COUNT(*) FROM (SELECT DISTINCT CASE WHEN a.id < b.id THEN a.id ELSE b.id END AS low, a.id + b.id AS both_ids
                   FROM claim_links l CROSS JOIN claims f CROSS JOIN claims t CROSS JOIN claims a CROSS JOIN claims b
                   WHERE relation = 'contradicts' AND l.author_id <> $2 AND f.id = from_id AND t.id = to_id
                   AND a.id = COALESCE(f.merged_into, f.id) AND b.id = COALESCE(t.merged_into, t.id)
                   AND a.domain_id = $1 AND a.id <> b.id AND a.listed AND b.listed
                   AND COALESCE(a.outcome, '') <> 'refuted' AND COALESCE(b.outcome, '') <> 'refuted'
                   AND NOT EXISTS (SELECT 1 FROM edits WHERE kind = 'disambiguation' AND status = 'accepted'
                       AND claim_id IN (a.id, b.id) AND other_id IN (a.id, b.id))) AS pairs";
        self.scalar(sql, args![domain, ignoring.unwrap_or_default()])
    }
}
