//! A forum in memory, with each text reduced to what is measured in it.

use std::collections::BTreeMap;
use std::ops::Index;

use ludus_rules::Time;
use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::ids::{ActivityId, CommunityId, DomainId, UserId};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::distinct;
use crate::prose::{Reader, Reading, Word};

/// A position among the items, which are in the order of time.
pub(super) type At = u32;

/// A post or a comment.
pub struct Item {
    pub(super) id: ActivityId,
    pub(super) community: CommunityId,
    pub(super) domain: DomainId,
    pub(super) author: Option<UserId>,
    pub(super) at: Time,
    pub(super) is_post: bool,
    pub(super) thread: u64,
    pub(super) parent: Option<At>,
    pub(super) score: Option<i64>,
    pub(super) reading: Reading,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Target {
    Item(At),
    Person(UserId),
    /// Something that was not imported.
    Other(u64),
}

pub(super) struct Vote {
    pub(super) voter: UserId,
    pub(super) community: CommunityId,
    pub(super) target: Target,
    pub(super) value: i8,
    pub(super) at: Time,
}

pub(super) struct Domain {
    pub(super) id: DomainId,
    pub(super) items: Vec<At>,
    /// Each voter's latest on each target.
    pub(super) votes: Vec<Vote>,
}

pub struct Forum {
    pub(super) items: Vec<Item>,
    pub(super) domains: Vec<Domain>,
    pub(super) spellings: FxHashMap<Word, Box<str>>,
}

impl Index<At> for Forum {
    type Output = Item;

    fn index(&self, at: At) -> &Item {
        &self.items[at as usize]
    }
}

impl Forum {
    /// The items that have an author.
    pub(super) fn signed(&self) -> impl Iterator<Item = (At, UserId, &Item)> {
        (0..).zip(&self.items).filter_map(|(at, item)| Some((at, item.author?, item)))
    }

    pub(super) fn authors(&self, items: &[At]) -> Vec<UserId> {
        distinct(items.iter().filter_map(|at| self[*at].author))
    }

    /// Whom it answers, unless that is its own author.
    pub(super) fn addressee(&self, item: &Item) -> Option<UserId> {
        self[item.parent?].author.filter(|other| Some(*other) != item.author)
    }

    pub(super) fn person_behind(&self, target: Target) -> Option<UserId> {
        match target {
            Target::Item(at) => self[at].author,
            Target::Person(person) => Some(person),
            Target::Other(_) => None,
        }
    }
}

/// An item with its own key, its thread's and its parent's.
type Unplaced = (Item, u64, Option<u64>, Option<u64>);

/// When it was cast and stored, its domain and its value.
type LatestVote = ((i64, ActivityId), DomainId, i8);

/// Takes a forum in a batch at a time, so that its texts are never all in memory.
#[derive(Default)]
pub struct Collector {
    readers: Vec<Reader>,
    items: Vec<Unplaced>,
    removed: FxHashSet<u64>,
    /// By voter and target.
    votes: FxHashMap<(UserId, u64), LatestVote>,
    targets: FxHashMap<u64, (CommunityId, String)>,
}

fn key(community: CommunityId, reference: &str) -> u64 {
    xxh3_64_with_seed(reference.as_bytes(), community.0.cast_unsigned())
}

impl Collector {
    /// Each comes with its domain, and its author unless they are deleted.
    pub fn add(&mut self, batch: &[(Activity, DomainId, Option<UserId>)]) {
        self.readers.resize_with(rayon::current_num_threads(), Reader::default);
        let parts = batch
            .par_chunks(batch.len().div_ceil(self.readers.len()).max(1))
            .zip(&mut self.readers);
        let readings: Vec<Vec<_>> = parts
            .map(|(part, reader)| {
                part.iter().map(|(activity, ..)| reader.read(&activity.text)).collect()
            })
            .collect();
        for (&(ref activity, domain, author), reading) in
            batch.iter().zip(readings.into_iter().flatten())
        {
            let community = activity.community_id;
            let key_of = |reference: &String| key(activity.community_id, reference);
            match (&activity.target, author) {
                _ if activity.removed => self.removed.extend([key_of(&activity.reference)]),
                (Some(target), Some(voter)) => {
                    self.targets
                        .entry(key_of(target))
                        .or_insert_with(|| (community, target.clone()));
                    let vote = (
                        (activity.at_ms, activity.id),
                        domain,
                        activity.value.unwrap_or(0).signum() as i8,
                    );
                    let latest = self.votes.entry((voter, key_of(target))).or_insert(vote);
                    *latest = if vote.0 >= latest.0 { vote } else { *latest };
                }
                (Some(_), None) => {}
                (None, _) => {
                    let is_post = activity.kind == ActivityKind::Post;
                    let item = Item {
                        id: activity.id,
                        community,
                        domain,
                        author,
                        at: activity.at(),
                        is_post,
                        thread: 0,
                        parent: None,
                        score: activity.value,
                        reading,
                    };
                    self.items.push((
                        item,
                        key_of(&activity.reference),
                        activity.thread.as_ref().map(key_of),
                        activity.parent.as_ref().map(key_of),
                    ));
                }
            }
        }
    }

    /// What was voted on and is no post or comment. It may be a person.
    pub fn unknown_targets(&self) -> Vec<(CommunityId, String)> {
        let items: FxHashSet<_> = if self.targets.is_empty() {
            FxHashSet::default()
        } else {
            self.items.iter().map(|(_, key, ..)| *key).collect()
        };
        distinct(
            self.targets
                .iter()
                .filter(|(key, _)| !items.contains(key) && !self.removed.contains(key))
                .map(|(_, target)| target.clone()),
        )
    }

    /// `people` are those of the unknown targets that are people.
    pub fn finish(mut self, people: &BTreeMap<(CommunityId, String), UserId>) -> Forum {
        self.items.par_sort_by_cached_key(|(item, key, ..)| (item.at, !item.is_post, *key));
        let places: FxHashMap<_, At> =
            self.items.iter().map(|(_, key, ..)| *key).zip(0..).collect();
        let mut items = Vec::<Item>::with_capacity(self.items.len());
        let mut domains = BTreeMap::new();
        let mut openers = FxHashMap::default();
        for (at, (item, key, thread, parent)) in (0..).zip(self.items) {
            let inherited = || {
                parent.map(|parent| {
                    places
                        .get(&parent)
                        .and_then(|at| items.get(*at as usize))
                        .map_or(parent, |parent| parent.thread)
                })
            };
            let thread = thread.or_else(inherited).unwrap_or(key);
            let opener = if item.is_post {
                openers.insert(thread, at).and(None)
            } else {
                openers.get(&thread).copied()
            };
            domains.entry(item.domain).or_insert_with(|| Domain::empty(item.domain)).items.push(at);
            items.push(Item {
                thread,
                parent: parent.map_or(opener, |parent| places.get(&parent).copied()),
                ..item
            });
        }
        let mut tallies = FxHashMap::default();
        for ((voter, key), ((at_ms, _), domain, value)) in
            distinct(self.votes).into_iter().filter(|((_, key), _)| !self.removed.contains(key))
        {
            let item = places
                .get(&key)
                .inspect(|at| *tallies.entry(**at).or_insert(0) += i64::from(value));
            let target = item
                .map(|at| Target::Item(*at))
                .or_else(|| people.get(&self.targets[&key]).map(|person| Target::Person(*person)));
            let vote = Vote {
                voter,
                community: self.targets[&key].0,
                target: target.unwrap_or(Target::Other(key)),
                value,
                at: Time(at_ms.div_euclid(1000)),
            };
            domains.entry(domain).or_insert_with(|| Domain::empty(domain)).votes.push(vote);
        }
        for (at, tally) in tallies {
            items[at as usize].score.get_or_insert(tally);
        }
        Forum {
            items,
            domains: domains.into_values().collect(),
            spellings: self.readers.into_iter().flat_map(|reader| reader.spellings).collect(),
        }
    }
}

impl Domain {
    fn empty(id: DomainId) -> Self {
        Self { id, items: Vec::new(), votes: Vec::new() }
    }
}
