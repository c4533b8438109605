//! What sets each cluster apart, and where two of them part.

use std::ops::Add;

use ludus_rules::forum::Remark;
use ludus_rules::ids::{ActivityId, UserId};
use ludus_rules::policy;
use rustc_hash::FxHashMap;

use super::Member;
use crate::forum::corpus::{Domain, Forum, Target};
use crate::forum::scene::is_hostile;
use crate::forum::{distinct, grouped, share};
use crate::prose::{Word, carries_meaning};

const MOST_STATEMENTS: usize = 3;
const MOST_WORDS: usize = 8;
/// A difference of fewer standard errors than this is not worth a remark.
const LEAST_DIFFERENCE: f64 = 2.5;
const LEAST_CONTACTS: usize = 5;
/// A word describes a cluster only if this many of its members use it.
const LEAST_USERS: usize = 3;

pub struct FaultLine {
    pub between: [usize; 2],
    pub remarks: Vec<Remark>,
}

/// How often something held, such as 3 votes in agreement of 10.
#[derive(Clone, Copy, Default)]
struct Count {
    hits: usize,
    all: usize,
}

impl Count {
    fn record(&mut self, is_hit: bool) {
        self.hits += usize::from(is_hit);
        self.all += 1;
    }

    fn share(self) -> f64 {
        share(self.hits, self.all)
    }

    /// By how many standard errors its share is above the other's.
    fn lead_over(self, other: Self) -> f64 {
        let pooled = share(self.hits + other.hits + 1, self.all + other.all + 2);
        let variance = pooled * (1.0 - pooled) * (1.0 / self.all as f64 + 1.0 / other.all as f64);
        (self.share() - other.share()) / variance.sqrt()
    }
}

impl Add for Count {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { hits: self.hits + other.hits, all: self.all + other.all }
    }
}

struct Camps<'a> {
    forum: &'a Forum,
    clusters: usize,
    cluster_of: FxHashMap<UserId, usize>,
    /// For each statement and each cluster, how many of the voters agree.
    stances: Vec<(ActivityId, Vec<Count>)>,
    /// How many of the answers and endorsements from one cluster to another are hostile.
    contacts: FxHashMap<(usize, usize), Count>,
}

/// Returns the remarks on each cluster, and those on each pair of clusters.
pub(super) fn describe(
    forum: &Forum,
    domain: &Domain,
    members: &[Member],
    policy: &policy::Forum,
) -> (Vec<Vec<Remark>>, Vec<FaultLine>) {
    let mut camps = Camps::new(forum, members);
    camps.count_stances(domain);
    camps.count_contacts(domain, policy);

    let mut remarks = Vec::new();
    let mut fault_lines = Vec::new();
    for (cluster, words) in camps.typical_words(domain).into_iter().enumerate() {
        remarks.push(camps.remarks(cluster, words));
        for other in cluster + 1..camps.clusters {
            fault_lines.push(camps.fault_line(cluster, other));
        }
    }
    (remarks, fault_lines)
}

impl<'a> Camps<'a> {
    fn new(forum: &'a Forum, members: &[Member]) -> Self {
        Self {
            forum,
            clusters: distinct(members.iter().map(|member| member.cluster)).len(),
            cluster_of: members.iter().map(|member| (member.user, member.cluster)).collect(),
            stances: Vec::new(),
            contacts: FxHashMap::default(),
        }
    }

    fn count_stances(&mut self, domain: &Domain) {
        let mut votes = Vec::new();
        for vote in &domain.votes {
            if let Target::Item(at) = vote.target
                && let Some(&cluster) = self.cluster_of.get(&vote.voter)
            {
                votes.push((self.forum[at].id, (cluster, vote.value)));
            }
        }
        for (statement, votes) in grouped(votes) {
            let mut counts = vec![Count::default(); self.clusters];
            for (cluster, value) in votes {
                counts[cluster].record(value > 0);
            }
            self.stances.push((statement, counts));
        }
    }

    fn count_contacts(&mut self, domain: &Domain, policy: &policy::Forum) {
        let forum = self.forum;
        for &at in &domain.items {
            let item = &forum[at];
            if let Some(author) = item.author
                && let Some(addressee) = forum.addressee(item)
            {
                self.count_contact(author, addressee, is_hostile(item, policy));
            }
        }
        for vote in &domain.votes {
            if let Target::Person(endorsed) = vote.target
                && vote.value == 1
            {
                self.count_contact(vote.voter, endorsed, false);
            }
        }
    }

    fn count_contact(&mut self, from: UserId, to: UserId, is_hostile: bool) {
        if let Some(&from) = self.cluster_of.get(&from)
            && let Some(&to) = self.cluster_of.get(&to)
        {
            self.contacts.entry((from, to)).or_default().record(is_hostile);
        }
    }

    fn contacts(&self, from: usize, to: usize) -> Count {
        self.contacts.get(&(from, to)).copied().unwrap_or_default()
    }

    /// Votes say more than `words` do, so these are used only where no vote sets the cluster apart.
    fn remarks(&self, cluster: usize, words: Vec<String>) -> Vec<Remark> {
        let mut remarks = self.stances(cluster, |other| other != cluster, MOST_STATEMENTS);
        if remarks.is_empty() && !words.is_empty() {
            remarks.push(Remark::Words { words });
        }
        let outgoing: usize =
            (0..self.clusters).map(|other| self.contacts(cluster, other).all).sum();
        if outgoing >= LEAST_CONTACTS {
            let inward = self.contacts(cluster, cluster).all;
            remarks.push(Remark::Inward { share: share(inward, outgoing) });
        }
        remarks
    }

    fn fault_line(&self, a: usize, b: usize) -> FaultLine {
        let mut remarks = self.stances(a, |other| other == b, 1);
        let across = self.contacts(a, b) + self.contacts(b, a);
        let within = self.contacts(a, a) + self.contacts(b, b);
        let all = across.all + within.all;
        if all >= LEAST_CONTACTS {
            remarks
                .push(Remark::Contact { share: share(across.all, all), hostile: across.share() });
        }
        FaultLine { between: [a, b], remarks }
    }

    /// The statements on which `cluster` differs most from the clusters that `is_other` picks.
    fn stances(
        &self,
        cluster: usize,
        is_other: impl Fn(usize) -> bool,
        most: usize,
    ) -> Vec<Remark> {
        let compare = |(statement, counts): &(ActivityId, Vec<Count>)| {
            let own = counts[cluster];
            let others =
                (0..self.clusters).filter(|other| is_other(*other)).map(|other| counts[other]);
            let others = others.fold(Count::default(), Count::add);
            let remark =
                Remark::Stance { statement: *statement, agree: [own.share(), others.share()] };
            (own.lead_over(others).abs(), remark)
        };
        strongest(self.stances.iter().map(compare), most)
    }

    /// For each cluster, the words that its members use far more than other people do.
    fn typical_words(&self, domain: &Domain) -> Vec<Vec<String>> {
        let users = self.users_of_words(domain);
        let uses_in = |cluster: usize| users.iter().map(|(_, users)| users[cluster]).sum::<usize>();
        let all_uses: usize = (0..self.clusters).map(uses_in).sum();
        let typical_of = |cluster: usize| {
            let own_uses = uses_in(cluster);
            let compare = |(word, users): &(Word, Vec<usize>)| {
                let own = Count { hits: users[cluster], all: own_uses };
                let others = Count {
                    hits: users.iter().sum::<usize>() - own.hits,
                    all: all_uses - own_uses,
                };
                (own.lead_over(others), *word)
            };
            let common = users.iter().filter(|(_, users)| users[cluster] >= LEAST_USERS);
            let words = strongest(common.map(compare), MOST_WORDS);
            words.iter().map(|word| self.forum.spellings[word].to_string()).collect()
        };
        (0..self.clusters).map(typical_of).collect()
    }

    /// For each word, how many members of each cluster have used it.
    fn users_of_words(&self, domain: &Domain) -> Vec<(Word, Vec<usize>)> {
        let mut texts = Vec::new();
        for &at in &domain.items {
            if let Some(author) = self.forum[at].author
                && self.cluster_of.contains_key(&author)
            {
                texts.push((author, at));
            }
        }
        let mut users = FxHashMap::<Word, Vec<usize>>::default();
        for (author, texts) in grouped(texts) {
            let cluster = self.cluster_of[&author];
            let words = texts.iter().flat_map(|at| self.forum[*at].reading.words.iter().copied());
            for word in distinct(words.filter(|word| carries_meaning(*word))) {
                users.entry(word).or_insert_with(|| vec![0; self.clusters])[cluster] += 1;
            }
        }
        distinct(users)
    }
}

fn strongest<T>(scored: impl Iterator<Item = (f64, T)>, most: usize) -> Vec<T> {
    let mut scored: Vec<_> =
        scored.filter(|(difference, _)| *difference >= LEAST_DIFFERENCE).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(most).map(|(_, item)| item).collect()
}
