//! The runs of three words that several texts share.

use super::corpus::{At, Forum};
use crate::prose::{Word, carries_meaning};

pub(super) const LENGTH: usize = 3;
const LEAST_USES: u8 = 5;

/// Each phrase with a text that has it, sorted.
pub(super) struct Phrases(Vec<(u32, At)>);

/// Those that begin and end with a word that carries meaning, each with where it begins.
pub(super) fn phrases_in(words: &[Word]) -> impl Iterator<Item = (usize, u32)> {
    let hash = |run: &[Word]| {
        (run.iter().fold(0_u64, |hash, word| {
            (hash.rotate_left(23) ^ u64::from(*word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        }) >> 32) as u32
    };
    words
        .windows(LENGTH)
        .enumerate()
        .filter(|(_, run)| carries_meaning(run[0]) && carries_meaning(run[LENGTH - 1]))
        .map(move |(start, run)| (start, hash(run)))
}

impl Phrases {
    pub(super) fn of(forum: &Forum) -> Self {
        let uses = || {
            forum.signed().flat_map(|(at, _, item)| {
                phrases_in(&item.reading.words).map(move |(_, phrase)| (phrase, at))
            })
        };
        // Most phrases occur once, and a table of counters keeps them out of the sort.
        let slots = (forum.items.iter().map(|item| item.reading.words.len()).sum::<usize>() / 4)
            .next_power_of_two();
        let mut counts = vec![0_u8; slots];
        for (phrase, _) in uses() {
            counts[phrase as usize & (slots - 1)] =
                counts[phrase as usize & (slots - 1)].saturating_add(1);
        }
        Self(super::distinct(
            uses().filter(|(phrase, _)| counts[*phrase as usize & (slots - 1)] >= LEAST_USES),
        ))
    }

    /// For each of the forum's domains, in their order.
    pub(super) fn by_domain(&self, forum: &Forum) -> Vec<Self> {
        let mut places = vec![0; forum.items.len()];
        for (place, domain) in (0_u32..).zip(&forum.domains) {
            for at in &domain.items {
                places[*at as usize] = place;
            }
        }
        let mut parts = vec![Vec::new(); forum.domains.len()];
        for (phrase, uses) in self.each() {
            for at in uses {
                parts[places[at as usize] as usize].push((phrase, at));
            }
        }
        parts.into_iter().map(Self).collect()
    }

    /// Each phrase with the texts that have it, the earliest first.
    pub(super) fn each(
        &self,
    ) -> impl Iterator<Item = (u32, impl ExactSizeIterator<Item = At> + Clone)> {
        let common =
            self.0.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses.len() >= LEAST_USES.into());
        common.map(|uses| (uses[0].0, uses.iter().map(|(_, at)| *at)))
    }
}
