//! Circles: sets of people who mostly deal with one another. Unlike camps, they need not differ in opinion.

mod modularity;

use std::collections::{BTreeMap, BTreeSet};

use ludus_rules::ids::{CommunityId, UserId};

use modularity::Graph;

/// Someone with fewer dealings than this is left out, since nothing can be said of where they belong.
const LEAST_DEALINGS: usize = 2;

/// Whom or what someone dealt with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Other {
    Person(UserId),
    /// A thread, a text or a folder, which ties together the people who deal with it.
    Thing(u64),
}

/// One civil answer, vote in favour, review or change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dealing {
    pub user: UserId,
    pub other: Other,
    pub community: CommunityId,
    /// It is an answer that was well received, or a review.
    pub helped: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Placement {
    pub user: UserId,
    /// Where most of their dealings are.
    pub community: CommunityId,
    /// From 0, the largest first. None for someone who is tied to no circle.
    pub circle: Option<u32>,
    /// How many different people they have helped.
    pub helped: u32,
    /// How many of their dealings are with someone in another circle.
    pub crossings: u32,
}

/// Places the people of one domain. The same dealings always give the same circles.
pub fn place(mut dealings: Vec<Dealing>) -> Vec<Placement> {
    dealings.sort_unstable();
    let by_person: Vec<_> = dealings
        .chunk_by(|a, b| a.user == b.user)
        .filter(|own| own.len() >= LEAST_DEALINGS)
        .collect();
    let people: Vec<_> = by_person.iter().map(|own| own[0].user).collect();
    let circles = graph(&people, &by_person).divide();
    let circle_of = |user| people.binary_search(&user).ok().and_then(|node| circles[node]);

    let mut placements = Vec::new();
    for own in by_person {
        let circle = circle_of(own[0].user);
        let mut helped = BTreeSet::new();
        let mut crossings = 0;
        let mut by_community = BTreeMap::<CommunityId, u32>::new();
        for dealing in own {
            *by_community.entry(dealing.community).or_default() += 1;
            let Other::Person(other) = dealing.other else { continue };
            if dealing.helped {
                helped.insert(other);
            }
            if circle.zip(circle_of(other)).is_some_and(|(ours, theirs)| ours != theirs) {
                crossings += 1;
            }
        }
        let busiest = by_community.into_iter().max_by_key(|(_, dealings)| *dealings);
        placements.push(Placement {
            user: own[0].user,
            community: busiest.map_or(own[0].community, |(community, _)| community),
            circle,
            helped: helped.len() as u32,
            crossings,
        });
    }
    placements
}

/// The first nodes are `people`. Everything else that they deal with, rare visitors included, gets a node after those.
fn graph(people: &[UserId], by_person: &[&[Dealing]]) -> Graph {
    let mut others = BTreeMap::new();
    let mut edges = Vec::new();
    for (node, own) in by_person.iter().enumerate() {
        for repeats in own.chunk_by(|a, b| a.other == b.other) {
            let other = repeats[0].other;
            let known = match other {
                Other::Person(person) => people.binary_search(&person).ok(),
                Other::Thing(_) => None,
            };
            let next = people.len() + others.len();
            let target = known.unwrap_or_else(|| *others.entry(other).or_insert(next));
            // One long exchange must not outweigh knowing many people.
            edges.push((node, target, (repeats.len() as f64).sqrt()));
        }
    }
    Graph::new(people.len(), people.len() + others.len(), &edges)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(from: i64, to: i64) -> Dealing {
        let other = Other::Person(UserId(to));
        Dealing { user: UserId(from), other, community: CommunityId(1), helped: to % 2 == 0 }
    }

    /// Everyone in `people` answers everyone else there.
    fn clique(people: std::ops::Range<i64>) -> Vec<Dealing> {
        let pairs = people.clone().flat_map(|from| people.clone().map(move |to| (from, to)));
        pairs.filter(|(from, to)| from != to).map(|(from, to)| answer(from, to)).collect()
    }

    fn circles(dealings: Vec<Dealing>) -> Vec<Option<u32>> {
        place(dealings).into_iter().map(|placement| placement.circle).collect()
    }

    #[test]
    fn people_who_talk_among_themselves_are_a_circle_despite_a_few_answers_across() {
        let dealings = [clique(0..7), clique(7..12), vec![answer(0, 8), answer(9, 1)]].concat();
        assert_eq!(circles(dealings.clone()), [[Some(0); 7].as_slice(), &[Some(1); 5]].concat());
        let first = &place(dealings)[0];
        assert_eq!((first.helped, first.crossings), (4, 1));
    }

    #[test]
    fn one_conversation_is_one_circle_and_a_ring_on_its_own_is_none() {
        assert_eq!(circles(clique(0..12)), [Some(0); 12]);
        let with_ring = circles([clique(0..100), clique(100..103)].concat());
        assert_eq!(with_ring[99..], [Some(0), None, None, None]);
    }
}
