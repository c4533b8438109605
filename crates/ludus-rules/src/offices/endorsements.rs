//! How much independent support a candidate has.

use std::collections::BTreeMap;

use crate::ids::{ClusterId, FlagId};

/// A credible one.
pub struct Endorser {
    /// As it was when they endorsed.
    pub cluster: ClusterId,
    pub weight: f64,
    /// The standing findings of coordination that they are in.
    pub findings: Vec<FlagId>,
}

#[derive(Debug, PartialEq)]
pub struct Support {
    pub count: f64,
    pub clusters: Vec<ClusterId>,
}

impl Support {
    /// Accounts that were found to act together count once, and not at all if `candidates` is among them.
    /// A `most_per_cluster` of zero is no limit.
    pub fn of(endorsers: &[Endorser], candidates: &[FlagId], most_per_cluster: f64) -> Self {
        let mut spent = candidates.to_vec();
        let mut clusters = BTreeMap::new();
        for endorser in endorsers {
            if !endorser.findings.iter().any(|finding| spent.contains(finding)) {
                *clusters.entry(endorser.cluster).or_insert(0.0) += endorser.weight;
            }
            spent.extend(&endorser.findings);
        }
        let cap = if most_per_cluster > 0.0 { most_per_cluster } else { f64::INFINITY };
        Self {
            count: clusters.values().fold(0.0, |sum, weight: &f64| sum + weight.min(cap)),
            clusters: clusters.into_keys().collect(),
        }
    }
}
