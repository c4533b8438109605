//! Splits lines into regions, carrying open strings and comments from one line to the next.

use std::ops::Range;

use memchr::memmem;

use super::markup::{self, Markup};
use super::syntax::{Close, Guard, Language, Region, Rule};
use super::tokens::is_name_byte;

#[derive(Clone)]
pub struct Scanner {
    language: &'static Language,
    /// The bytes with which some rule opens.
    openers: [bool; 256],
    state: State,
}

#[derive(Clone, Default, PartialEq, Eq)]
struct State {
    /// The index of the rule that is open.
    open: Option<usize>,
    depth: u32,
    /// The closer, where it depends on how the string was opened.
    closer: Vec<u8>,
    /// A heredoc that begins on the next line: its rule and its closing word.
    heredoc: Option<(usize, Vec<u8>)>,
    /// The last byte of code before the current position; 0 at the start.
    last_code: u8,
    markup: Markup,
}

enum Opening {
    /// The region is already complete, and ends here.
    Whole(usize),
    /// The region's body starts here.
    Body(usize),
}

impl Scanner {
    pub fn new(language: &'static Language) -> Self {
        let mut openers = [false; 256];
        for rule in language.rules {
            openers[usize::from(rule.open.as_bytes()[0])] = true;
        }
        for sign in markup::SIGNS.iter().filter(|_| language.has_markup) {
            openers[usize::from(*sign)] = true;
        }
        Self { language, openers, state: State::default() }
    }

    /// For an excerpt from the middle of a file: starts inside a comment or docstring if the
    /// lines close one that they never opened.
    pub(crate) fn resuming<'a>(
        language: &'static Language,
        lines: impl Iterator<Item = &'a [u8]> + Clone,
    ) -> Self {
        let mut scanner = Self::new(language);
        let is_inside = |rule: &Rule| match rule.close {
            Close::Text(close) if rule.multiline && rule.region != Region::String => {
                starts_inside(rule, close, lines.clone())
            }
            _ => false,
        };
        // The plainest rule is last, and an unseen opener is given no benefit of the doubt.
        scanner.state.open = language.rules.iter().rposition(is_inside);
        scanner.state.depth = 1;
        scanner
    }

    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        self.state == other.state
    }

    pub(crate) fn follow(&mut self, other: &Self) {
        self.state.clone_from(&other.state);
    }

    /// Reports the regions of `line` in order. Together they cover it.
    pub fn scan(&mut self, line: &[u8], mut emit: impl FnMut(Region, Range<usize>)) {
        let mut done = 0;
        if let Some(index) = self.state.open {
            let rule = &self.language.rules[index];
            done = self.close(rule, line, 0);
            emit(rule.region, 0..done);
        }
        let mut at = done;
        while let Some(skipped) =
            line[at..].iter().position(|byte| self.openers[usize::from(*byte)])
        {
            at += skipped;
            let Some((index, opening)) = self.opening(line, done, at) else {
                if self.language.has_markup {
                    let last_code = self.state.last_code;
                    self.state.markup.step(line, at, || expects_value(&line[done..at], last_code));
                }
                at += 1;
                continue;
            };
            let rule = &self.language.rules[index];
            self.code(line, done..at, &mut emit);
            done = match opening {
                Opening::Whole(end) => end,
                Opening::Body(start) => {
                    self.state.open = Some(index);
                    self.state.depth = 1;
                    self.close(rule, line, start)
                }
            };
            if rule.region == Region::String {
                self.state.last_code = b'"';
            }
            emit(rule.region, at..done);
            at = done;
        }
        self.code(line, done..line.len(), &mut emit);
        if let Some((index, word)) = self.state.heredoc.take() {
            self.state.open = Some(index);
            self.state.closer = word;
        }
    }

    fn code(
        &mut self,
        line: &[u8],
        range: Range<usize>,
        emit: &mut impl FnMut(Region, Range<usize>),
    ) {
        match line[range.clone()].trim_ascii_end() {
            // An arrow leads to a value just as an assignment does.
            [.., b'=', b'>'] => self.state.last_code = b'=',
            [.., last] => self.state.last_code = *last,
            [] => {}
        }
        if !range.is_empty() {
            emit(Region::Code, range);
        }
    }

    /// The first rule that opens at `at`. The code since `done` has not been reported yet.
    fn opening(&mut self, line: &[u8], done: usize, at: usize) -> Option<(usize, Opening)> {
        if self.state.markup.is_in_text() {
            return None;
        }
        self.language.rules.iter().enumerate().find_map(|(index, rule)| {
            let open = rule.open.as_bytes();
            if line[at] != open[0]
                || !line[at..].starts_with(open)
                || !self.allows(rule, line, done, at)
            {
                return None;
            }
            let start = at + open.len();
            let rest = &line[start..];
            let opening = match rule.close {
                Close::EndOfLine => Opening::Whole(line.len()),
                Close::Text(_) => Opening::Body(start),
                Close::After(bytes) => {
                    let escaped =
                        usize::from(rule.region == Region::String && rest.first() == Some(&b'\\'));
                    Opening::Whole(line.len().min(start + escaped + bytes))
                }
                Close::Character => Opening::Whole(start + character_length(rest)?),
                Close::Fence { fill, start: mark, end } => {
                    let run = rest.iter().take_while(|byte| **byte == fill).count();
                    (rest.get(run) == Some(&mark)).then_some(())?;
                    self.state.closer = [end.0.as_bytes(), &rest[..run], end.1.as_bytes()].concat();
                    Opening::Body(start + run + 1)
                }
                Close::Tagged => {
                    let tag = rest.iter().take(17).position(|byte| *byte == b'(')?;
                    rest[..tag].iter().all(|byte| is_name_byte(*byte)).then_some(())?;
                    self.state.closer = [b")", &rest[..tag], b"\""].concat();
                    Opening::Body(start + tag + 1)
                }
                Close::Heredoc => {
                    let (word, length) = heredoc_word(rest)?;
                    self.state.heredoc = Some((index, word.to_vec()));
                    Opening::Whole(start + length)
                }
            };
            Some((index, opening))
        })
    }

    fn allows(&self, rule: &Rule, line: &[u8], done: usize, at: usize) -> bool {
        let previous = line[..at].last().copied();
        let rest = &line[at + rule.open.len()..];
        match rule.guard {
            Guard::Always => true,
            Guard::ColumnZero => at == 0,
            Guard::NotInName => !previous.is_some_and(is_name_byte),
            Guard::WordStart => previous.is_none_or(|byte| b" \t([,;".contains(&byte)),
            Guard::NotBefore(bytes) => {
                rest.first().is_none_or(|next| !bytes.as_bytes().contains(next))
            }
            Guard::Alone => line.trim_ascii() == rule.open.as_bytes(),
            Guard::NotAfterValue => {
                !previous.is_some_and(|byte| is_name_byte(byte) || b")]}.'".contains(&byte))
            }
            Guard::NotInPattern => {
                !previous.is_some_and(is_name_byte) || memmem::find(rest, b"*/").is_some()
            }
            Guard::ValueStart => {
                !self.state.markup.is_in_tag()
                    && expects_value(&line[done..at], self.state.last_code)
            }
            Guard::StatementStart => {
                let first_on_line = matches!(line[..at].trim_ascii_start(), b"" | b"r" | b"u");
                first_on_line && !b"(,=[{+%\\".contains(&self.state.last_code)
            }
        }
    }

    /// Where the open region ends on this line. It stays open if it goes on to the next.
    fn close(&mut self, rule: &Rule, line: &[u8], mut at: usize) -> usize {
        let state = &mut self.state;
        let closer = match rule.close {
            Close::Text(closer) => closer.as_bytes(),
            _ => &state.closer,
        };
        let end = if let Close::Heredoc = rule.close {
            let rest = line.trim_ascii_start().strip_prefix(closer);
            rest.filter(|rest| !rest.first().is_some_and(|byte| is_name_byte(*byte)))
                .map(|rest| line.len() - rest.len())
        } else {
            let nests = rule.nests.map_or(closer, str::as_bytes);
            let escape = rule.escape.unwrap_or(closer[0]);
            loop {
                let Some(skipped) = line
                    .get(at..)
                    .and_then(|rest| memchr::memchr3(closer[0], nests[0], escape, rest))
                else {
                    break None;
                };
                at += skipped;
                if Some(line[at]) == rule.escape {
                    at += 2;
                } else if line[at..].starts_with(closer) {
                    at += closer.len();
                    state.depth -= 1;
                    if state.depth == 0 {
                        break Some(at);
                    }
                } else if line[at..].starts_with(nests) {
                    at += nests.len();
                    state.depth += 1;
                } else {
                    at += 1;
                }
            }
        };
        if end.is_some() || !(rule.multiline || line.trim_ascii_end().ends_with(b"\\")) {
            state.open = None;
            state.depth = 0;
            state.closer.clear();
        }
        end.unwrap_or(line.len())
    }
}

/// Whether a value may follow `code`. `last_code` is the byte before that.
fn expects_value(code: &[u8], last_code: u8) -> bool {
    let code = code.trim_ascii_end();
    let last = code.last().copied().unwrap_or(last_code);
    b"\0(,=:[!&|?{;~".contains(&last) || code.ends_with(b"return") || code.ends_with(b"=>")
}

/// The length of `x'` or `\n'` at the start of `rest`.
fn character_length(rest: &[u8]) -> Option<usize> {
    let end = match *rest.first()? {
        b'\\' => 2 + rest.get(2..)?.iter().take(10).position(|byte| *byte == b'\'')?,
        first => (first.leading_ones() as usize).max(1),
    };
    (rest.get(end) == Some(&b'\'')).then_some(end + 1)
}

/// The word in `EOF`, `-'EOF'` or `~SQL`, and the length of all of it. Unquoted, it must be in
/// capitals and follow at once, which tells it from a shift or an append.
fn heredoc_word(rest: &[u8]) -> Option<(&[u8], usize)> {
    let marks = usize::from(matches!(rest.first()?, b'-' | b'~'));
    let quotes = usize::from(matches!(rest.get(marks)?, b'\'' | b'"'));
    let word = &rest[marks + quotes..];
    let word = &word[..word.iter().take_while(|byte| is_name_byte(**byte)).count()];
    let length = marks + word.len() + 2 * quotes;
    let closed = quotes == 0 || rest.get(length - 1) == rest.get(marks);
    (closed && (word.first()?.is_ascii_uppercase() || quotes == 1)).then_some((word, length))
}

fn starts_inside<'a>(rule: &Rule, close: &str, lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut previous: &[u8] = b"";
    let mut all_starred = close == "*/";
    for line in lines.map(<[u8]>::trim_ascii).filter(|line| !line.is_empty()) {
        let opens = memmem::find(line, rule.open.as_bytes());
        let closes = memmem::find(line, close.as_bytes());
        match (opens, closes) {
            (None, None) => all_starred &= line == b"*" || line.starts_with(b"* "),
            // The same quotes open and close a docstring, so go by what stands around them.
            (Some(at), _) if rule.open == close => {
                let before = if at == 0 { previous } else { line[..at].trim_ascii_end() };
                let introduced = before.last().is_some_and(|byte| b":(,=[".contains(byte))
                    || (1..=2).contains(&at);
                let after = line.get(at + close.len());
                return after.map_or(!introduced, |byte| b"),.".contains(byte));
            }
            (Some(open), Some(close)) => return close < open,
            (open, _) => return open.is_none() && line.ends_with(close.as_bytes()),
        }
        previous = line;
    }
    all_starred && !previous.is_empty()
}
