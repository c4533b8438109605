//! Finds the earlier pull requests that one is most like.
//!
//! Each part of a [`Gist`] is a vector in which rare terms weigh more (TF-IDF), and the likeness is a weighted mean of the
//! parts' cosines. A term's rarity is fixed when its pull request is added, so no later one changes an earlier result.

use rustc_hash::FxHashMap;

use super::gist::{Gist, PARTS, Part, part_of};

/// In the order of [`Part`].
const WEIGHTS: [f32; PARTS] = [3.0, 1.0, 1.2, 2.0, 1.0, 2.5, 1.0];
/// These count only where both have them. Of two equal fixes, one may come without a test or an issue's number.
const OPTIONAL: [Part; 2] = [Part::Issues, Part::TestWords];
/// A young repository is treated as if it had this many unrelated pull requests before its first.
const IMAGINED_PULLS: f32 = 200.0;
/// Added to the square of each vector's length, so that a few common terms such as "update readme" prove little.
const DAMPING: f32 = 6.0;

/// Candidates are found through a pull request's weightiest terms, and each term's latest uses.
const TERMS_SEARCHED: usize = 60;
const USES_SEARCHED: usize = 120;
const CANDIDATES: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Likeness {
    /// Of the earlier one on the shelf.
    pub position: usize,
    /// From 0 to 1.
    pub score: f64,
}

#[derive(Default)]
struct Vector {
    /// Sorted by term.
    weights: Vec<(u32, f32)>,
    has_part: [bool; PARTS],
}

/// The pull requests of one repository, in the order in which they were opened.
#[derive(Default)]
pub struct Shelf {
    vectors: Vec<Vector>,
    /// For each term: the positions that have it, with its weight there.
    uses: FxHashMap<u32, Vec<(u32, f32)>>,
}

impl Shelf {
    /// Returns its position.
    pub fn add(&mut self, gist: &Gist) -> usize {
        let position = self.vectors.len();
        let mut vector = Vector::default();
        for terms in gist.terms.chunk_by(|a, b| part_of(a.0) == part_of(b.0)) {
            let Some(has_part) = vector.has_part.get_mut(part_of(terms[0].0)) else { continue };
            *has_part = true;
            let start = vector.weights.len();
            for (term, count) in terms {
                let uses = self.uses.get(term).map_or(0, Vec::len);
                let rarity = ((position as f32 + IMAGINED_PULLS) / (uses as f32 + 2.0)).ln();
                vector.weights.push((*term, (1.0 + f32::from(*count).ln()) * rarity));
            }
            let part = &mut vector.weights[start..];
            let length = part.iter().fold(DAMPING, |sum, (_, weight)| sum + weight * weight).sqrt();
            for (term, weight) in part {
                *weight /= length;
                self.uses.entry(*term).or_default().push((position as u32, *weight));
            }
        }
        self.vectors.push(vector);
        position
    }

    /// The few that the one at `position` shares most with, among those before it. They are in no order.
    pub fn alike(&self, position: usize) -> Vec<Likeness> {
        let own = &self.vectors[position];
        let likeness = |other: usize| Likeness {
            position: other,
            score: own.likeness(&self.vectors[other]).into(),
        };
        self.candidates(position).into_iter().map(likeness).collect()
    }

    fn candidates(&self, position: usize) -> Vec<usize> {
        let mut searched = Vec::new();
        for (term, weight) in &self.vectors[position].weights {
            let uses = &self.uses[term];
            let earlier = uses.partition_point(|(other, _)| (*other as usize) < position);
            if earlier > 0 {
                let latest = &uses[earlier.saturating_sub(USES_SEARCHED)..earlier];
                searched.push((WEIGHTS[part_of(*term)] * weight, latest));
            }
        }
        searched.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut shared = vec![0.0_f32; position];
        let mut met = Vec::new();
        for (weight, uses) in searched.into_iter().take(TERMS_SEARCHED) {
            for (other, other_weight) in uses {
                let sum = &mut shared[*other as usize];
                if *sum == 0.0 {
                    met.push(*other as usize);
                }
                *sum += weight * other_weight;
            }
        }
        if met.len() > CANDIDATES {
            met.select_nth_unstable_by(CANDIDATES, |a, b| {
                shared[*b].total_cmp(&shared[*a]).then(b.cmp(a))
            });
            met.truncate(CANDIDATES);
        }
        met
    }
}

impl Vector {
    fn likeness(&self, other: &Self) -> f32 {
        let mut sum = 0.0;
        let mut theirs = other.weights.iter().peekable();
        for (term, weight) in &self.weights {
            while theirs.next_if(|(their_term, _)| their_term < term).is_some() {}
            if let Some((_, their_weight)) = theirs.next_if(|(their_term, _)| their_term == term) {
                sum += WEIGHTS[part_of(*term)] * weight * their_weight;
            }
        }
        let is_left_out = |part: usize| {
            let is_optional = OPTIONAL.iter().any(|optional| *optional as usize == part);
            is_optional && !(self.has_part[part] && other.has_part[part])
        };
        let possible: f32 =
            (0..PARTS).filter(|part| !is_left_out(*part)).map(|part| WEIGHTS[part]).sum();
        sum / possible
    }
}
