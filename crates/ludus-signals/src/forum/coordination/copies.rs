//! Nearly the same text from several accounts at one time.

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
use crate::prose::Word;
use crate::statistics::binomial_surprise;

const LANES: usize = 32;
const PER_BAND: usize = 2;
/// Of two texts' pairs of words, the share that they must have in common.
const SIMILAR: f64 = 0.5;
/// A longer pause ends a wave of copies.
const PAUSE: Duration = Duration::hours(12);
/// Fewer accounts, or one thread, can be a joke that catches on. They must do it again to count.
const RING: usize = 4;
const REPEATS: usize = 3;

/// Copies of one text with no long pause: their surprise, their authors and the copies.
type Wave = (f64, Vec<UserId>, Vec<At>);

/// MinHash: two texts agree in a lane as often as their pairs of words do.
fn sketch(words: &[Word]) -> [i16; LANES] {
    let mix = |value: u64| {
        value
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(29)
            .wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    let factors: [[i16; LANES]; 2] = [1, 100]
        .map(|first| std::array::from_fn(|lane| (mix((first + lane) as u64) >> 40) as i16 | 1));
    words.windows(2).map(|pair| mix(u64::from(pair[0]) << 32 | u64::from(pair[1]))).fold(
        [i16::MAX; LANES],
        |least, hash| {
            let high = (hash >> 48) as i16;
            let low = (hash >> 32) as i16;
            std::array::from_fn(|lane| {
                least[lane].min(
                    high.wrapping_mul(factors[0][lane])
                        .wrapping_add(low.wrapping_mul(factors[1][lane])),
                )
            })
        },
    )
}

impl Search<'_> {
    pub(super) fn copies(&self) -> Vec<Lead> {
        let forum = self.forum;
        let mut waves = Vec::new();
        for family in self.families() {
            let carriers = forum.authors(&family).len();
            for wave in family.chunk_by(|a, b| forum[*b].at <= forum[*a].at + PAUSE) {
                let people = forum.authors(wave);
                // A stock answer that many give at all times has waves by chance.
                let stock = carriers - people.len();
                let span = f64::from(wave[wave.len() - 1] - wave[0] + 1) / forum.items.len() as f64;
                if people.len() >= 2 {
                    waves.push((
                        binomial_surprise(
                            people.len() - 1,
                            people.len() - 1 + stock,
                            span.min(0.01),
                        ),
                        people,
                        wave.to_vec(),
                    ));
                }
            }
        }
        let is_spread = |items: &[At]| distinct(items.iter().map(|at| forum[*at].thread)).len() > 1;
        let mut edges = Vec::new();
        let mut pairs = Vec::new();
        for (index, (surprise, people, items)) in waves.iter().enumerate() {
            if *surprise >= self.threshold
                && (people.len() >= 2 * RING || (people.len() >= RING && is_spread(items)))
            {
                edges.extend(people.windows(2).map(|pair| (pair[0], pair[1])));
            } else if people.len() < 2 * RING {
                pairs.extend(people.iter().flat_map(|a| {
                    people.iter().filter(move |b| a < *b).map(move |b| ((*a, *b), index))
                }));
            }
        }
        let total = |shared: &[usize]| shared.iter().map(|wave| waves[*wave].0).sum::<f64>();
        edges.extend(
            grouped(pairs)
                .into_iter()
                .filter(|(_, shared)| shared.len() >= REPEATS && total(shared) >= self.threshold)
                .map(|(pair, _)| pair),
        );
        self.rings(components(&edges), &waves)
    }

    /// Gives each ring the waves that two or more of it were in.
    fn rings(&self, rings: Vec<Vec<UserId>>, waves: &[Wave]) -> Vec<Lead> {
        let forum = self.forum;
        let ring_of: FxHashMap<_, _> = rings
            .iter()
            .enumerate()
            .flat_map(|(ring, people)| people.iter().map(move |person| (*person, ring)))
            .collect();
        let mut found = vec![(0.0, Vec::new()); rings.len()];
        for (surprise, _, items) in waves {
            let placed =
                items.iter().filter_map(|at| Some((*ring_of.get(&forum[*at].author?)?, *at)));
            for (ring, theirs) in grouped(placed.collect()) {
                if forum.authors(&theirs).len() >= 2 {
                    found[ring].0 += surprise;
                    found[ring].1.push(theirs);
                }
            }
        }
        let lead = |(people, (surprise, occasions)): (Vec<_>, (f64, Vec<Vec<At>>))| {
            let reason = format!(
                "{} posted {} nearly word for word, {} in all.",
                count(people.len(), "account"),
                count(occasions.len(), "text"),
                count(occasions.concat().len(), "time")
            );
            Lead { pattern: Pattern::CopyRing, people, occasions, surprise, reason }
        };
        rings.into_iter().zip(found).map(lead).collect()
    }

    /// Sets of texts that are nearly the same, whenever they were written.
    fn families(&self) -> Vec<Vec<At>> {
        let words = |at: At| &*self.forum[at].reading.words;
        let long: Vec<_> = self
            .forum
            .signed()
            .map(|(at, ..)| at)
            .filter(|at| words(*at).len() >= self.policy.copied_words as usize)
            .collect();
        let sketches: Vec<_> = long.par_iter().map(|at| sketch(words(*at))).collect();
        let candidates = (0..LANES / PER_BAND).into_par_iter().flat_map_iter(|band| {
            let key = |sketch: &[i16; LANES]| {
                sketch[band * PER_BAND..][..PER_BAND]
                    .iter()
                    .fold(0, |key, lane| key << 16 | u64::from(lane.cast_unsigned()))
            };
            let mut keys: Vec<_> = sketches
                .iter()
                .zip(0..)
                .map(|(sketch, index): (_, u64)| key(sketch) << 32 | index)
                .collect();
            keys.sort_unstable();
            // Neighbours in time are enough to chain a family together.
            let neighbours = keys
                .windows(2)
                .filter(|pair| pair[0] >> 32 == pair[1] >> 32)
                .map(|pair| (pair[0] as u32 as usize, pair[1] as u32 as usize));
            neighbours
                .filter(|(a, b)| {
                    3 * sketches[*a].iter().zip(&sketches[*b]).filter(|(a, b)| a == b).count()
                        > LANES
                })
                .map(|(a, b)| (long[a], long[b]))
                .collect::<Vec<_>>()
        });
        let pairs = |at| distinct(words(at).windows(2).map(|pair| (pair[0], pair[1])));
        let is_similar = |(a, b): &(At, At)| {
            let a = pairs(*a);
            let b = pairs(*b);
            let shared = a.iter().filter(|pair| b.binary_search(pair).is_ok()).count();
            share(shared, a.len() + b.len() - shared) >= SIMILAR
                && 2 * shared >= self.policy.copied_words as usize
        };
        components(
            &distinct(candidates.collect::<Vec<_>>())
                .into_par_iter()
                .filter(is_similar)
                .collect::<Vec<_>>(),
        )
    }
}
