//! Groups near-identical files. Rarity is counted in families, so that a file copied many times
//! does not come to look like boilerplate.

use rustc_hash::FxHashMap;

/// Of their combined runs, what two files must share to be one family.
const KINSHIP: f64 = 0.7;
/// MinHash: files become candidates when they agree on all the bins of one band.
const BINS: usize = 64;
const BAND: usize = 4;

/// For each sorted set of runs, the number of its family.
pub(super) fn families(sets: &[Vec<u64>]) -> Vec<u32> {
    let mut parents: Vec<usize> = (0..sets.len()).collect();
    let mut buckets: FxHashMap<(usize, &[u64]), usize> = FxHashMap::default();
    let sketches: Vec<_> = sets.iter().map(|set| sketch(set)).collect();
    for (file, sketch) in sketches.iter().enumerate() {
        for band in sketch.chunks(BAND).enumerate() {
            let first = *buckets.entry(band).or_insert(file);
            let own = root(&mut parents, file);
            let other = root(&mut parents, first);
            if own != other && are_kin(&sets[file], &sets[first]) {
                parents[own] = other;
            }
        }
    }
    (0..sets.len()).map(|file| root(&mut parents, file) as u32).collect()
}

fn sketch(set: &[u64]) -> [u64; BINS] {
    let mut least = [u64::MAX; BINS];
    for run in set {
        let bin = &mut least[(run >> 32) as usize % BINS];
        *bin = (*bin).min(*run);
    }
    least
}

fn root(parents: &mut [usize], mut file: usize) -> usize {
    while parents[file] != file {
        parents[file] = parents[parents[file]];
        file = parents[file];
    }
    file
}

fn are_kin(one: &[u64], other: &[u64]) -> bool {
    let shared = one.iter().filter(|run| other.binary_search(run).is_ok()).count();
    shared > 0 && shared as f64 >= KINSHIP * (one.len() + other.len() - shared) as f64
}
