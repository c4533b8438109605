//! Who deals with whom on a forum, which circles are found from.

use ludus_rules::ids::DomainId;
use ludus_rules::policy;

use super::corpus::{Domain, Forum, Target};
use super::scene::is_hostile;
use crate::circles::{Dealing, Other};

/// Reddit starts a text at 1, with its author's own vote.
const WELL_RECEIVED: i64 = 2;

pub fn dealings(forum: &Forum, policy: &policy::Forum) -> Vec<(DomainId, Vec<Dealing>)> {
    forum.domains.iter().map(|domain| (domain.id, in_domain(forum, domain, policy))).collect()
}

fn in_domain(forum: &Forum, domain: &Domain, policy: &policy::Forum) -> Vec<Dealing> {
    let mut dealings = Vec::new();
    for item in domain.items.iter().map(|at| &forum[*at]) {
        // A quarrel is no sign of belonging together.
        let Some(user) = item.author.filter(|_| !is_hostile(item, policy)) else { continue };
        let other = forum.addressee(item).map_or(Other::Thing(item.thread), Other::Person);
        // Where a forum shows no scores, every civil answer counts.
        let helped = item.score.is_none_or(|score| score >= WELL_RECEIVED);
        dealings.push(Dealing { user, other, community: item.community, helped });
    }
    for vote in domain.votes.iter().filter(|vote| vote.value > 0) {
        let other = match vote.target {
            Target::Person(person) if person == vote.voter => continue,
            Target::Person(person) => Other::Person(person),
            Target::Item(at) => Other::Thing(at.into()),
            Target::Other(key) => Other::Thing(key),
        };
        dealings.push(Dealing {
            user: vote.voter,
            other,
            community: vote.community,
            helped: false,
        });
    }
    dealings
}
