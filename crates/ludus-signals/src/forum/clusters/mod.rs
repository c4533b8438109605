//! Opinion clusters. A division counts only if the same data, shuffled, shows nothing like it.

mod components;
mod description;
mod means;
mod stances;
mod ties;

pub use description::FaultLine;

use ludus_rules::forum::{Basis, Remark, Structure};
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::policy;

use super::corpus::{Domain, Forum};
use super::phrases::Phrases;
use super::share;
use components::Point;
use ties::Ties;

const LEAST_PEOPLE: usize = 8;
/// Votes with fewer objections than this say whom people follow, and not what they think.
const LEAST_DISSENT: f64 = 0.05;
/// The most of someone's leaning that their own cluster has, if they are a bridge.
const BRIDGE: f64 = 0.65;

#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    pub user: UserId,
    /// From 0, the largest first.
    pub cluster: usize,
    pub confidence: f64,
    /// On a map that runs from -1 to 1.
    pub place: [f64; 2],
    /// They are well known to lean to another cluster too.
    pub bridge: bool,
}

pub struct Clustering {
    pub domain: DomainId,
    pub basis: Basis,
    pub structure: Structure,
    pub members: Vec<Member>,
    /// What sets each cluster apart.
    pub remarks: Vec<Vec<Remark>>,
    pub fault_lines: Vec<FaultLine>,
}

/// One person, as a method has placed them.
struct Placed {
    user: UserId,
    cluster: usize,
    /// From 0 to 1: how much of their leaning is to that cluster.
    leaning: f64,
    /// How many votes or ties that rests on.
    evidence: f64,
    point: Point,
}

type Division = (Structure, Vec<Placed>);

pub(super) fn find(
    forum: &Forum,
    domain: &Domain,
    phrases: &Phrases,
    policy: &policy::Forum,
) -> Clustering {
    let dissent =
        share(domain.votes.iter().filter(|vote| vote.value < 0).count(), domain.votes.len());
    let by_votes = if dissent >= LEAST_DISSENT {
        stances::divide(&domain.votes)
    } else {
        Ties::of_votes(&domain.votes).divide()
    };
    let (basis, (structure, placed)) = match by_votes {
        (Structure::TooLittle, _) if !domain.items.is_empty() => {
            (Basis::Discussion, Ties::of_discussion(forum, domain, phrases, policy).divide())
        }
        division => (Basis::Votes, division),
    };
    let members = members(&placed);
    let (remarks, fault_lines) = description::describe(forum, domain, &members, policy);
    Clustering { domain: domain.id, basis, structure, members, remarks, fault_lines }
}

fn members(placed: &[Placed]) -> Vec<Member> {
    let mut clusters = super::grouped(placed.iter().map(|one| (one.cluster, one.user)).collect());
    clusters.sort_by_key(|(_, people)| (std::cmp::Reverse(people.len()), people[0]));
    let spread = [0, 1].map(|axis| {
        (placed.iter().map(|one| f64::from(one.point[axis]).powi(2)).sum::<f64>()
            / placed.len() as f64)
            .sqrt()
    });
    let scale = 2.0 * spread[0].max(spread[1]).max(f64::MIN_POSITIVE);
    let chance = 1.0 / clusters.len() as f64;
    let usual_evidence = median(placed.iter().map(|one| one.evidence).collect());
    let member = |one: &Placed| Member {
        user: one.user,
        cluster: clusters.iter().position(|(cluster, _)| *cluster == one.cluster).unwrap_or(0),
        // Little evidence keeps it near what a guess would have.
        confidence: (100.0 * (one.leaning * one.evidence + chance) / (one.evidence + 1.0)).round()
            / 100.0,
        place: [0, 1].map(|axis| (f64::from(one.point[axis]) / scale).tanh()),
        bridge: one.leaning <= BRIDGE && one.evidence >= usual_evidence.max(5.0),
    };
    placed.iter().map(member).collect()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}
