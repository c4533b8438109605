//! Clusters from whom people follow or answer, and which threads and phrases they share: regularised spectral clustering.

use std::collections::BTreeMap;

use ludus_rules::forum::Structure;
use ludus_rules::ids::UserId;
use ludus_rules::{Duration, policy};
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::components::{DIMENSIONS, Entry, Matrix, Point, column_count, flattened, random};
use super::means::Means;
use super::{Division, LEAST_PEOPLE, Placed};
use crate::forum::corpus::{At, Domain, Forum, Target, Vote};
use crate::forum::phrases::Phrases;
use crate::forum::scene::is_hostile;
use crate::forum::{distinct, grouped};

const LEAST_TEXTS: usize = 5;
/// People are compared with those of their own time, or each year's intake would be a camp.
const ERA: Duration = Duration::days(60);
const LEAST_TEXTS_IN_AN_ERA: usize = 1000;
const REFINEMENTS: usize = 3;
/// Modularity: the share of ties that stay inside a cluster, less the share that would by chance.
const WEAK: f32 = 0.12;
const CLEAR: f32 = 0.3;
const COST_OF_A_CLUSTER: f32 = 0.03;

/// People, and what they are tied to: other people, texts, threads or phrases.
pub(super) struct Ties {
    people: Vec<UserId>,
    /// An era, a row and a column, sorted. The first columns are the people themselves.
    ties: Vec<(u32, u32, u32)>,
}

impl Ties {
    pub(super) fn of_votes(votes: &[Vote]) -> Self {
        let ties: Vec<_> = votes
            .iter()
            .filter(|vote| vote.value > 0 && vote.target != Target::Person(vote.voter))
            .map(|vote| (0, vote.voter, vote.target))
            .collect();
        let followed = ties.iter().filter_map(|(.., target)| {
            if let Target::Person(person) = target { Some(*person) } else { None }
        });
        Self::among(distinct(ties.iter().map(|tie| tie.1).chain(followed)), ties)
    }

    pub(super) fn of_discussion(
        forum: &Forum,
        domain: &Domain,
        phrases: &Phrases,
        policy: &policy::Forum,
    ) -> Self {
        let writers =
            grouped(domain.items.iter().filter_map(|at| Some((forum[*at].author?, ()))).collect());
        let people: Vec<_> = writers
            .iter()
            .filter(|(_, texts)| texts.len() >= LEAST_TEXTS)
            .map(|(writer, _)| *writer)
            .collect();
        if people.len() < LEAST_PEOPLE {
            return Self { people, ties: Vec::new() };
        }
        let mut starts = vec![0];
        for (index, at) in domain.items.iter().enumerate() {
            let start = starts[starts.len() - 1];
            starts.extend(
                (index - start >= LEAST_TEXTS_IN_AN_ERA
                    && forum[*at].at >= forum[domain.items[start]].at + ERA)
                    .then_some(index),
            );
        }
        let tie = |at: At, target| {
            Some((
                starts.partition_point(|start| domain.items[*start] <= at) as u32 - 1,
                forum[at].author.filter(|author| people.binary_search(author).is_ok())?,
                target,
            ))
        };
        let mut ties = distinct(
            domain.items.iter().filter_map(|at| tie(*at, Target::Other(forum[*at].thread))),
        );
        let mut shared: Vec<_> = phrases
            .each()
            .map(|(phrase, uses)| {
                distinct(uses.filter_map(|at| tie(at, Target::Other(phrase.into()))))
            })
            .filter(|ties| ties.len() >= 3)
            .collect();
        // Phrases must not drown out the rest, so only the most shared are taken.
        shared.sort_by_key(|ties| std::cmp::Reverse(ties.len()));
        ties.extend(shared.into_iter().flatten().take(ties.len()).collect::<Vec<_>>());
        // A quarrel is no sign of belonging together.
        let civil = domain.items.iter().filter(|at| !is_hostile(&forum[**at], policy));
        ties.extend(
            distinct(civil.filter_map(|at| {
                Some((forum[*at].thread, tie(*at, Target::Person(forum.addressee(&forum[*at])?))?))
            }))
            .into_iter()
            .map(|(_, tie)| tie),
        );
        Self::among(people, ties)
    }

    fn among(people: Vec<UserId>, ties: Vec<(u32, UserId, Target)>) -> Self {
        let row = |person| people.binary_search(&person).ok().map(|row| row as u32);
        let mut next = people.len() as u32;
        let mut found = Vec::new();
        for (target, ties) in grouped(
            ties.into_iter()
                .filter_map(|(era, person, target)| Some((target, (era, row(person)?))))
                .collect(),
        ) {
            match target {
                Target::Person(other) => found.extend(row(other).into_iter().flat_map(|other| {
                    ties.iter().flat_map(move |&(era, one)| [(era, one, other), (era, other, one)])
                })),
                _ if ties.iter().all(|tie| tie.1 == ties[0].1) => {}
                _ => {
                    found.extend(ties.iter().map(|&(era, one)| (era, one, next)));
                    next += 1;
                }
            }
        }
        found.sort_unstable();
        Self { people, ties: found }
    }

    fn eras(&self) -> impl Iterator<Item = &[(u32, u32, u32)]> {
        self.ties.chunk_by(|a, b| a.0 == b.0)
    }

    /// Everyone keeps their number of ties in each era.
    fn shuffled(&self) -> Self {
        let mut ties = Vec::new();
        let mut random = random();
        for era in self.eras() {
            let mut columns: Vec<_> = era.iter().map(|tie| tie.2).collect();
            columns.shuffle(&mut random);
            ties.extend(era.iter().zip(columns).map(|(tie, column)| (tie.0, tie.1, column)));
        }
        Self { people: self.people.clone(), ties }
    }

    /// Ties less what chance gives, scaled down for the busy. The mean is added to each degree, or stragglers would lead.
    fn matrix(&self) -> Matrix {
        let entries: Vec<Entry> =
            self.ties.iter().map(|&(_, row, column)| (row, column, 1.0)).collect();
        let mut degrees = [vec![0.0_f32; self.people.len()], vec![0.0; column_count(&entries)]];
        for &(row, column, _) in entries.iter() {
            for (index, degrees) in [row, column].into_iter().zip(&mut degrees) {
                degrees[index as usize] += 1.0;
            }
        }
        let scales = degrees.map(|degrees| {
            degrees
                .iter()
                .map(|degree| (degree + entries.len() as f32 / degrees.len() as f32).sqrt().recip())
                .collect::<Vec<_>>()
        });
        let baseline = [0, 1].map(|side| {
            let mut sums = BTreeMap::new();
            for (stratum, era) in (0..).zip(self.eras()) {
                for index in era.iter().map(|tie| [tie.1, tie.2][side]) {
                    *sums.entry((index, stratum)).or_insert(0.0) +=
                        scales[side][index as usize] / (era.len() as f32).sqrt();
                }
            }
            sums.into_iter().map(|((index, stratum), sum)| (index, stratum, sum)).collect()
        });
        Matrix {
            entries: entries
                .iter()
                .map(|&(row, column, _)| {
                    (row, column, scales[0][row as usize] * scales[1][column as usize])
                })
                .collect(),
            baseline,
        }
    }

    pub(super) fn divide(&self) -> Division {
        if distinct(self.ties.iter().map(|tie| tie.1)).len() < LEAST_PEOPLE {
            return (Structure::TooLittle, Vec::new());
        }
        let (components, by_chance) = rayon::join(
            || self.matrix().components(self.people.len()),
            || self.shuffled().matrix().components(self.people.len()),
        );
        let attempts = (1..=components.beyond(&by_chance).min(DIMENSIONS - 1)).map(|dimensions| {
            (self.refine(directions(&components.points, dimensions)), dimensions)
        });
        let worth = |(fit, dimensions): &(Fit, usize)| {
            fit.modularity - COST_OF_A_CLUSTER * *dimensions as f32
        };
        let Some((fit, _)) = attempts
            .max_by(|a, b| worth(a).total_cmp(&worth(b)))
            .filter(|(fit, _)| fit.modularity >= WEAK)
        else {
            return (Structure::None, Vec::new());
        };
        let place = |row: usize| {
            let cluster = fit.clusters[row];
            let evidence = f64::from(fit.pulls[row].iter().sum::<f32>());
            let rival = (0..DIMENSIONS)
                .filter(|other| *other != cluster)
                .map(|other| fit.pulls[row][other])
                .fold(0.0, f32::max);
            let leaning = f64::from(fit.pulls[row][cluster] / (fit.pulls[row][cluster] + rival));
            (evidence > 0.0).then(|| Placed {
                user: self.people[row],
                cluster,
                leaning,
                evidence,
                point: components.points[row]
                    .map(|value| value / (evidence as f32 + 1.0).powf(0.25)),
            })
        };
        (
            if fit.modularity >= CLEAR { Structure::Clear } else { Structure::Weak },
            (0..self.people.len()).filter_map(place).collect(),
        )
    }

    /// Moves people to the cluster that they are most tied to beyond chance, for as long as that helps.
    fn refine(&self, clusters: Vec<usize>) -> Fit {
        let mut fit = self.fit(clusters);
        for _ in 0..REFINEMENTS {
            let best = |(own, excess): (&usize, &Point)| {
                (0..DIMENSIONS).fold(*own, |best, other| {
                    if excess[other] > excess[best].max(0.0) { other } else { best }
                })
            };
            match self.fit(fit.clusters.iter().zip(&fit.excess).map(best).collect()) {
                better if better.modularity > fit.modularity => fit = better,
                _ => break,
            }
        }
        fit
    }

    fn fit(&self, clusters: Vec<usize>) -> Fit {
        let mut users = FxHashMap::<_, Point>::default();
        for &(_, row, column) in &self.ties {
            users.entry(column).or_default()[clusters[row as usize]] += 1.0;
        }
        let mut pulls = vec![Point::default(); clusters.len()];
        let mut excess = vec![Point::default(); clusters.len()];
        for era in self.eras() {
            let mut by_chance = Point::default();
            for tie in era.iter() {
                by_chance[clusters[tie.1 as usize]] += (era.len() as f32).recip();
            }
            for (row, column) in era.iter().map(|tie| (tie.1 as usize, tie.2)) {
                let mut others = users[&column];
                others[clusters[row]] -= 1.0;
                let others = clusters.get(column as usize).map_or(others, |theirs| {
                    std::array::from_fn(|cluster| f32::from(cluster == *theirs))
                });
                let total: f32 = others.iter().sum();
                for (cluster, pull) in others.iter().map(|users| users / total).enumerate() {
                    pulls[row][cluster] += pull;
                    excess[row][cluster] += pull - by_chance[cluster];
                }
            }
        }
        Fit {
            modularity: clusters.iter().zip(&excess).map(|(own, excess)| excess[*own]).sum::<f32>()
                / self.ties.len() as f32,
            clusters,
            pulls,
            excess,
        }
    }
}

struct Fit {
    clusters: Vec<usize>,
    /// For each person: their ties to each cluster, and how far these exceed chance.
    pulls: Vec<Point>,
    excess: Vec<Point>,
    modularity: f32,
}

/// Clusters the points by direction alone, since length only tells how active someone is.
fn directions(points: &[Point], dimensions: usize) -> Vec<usize> {
    let direction = |point: &Point| {
        let point = flattened(point, dimensions);
        let length =
            point.iter().map(|value| value * value).sum::<f32>().sqrt().max(f32::MIN_POSITIVE);
        point.map(|value| value / length)
    };
    let means = Means::fit(points.iter().map(direction), dimensions + 1);
    points.iter().map(|point| means.nearest(&direction(point)).0).collect()
}
