//! People who keep arriving in the same threads at the same time.
//!
//! By chance, each of someone's arrivals could have been any other in that community and week. So the busy
//! are expected to meet often, and everyone is expected to meet in a busy thread.

use std::collections::BTreeMap;

use ludus_rules::Duration;
use ludus_rules::forum::Pattern;
use ludus_rules::ids::UserId;
use ludus_rules::wording::count;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::partition::components;
use super::{Lead, Search};
use crate::forum::corpus::At;
use crate::forum::{distinct, grouped, share};
use crate::statistics::{binomial_surprise, poisson_surprise};

/// How close two arrivals must be to meet. Each is tried.
const WINDOWS: [Duration; 2] = [Duration(1800), Duration::hours(6)];
const STRATUM: Duration = Duration::days(7);
const LEAST_IN_A_STRATUM: usize = 300;
/// Meeting in a larger crowd says nothing.
const LARGEST_CROWD: usize = 200;
const LEAST_MEETINGS: usize = 3;
/// Two people must share this many times the threads that chance gives them, however exact their timing.
const LEAST_EXCESS: f64 = 2.5;
/// Someone is drawn into a group only by meetings of their own that are at least this surprising.
const LEAST_OWN_SURPRISE: f64 = 4.6;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    thread: u32,
    /// Among its thread's arrivals.
    place: u32,
    stratum: u32,
}

struct Attendance<'a> {
    search: &'a Search<'a>,
    people: Vec<(UserId, Vec<Arrival>)>,
    /// For each thread and arrival: its person's place among `people`, and its time.
    threads: Vec<Vec<(u32, i64)>>,
    /// How many arrivals each stratum has.
    strata: Vec<f64>,
}

/// Someone whom a person keeps meeting.
#[derive(Clone, Copy)]
struct Partner {
    person: u32,
    met: usize,
    expected: f64,
    surprise: f64,
}

impl Search<'_> {
    pub(super) fn meetings(&self) -> Vec<Lead> {
        let attendance = Attendance::new(self);
        WINDOWS.into_iter().flat_map(|window| attendance.groups(window)).collect()
    }
}

impl<'a> Attendance<'a> {
    fn new(search: &'a Search) -> Self {
        let forum = search.forum;
        let all = (0..).zip(&search.arrivals).flat_map(|(thread, arrivals)| {
            (0..).zip(arrivals).map(move |(place, at)| (forum[*at].community, (*at, thread, place)))
        });
        let mut strata = Vec::new();
        let mut people = BTreeMap::<_, Vec<_>>::new();
        for (_, arrivals) in grouped(all.collect()) {
            let mut start = 0;
            strata.push(0.0);
            for (index, &(at, thread, place)) in arrivals.iter().enumerate() {
                if index - start >= LEAST_IN_A_STRATUM
                    && arrivals.len() - index >= LEAST_IN_A_STRATUM
                    && forum[at].at >= forum[arrivals[start].0].at + STRATUM
                {
                    start = index;
                    strata.push(0.0);
                }
                let stratum = strata.len() - 1;
                strata[stratum] += 1.0;
                people.entry(forum[at].author.unwrap_or_default()).or_default().push(Arrival {
                    thread,
                    place,
                    stratum: stratum as u32,
                });
            }
        }
        let mut threads: Vec<Vec<_>> = search
            .arrivals
            .iter()
            .map(|arrivals| arrivals.iter().map(|at| (0, forum[*at].at.0)).collect())
            .collect();
        for (person, arrivals) in (0..).zip(people.values()) {
            for arrival in arrivals.iter() {
                threads[arrival.thread as usize][arrival.place as usize].0 = person;
            }
        }
        Self { search, people: people.into_iter().collect(), threads, strata }
    }

    /// Those who arrived within `window` of it, with its own person.
    fn crowd(&self, arrival: &Arrival, window: Duration) -> &[(u32, i64)] {
        let thread = &self.threads[arrival.thread as usize];
        let time = thread[arrival.place as usize].1;
        &thread[thread.partition_point(|other| other.1 < time - window.0)
            ..thread.partition_point(|other| other.1 <= time + window.0)]
    }

    /// Those whom `person` meets too often, with how surprising they are together.
    fn partners(&self, person: u32, window: Duration) -> Option<(f64, Vec<Partner>)> {
        // For each stratum: the chance that one arrival there meets them, and that it shares a thread with them.
        let mut exposure = FxHashMap::<u32, [f64; 2]>::default();
        let mut met = Vec::new();
        for arrival in &self.people[person as usize].1 {
            let crowd = self.crowd(arrival, window);
            let total = self.strata[arrival.stratum as usize];
            if crowd.len() <= LARGEST_CROWD {
                let chances = exposure.entry(arrival.stratum).or_default();
                *chances = [
                    chances[0] + (crowd.len() - 1) as f64 / total,
                    chances[1] + (self.threads[arrival.thread as usize].len() - 1) as f64 / total,
                ];
                met.extend(crowd.iter().map(|(other, _)| *other).filter(|other| *other != person));
            }
        }
        met.sort_unstable();
        let mut candidates = 0;
        let mut partners = Vec::new();
        for meetings in met
            .chunk_by(|a, b| a == b)
            .inspect(|_| candidates += 1)
            .filter(|meetings| meetings.len() >= LEAST_MEETINGS)
        {
            let chances = self.people[meetings[0] as usize]
                .1
                .iter()
                .filter_map(|arrival| exposure.get(&arrival.stratum));
            let [expected, in_threads] = chances
                .fold([0.0; 2], |sums, chances| [sums[0] + chances[0], sums[1] + chances[1]]);
            // The first meeting is how they came to be looked at, so it is no evidence.
            let partner = Partner {
                person: meetings[0],
                met: meetings.len(),
                expected,
                surprise: poisson_surprise(meetings.len() - 1, expected.max(1e-4)),
            };
            partners.extend(
                (partner.surprise >= LEAST_OWN_SURPRISE
                    && partner.met as f64 >= LEAST_EXCESS * in_threads)
                    .then_some(partner),
            );
        }
        partners.sort_by(|a, b| b.surprise.total_cmp(&a.surprise));
        // Berk and Jones: the most surprising few, against how many of all whom they met would be as surprising.
        let together = partners.iter().zip(1..).map(|(partner, rank)| {
            binomial_surprise(rank, candidates, (-partner.surprise.min(600.0)).exp())
        });
        let surprise = together.fold(0.0, f64::max);
        (surprise >= self.search.threshold).then_some((surprise, partners))
    }

    fn groups(&self, window: Duration) -> Vec<Lead> {
        let regulars = (0..self.people.len() as u32)
            .into_par_iter()
            .filter(|person| self.people[*person as usize].1.len() >= LEAST_MEETINGS);
        let found: BTreeMap<_, _> =
            regulars.filter_map(|person| Some((person, self.partners(person, window)?))).collect();
        let names = |one: &u32, other: u32| {
            found
                .get(one)
                .is_some_and(|(_, partners)| partners.iter().any(|partner| partner.person == other))
        };
        let edges: Vec<_> = found
            .iter()
            .flat_map(|(one, (_, partners))| {
                partners
                    .iter()
                    .filter(|other| names(&other.person, *one))
                    .map(|other| (*one, other.person))
            })
            .collect();
        let lead = |group: Vec<u32>| {
            let (surprise, partners) =
                group.iter().map(|person| &found[person]).max_by(|a, b| a.0.total_cmp(&b.0))?;
            self.lead(
                &distinct(self.followers(&group, window).into_iter().chain(group)),
                window,
                *surprise,
                partners[0],
            )
        };
        components(&edges).into_iter().filter_map(lead).collect()
    }

    /// The group's arrivals that several more of it are close to.
    fn gatherings(&self, group: &[u32], window: Duration) -> impl Iterator<Item = &Arrival> {
        let in_company = move |arrival: &&Arrival| {
            self.crowd(arrival, window)
                .iter()
                .filter(|(other, _)| group.binary_search(other).is_ok())
                .count()
                >= (group.len() / 4).clamp(2, 4)
        };
        group.iter().flat_map(|person| &self.people[*person as usize].1).filter(in_company)
    }

    /// Those who came to only some of a group's gatherings. Once these are known, far fewer people could have by chance.
    fn followers(&self, group: &[u32], window: Duration) -> Vec<u32> {
        let mut exposure = FxHashMap::<u32, f64>::default();
        let mut present = Vec::new();
        for (_, arrivals) in grouped(
            self.gatherings(group, window).map(|arrival| (arrival.thread, *arrival)).collect(),
        ) {
            let middle = &arrivals[arrivals.len() / 2];
            let crowd = Some(self.crowd(middle, window))
                .filter(|crowd| crowd.len() <= LARGEST_CROWD)
                .unwrap_or_default();
            *exposure.entry(middle.stratum).or_default() +=
                crowd.len() as f64 / self.strata[middle.stratum as usize];
            present.extend(
                crowd
                    .iter()
                    .filter(|(other, _)| group.binary_search(other).is_err())
                    .map(|(other, _)| (*other, ())),
            );
        }
        let present = grouped(present);
        let follows = |(person, times): &&(u32, Vec<()>)| {
            let expected = self.people[*person as usize]
                .1
                .iter()
                .filter_map(|arrival| exposure.get(&arrival.stratum))
                .sum::<f64>();
            times.len() >= 2
                && poisson_surprise(times.len(), expected.max(1e-4))
                    >= LEAST_OWN_SURPRISE.max((present.len() as f64).ln() + 2.0)
        };
        present.iter().filter(follows).map(|(person, _)| *person).collect()
    }

    fn lead(
        &self,
        group: &[u32],
        window: Duration,
        surprise: f64,
        closest: Partner,
    ) -> Option<Lead> {
        let forum = self.search.forum;
        let arrivals = self.gatherings(group, window);
        let mut occasions: Vec<Vec<At>> = grouped(
            arrivals
                .map(|arrival| {
                    (
                        arrival.thread,
                        self.search.arrivals[arrival.thread as usize][arrival.place as usize],
                    )
                })
                .collect(),
        )
        .into_iter()
        .map(|(_, items)| items)
        .collect();
        let answered = grouped(
            occasions
                .iter()
                .flatten()
                .filter_map(|at| Some((forum.addressee(&forum[*at])?, ())))
                .collect(),
        );
        let total = occasions.iter().map(Vec::len).sum();
        let victim = answered
            .iter()
            .find(|(_, answers)| share(answers.len(), total) > 0.5)
            .map(|(victim, _)| *victim);
        // Whoever is followed from thread to thread meets their followers as often as they meet each other.
        for items in occasions.iter_mut() {
            items.retain(|at| forum[*at].author != victim);
        }
        if group.len() > 3 {
            for items in occasions.iter_mut() {
                let answers = |author| {
                    items.iter().filter(|at| forum.addressee(&forum[**at]) == author).count()
                };
                *items = items
                    .iter()
                    .copied()
                    .filter(|at| 2 * answers(forum[*at].author) < items.len())
                    .collect();
            }
        }
        occasions.retain(|items| items.len() >= 2);
        let people = forum.authors(&occasions.concat());
        let piles = occasions
            .iter()
            .filter(|items| {
                distinct(items.iter().map(|at| forum[*at].parent)).len() == 1
                    && forum[items[0]].parent.is_some_and(|parent| !forum[parent].is_post)
            })
            .count();
        let pattern = match people.len() {
            ..2 => return None,
            2 | 3 => Pattern::Sockpuppets,
            _ if victim.is_some() || 2 * piles > occasions.len() => Pattern::Dogpile,
            _ => Pattern::Raid,
        };
        let reason = format!(
            "{} arrived together in {}, within {} of one another. Two of them met {} times, \
             where equally active people would meet {:.2} times.",
            count(people.len(), "account"),
            count(occasions.len(), "thread"),
            window.in_words(),
            closest.met,
            closest.expected
        );
        Some(Lead { pattern, people, occasions, surprise, reason })
    }
}
