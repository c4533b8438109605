//! Who may endorse a candidate, and how much independent support the candidate then has.

use std::collections::{BTreeMap, BTreeSet};

use super::Restriction;
use super::diversity::{Belonging, Grouping, Groups};
use super::standing::Standing;
use crate::ids::{ClusterId, FlagId};
use crate::policy::Endorsers;
use crate::policy::promotion::{Key, Promotion};

use crate::{Refusal, Time};

/// Where circles stand in for camps, one camp supplies at most this share of the endorsements that are asked for.
const MOST_FROM_ONE_CAMP: f64 = 2.0 / 3.0;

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
        let is_restricted = standing.is_excluded() || standing.is_under(Restriction::Quarantine);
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
    pub domain_has_camps: bool,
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
    if endorsing.domain_has_camps && endorsing.cluster.is_none() {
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
    /// Their camp is the one that they were in when they endorsed, for as long as that camp exists.
    pub belonging: Belonging,
    pub weight: f64,
    /// The standing findings of coordination that they are in.
    pub findings: Vec<FlagId>,
}

#[derive(Debug, PartialEq)]
pub struct Support {
    pub count: f64,
    /// How many groups, and how many camps, it comes from.
    pub groups: usize,
    pub camps: usize,
}

impl Support {
    /// Accounts that were found to act together count once, and not at all if `candidates` is among them.
    pub fn of(
        endorsers: &[Endorser],
        candidates: &[FlagId],
        document: &Promotion,
        groups: &Groups,
    ) -> Self {
        let mut spent = candidates.to_vec();
        let mut by_group = BTreeMap::new();
        for endorser in endorsers {
            let camp = endorser.belonging.camp;
            let needs_camp = groups.has_camps || groups.grouping == Grouping::Camps;
            let is_repeat = endorser.findings.iter().any(|finding| spent.contains(finding));
            if !is_repeat && (camp.is_some() || !needs_camp) {
                // Those who are in no group share one limit, and add no diversity.
                let group = groups.of(endorser.belonging);
                *by_group.entry((camp, group)).or_insert(0.0) += endorser.weight;
            }
            spent.extend(&endorser.findings);
        }

        let most = document.get(Key::MostPerCluster);
        let most_per_group = if most > 0.0 { most } else { f64::INFINITY };
        let mut by_camp = BTreeMap::new();
        for ((camp, _), weight) in &by_group {
            *by_camp.entry(*camp).or_insert(0.0) += most_per_group.min(*weight);
        }
        let most_per_camp = if groups.has_camps && groups.grouping != Grouping::Camps {
            (MOST_FROM_ONE_CAMP * document.get(Key::Endorsements)).ceil().max(most)
        } else {
            f64::INFINITY
        };
        let reached: BTreeSet<_> = by_group.keys().filter_map(|(_, group)| *group).collect();
        Self {
            count: by_camp.values().fold(0.0, |sum, weight: &f64| sum + weight.min(most_per_camp)),
            groups: reached.len(),
            camps: by_camp.keys().flatten().count(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::offices::Landscape;

    fn belonging(camp: i64, circle: u32) -> Belonging {
        Belonging { camp: Some(ClusterId(camp)), community: None, circle: Some(circle) }
    }

    /// Under the admin's rule, in a domain with two camps of four circles each.
    fn support(endorsers: &[(i64, u32)]) -> Support {
        let people = (0..8).map(|circle| (belonging(i64::from(circle / 4), circle), 10)).collect();
        let landscape = Landscape { camps: vec![ClusterId(0), ClusterId(1)], people };
        let document = Promotion::parse("policy: domain_admin_promotion").unwrap();
        let endorser = |&(camp, circle): &(i64, u32)| Endorser {
            belonging: belonging(camp, circle),
            weight: 1.0,
            findings: Vec::new(),
        };
        let endorsers: Vec<_> = endorsers.iter().map(endorser).collect();
        Support::of(&endorsers, &[], &document, &landscape.groups_for(&document))
    }

    #[test]
    fn the_circles_of_one_camp_never_supply_all_that_is_asked() {
        let one_camp = [(0, 0), (0, 0), (0, 1), (0, 1), (0, 2), (0, 2), (0, 3), (0, 3)];
        assert_eq!(support(&one_camp), Support { count: 5.0, groups: 4, camps: 1 });
        let both = [&one_camp[..5], &[(1, 4), (1, 4)]].concat();
        assert_eq!(support(&both), Support { count: 7.0, groups: 4, camps: 2 });
    }
}
