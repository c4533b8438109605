//! The removed and the added tokens of a whole change.

use std::ops::Range;

use ludus_rules::Work;
use ludus_rules::activity::LineChange;
use ludus_rules::quality::Pattern;
use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::listing::{Listing, Scanners};
use super::purpose::kind_of_file;
use super::traits::poor_pattern;
use crate::copying::Shape;
use crate::lexer::{Region, WHOLE_WORD, code_tokens, words};

/// Nobody writes more on one line, and the limit bounds what a data dump can earn.
const TOKENS_PER_LINE: i32 = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Logic,
    Tests,
    Documentation,
    Comments,
    Configuration,
    Data,
    Text,
}

pub(super) struct Token {
    pub(super) hash: u64,
    pub(super) kind: Kind,
    pub(super) in_string: bool,
    /// How much of a word it is. Only a character of a script without spaces is less than a whole one.
    pub(super) hundredths: u8,
    pub(super) line: u32,
    /// The same token on the other side, if it was only moved or left in place.
    pub(super) partner: Option<u32>,
}

pub(super) struct Line {
    pub(super) tokens: Range<usize>,
    /// A hash of its tokens.
    pub(super) key: u64,
    pub(super) file: usize,
    pub(super) block: usize,
    /// In the new version of the file.
    pub(super) number: u32,
    /// A file that its own may be a copy of has the same line.
    pub(super) is_in_original: bool,
}

#[derive(Default)]
pub(super) struct Side {
    pub(super) tokens: Vec<Token>,
    pub(super) lines: Vec<Line>,
}

/// A run of changed lines: its tokens on each side.
pub(super) struct Block {
    pub(super) removed: Range<usize>,
    pub(super) added: Range<usize>,
}

#[derive(Default)]
pub(super) struct Sides {
    pub(super) removed: Side,
    pub(super) added: Side,
    pub(super) blocks: Vec<Block>,
}

/// What lexing a file finds besides its tokens.
#[derive(Default)]
pub(super) struct Findings {
    /// The shape of its added code, by which copies are found.
    pub(super) shape: Shape,
    pub(super) patterns: Vec<(Pattern, u32)>,
    pub(super) doctests: Work,
}

impl Side {
    pub(super) fn line_of(&self, token: u32) -> &Line {
        &self.lines[self.tokens[token as usize].line as usize]
    }

    fn push_line(
        &mut self,
        text: &[u8],
        regions: &[(Region, Range<usize>)],
        body: Kind,
        (file, block, number): (usize, usize, u32),
    ) {
        let start = self.tokens.len();
        let line = self.lines.len() as u32;
        let mut room = TOKENS_PER_LINE * i32::from(WHOLE_WORD);
        for (index, (region, range)) in regions.iter().enumerate() {
            let text = &text[range.clone()];
            let in_string = *region == Region::String;
            let mut push = |hash, hundredths: u8, kind| {
                if room > 0 {
                    room -= i32::from(hundredths);
                    self.tokens.push(Token {
                        hash,
                        kind,
                        in_string,
                        hundredths,
                        line,
                        partner: None,
                    });
                }
            };
            match region {
                Region::Comment => words(text, |hash, size| push(hash, size, Kind::Comments)),
                Region::Documentation => {
                    words(text, |hash, size| push(hash, size, Kind::Documentation))
                }
                // Split as code is, so that a patch that starts inside a string still matches up.
                Region::String => code_tokens(text, false, |hash| push(hash, WHOLE_WORD, body)),
                Region::Code if matches!(body, Kind::Documentation | Kind::Text | Kind::Data) => {
                    words(text, |hash, size| push(hash, size, body));
                }
                Region::Code => {
                    let before_string =
                        regions.get(index + 1).is_some_and(|next| next.0 != Region::Comment);
                    code_tokens(text, before_string, |hash| push(hash, WHOLE_WORD, body));
                }
            }
        }
        let key = run_key(self.tokens[start..].iter().map(|token| token.hash));
        let tokens = start..self.tokens.len();
        self.lines.push(Line { tokens, key, file, block, number, is_in_original: false });
    }
}

/// Notices a block of Base64 or the like, whose lines are long, equally long and without spaces.
#[derive(Default)]
struct EncodedRun {
    width: usize,
    lines: usize,
}

impl EncodedRun {
    /// Takes in the next changed line. Two such lines may be chance, so only the third and later count.
    fn goes_on(&mut self, line: &[u8]) -> bool {
        const NARROWEST: usize = 60;
        let line = line.trim_ascii();
        let fits = line.len() >= NARROWEST
            && line.is_ascii()
            && !line.contains(&b' ')
            && !line.contains(&b',');
        self.lines =
            if fits && line.len() == self.width { self.lines + 1 } else { usize::from(fits) };
        self.width = line.len();
        self.lines > 2
    }
}

pub(super) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() | (byte >= 0x80)
}

/// Rust keeps its unit tests at the end of the file that they test.
fn begins_tests(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    line.starts_with(b"mod tests {")
        || line.starts_with(b"#[test]")
        || line.starts_with(b"#[tokio::test")
}

/// Stored traces hold these keys, so the function must not change.
pub(super) fn run_key(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, |key, hash| (key.rotate_left(23) ^ hash).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

impl Sides {
    /// `file` is the number of the listing's file in the change.
    pub(super) fn lex(&mut self, file: usize, listing: &Listing) -> Findings {
        let mut findings = Findings::default();
        let Findings { shape, patterns, doctests } = &mut findings;
        let mut body = kind_of_file(listing.file.path(), listing.language);
        let first_added = self.added.lines.len();
        let mut regions = Vec::new();
        let mut encoded = EncodedRun::default();
        for excerpt in &listing.excerpts {
            let mut scanners = Scanners::new(listing.language, excerpt);
            let mut number = excerpt.new_start;
            let last_change =
                excerpt.lines.iter().rposition(|(change, _)| *change != LineChange::Context);
            let lines = &excerpt.lines[..last_change.map_or(0, |index| index + 1)];
            for run in
                lines.chunk_by(|a, b| (a.0 == LineChange::Context) == (b.0 == LineChange::Context))
            {
                let removed = self.removed.tokens.len();
                let added = self.added.tokens.len();
                for &(change, text) in run {
                    number += u32::from(change != LineChange::Removed);
                    if body == Kind::Logic && begins_tests(text) {
                        body = Kind::Tests;
                    }
                    if change == LineChange::Context {
                        scanners.scan(change, text, |_, _| {});
                        continue;
                    }
                    regions.clear();
                    scanners.scan(change, text, |region, range| regions.push((region, range)));
                    if encoded.goes_on(text) {
                        regions.clear();
                    }
                    let side = if change == LineChange::Added {
                        &mut self.added
                    } else {
                        &mut self.removed
                    };
                    let number = number.saturating_sub(1);
                    side.push_line(text, &regions, body, (file, self.blocks.len(), number));
                    if change == LineChange::Added && matches!(body, Kind::Logic | Kind::Tests) {
                        shape.push_line(text, &regions, number);
                        let is_logic = body == Kind::Logic
                            && regions.first().is_some_and(|first| first.0 == Region::Code);
                        patterns.extend(
                            is_logic
                                .then(|| poor_pattern(text))
                                .flatten()
                                .map(|pattern| (pattern, number)),
                        );
                        *doctests +=
                            Work::whole(text.trim_ascii_start().starts_with(b">>> ").into());
                    }
                }
                if run[0].0 != LineChange::Context {
                    let removed = removed..self.removed.tokens.len();
                    let added = added..self.added.tokens.len();
                    self.blocks.push(Block { removed, added });
                }
            }
        }
        self.demote_padding(first_added, listing);
        self.compare_with_originals(first_added, listing);
        findings
    }

    fn compare_with_originals(&mut self, first_added: usize, listing: &Listing) {
        let originals = &listing.file.originals;
        if originals.is_empty() {
            return;
        }
        let known = originals.iter().flat_map(|text| text.split(|byte| *byte == b'\n'));
        let known: FxHashSet<_> = known.map(<[u8]>::trim_ascii).collect();
        let texts = listing.lines().filter(|(change, _)| *change == LineChange::Added);
        for (line, (_, text)) in self.added.lines[first_added..].iter_mut().zip(texts) {
            line.is_in_original = known.contains(text.trim_ascii());
        }
    }

    /// Prose that repeats another line of its file, numbers aside, is padding and not documentation.
    fn demote_padding(&mut self, first_added: usize, listing: &Listing) {
        let is_prose = |token: &Token| matches!(token.kind, Kind::Documentation | Kind::Text);
        let Side { tokens, lines } = &mut self.added;
        let lines = &lines[first_added..];
        if !lines.iter().any(|line| tokens[line.tokens.clone()].iter().any(is_prose)) {
            return;
        }
        let mut letters = Vec::new();
        let mut wording = |text: &[u8]| {
            letters.clear();
            letters.extend(text.iter().filter(|byte| is_letter(**byte)));
            xxh3_64(&letters)
        };
        let texts = |wanted| {
            listing.lines().filter(move |(change, _)| *change == wanted).map(|(_, text)| text)
        };
        // Counting letters is much quicker than hashing them, and rules out most of a long file.
        let length = |text: &[u8]| {
            text.iter().map(|byte| u32::from(is_letter(*byte))).fold(0, u32::wrapping_add)
        };
        let added_lengths: FxHashSet<u32> = texts(LineChange::Added).map(length).collect();
        let may_match =
            texts(LineChange::Context).filter(|text| added_lengths.contains(&length(text)));
        let mut seen: FxHashSet<u64> = may_match.map(&mut wording).collect();
        for (line, text) in lines.iter().zip(texts(LineChange::Added)) {
            if !seen.insert(wording(text)) {
                let prose = tokens[line.tokens.clone()].iter_mut().filter(|token| is_prose(token));
                for token in prose {
                    token.kind = Kind::Comments;
                }
            }
        }
    }
}
