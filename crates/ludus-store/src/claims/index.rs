//! Finding claims by their terms, and by their vectors.

use ludus_rules::claims::Claim;
use ludus_rules::ids::{ClaimId, DomainId};
use serde::Serialize;

use crate::{Blob, Result, Tx};

pub struct Search {
    /// All must be there. The rarest comes first.
    pub terms: Vec<i64>,
    pub domain: Option<DomainId>,
    pub with_imported: bool,
    pub before: i64,
    pub limit: u32,
}

impl Tx {
    /// In place of those that it had. They are sorted, and each is there once.
    pub fn index_claim(&self, claim: &Claim, terms: &[i64]) -> Result<()> {
        #[derive(Serialize)]
        struct Posting {
            term: i64,
            claim_id: ClaimId,
            domain_id: DomainId,
        }
        #[derive(Serialize)]
        struct Count {
            term: i64,
            claims: i64,
        }
        let old: Vec<i64> = self.column(
            "SELECT term FROM claim_terms WHERE claim_id = $1 ORDER BY term",
            args![claim.id],
        )?;
        if old == terms {
            return Ok(());
        }
        if !old.is_empty() {
            let sql = "UPDATE term_counts SET claims = claims - 1 WHERE term IN (SELECT term FROM claim_terms WHERE claim_id = $1)";
            self.execute(sql, args![claim.id])?;
            let sql = "DELETE FROM term_counts WHERE claims = 0 AND term IN (SELECT term FROM claim_terms WHERE claim_id = $1)";
            self.execute(sql, args![claim.id])?;
            self.execute("DELETE FROM claim_terms WHERE claim_id = $1", args![claim.id])?;
        }
        self.add_all(
            "claim_terms",
            &terms
                .iter()
                .map(|&term| Posting { term, claim_id: claim.id, domain_id: claim.domain_id })
                .collect::<Vec<_>>(),
        )?;
        let counts: Vec<_> = terms.iter().map(|&term| Count { term, claims: 1 }).collect();
        self.insert_all::<(i64,)>(
            "term_counts",
            &counts,
            "ON CONFLICT (term) DO UPDATE SET claims = term_counts.claims + 1",
        )
        .map(drop)
    }

    /// How many claims have each term that any has.
    pub fn term_counts(&self, terms: &[i64]) -> Result<Vec<(i64, u64)>> {
        self.rows_in("SELECT term, claims FROM term_counts WHERE term IN", args![], terms)
    }

    /// The newest first.
    pub fn claims_with_term(
        &self,
        term: i64,
        domain: DomainId,
        limit: u32,
    ) -> Result<Vec<ClaimId>> {
        let sql = "SELECT claim_id FROM claim_terms WHERE term = $1 AND domain_id = $2 ORDER BY claim_id DESC LIMIT $3";
        self.column(sql, args![term, domain, limit])
    }

    /// The newest first. What was merged or corrected is found too, and what was deleted is not.
    pub fn search_claims(&self, search: &Search) -> Result<Vec<Claim>> {
        let Search { terms, with_imported, before, limit, .. } = search;
        let domain =
            search.domain.map(|domain| format!("AND c.domain_id = {domain}")).unwrap_or_default();
        let shown = format!("deleted_ts IS NULL AND (NOT imported OR $1) {domain}");
        let Some((rarest, others)) = terms.split_first() else {
            return self.select(
                &format!("claims c WHERE id < $2 AND {shown} ORDER BY id DESC LIMIT $3"),
                args![with_imported, before, limit],
            );
        };
        let has_term = |term| {
            format!(
                " AND EXISTS (SELECT 1 FROM claim_terms WHERE term = {term} AND claim_id = t.claim_id)"
            )
        };
        let has_others: String = others.iter().map(has_term).collect();
        let sql = format!(
            "SELECT t.claim_id FROM claim_terms t WHERE t.term = {rarest} AND t.claim_id < $2 {has_others}
             AND EXISTS (SELECT 1 FROM claims c WHERE id = t.claim_id AND {shown}) ORDER BY t.claim_id DESC LIMIT $3");
        let mut claims = self.claims(&self.column(&sql, args![with_imported, before, limit])?)?;
        claims.sort_by_key(|claim| std::cmp::Reverse(claim.id));
        Ok(claims)
    }

    /// Claims get theirs in order.
    pub fn last_vector(&self, model: &str) -> Result<ClaimId> {
        self.scalar(
            "SELECT COALESCE(MAX(claim_id), 0) FROM claim_vectors WHERE model = $1",
            args![model],
        )
    }

    pub fn add_vector(&self, model: &str, claim: &Claim, vector: &Blob) -> Result<()> {
        let sql = "INSERT INTO claim_vectors (model, claim_id, domain_id, vector) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";
        self.execute(sql, args![model, claim.id, claim.domain_id, vector])
    }

    pub fn remove_vectors(&self, claim: ClaimId) -> Result<()> {
        self.execute("DELETE FROM claim_vectors WHERE claim_id = $1", args![claim])
    }

    pub fn vectors_after(
        &self,
        model: &str,
        after: ClaimId,
    ) -> Result<Vec<(ClaimId, DomainId, Blob)>> {
        let sql = "SELECT claim_id, domain_id, vector FROM claim_vectors WHERE model = $1 AND claim_id > $2 ORDER BY claim_id";
        self.rows(sql, args![model, after])
    }
}
