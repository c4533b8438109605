//! Weighs the work in a change: diff by line, lex what changed, match what merely moved or was
//! reformatted, and add up the rest.

mod files;
mod fingerprint;
mod highlight;
mod listing;
mod matching;
mod patch_text;
mod sides;

pub use highlight::{HighlightedLine, highlight};

use ludus_rules::activity::{Content, FileChange, Opaque};
use ludus_rules::policy::Weights;
use ludus_rules::work::{Fingerprint, Trace, TracedLine, Weight};
use ludus_rules::{Fixed, Work};

use listing::Listing;
use sides::{Kind, Side, Sides};

pub struct Weighing<'a> {
    pub weight: Weight,
    pub trace: Trace,
    /// Each file with its work.
    listings: Vec<(Listing<'a>, Work)>,
}

impl Weighing<'_> {
    pub fn fingerprint(&self) -> Fingerprint {
        fingerprint::of(self.listings.iter().map(|(listing, _)| listing))
    }

    /// The change as a unified diff of about `limit` bytes at most, and whether that is all of it.
    /// The files that earn most come first, so a cut hides what matters least.
    pub fn patch(&self, limit: usize) -> (Vec<u8>, bool) {
        let mut listings: Vec<_> = self.listings.iter().collect();
        listings.sort_by_key(|(_, work)| -*work);
        patch_text::write(listings.into_iter().map(|(listing, _)| listing), limit)
    }
}

pub fn weigh<'a>(files: &'a [FileChange], weights: &Weights) -> Weighing<'a> {
    let mut weight = Weight { files_changed: files.len() as u64, ..Weight::default() };
    let mut sides = Sides::default();
    let mut listings = Vec::with_capacity(files.len());

    for (index, file) in files.iter().enumerate() {
        let listing = Listing::of(file);
        let changed = listing.changed_lines().count() as u64;
        let left_out = &mut weight.not_counted;
        weight.lines_changed += changed;
        left_out.renamed_files += u64::from(listing.is_rename());
        match &file.content {
            Content::Opaque { why: Opaque::Binary, .. } => left_out.binary_files += 1,
            Content::Opaque { why: Opaque::TooLarge, .. } => left_out.oversized_files += 1,
            _ if files::is_generated(&listing) => left_out.generated_lines += changed,
            _ => sides.lex(index, &listing),
        }
        listings.push((listing, Work::ZERO));
    }
    matching::match_tokens(&mut sides);

    let mut trace = Trace::default();
    for (side, removed) in [(&sides.removed, true), (&sides.added, false)] {
        for (index, line) in side.lines.iter().enumerate() {
            let traced = credit_line(&sides, side, index, removed, weights, &mut weight);
            listings[line.file].1 += Fixed(traced.credit.into());
            if traced.size > 0 || traced.survivor.is_some() {
                trace.0.push(traced);
            }
        }
    }
    weight.work = weight.work_by_kind.named().iter().map(|(_, work)| *work).sum();
    Weighing { weight, trace, listings }
}

/// Adds one line's work to `weight`. Rounding per line keeps the parts of a change adding up to the whole.
fn credit_line(
    sides: &Sides,
    side: &Side,
    index: usize,
    removed: bool,
    weights: &Weights,
    weight: &mut Weight,
) -> TracedLine {
    let line = &side.lines[index];
    let tokens = &side.tokens[line.tokens.clone()];
    let mut traced = TracedLine { key: line.key, removed, ..TracedLine::default() };
    let mut kept = 0;
    let parts = |tokens: f64| Work::floor(tokens / weights.tokens_per_line).0 as u32;

    for run in tokens.chunk_by(|a, b| a.kind == b.kind) {
        let by_kind = &mut weight.work_by_kind;
        let (rate, total) = match run[0].kind {
            Kind::Logic => (weights.logic, &mut by_kind.logic),
            Kind::Tests => (weights.tests, &mut by_kind.tests),
            Kind::Documentation => (weights.documentation, &mut by_kind.documentation),
            Kind::Comments => (weights.comments, &mut by_kind.comments),
            Kind::Configuration => (weights.configuration, &mut by_kind.configuration),
            Kind::Data => (weights.data, &mut by_kind.data),
            Kind::Text => (weights.text, &mut by_kind.text),
        };
        let weigh = |matched: bool| -> f64 {
            let tokens = run.iter().filter(|token| token.partner.is_some() == matched);
            tokens
                .map(|token| if token.in_string { rate * weights.string_word } else { rate })
                .sum()
        };
        let changed = weigh(false);
        let credit = parts(if removed { changed * weights.removal } else { changed });
        *total += Fixed(credit.into());
        traced.credit += credit;
        traced.size += parts(changed);
        kept += parts(weigh(true));
    }

    let partner = tokens.iter().find_map(|token| token.partner);
    if removed {
        let survivor = partner.map(|partner| sides.added.line_of(partner).key);
        traced.survivor = survivor.filter(|key| *key != line.key).map(|key| (kept, key));
    }
    if tokens.iter().all(|token| token.partner.is_some()) {
        let other = if removed { &sides.added } else { &sides.removed };
        match partner.is_some_and(|partner| other.line_of(partner).block != line.block) {
            true => weight.not_counted.moved_lines += 1,
            false => weight.not_counted.reformatted_lines += 1,
        }
    }
    traced
}
