//! Computes a change's [`Fingerprint`]. Stored contributions hold these, so it must not change.

use ludus_rules::activity::{Content, LineChange};
use ludus_rules::work::Fingerprint;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed, xxh3_128_with_seed};

use super::listing::Listing;

/// A change of at most this many lines can recur by chance, elsewhere in the same file.
const SMALL: usize = 10;

pub(super) fn of<'a>(listings: impl Iterator<Item = &'a Listing<'a>>) -> Fingerprint {
    let mut patch = 0_u128;
    let mut surroundings = 0_u64;
    let mut changed = 0;
    for listing in listings {
        let paths = [&listing.file.old_path, &listing.file.new_path].map(|path| path.as_deref());
        // The lesser of a rename's two paths, so that its revert picks the same one.
        let seed = xxh3_64(paths.iter().flatten().min().unwrap_or(&"").as_bytes());
        let mut count = |change: LineChange, text: &[u8]| {
            let hash = xxh3_128_with_seed(text, seed);
            patch = if change == LineChange::Added {
                patch.wrapping_add(hash)
            } else {
                patch.wrapping_sub(hash)
            };
        };
        let ids = match &listing.file.content {
            Content::Opaque { old_id, new_id, .. } => [old_id.as_str(), new_id.as_str()],
            _ => ["", ""],
        };
        for ((change, path), id) in
            [LineChange::Removed, LineChange::Added].into_iter().zip(paths).zip(ids)
        {
            path.inspect(|path| count(change, format!("\0{path}\0{id}").as_bytes()));
        }
        for (change, text) in listing.changed_lines() {
            if !text.trim_ascii().is_empty() {
                count(change, text.trim_ascii());
                changed += 1;
            }
        }
        for pair in listing.excerpts.iter().flat_map(|excerpt| excerpt.lines.windows(2)) {
            let context = match (pair[0].0 == LineChange::Context, pair[1].0 == LineChange::Context)
            {
                (true, false) => pair[0].1,
                (false, true) => pair[1].1,
                _ => continue,
            };
            surroundings = surroundings.wrapping_add(xxh3_64_with_seed(context.trim_ascii(), seed));
        }
    }
    Fingerprint { patch, surroundings: (changed <= SMALL).then_some(surroundings.cast_signed()) }
}
