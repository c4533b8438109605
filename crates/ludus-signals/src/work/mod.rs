//! Weighs the work in a change: diff by line, lex what changed, match what merely moved or was
//! reformatted, and add up the rest.

mod drops;
mod fingerprint;
mod generated;
mod highlight;
mod hollowness;
pub(crate) mod listing;
mod matching;
mod patch_text;
pub(crate) mod purpose;
mod repeats;
mod sides;
mod traits;
mod web_files;

pub use generated::is_generated_path;
pub use highlight::{HighlightedLine, highlight};

use ludus_rules::activity::{Content, FileChange, LineChange, Opaque};
use ludus_rules::policy::Weights;

use ludus_rules::work::{FileShare, Fingerprint, Trace, TracedLine, Weight};
use ludus_rules::{Fixed, Work};

use crate::formats::Wrapping;
use crate::lexer::{Language, Role};
use drops::Drops;
use listing::Listing;
use purpose::Allowance;
use repeats::Repeat;
use sides::{Findings, Kind, Line, Side, Sides};

pub struct Weighing<'a> {
    pub weight: Weight,
    pub trace: Trace,
    files: Vec<FileWork<'a>>,
}

/// One file's part in a weighing.
struct FileWork<'a> {
    listing: Listing<'a>,
    work: Work,
    /// The part of `work` that its removed lines earn.
    removal: Work,
    logic_added: Work,
    logic_removed: Work,
    api_docs: Work,
    /// It is generated, vendored or binary, and so was not weighed.
    is_left_out: bool,
    findings: Findings,
    /// The numbers of the added lines that are mostly new, in order.
    new_lines: Vec<u32>,
}

impl<'a> Weighing<'a> {
    fn listings(&self) -> impl Iterator<Item = &Listing<'a>> {
        self.files.iter().map(|file| &file.listing)
    }

    pub fn fingerprint(&self) -> Fingerprint {
        fingerprint::of(self.listings())
    }

    /// Each file that was weighed or renamed, with its part of the work.
    pub fn shares(&self) -> Vec<FileShare> {
        let share = |file: &FileWork| FileShare {
            path: file.listing.file.path().to_owned(),
            work: file.work,
            renamed_from: file.listing.file.old_path.clone().filter(|_| file.listing.is_rename()),
            deleted: file.listing.file.new_path.is_none(),
        };
        self.files.iter().filter(|file| !file.is_left_out).map(share).collect()
    }

    /// The change as a unified diff of about `limit` bytes at most, and whether that is all of it.
    /// The files that earn most come first, so a cut hides what matters least.
    pub fn patch(&self, limit: usize) -> (Vec<u8>, bool) {
        let mut files: Vec<_> = self.files.iter().collect();
        files.sort_by_key(|file| -file.work);
        patch_text::write(files.into_iter().map(|file| &file.listing), limit)
    }
}

impl<'a> FileWork<'a> {
    fn new(listing: Listing<'a>) -> Self {
        Self {
            listing,
            work: Work::ZERO,
            removal: Work::ZERO,
            logic_added: Work::ZERO,
            logic_removed: Work::ZERO,
            api_docs: Work::ZERO,
            is_left_out: true,
            findings: Findings::default(),
            new_lines: Vec::new(),
        }
    }

    fn allowance(&self) -> Allowance {
        let language = self.listing.language;
        let path = self.listing.file.path();
        match Wrapping::of(path, language) {
            Some(Wrapping::Notebook) => Allowance::Code,
            Some(Wrapping::Catalogue(_)) => Allowance::Prose,
            None => purpose::allowance(path, language),
        }
    }

    fn note(&mut self, side: &Side, line: &Line, traced: &TracedLine) {
        let tokens = &side.tokens[line.tokens.clone()];
        let size = Fixed(traced.size.into());
        self.work += Fixed(traced.credit.into());
        if traced.removed {
            self.removal += Fixed(traced.credit.into());
        }
        match (tokens.first().map(|token| token.kind), traced.removed) {
            (Some(Kind::Logic), true) => self.logic_removed += size,
            (Some(Kind::Logic), false) => self.logic_added += size,
            (Some(Kind::Documentation), false) if self.listing.language.role == Role::Logic => {
                self.api_docs += size
            }
            _ => {}
        }
        let new_tokens = || tokens.iter().filter(|token| token.partner.is_none()).count();
        if !traced.removed && 2 * new_tokens() > tokens.len() {
            self.new_lines.push(line.number);
        }
    }
}

pub fn weigh<'a>(files: &'a [FileChange], weights: &Weights) -> Weighing<'a> {
    let mut weight = Weight { files_changed: files.len() as u64, ..Weight::default() };
    let mut sides = Sides::default();
    let mut weighed = Vec::with_capacity(files.len());
    let listings: Vec<_> = files.iter().map(Listing::of).collect();
    let drops = Drops::among(files, &listings);

    for (index, listing) in listings.into_iter().enumerate() {
        let file = listing.file;
        let mut work = FileWork::new(listing);
        let listing = &work.listing;
        let changed = listing.changed_lines().count() as u64;
        let left_out = &mut weight.not_counted;
        weight.lines_changed += changed;
        left_out.renamed_files += u64::from(listing.is_rename());
        match &file.content {
            Content::Opaque { why: Opaque::Binary | Opaque::Link, .. } => {
                left_out.binary_files += 1
            }
            Content::Opaque { why: Opaque::TooLarge, .. } => left_out.oversized_files += 1,
            _ if generated::is_pointer(listing) => left_out.binary_files += 1,
            _ if drops.hold(file, listing.language) || generated::is_generated(listing) => {
                left_out.generated_lines += changed
            }
            _ => {
                match Wrapping::of(file.path(), listing.language) {
                    Some(wrapping) => {
                        let written = lex_unwrapped(&mut sides, index, listing, wrapping);
                        left_out.generated_lines += changed.saturating_sub(written);
                    }
                    None => work.findings = sides.lex(index, listing),
                }
                work.is_left_out = false;
            }
        }
        weighed.push(work);
    }
    matching::match_tokens(&mut sides);

    let mut trace = Trace::default();
    for (side, removed) in [(&sides.removed, true), (&sides.added, false)] {
        let repeated = repeats::repeated_lines(side);
        for (index, line) in side.lines.iter().enumerate() {
            if let Some(repeat) = repeated[index] {
                weight.not_counted.repeated_lines += 1;
                if repeat == Repeat::OfTheProject {
                    trace_unpaid(&sides, index, weights, &mut trace);
                    // It earns nothing, but the search for copied code must still see it.
                    weighed[line.file].new_lines.push(line.number);
                }
                continue;
            }
            let traced =
                credit_line(&sides, side, index, removed, weights, &mut weight, &mut trace);
            weighed[line.file].note(side, line, &traced);
        }
    }
    for file in &mut weighed {
        file.new_lines.sort_unstable();
        // A pattern that was there before, and only moved, is not this change's.
        file.findings.patterns.retain(|(_, line)| file.new_lines.binary_search(line).is_ok());
        weight.bulk += file.removal;
        match file.allowance() {
            Allowance::Code => {}
            Allowance::Prose => weight.prose += file.work - file.removal,
            Allowance::Bulk => weight.bulk += file.work - file.removal,
        }
    }
    weight.work = weight.work_by_kind.named().iter().map(|(_, work)| *work).sum();
    Weighing { weight, trace, files: weighed }
}

/// Lexes the code and the prose inside a notebook or a catalogue, as if each were a file. Returns how many
/// of their lines changed.
fn lex_unwrapped(sides: &mut Sides, index: usize, listing: &Listing, wrapping: Wrapping) -> u64 {
    let old = wrapping.open(&listing.stretches_without(LineChange::Added));
    let new = wrapping.open(&listing.stretches_without(LineChange::Removed));
    let extension = new.extension.or(old.extension).unwrap_or_else(|| ".py".into());
    let mut changed = 0;
    for (extension, old, new) in [(&*extension, old.code, new.code), (".txt", old.prose, new.prose)]
    {
        let part = FileChange {
            old_path: listing.file.old_path.clone(),
            new_path: listing.file.new_path.clone(),
            declared: None,
            originals: Vec::new(),
            content: Content::Versions { old: old.into(), new: new.into() },
        };
        let part = Listing { language: Language::of(extension), ..Listing::of(&part) };
        changed += part.changed_lines().count() as u64;
        // Its line numbers are not the file's, so what is found in it cannot be pointed at.
        sides.lex(index, &part);
    }
    changed
}

/// Generated, vendored, or a lock or licence file, going by its path and its `text`.
pub fn is_generated_file(path: &str, text: &str) -> bool {
    generated::is_generated(&Listing::of(&FileChange {
        old_path: None,
        new_path: Some(path.into()),
        declared: None,
        originals: Vec::new(),
        content: Content::Versions { old: Vec::new(), new: text.into() },
    }))
}

/// Remembers an added line that earns nothing. Deleting its original next completes a move, which must earn nothing either.
fn trace_unpaid(sides: &Sides, index: usize, weights: &Weights, trace: &mut Trace) {
    let unpaid = &mut Weight::default();
    let line =
        credit_line(sides, &sides.added, index, false, weights, unpaid, &mut Trace::default());
    if line.size > 0 {
        trace.0.push(TracedLine { credit: 0, ..line });
    }
}

/// Adds one line to `weight` and `trace`. Rounding per line keeps the parts of a change adding up to the whole.
fn credit_line(
    sides: &Sides,
    side: &Side,
    index: usize,
    removed: bool,
    weights: &Weights,
    weight: &mut Weight,
    trace: &mut Trace,
) -> TracedLine {
    let line = &side.lines[index];
    let tokens = &side.tokens[line.tokens.clone()];
    let mut traced = TracedLine { key: line.key, removed, ..TracedLine::default() };
    let mut survivors = Vec::new();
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
        let weigh = |tokens: &[sides::Token], matched: bool| -> f64 {
            let tokens = tokens.iter().filter(|token| token.partner.is_some() == matched);
            let rate_of = |token: &sides::Token| {
                if token.in_string { rate * weights.string_word } else { rate }
            };
            tokens.map(|token| rate_of(token) * (f64::from(token.hundredths) / 100.0)).sum()
        };
        let changed = weigh(run, false);
        let credit = parts(if removed { changed * weights.removal } else { changed });
        *total += Fixed(credit.into());
        traced.credit += credit;
        traced.size += parts(changed);
        // What is kept of a removed line may now be wrapped over several.
        let survivor = |token: &sides::Token| {
            token.partner.filter(|_| removed).map(|partner| sides.added.line_of(partner).key)
        };
        for piece in run.chunk_by(|a, b| survivor(a) == survivor(b)) {
            let key = survivor(&piece[0]).filter(|key| *key != line.key);
            if let Some(key) = key {
                survivors.push((parts(weigh(piece, true)), key));
            }
        }
    }

    if traced.size > 0 {
        trace.0.push(traced);
    }
    trace.0.extend(survivors.into_iter().map(|survivor| TracedLine {
        credit: 0,
        size: 0,
        survivor: Some(survivor),
        ..traced
    }));

    let partner = tokens.iter().find_map(|token| token.partner);
    if tokens.iter().all(|token| token.partner.is_some()) {
        let other = if removed { &sides.added } else { &sides.removed };
        if partner.is_some_and(|partner| other.line_of(partner).block != line.block) {
            weight.not_counted.moved_lines += 1;
        } else {
            weight.not_counted.reformatted_lines += 1;
        }
    }
    traced
}
