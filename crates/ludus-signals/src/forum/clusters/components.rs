//! The leading components of a sparse matrix, by orthogonal iteration.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

pub(super) const DIMENSIONS: usize = 8;
const STEPS: usize = 40;
/// How far a component must stand above the strongest one of shuffled data.
const MARGIN: f32 = 1.1;

pub(super) type Point = [f32; DIMENSIONS];
/// A row, a column and a value.
pub(super) type Entry = (u32, u32, f32);

pub(super) fn random() -> StdRng {
    StdRng::seed_from_u64(0)
}

/// The matrix of `entries`, less what is expected by chance. That would be dense, so it is kept as the product of two
/// sparse matrices, `baseline`: one from rows to strata, and one from columns to strata.
#[derive(Default)]
pub(super) struct Matrix {
    pub(super) entries: Vec<Entry>,
    pub(super) baseline: [Vec<Entry>; 2],
}

pub(super) struct Components {
    /// Where each row lies along the components.
    pub(super) points: Vec<Point>,
    strengths: Point,
}

/// Adds `sign` times the matrix, or its transpose, times `from` to `to`.
fn multiply(entries: &[Entry], transposed: bool, sign: f32, from: &[Point], to: &mut [Point]) {
    for &(row, column, value) in entries {
        let (source, target) = if transposed { (row, column) } else { (column, row) };
        for (sum, part) in to[target as usize].iter_mut().zip(&from[source as usize]) {
            *sum += sign * value * part;
        }
    }
}

pub(super) fn column_count(entries: &[Entry]) -> usize {
    entries.iter().map(|entry| entry.1 as usize + 1).max().unwrap_or(0)
}

impl Matrix {
    pub(super) fn components(&self, rows: usize) -> Components {
        let sizes = [rows, column_count(&self.entries)];
        let strata = column_count(&self.baseline[0]);
        let mut random = random();
        // From the rows to the columns if `side` is 0, and otherwise back.
        let cross = |side: usize, from: &[Point]| {
            let mut to = vec![Point::default(); sizes[1 - side]];
            let mut by_stratum = vec![Point::default(); strata];
            multiply(&self.entries, side == 0, 1.0, from, &mut to);
            multiply(&self.baseline[side], true, 1.0, from, &mut by_stratum);
            multiply(&self.baseline[1 - side], false, -1.0, &by_stratum, &mut to);
            to
        };
        let mut points: Vec<Point> =
            (0..rows).map(|_| std::array::from_fn(|_| random.random_range(-1.0..1.0))).collect();
        let mut strengths = Point::default();
        for _ in 0..STEPS {
            points = cross(1, &cross(0, &points));
            strengths = orthonormalise(&mut points).map(f32::sqrt);
        }
        for point in points.iter_mut() {
            for (value, strength) in point.iter_mut().zip(strengths) {
                *value *= strength;
            }
        }
        Components { points, strengths }
    }
}

impl Components {
    /// How many of them are more than chance.
    pub(super) fn beyond(&self, shuffled: &Self) -> usize {
        self.strengths
            .iter()
            .take_while(|strength| **strength > MARGIN * shuffled.strengths[0].max(1e-3))
            .count()
    }
}

/// Makes the axes perpendicular and of length 1, by Gram and Schmidt. Returns the length that each had.
fn orthonormalise(points: &mut [Point]) -> Point {
    let dot = |points: &[Point], a: usize, b: usize| {
        points.iter().map(|point| f64::from(point[a]) * f64::from(point[b])).sum::<f64>()
    };
    let mut longest = 0.0_f32;
    std::array::from_fn(|axis| {
        for earlier in 0..axis {
            let overlap = dot(points, axis, earlier) as f32;
            for point in points.iter_mut() {
                point[axis] -= overlap * point[earlier];
            }
        }
        let length = dot(points, axis, axis).sqrt() as f32;
        longest = longest.max(length);
        // Beyond the matrix's rank only rounding errors are left.
        let scale = if length > 1e-4 * longest { length.recip() } else { 0.0 };
        for point in points.iter_mut() {
            point[axis] *= scale;
        }
        length
    })
}

/// The point with only its first `dimensions`.
pub(super) fn flattened(point: &Point, dimensions: usize) -> Point {
    std::array::from_fn(|axis| if axis < dimensions { point[axis] } else { 0.0 })
}
