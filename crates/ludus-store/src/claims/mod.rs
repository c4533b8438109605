//! Claims, with their stances and trials.

mod discussion;
mod edits;
mod index;
mod votes;

pub use index::Search;
pub use votes::Vote;

use ludus_rules::claims::{Claim, Stance, Trial};
use ludus_rules::ids::{ClaimId, ClusterId, DomainId, UserId};
use ludus_rules::merits::EndedTrial;

use crate::{Result, Tx};

impl Tx {
    pub fn create_claim(&self, claim: &Claim) -> Result<ClaimId> {
        self.create("claims", claim, vec![])
    }

    pub fn save_claim(&self, claim: &Claim) -> Result<()> {
        self.update("claims", &["id"], claim)
    }

    pub fn claim(&self, id: ClaimId) -> Result<Option<Claim>> {
        self.find("claims WHERE id = $1", args![id])
    }

    /// In no order.
    pub fn claims(&self, ids: &[ClaimId]) -> Result<Vec<Claim>> {
        self.select_in("claims WHERE id IN", ids)
    }

    pub fn claims_after(&self, after: ClaimId, limit: u32) -> Result<Vec<Claim>> {
        self.select("claims WHERE id > $1 ORDER BY id LIMIT $2", args![after, limit])
    }

    pub fn last_claim(&self) -> Result<ClaimId> {
        self.scalar("SELECT COALESCE(MAX(id), 0) FROM claims", args![])
    }

    /// Those that correct it, were split from it or were merged into it.
    pub fn claims_from(&self, id: ClaimId) -> Result<Vec<Claim>> {
        self.select("claims WHERE parent_id = $1 OR merged_into = $1 ORDER BY id", args![id])
    }

    /// With `outside`, only those by someone of another cluster.
    pub fn hottest_claims(
        &self,
        domain: DomainId,
        with_imported: bool,
        outside: Option<ClusterId>,
        limit: u32,
    ) -> Result<Vec<Claim>> {
        let cluster =
            outside.map(|cluster| format!("AND cluster_id <> {cluster}")).unwrap_or_default();
        let from = format!(
            "claims WHERE domain_id = $1 AND listed = TRUE AND (NOT imported OR $2) {cluster} ORDER BY heat DESC, id DESC LIMIT $3"
        );
        self.select(&from, args![domain, with_imported, limit])
    }

    pub fn count_listed_claims(&self, domain: DomainId) -> Result<u64> {
        self.scalar(
            "SELECT COUNT(*) FROM claims WHERE domain_id = $1 AND listed = TRUE",
            args![domain],
        )
    }

    pub fn ended_trials_of_claims_by(&self, author: UserId) -> Result<Vec<EndedTrial>> {
        let sql = "SELECT c.id, t.ended_ts, t.outcome, c.outcome, c.deleted_ts, c.corrected_ts
                   FROM claims c JOIN trials t ON t.claim_id = c.id WHERE c.author_id = $1 AND t.ended_ts IS NOT NULL";
        self.rows(sql, args![author])
    }

    pub fn create_stance(&self, stance: &Stance) -> Result<i64> {
        self.create("stances", stance, vec![])
    }

    /// With those on the claims that are merged into it.
    pub fn stances_on(&self, claim: ClaimId) -> Result<Vec<Stance>> {
        let from = "stances WHERE claim_id IN (SELECT id FROM claims WHERE id = $1 OR merged_into = $1) ORDER BY user_id, id";
        self.select(from, args![claim])
    }

    /// Their stances that an outcome scores, each with the claim whose outcome that is.
    pub fn scored_stances(&self, users: &[UserId]) -> Result<Vec<(ClaimId, Stance)>> {
        let sql = "SELECT tried.id, s.id, s.claim_id, s.user_id, s.probability, s.at_ts FROM stances s JOIN claims c ON c.id = s.claim_id
                   JOIN claims tried ON tried.id = COALESCE(c.merged_into, c.id)
                   WHERE tried.outcome IN ('upheld', 'refuted') AND s.id <= tried.last_scored_stance AND s.user_id IN";
        let rows = self.rows_in(sql, args![], users)?.into_iter();
        Ok(rows
            .map(|(tried, id, claim_id, user_id, probability, at_ts)| {
                (tried, Stance { id, claim_id, user_id, probability, at_ts })
            })
            .collect())
    }

    /// How many people have a stance on a claim of the domain that a trial has decided.
    pub fn people_with_scored_stances(&self, domain: DomainId) -> Result<u64> {
        let sql = "SELECT COUNT(DISTINCT user_id) FROM stances JOIN claims c ON c.id = claim_id
                   WHERE domain_id = $1 AND outcome IN ('upheld', 'refuted')";
        self.scalar(sql, args![domain])
    }

    pub fn all_stances(&self) -> Result<Vec<Stance>> {
        self.select("stances", args![])
    }

    pub fn create_trial(&self, trial: &Trial) -> Result<i64> {
        self.create("trials", trial, vec![])
    }

    pub fn save_trial(&self, trial: &Trial) -> Result<()> {
        self.update("trials", &["id"], trial)
    }

    pub fn trials_of(&self, claim: ClaimId) -> Result<Vec<Trial>> {
        self.select("trials WHERE claim_id = $1 ORDER BY id", args![claim])
    }

    pub fn running_trials(&self) -> Result<Vec<Trial>> {
        self.select("trials WHERE ended_ts IS NULL ORDER BY claim_id", args![])
    }

    pub fn all_trials(&self) -> Result<Vec<Trial>> {
        self.select("trials", args![])
    }
}
