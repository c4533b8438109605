//! Votes on claims, and the imported texts that claims are lifted from.

use ludus_rules::Time;
use ludus_rules::claims::Tally;
use ludus_rules::ids::{ActivityId, ClaimId, CommunityId, DomainId, UserId};
use serde::Serialize;

use crate::{Result, Tx};

#[derive(Serialize)]
pub struct Vote {
    pub claim_id: ClaimId,
    pub user_id: UserId,
    pub value: i64,
    pub weight: f64,
    pub at_ts: Option<Time>,
}

impl Tx {
    /// In place of their last.
    pub fn save_vote(&self, vote: &Vote) -> Result<()> {
        self.execute(
            "DELETE FROM claim_votes WHERE claim_id = $1 AND user_id = $2",
            args![vote.claim_id, vote.user_id],
        )?;
        self.insert("claim_votes", vote)
    }

    pub fn vote_of(&self, claim: ClaimId, user: UserId) -> Result<Option<i64>> {
        Ok(self
            .column(
                "SELECT value FROM claim_votes WHERE claim_id = $1 AND user_id = $2",
                args![claim, user],
            )?
            .pop())
    }

    pub fn tallies(&self, claim: ClaimId, domain: DomainId) -> Result<Vec<Tally>> {
        let sql = "SELECT cluster_id, SUM(CASE WHEN value > 0 THEN weight ELSE 0.0 END), SUM(weight) FROM claim_votes v
                   LEFT JOIN cluster_memberships m ON m.domain_id = $2 AND m.user_id = v.user_id WHERE claim_id = $1 GROUP BY cluster_id";
        self.rows(sql, args![claim, domain])
    }

    /// Those whose reach depends on the clusters.
    pub fn voted_or_authored_claims(&self) -> Result<Vec<ClaimId>> {
        let sql = "SELECT id FROM claims WHERE listed AND author_id IS NOT NULL UNION SELECT claim_id FROM claim_votes ORDER BY 1";
        self.column(sql, args![])
    }

    /// Copies each person's latest vote on the source of `claim`, or of every claim. A vote that was cast here stays.
    pub fn copy_imported_votes(&self, claim: Option<ClaimId>, weight: f64) -> Result<()> {
        let only = claim.map(|claim| format!("AND claim_id = {claim}")).unwrap_or_default();
        self.execute(&format!("DELETE FROM claim_votes WHERE at_ts IS NULL {only}"), args![])?;
        let sql = format!(
            "INSERT INTO claim_votes (claim_id, user_id, value, weight) SELECT claim_id, user_id, value, CAST($1 AS DOUBLE PRECISION) FROM (
                 SELECT c.id AS claim_id, i.user_id, v.value, ROW_NUMBER() OVER (PARTITION BY c.id, i.user_id
                     ORDER BY v.at_ms DESC, v.id DESC) AS age
                 FROM activities v JOIN activities a ON a.community_id = v.community_id AND a.reference = v.target
                 JOIN claims c ON c.source_id = a.id JOIN identities i ON i.id = v.identity_id
                 WHERE v.kind = 'vote' AND v.value BETWEEN -1 AND 1) AS votes
             WHERE age = 1 {only} ON CONFLICT DO NOTHING");
        self.execute(&sql, args![weight])
    }

    /// Statements from Polis that are no claims yet.
    pub fn unlifted_statements(&self) -> Result<Vec<(ActivityId, DomainId, String)>> {
        let sql = "SELECT a.id, m.domain_id, a.text FROM communities m CROSS JOIN activities a
                   WHERE m.provider = 'polis' AND a.community_id = m.id AND a.kind = 'post' AND NOT a.removed AND a.text <> ''
                   AND NOT EXISTS (SELECT 1 FROM claims WHERE source_id = a.id AND domain_id = m.domain_id) ORDER BY a.id";
        self.rows(sql, args![])
    }

    /// Those whose statement a moderator has since rejected, or whose conversation is now in another domain.
    pub fn orphaned_statements(&self) -> Result<Vec<ClaimId>> {
        let sql = "SELECT c.id FROM claims c JOIN activities a ON a.id = source_id JOIN communities m ON m.id = a.community_id
                   WHERE imported AND deleted_ts IS NULL AND (a.removed OR m.domain_id <> c.domain_id)";
        self.column(sql, args![])
    }

    /// The posts and comments of the domain that have this id at their source.
    pub fn texts_named(
        &self,
        domain: DomainId,
        reference: &str,
    ) -> Result<Vec<(ActivityId, String)>> {
        let sql = "SELECT a.id, text FROM communities m JOIN activities a ON a.community_id = m.id
                   WHERE domain_id = $1 AND reference IN ($2, 't1_' || $2, 't3_' || $2) AND kind <> 'vote' AND NOT removed";
        self.rows(sql, args![domain, reference])
    }

    pub fn overwrite_activity(
        &self,
        community: CommunityId,
        reference: &str,
        text: &str,
    ) -> Result<()> {
        self.execute(
            "UPDATE activities SET text = $3 WHERE community_id = $1 AND reference = $2",
            args![community, reference, text],
        )
    }
}
