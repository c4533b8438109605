//! Who may endorse a candidate, and how much independent support the candidate then has.

use std::collections::BTreeMap;

use super::Restriction;
use super::standing::Standing;
use crate::ids::{ClusterId, FlagId};
use crate::policy::Endorsers;
use crate::{Refusal, Time};

/// What decides whether someone's endorsements count in a domain.
pub struct Credibility {
    /// Their first and last activity in the domain.
    pub active: Option<(Time, Time)>,
    pub standing: Standing,
    pub has_major_strike: bool,
}

impl Credibility {
    /// Why their endorsements count for nothing now, if that is so.
    pub fn doubt(&self, policy: &Endorsers) -> Option<String> {
        let standing = &self.standing;
        let is_restricted =
            standing.is_under(Restriction::Ban) || standing.is_under(Restriction::Quarantine);
        if self.active.is_none_or(|(first, last)| last < first + policy.active_for) {
            let period = policy.active_for.in_words();
            Some(format!("an endorser must have been active in the domain for {period}"))
        } else if standing.rank() == 0 || is_restricted {
            Some("an endorser must be verified, and not in quarantine".into())
        } else if self.has_major_strike {
            Some("an endorser must have no major strike".into())
        } else {
            None
        }
    }
}

/// An endorsement that someone wants to give.
pub struct Endorsing {
    pub is_of_self: bool,
    pub credibility: Credibility,
    /// The endorser's cluster in the domain.
    pub cluster: Option<ClusterId>,
    /// How many other people they endorse there.
    pub others_endorsed: usize,
}

pub fn may_endorse(policy: &Endorsers, endorsing: &Endorsing) -> Result<(), Refusal> {
    if endorsing.is_of_self {
        return Err(Refusal::forbidden("conflict_of_interest", "nobody endorses themselves"));
    }
    if let Some(doubt) = endorsing.credibility.doubt(policy) {
        return Err(Refusal::conflict("not_credible", doubt));
    }
    if endorsing.cluster.is_none() {
        let message = "an endorser must be in one of the domain's clusters";
        return Err(Refusal::conflict("not_credible", message));
    }
    if endorsing.others_endorsed >= policy.most_open as usize {
        let message = format!("you endorse {} people here already", policy.most_open);
        return Err(Refusal::conflict("too_many", message).hint("Withdraw one first."));
    }
    Ok(())
}

/// Gives back the endorsement of `handle` that is to be withdrawn, if one was `given`.
pub fn may_withdraw_endorsement<T>(handle: &str, given: Option<T>) -> Result<T, Refusal> {
    given.ok_or_else(|| Refusal::conflict("not_held", format!("you do not endorse {handle} there")))
}

/// Someone whose endorsement counts.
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
