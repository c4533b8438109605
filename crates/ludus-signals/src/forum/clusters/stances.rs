//! Clusters from agreeing and disagreeing: principal components of the votes, then k-means.

use ludus_rules::forum::Structure;
use rand::seq::SliceRandom;

use super::components::{DIMENSIONS, Matrix, Point, flattened, random};
use super::means::{Means, squared_distance};
use super::{Division, LEAST_PEOPLE, Placed, median};
use crate::forum::corpus::Vote;
use crate::forum::grouped;

/// People with fewer votes are placed, and do not shape the clusters.
const ENOUGH_VOTES: f64 = 7.0;
/// The silhouette that one more cluster must gain.
const COST_OF_A_CLUSTER: f32 = 0.03;

pub(super) fn divide(votes: &[Vote]) -> Division {
    let voters =
        grouped(votes.iter().map(|vote| (vote.voter, (vote.target, vote.value))).collect());
    let enough = median(voters.iter().map(|(_, votes)| votes.len() as f64).collect())
        .clamp(2.0, ENOUGH_VOTES);
    let shaping: Vec<_> =
        (0..voters.len()).filter(|row| voters[*row].1.len() as f64 >= enough).collect();
    if shaping.len() < LEAST_PEOPLE {
        return (Structure::TooLittle, Vec::new());
    }
    let columns = grouped(
        (0..)
            .zip(&voters)
            .flat_map(|(row, (_, votes))| {
                votes.iter().map(move |(target, value)| (*target, (row, *value)))
            })
            .collect(),
    );
    let mut real = Matrix::default();
    let mut shuffled = Matrix::default();
    let mut random = random();
    for (column, (_, cells)) in (0..).zip(&columns) {
        // Centred, so that a missing vote stands for the usual one.
        let mean =
            cells.iter().map(|(_, value)| f32::from(*value)).sum::<f32>() / cells.len() as f32;
        let mut values: Vec<_> = cells.iter().map(|(_, value)| f32::from(*value) - mean).collect();
        for matrix in [&mut real, &mut shuffled] {
            matrix
                .entries
                .extend(cells.iter().zip(&values).map(|((row, _), value)| (*row, column, *value)));
            values.shuffle(&mut random);
        }
    }
    let (components, by_chance) =
        rayon::join(|| real.components(voters.len()), || shuffled.components(voters.len()));
    let real_dimensions = components.beyond(&by_chance);
    if real_dimensions == 0 {
        return (Structure::None, Vec::new());
    }
    let fit = |dimensions, clusters| {
        Means::fit(
            shaping.iter().map(|row| flattened(&components.points[*row], dimensions)),
            clusters,
        )
    };
    let apart = (2..=DIMENSIONS.min(real_dimensions + 2))
        .rev()
        .map(|clusters| fit(real_dimensions, clusters))
        .find(Means::has_valleys);
    let (structure, dimensions, means) = match apart {
        Some(means) => (Structure::Clear, real_dimensions, means),
        None => {
            let scored = (2..=5).map(|clusters| fit(2, clusters)).map(|means| {
                (means.silhouette() - COST_OF_A_CLUSTER * means.centres.len() as f32, means)
            });
            (
                Structure::Weak,
                2,
                scored
                    .max_by(|a, b| a.0.total_cmp(&b.0))
                    .map_or_else(|| fit(2, 2), |(_, means)| means),
            )
        }
    };
    // Tight clusters would otherwise make a certainty of standing just off the middle.
    let closest = means
        .centres
        .iter()
        .enumerate()
        .flat_map(|(index, a)| means.centres[..index].iter().map(|b| squared_distance(a, b)))
        .fold(f32::MAX, f32::min);
    let variance = (means.variance() / dimensions as f32).max(closest / 10.0).max(1e-6);
    let place = |((user, votes), point): (&(_, Vec<_>), &Point)| {
        let (cluster, nearest) = means.nearest(&flattened(point, dimensions));
        let rivals: f32 = means
            .centres
            .iter()
            .map(|centre| {
                ((nearest - squared_distance(centre, &flattened(point, dimensions)))
                    / (2.0 * variance))
                    .exp()
            })
            .sum();
        Placed {
            user: *user,
            cluster,
            leaning: rivals.recip().into(),
            evidence: votes.len() as f64,
            point: *point,
        }
    };
    (structure, voters.iter().zip(&components.points).map(place).collect())
}
