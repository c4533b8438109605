//! What sets each cluster apart, and where two of them part.

use ludus_rules::forum::Remark;
use ludus_rules::ids::{ActivityId, UserId};
use ludus_rules::policy;
use rustc_hash::FxHashMap;

use super::Member;
use crate::forum::corpus::{Domain, Forum, Target};
use crate::forum::scene::is_hostile;
use crate::forum::{distinct, grouped, share};
use crate::prose::carries_meaning;

const STATEMENTS: usize = 3;
const WORDS: usize = 8;
/// In standard errors.
const LEAST_DIFFERENCE: f64 = 2.5;
const LEAST_CONTACTS: usize = 5;

pub struct FaultLine {
    pub between: [usize; 2],
    pub remarks: Vec<Remark>,
}

/// How many do something, of how many.
type Count = [usize; 2];

/// In standard errors.
fn difference([a, of_a]: Count, [b, of_b]: Count) -> f64 {
    let pooled = share(a + b + 1, of_a + of_b + 2);
    (share(a, of_a) - share(b, of_b))
        / (pooled * (1.0 - pooled) * (1.0 / of_a as f64 + 1.0 / of_b as f64)).sqrt()
}

struct Camps<'a> {
    forum: &'a Forum,
    cluster_of: FxHashMap<UserId, usize>,
    sizes: Vec<usize>,
    /// For each statement and cluster: those who agree, of those who voted.
    stances: Vec<(ActivityId, Vec<Count>)>,
    /// By the clusters that they go from and to: the hostile ones, of all.
    contacts: FxHashMap<[usize; 2], Count>,
}

pub(super) fn describe(
    forum: &Forum,
    domain: &Domain,
    members: &[Member],
    policy: &policy::Forum,
) -> (Vec<Vec<Remark>>, Vec<FaultLine>) {
    let camps = Camps::new(forum, domain, members, policy);
    let clusters = 0..camps.sizes.len();
    let words = camps.words(domain);
    let of_cluster = |(cluster, words): (usize, Vec<String>)| {
        let mut remarks = camps.stances(cluster, |other| other != cluster, STATEMENTS);
        remarks
            .extend((remarks.is_empty() && !words.is_empty()).then_some(Remark::Words { words }));
        let all: usize = clusters.clone().map(|other| camps.contacts([cluster, other])[1]).sum();
        remarks.extend(
            (all >= LEAST_CONTACTS).then(|| Remark::Inward {
                share: share(camps.contacts([cluster, cluster])[1], all),
            }),
        );
        remarks
    };
    let fault_line = |[a, b]: [usize; 2]| {
        let [there, back, within_a, within_b] =
            [[a, b], [b, a], [a, a], [b, b]].map(|way| camps.contacts(way));
        let across = there[1] + back[1];
        let all = there[1] + back[1] + within_a[1] + within_b[1];
        let contact = (all >= LEAST_CONTACTS).then(|| Remark::Contact {
            share: share(across, all),
            hostile: share(there[0] + back[0], across),
        });
        FaultLine {
            between: [a, b],
            remarks: camps.stances(a, |other| other == b, 1).into_iter().chain(contact).collect(),
        }
    };
    let pairs = clusters.clone().flat_map(|a| (a + 1..clusters.end).map(move |b| [a, b]));
    (words.into_iter().enumerate().map(of_cluster).collect(), pairs.map(fault_line).collect())
}

impl<'a> Camps<'a> {
    fn new(forum: &'a Forum, domain: &Domain, members: &[Member], policy: &policy::Forum) -> Self {
        let cluster_of: FxHashMap<_, _> =
            members.iter().map(|member| (member.user, member.cluster)).collect();
        let sizes: Vec<_> = grouped(members.iter().map(|member| (member.cluster, ())).collect())
            .iter()
            .map(|(_, members)| members.len())
            .collect();
        let on_texts = domain.votes.iter().filter_map(|vote| {
            if let Target::Item(at) = vote.target {
                Some((forum[at].id, (*cluster_of.get(&vote.voter)?, vote.value)))
            } else {
                None
            }
        });
        let tally = |votes: Vec<(usize, i8)>| {
            let mut counts = vec![[0; 2]; sizes.len()];
            votes.into_iter().for_each(|(cluster, value)| {
                counts[cluster] =
                    [counts[cluster][0] + usize::from(value > 0), counts[cluster][1] + 1]
            });
            counts
        };
        let stances = grouped(on_texts.collect())
            .into_iter()
            .map(|(statement, votes)| (statement, tally(votes)))
            .collect();
        let answers = domain.items.iter().map(|at| &forum[*at]).filter_map(|item| {
            Some((item.author?, forum.addressee(item)?, is_hostile(item, policy)))
        });
        let endorsements = domain.votes.iter().filter_map(|vote| {
            if let (Target::Person(other), 1) = (vote.target, vote.value) {
                Some((vote.voter, other, false))
            } else {
                None
            }
        });
        let mut contacts = FxHashMap::<_, Count>::default();
        for (from, to, hostile) in answers.chain(endorsements) {
            if let Some((from, to)) = cluster_of.get(&from).zip(cluster_of.get(&to)) {
                let count = contacts.entry([*from, *to]).or_default();
                *count = [count[0] + usize::from(hostile), count[1] + 1];
            }
        }
        Self { forum, cluster_of, sizes, stances, contacts }
    }

    fn contacts(&self, way: [usize; 2]) -> Count {
        self.contacts.get(&way).copied().unwrap_or_default()
    }

    /// The statements on which `cluster` differs most from the clusters that `is_other` picks.
    fn stances(
        &self,
        cluster: usize,
        is_other: impl Fn(usize) -> bool,
        most: usize,
    ) -> Vec<Remark> {
        let compare = |(statement, counts): &(ActivityId, Vec<Count>)| {
            let others = (0..counts.len())
                .filter(|other| is_other(*other))
                .fold([0; 2], |sum, other| [sum[0] + counts[other][0], sum[1] + counts[other][1]]);
            (
                difference(counts[cluster], others).abs(),
                Remark::Stance {
                    statement: *statement,
                    agree: [counts[cluster], others].map(|[agree, all]| share(agree, all)),
                },
            )
        };
        strongest(self.stances.iter().map(compare), most)
    }

    /// For each cluster, those that far more of its members use.
    fn words(&self, domain: &Domain) -> Vec<Vec<String>> {
        let writers = domain.items.iter().filter_map(|at| {
            Some((
                self.forum[*at].author.filter(|author| self.cluster_of.contains_key(author))?,
                *at,
            ))
        });
        let mut users = FxHashMap::<_, Vec<usize>>::default();
        let mut totals = vec![0; self.sizes.len()];
        for (writer, texts) in grouped(writers.collect()) {
            for word in distinct(
                texts
                    .iter()
                    .flat_map(|at| self.forum[*at].reading.words.iter().copied())
                    .filter(|word| carries_meaning(*word)),
            ) {
                users.entry(word).or_insert_with(|| vec![0; self.sizes.len()])
                    [self.cluster_of[&writer]] += 1;
                totals[self.cluster_of[&writer]] += 1;
            }
        }
        let users = distinct(users);
        let total = totals.iter().sum::<usize>();
        let of_cluster = |cluster: usize| {
            let compare = |(word, users): &(_, Vec<usize>)| {
                (
                    difference(
                        [users[cluster], totals[cluster]],
                        [users.iter().sum::<usize>() - users[cluster], total - totals[cluster]],
                    ),
                    *word,
                )
            };
            strongest(users.iter().filter(|(_, users)| users[cluster] >= 3).map(compare), WORDS)
                .iter()
                .map(|word| self.forum.spellings[word].to_string())
                .collect()
        };
        (0..self.sizes.len()).map(of_cluster).collect()
    }
}

fn strongest<T>(scored: impl Iterator<Item = (f64, T)>, most: usize) -> Vec<T> {
    let mut scored: Vec<_> =
        scored.filter(|(difference, _)| *difference >= LEAST_DIFFERENCE).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(most).map(|(_, item)| item).collect()
}
