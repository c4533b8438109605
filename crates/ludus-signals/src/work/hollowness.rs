//! Whether a change only pretends to be one.

use ludus_rules::Work;
use ludus_rules::activity::LineChange;
use ludus_rules::malice::{Hollow, HollowKind};
use memchr::memmem;
use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::Xxh3;

use super::Weighing;
use super::listing::Listing;
use super::sides::is_letter;

const TRIVIAL_LINES: u64 = 4;
const TRIVIAL_WORK: Work = Work::whole(2);

/// One side's changed text, without its white space.
fn ink<'a>(listing: &'a Listing, side: LineChange) -> impl Iterator<Item = u8> + 'a {
    let lines = listing.changed_lines().filter(move |(change, _)| *change == side);
    lines.flat_map(|(_, text)| text).copied().filter(|byte| !byte.is_ascii_whitespace())
}

fn removes_nothing(listing: &Listing) -> bool {
    ink(listing, LineChange::Removed).next().is_none()
}

/// Whether at least half of its added lines have the letters of another line of the file.
fn mostly_repeats(listing: &Listing) -> bool {
    let wordings = |side| {
        let lines = listing.lines().filter(move |(change, _)| *change == side);
        let letters = lines.map(|(_, text)| text.iter().copied().filter(|byte| is_letter(*byte)));
        letters.map(Vec::from_iter).filter(|letters| !letters.is_empty())
    };
    let mut seen: FxHashSet<_> = wordings(LineChange::Context).collect();
    let fresh = wordings(LineChange::Added).filter(|wording| seen.insert(wording.clone())).count();
    2 * fresh <= wordings(LineChange::Added).count()
}

/// Whether it replaces a version number such as `1.4` or `2.0.0-rc1`, on a line or in a file that says so.
fn bumps_a_version(listing: &Listing) -> bool {
    let has_number = |line: &[u8]| {
        line.windows(3).any(|three| matches!(three, [b'0'..=b'9', b'.', b'0'..=b'9']))
    };
    let says_version = |text: &[u8]| memmem::find(&text.to_ascii_lowercase(), b"version").is_some();
    let is_version_file = says_version(listing.file.path().as_bytes());
    let has_version = |side| {
        listing.changed_lines().any(|(change, line)| {
            change == side && has_number(line) && (is_version_file || says_version(line))
        })
    };
    has_version(LineChange::Removed) && has_version(LineChange::Added)
}

impl Weighing<'_> {
    /// Whether it undoes anything is for the caller to say, who knows what came before.
    pub fn hollowness(&self) -> Option<Hollow> {
        let weight = &self.weight;
        let left_out = &weight.not_counted;
        let unpaid_but_real = left_out.renamed_files
            + left_out.binary_files
            + left_out.oversized_files
            + left_out.generated_lines
            + left_out.moved_lines;
        let same_ink = |listing: &Listing| {
            ink(listing, LineChange::Added).eq(ink(listing, LineChange::Removed))
        };
        let is_only_comments =
            !weight.work.is_zero() && weight.work == weight.work_by_kind.comments;
        let is_small = weight.work < TRIVIAL_WORK && weight.lines_changed <= TRIVIAL_LINES;

        let of = |kind| Some(Hollow { kind, shape: 0 });
        if unpaid_but_real > 0 {
            None
        } else if weight.lines_changed == 0 {
            of(HollowKind::Empty)
        } else if weight.work.is_zero() && self.listings().all(same_ink) {
            of(HollowKind::Whitespace)
        } else if is_only_comments && self.listings().all(removes_nothing) {
            of(HollowKind::Padding)
        } else if is_small && !self.listings().any(bumps_a_version) {
            Some(Hollow { kind: HollowKind::Trivial, shape: self.shape() })
        } else {
            None
        }
    }

    /// Whether it is hollow taken alone. A run of commits that only add comments is suspect, but one such commit may
    /// explain something, unless its lines mostly repeat themselves or their file.
    pub(super) fn is_plainly_hollow(&self) -> bool {
        match self.hollowness().map(|hollow| hollow.kind) {
            None | Some(HollowKind::Trivial) => false,
            Some(HollowKind::Padding) => self.listings().any(mostly_repeats),
            Some(_) => true,
        }
    }

    /// The same for changes that differ only in their numbers.
    fn shape(&self) -> i64 {
        let mut shape = Xxh3::new();
        for listing in self.listings() {
            // The same edit in different files is a chore, such as a new year in each header.
            if !removes_nothing(listing) {
                shape.update(listing.file.path().as_bytes());
            }
            let letters = ink(listing, LineChange::Added).filter(|byte| !byte.is_ascii_digit());
            shape.update(&letters.collect::<Vec<_>>());
        }
        shape.digest().cast_signed()
    }
}
