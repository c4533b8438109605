//! k-means, and two ways to judge its result.

use rand::Rng;

use super::components::{Point, random};

const STARTS: usize = 10;
const STEPS: usize = 50;
/// One vote changed. Votes are whole numbers, so any crowd has smaller gaps in it.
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
        let mut best = (f32::INFINITY, Vec::new());
        for _ in 0..STARTS {
            means.seed(clusters, &mut random);
            (0..STEPS).find(|_| !means.improve());
            best = if means.variance() < best.0 {
                (means.variance(), means.centres.clone())
            } else {
                best
            };
        }
        Self { centres: best.1, ..means }
    }

    /// Each further centre is likelier to be a point that is far from the others.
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

    /// Returns whether a centre moved.
    fn improve(&mut self) -> bool {
        let mut sums = vec![(Point::default(), 0.0); self.centres.len()];
        for point in &self.points {
            let (sum, count) = &mut sums[self.nearest(point).0];
            sum.iter_mut().zip(point).for_each(|(sum, value)| *sum += value);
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
        self.points.iter().for_each(|point| clusters[self.nearest(point).0].push(*point));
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
            Some((outside - inside) / outside.max(inside))
                .filter(|score| score.is_finite())
                .unwrap_or(0.0)
        };
        self.points.iter().map(of_point).sum::<f32>() / self.points.len() as f32
    }

    /// Whether few people stand between any two centres. Cutting one crowd in two leaves no such valley.
    pub(super) fn has_valleys(&self) -> bool {
        let clusters = self.clusters();
        let is_valley = |a: usize, b: usize| {
            let from = &self.centres[a];
            let to = &self.centres[b];
            let along = |point: &Point| {
                0.5 + (squared_distance(point, from) - squared_distance(point, to))
                    / (2.0 * squared_distance(from, to))
            };
            let [first, between, second] = [0.0, 0.5, 1.0].map(|spot| {
                clusters[a]
                    .iter()
                    .chain(&clusters[b])
                    .filter(|point| (along(point) - spot).abs() <= 0.2)
                    .count() as f32
            });
            let peak = first.min(second);
            squared_distance(from, to) >= LEAST_GAP * LEAST_GAP
                && between < 0.4 * peak
                && peak - between >= 2.0 * (peak + between).sqrt()
        };
        (0..clusters.len()).all(|a| (0..a).all(|b| is_valley(a, b)))
    }
}
