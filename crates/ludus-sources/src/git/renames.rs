//! Joins a deleted file and a created one into a rename.

use gix::bstr::ByteSlice;
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::changes::{Pair, Version};

/// A line found in more deleted files than this says nothing about any of them.
const COMMON_LINE: usize = 16;

fn deleted(pairs: &[Pair]) -> impl Iterator<Item = (usize, &Version)> {
    pairs
        .iter()
        .enumerate()
        .filter_map(|(index, (old, new))| Some((index, old.as_ref().filter(|_| new.is_none())?)))
}

fn created(pairs: &[Pair]) -> impl Iterator<Item = (usize, &Version)> {
    pairs
        .iter()
        .enumerate()
        .filter_map(|(index, (old, new))| Some((index, new.as_ref().filter(|_| old.is_none())?)))
}

fn join(pairs: &mut [Pair], deleted: usize, created: usize) {
    if pairs[created].0.is_none() {
        pairs[created].0 = pairs[deleted].0.take();
    }
}

pub(super) fn pair_identical(pairs: &mut [Pair]) {
    let mut by_id: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, version) in deleted(pairs) {
        by_id.entry(version.id).or_default().push(index);
    }
    for indexes in by_id.values_mut() {
        indexes.reverse();
    }
    let renames =
        created(pairs).filter_map(|(new, version)| Some((by_id.get_mut(&version.id)?.pop()?, new)));
    for (old, new) in renames.collect::<Vec<_>>() {
        join(pairs, old, new);
    }
}

/// Files that share at least half of their lines, the most alike first.
pub(super) fn pair_similar(pairs: &mut [Pair]) {
    if created(pairs).next().is_none() || deleted(pairs).next().is_none() {
        return;
    }
    let lines = |version: &Version| -> FxHashSet<u64> {
        version.text.lines().map(|line| xxh3_64(line.trim_ascii())).collect()
    };
    let mut holders: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    let mut lengths = FxHashMap::default();
    for (index, version) in deleted(pairs) {
        let lines = lines(version);
        lengths.insert(index, lines.len());
        for line in lines {
            holders.entry(line).or_default().push(index);
        }
    }

    let mut candidates = Vec::new();
    for (new, version) in created(pairs) {
        let lines = lines(version);
        let mut shared: FxHashMap<usize, usize> = FxHashMap::default();
        let telling = lines
            .iter()
            .filter_map(|line| holders.get(line))
            .filter(|holders| holders.len() <= COMMON_LINE);
        for old in telling.flatten() {
            *shared.entry(*old).or_default() += 1;
        }
        let percent = |(old, shared): (usize, usize)| {
            (100 * shared / lines.len().max(lengths[&old]), old, new)
        };
        candidates.extend(shared.into_iter().map(percent).filter(|(percent, ..)| *percent >= 50));
    }
    candidates.sort_unstable_by(|a, b| b.cmp(a));
    for (_, old, new) in candidates {
        join(pairs, old, new);
    }
}
