//! k-means, and two ways to judge its result.

use rand::Rng;

use super::components::{Point, random};

const STARTS: usize = 10;
const STEPS: usize = 50;
/// Changing one vote moves a person this far. Votes are whole numbers, so any crowd has smaller gaps in it.
const LEAST_GAP: f32 = 2.0;
/// Centres are fitted to at most this many points, evenly picked.
const MOST_FITTED: usize = 2000;

pub(super) fn squared_distance(a: &Point, b: &Point) -> f32 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

pub(super) struct Means {
    pub(super) centres: Vec<Point>,
    points: Vec<Point>,
}

impl Means {
    pub(super) fn fit(points: impl ExactSizeIterator<Item = Point>, clusters: usize) -> Self {
        let step = points.len().div_ceil(MOST_FITTED).max(1);
        let mut means = Self { centres: Vec::new(), points: points.step_by(step).collect() };
        let mut random = random();
        let mut best_centres = Vec::new();
        let mut least_variance = f32::INFINITY;
        for _ in 0..STARTS {
            means.seed(clusters, &mut random);
            means.settle();
            let variance = means.variance();
            if variance < least_variance {
                least_variance = variance;
                best_centres.clone_from(&means.centres);
            }
        }
        Self { centres: best_centres, ..means }
    }

    fn settle(&mut self) {
        for _ in 0..STEPS {
            if !self.improve() {
                break;
            }
        }
    }

    /// Picks the first centres by k-means++: each further one is likelier to be a point that is far from the others.
    fn seed(&mut self, clusters: usize, random: &mut impl Rng) {
        self.centres = vec![self.points[random.random_range(0..self.points.len())]];
        while self.centres.len() < clusters {
            let mut left = random.random::<f32>() * self.variance() * self.points.len() as f32;
            let far = self.points.iter().find(|point| {
                left -= self.nearest(point).1;
                left <= 0.0
            });
            self.centres.push(*far.unwrap_or(&self.points[0]));
        }
    }

    /// Moves each centre to the mean of its points, and returns whether any moved.
    fn improve(&mut self) -> bool {
        let mut sums = vec![(Point::default(), 0.0); self.centres.len()];
        for point in &self.points {
            let (sum, count) = &mut sums[self.nearest(point).0];
            for (sum, value) in sum.iter_mut().zip(point) {
                *sum += value;
            }
            *count += 1.0;
        }
        let centres = sums
            .iter()
            .zip(&self.centres)
            .map(|((sum, count), old)| if *count > 0.0 { sum.map(|sum| sum / count) } else { *old })
            .collect();
        std::mem::replace(&mut self.centres, centres) != self.centres
    }

    /// Which centre, and its squared distance.
    pub(super) fn nearest(&self, point: &Point) -> (usize, f32) {
        self.centres
            .iter()
            .map(|centre| squared_distance(centre, point))
            .enumerate()
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default()
    }

    pub(super) fn variance(&self) -> f32 {
        self.points.iter().map(|point| self.nearest(point).1).sum::<f32>()
            / self.points.len() as f32
    }

    fn clusters(&self) -> Vec<Vec<Point>> {
        let mut clusters = vec![Vec::new(); self.centres.len()];
        for point in &self.points {
            clusters[self.nearest(point).0].push(*point);
        }
        clusters
    }

    /// From -1 to 1: how much nearer points are to their own cluster than to the next.
    pub(super) fn silhouette(&self) -> f32 {
        let clusters = self.clusters();
        let of_point = |point: &Point| {
            let own = self.nearest(point).0;
            let total = |cluster: &[Point]| {
                cluster.iter().map(|other| squared_distance(point, other).sqrt()).sum::<f32>()
            };
            let inside = total(&clusters[own]) / (clusters[own].len() - 1) as f32;
            let others = clusters.iter().enumerate().filter(|(index, _)| *index != own);
            let outside = others
                .map(|(_, cluster)| total(cluster) / cluster.len() as f32)
                .fold(f32::INFINITY, f32::min);
            let score = (outside - inside) / outside.max(inside);
            if score.is_finite() { score } else { 0.0 }
        };
        self.points.iter().map(of_point).sum::<f32>() / self.points.len() as f32
    }

    /// Whether few people stand between any two centres. Cutting one crowd in two leaves no such valley.
    pub(super) fn has_valleys(&self) -> bool {
        let clusters = self.clusters();
        let is_valley = |a: usize, b: usize| {
            let from = &self.centres[a];
            let to = &self.centres[b];
            // Where a point lies on the line between the centres, which are at 0 and 1.
            let along = |point: &Point| {
                0.5 + (squared_distance(point, from) - squared_distance(point, to))
                    / (2.0 * squared_distance(from, to))
            };
            let people_near = |spot: f32| {
                let people = clusters[a].iter().chain(&clusters[b]);
                people.filter(|point| (along(point) - spot).abs() <= 0.2).count() as f32
            };
            let between = people_near(0.5);
            let peak = people_near(0.0).min(people_near(1.0));
            squared_distance(from, to) >= LEAST_GAP * LEAST_GAP
                && between < 0.4 * peak
                && peak - between >= 2.0 * (peak + between).sqrt()
        };
        (0..clusters.len()).all(|a| (0..a).all(|b| is_valley(a, b)))
    }
}
