//! The shape of code. Stored prints are made from it, so its hashes must not change.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use crate::lexer::{Language, Region, Role, Scanner, is_name_byte};

/// Tokens in a print: about two lines, which chance seldom repeats.
const PRINT_LENGTH: usize = 20;
/// One print is kept of this many in a row, so any match of 27 tokens shares one.
const WINDOW: usize = 8;

/// The words that carry structure in most languages. Any other word is a name.
const KEYWORDS: &str = "and as async await bool boolean break byte case catch char class continue def default defer do double \
    elif else enum except false False finally float fn for func function if impl in int is lambda let long loop match new nil \
    None not null or raise return self short struct switch this throw trait true True try void while with yield";
/// These can be added and removed without changing what code does.
const MODIFIERS: &str = "const final mut private protected pub public static";
const IMPORTS: &[&str] = &[
    "import ",
    "from ",
    "use ",
    "pub use ",
    "using ",
    "package ",
    "#include",
    "require ",
    "extern crate ",
];

#[derive(Clone, Copy)]
struct Token {
    /// Of its text.
    hash: u64,
    /// What stays of it after renaming; 0 for a name.
    kind: u64,
    line: u32,
}

#[derive(Clone, Default)]
pub struct Shape {
    tokens: Vec<Token>,
    /// The words of its comments, where it is a whole file.
    remarks: Vec<u64>,
    /// Inside an import that spans lines.
    in_import: bool,
}

/// Whether files like this hold code that someone could copy.
pub fn is_comparable(path: &str) -> bool {
    Language::of(path).role == Role::Logic
}

/// The same, for a file whose `text` is known. A script may have no extension, and XML may borrow one.
pub fn is_source_code(path: &str, text: &str) -> bool {
    Language::of_text(path, text.lines().map(str::as_bytes), true).role == Role::Logic
}

impl Shape {
    pub fn of_file(path: &str, text: &str) -> Self {
        let (shape, comments) = Self::of_lines(path, (1..).zip(text.lines()));
        let words =
            comments.as_bytes().split(|byte| !is_name_byte(*byte)).filter(|word| !word.is_empty());
        Self { remarks: words.map(xxh3_64).collect(), ..shape }
    }

    /// Of numbered lines, with the text of their comments.
    pub fn of_lines<'a>(
        path: &str,
        lines: impl Iterator<Item = (u32, &'a str)> + Clone,
    ) -> (Self, String) {
        let mut shape = Self::default();
        let mut comments = Vec::new();
        let mut regions = Vec::new();
        let from_top = lines.clone().next().is_some_and(|(number, _)| number == 1);
        let texts = lines.clone().map(|(_, text)| text.as_bytes());
        let mut scanner = Scanner::new(Language::of_text(path, texts, from_top));
        for (number, line) in lines {
            regions.clear();
            scanner.scan(line.as_bytes(), |region, range| regions.push((region, range)));
            shape.push_line(line.as_bytes(), &regions, number);
            for (_, range) in regions
                .iter()
                .filter(|(region, _)| matches!(region, Region::Comment | Region::Documentation))
            {
                comments.extend(line.as_bytes()[range.clone()].iter().chain(b"\n"));
            }
        }
        (shape, String::from_utf8_lossy(&comments).into_owned())
    }

    /// Adds the shape of another file, whose lines are numbered on from `lines_before`.
    pub fn append(&mut self, other: Self, lines_before: u32) {
        let moved = |token: Token| Token { line: token.line + lines_before, ..token };
        self.tokens.extend(other.tokens.into_iter().map(moved));
        self.remarks.extend(other.remarks);
    }

    pub(crate) fn push_line(&mut self, text: &[u8], regions: &[(Region, Range<usize>)], line: u32) {
        static WORDS: LazyLock<FxHashMap<u64, bool>> = LazyLock::new(|| {
            let words = |list: &'static str, kept| {
                list.split(' ').map(move |word| (xxh3_64(word.as_bytes()), kept))
            };
            words(KEYWORDS, true).chain(words(MODIFIERS, false)).collect()
        });
        let trimmed = text.trim_ascii();
        let starts_import = || {
            IMPORTS.iter().any(|start| trimmed.starts_with(start.as_bytes())) && trimmed.len() < 200
        };
        if self.in_import
            || (regions.first().is_some_and(|first| first.0 == Region::Code) && starts_import())
        {
            let opens = trimmed.ends_with(b"(") || trimmed.ends_with(b"{");
            let closes = trimmed.iter().any(|byte| b");}".contains(byte));
            self.in_import = opens || (self.in_import && !closes && !trimmed.is_empty());
            return;
        }
        for (region, range) in regions {
            let mut rest = &text[range.clone()];
            if *region == Region::String {
                let letters = rest.iter().filter(|byte| !b"\"'`".contains(byte));
                self.tokens.push(Token {
                    hash: letters.fold(1, |hash, byte| mix(hash, (*byte).into())),
                    kind: 1,
                    line,
                });
            }
            while let (Region::Code, Some(&first)) = (region, rest.first()) {
                let length = rest.iter().take_while(|byte| is_name_byte(**byte)).count().max(1);
                let token = match first {
                    // A formatter adds and drops these.
                    ..=b' ' | b'{' | b'}' | b',' | b';' | b'\\' => None,
                    _ if !is_name_byte(first) => Some((u64::from(first), u64::from(first))),
                    _ => {
                        let hash = xxh3_64(&rest[..length]);
                        match WORDS.get(&hash) {
                            Some(false) => None,
                            None if !first.is_ascii_digit() => Some((hash, 0)),
                            _ => Some((hash, hash)),
                        }
                    }
                };
                self.tokens.extend(token.map(|(hash, kind)| Token { hash, kind, line }));
                rest = &rest[length..];
            }
        }
    }

    /// A hash for each run of `length` tokens. A name counts only as how far back in the run it
    /// last stood, which renaming keeps and unrelated code does not share.
    pub(super) fn runs(&self, length: usize) -> Vec<u64> {
        let mut last_seen = FxHashMap::default();
        let code = |(position, token): (usize, &Token)| match token.kind {
            0 => last_seen
                .insert(token.hash, position)
                .map_or(0, |last| (position - last).min(length)) as u64,
            kind => kind | 1 << 32,
        };
        let codes: Vec<u64> = self.tokens.iter().enumerate().map(code).collect();
        let within =
            |(offset, code): (u64, &u64)| if *code > offset && *code < 1 << 32 { 0 } else { *code };
        codes
            .windows(length)
            .map(|run| (0..).zip(run).map(within).fold(0, mix))
            .map(|hash| mix(hash, hash >> 32))
            .collect()
    }

    pub(super) fn tokens(&self) -> usize {
        self.tokens.len()
    }

    /// The exact names, numbers, strings and words of comments.
    pub(super) fn vocabulary(&self) -> Vec<u64> {
        self.tokens.iter().map(|token| token.hash).chain(self.remarks.iter().copied()).collect()
    }

    pub(super) fn lines_of(&self, tokens: Range<usize>) -> impl Iterator<Item = u32> {
        self.tokens[tokens].iter().map(|token| token.line)
    }

    /// A sorted sample of the runs that begin on a `wanted` line. Each is the least of its window
    /// (winnowing), so two copies pick the same ones.
    pub fn prints(&self, wanted: impl Fn(u32) -> bool) -> Vec<u32> {
        let runs = self.runs(PRINT_LENGTH);
        let least = |(start, window): (usize, &[u64])| {
            (start..).zip(window).min_by_key(|(_, run)| **run).map(|(position, _)| position)
        };
        let mut positions: Vec<_> = runs.windows(WINDOW).enumerate().filter_map(least).collect();
        positions.dedup();
        let mut prints: Vec<_> = positions
            .into_iter()
            .filter(|at| wanted(self.tokens[*at].line))
            .map(|at| runs[at] as u32)
            .collect();
        prints.sort_unstable();
        prints.dedup();
        prints
    }

    /// The lines that `prints` were taken from.
    pub fn lines_with(&self, prints: &[u32]) -> BTreeSet<u32> {
        let prints: FxHashSet<u32> = prints.iter().copied().collect();
        let runs = self.runs(PRINT_LENGTH).into_iter().enumerate();
        runs.filter(|(_, run)| prints.contains(&(*run as u32)))
            .flat_map(|(at, _)| self.lines_of(at..at + PRINT_LENGTH))
            .collect()
    }
}

fn mix(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(23) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
