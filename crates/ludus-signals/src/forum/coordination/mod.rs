//! Groups that act together more than equally active people would by chance.

mod amplifying;
mod copies;
mod crowds;
mod meetings;
mod partition;

use std::collections::BTreeSet;

use ludus_rules::forum::Pattern;
use ludus_rules::ids::{ActivityId, DomainId, UserId};
use ludus_rules::policy;
use rustc_hash::FxHashMap;

use super::corpus::{At, Forum};
use super::{distinct, grouped};
use amplifying::Links;

const MOST_OCCASIONS: usize = 50;

pub struct Finding {
    pub pattern: Pattern,
    /// Where most of it happened.
    pub domain: DomainId,
    /// Sorted.
    pub people: Vec<UserId>,
    pub score: f64,
    pub reasons: Vec<String>,
    /// The posts and comments of each time that they acted together, the earliest first.
    pub occasions: Vec<Vec<ActivityId>>,
    /// Outside sites that several of them link to, far more than others do.
    pub sites: Vec<String>,
    pub(super) items: Vec<At>,
}

/// What one test has found.
struct Lead {
    pattern: Pattern,
    people: Vec<UserId>,
    occasions: Vec<Vec<At>>,
    /// Minus the logarithm of its chance.
    surprise: f64,
    reason: String,
}

struct Search<'a> {
    forum: &'a Forum,
    policy: &'a policy::Forum,
    /// The surprise at which chance would give only the false alarms that the policy allows.
    threshold: f64,
    /// Each person's first text in each thread, by thread and in order.
    arrivals: Vec<Vec<At>>,
}

pub(super) fn find(forum: &Forum, policy: &policy::Forum) -> Vec<Finding> {
    let mut firsts = distinct(forum.signed().map(|(at, author, item)| (item.thread, author, at)));
    firsts.dedup_by_key(|(thread, author, _)| (*thread, *author));
    let threshold = (firsts.len().max(1000) as f64 / policy.false_alarms).ln();
    let arrivals = grouped(firsts.into_iter().map(|(thread, _, at)| (thread, at)).collect())
        .into_iter()
        .map(|(_, arrivals)| arrivals)
        .collect();
    let search = Search { forum, policy, threshold, arrivals };
    let (copies, meetings) = rayon::join(|| search.copies(), || search.meetings());
    let groups = by_group(copies.into_iter().chain(meetings).chain(search.crowds()));
    let links = Links::of(forum);
    let mut findings: Vec<_> = groups.iter().map(|leads| search.finding(leads, &links)).collect();
    findings.sort_by(|a, b| b.score.total_cmp(&a.score).then(a.items.cmp(&b.items)));
    findings
}

/// A lead joins the first group in which another shares most of its people, or has most of its own in it.
fn by_group(leads: impl Iterator<Item = Lead>) -> Vec<Vec<Lead>> {
    let mut groups: Vec<Vec<Lead>> = Vec::new();
    let mut places = FxHashMap::<UserId, Vec<(usize, usize)>>::default();
    for lead in leads {
        let shared = lead.people.iter().filter_map(|person| places.get(person)).flatten();
        let overlapping = grouped(shared.map(|place| (*place, ())).collect()).into_iter().find(
            |((group, other), shared)| {
                2 * shared.len() > lead.people.len().min(groups[*group][*other].people.len())
            },
        );
        let group = overlapping.map_or(groups.len(), |((group, _), _)| group);
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        for person in &lead.people {
            places.entry(*person).or_default().push((group, groups[group].len()));
        }
        groups[group].push(lead);
    }
    groups
}

impl Search<'_> {
    fn finding(&self, leads: &[Lead], links: &Links) -> Finding {
        let people = distinct(leads.iter().flat_map(|lead| lead.people.iter().copied()));
        let mut occasions = Vec::new();
        let mut seen = BTreeSet::new();
        for occasion in leads.iter().flat_map(|lead| &lead.occasions) {
            let fresh: Vec<_> = occasion.iter().copied().filter(|at| seen.insert(*at)).collect();
            if !fresh.is_empty() {
                occasions.push(fresh);
            }
        }
        let items = Vec::from_iter(seen);
        occasions.sort();
        let domains = grouped(items.iter().map(|at| (self.forum[*at].domain, ())).collect());
        let surprise = leads.iter().map(|lead| lead.surprise).fold(0.0, f64::max);
        let mut reasons: Vec<_> = leads.iter().map(|lead| lead.reason.clone()).take(3).collect();
        reasons.push(format!(
            "The chance of this is about 1 in 10^{:.0}, which shows a common \
            cause and not what it is.",
            surprise / std::f64::consts::LN_10
        ));
        Finding {
            pattern: leads[0].pattern,
            domain: domains
                .iter()
                .max_by_key(|(_, items)| items.len())
                .map(|(domain, _)| *domain)
                .unwrap_or_default(),
            score: ludus_rules::malice::score(surprise, self.threshold).min(0.99),
            reasons,
            occasions: occasions[occasions.len().saturating_sub(MOST_OCCASIONS)..]
                .iter()
                .map(|occasion| occasion.iter().map(|at| self.forum[*at].id).collect())
                .collect(),
            sites: links.amplified_by(&people),
            people,
            items,
        }
    }
}
