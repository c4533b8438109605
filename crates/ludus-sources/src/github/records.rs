//! Files of JSON objects: one, an array, one to a line, or run together as in early archives. Gzipped or not.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use serde_json::Value;

use crate::text::decode;
use crate::{Doing, Result};

const LARGEST_RECORD: usize = 25 << 20;
/// UTF-16 is decoded in one piece, so only this much of it.
const LARGEST_UTF16: u64 = 256 << 20;

/// Whether its name says that it is worth opening, for the files of a folder.
pub fn is_record_file(name: &str) -> bool {
    [".json", ".jsonl", ".ndjson"]
        .iter()
        .any(|ending| name.trim_end_matches(".gz").ends_with(ending))
}

pub struct Records {
    input: Box<dyn BufRead>,
    line: u64,
}

/// The line that it begins on, with the object or why it is none.
pub type Record = (u64, std::result::Result<Value, String>);

impl Records {
    /// None if it does not begin like JSON.
    pub fn open(file: &Path) -> Result<Option<Self>> {
        let open = || -> std::io::Result<_> {
            let mut input: Box<dyn BufRead> = Box::new(BufReader::new(File::open(file)?));
            if input.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
                input = Box::new(BufReader::new(MultiGzDecoder::new(input)));
            }
            if matches!(
                input.fill_buf()?,
                [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, _, ..] | [_, 0, ..]
            ) {
                let mut bytes = Vec::new();
                input.take(LARGEST_UTF16).read_to_end(&mut bytes)?;
                input = Box::new(Cursor::new(decode(&bytes).into_owned()));
            }
            let start = input.fill_buf()?;
            let first = start
                .strip_prefix(b"\xef\xbb\xbf")
                .unwrap_or(start)
                .trim_ascii_start()
                .first()
                .copied();
            if start.starts_with(b"\xef\xbb\xbf") {
                input.consume(3);
            }
            Ok(matches!(first, Some(b'{' | b'[')).then_some(Self { input, line: 1 }))
        };
        open().doing(&format!("read {}", file.display()))
    }

    /// An error means that the rest cannot be read, as when an archive is cut short.
    pub fn next_record(&mut self) -> std::io::Result<Option<Record>> {
        let (mut scan, mut bytes, mut first_line) = (Scan::default(), Vec::new(), self.line);
        loop {
            let buffer = self.input.fill_buf()?;
            let (mut used, mut ended) = (0, buffer.is_empty());
            while !ended && let Some(&byte) = buffer.get(used) {
                let step = scan.step(byte);
                ended = matches!(step, Step::Last | Step::Next);
                if step == Step::Next {
                    break;
                }
                (used, self.line) = (used + 1, self.line + u64::from(byte == b'\n'));
                match step {
                    Step::Between => first_line = self.line,
                    _ if bytes.len() < LARGEST_RECORD => bytes.push(byte),
                    _ => {}
                }
            }
            self.input.consume(used);
            if ended {
                return Ok((!bytes.is_empty()).then(|| (first_line, parse(&bytes))));
            }
        }
    }
}

fn parse(bytes: &[u8]) -> std::result::Result<Value, String> {
    match serde_json::from_slice(bytes).or_else(|_| serde_json::from_str(&decode(bytes))) {
        Ok(value) => Ok(value),
        Err(_) if bytes.len() >= LARGEST_RECORD => Err("it is over 25 MiB".into()),
        Err(error) if error.is_eof() => Err("it is cut off".into()),
        Err(_) => Err("it is not JSON".into()),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Between,
    Inside,
    Last,
    /// This byte begins the next record, so the one before was broken.
    Next,
}

/// Finds where an object ends, without parsing it.
#[derive(Default)]
struct Scan {
    begun: bool,
    depth: u64,
    in_string: bool,
    escaped: bool,
    line_start: bool,
    /// The last byte that is not white space calls for a value.
    awaits_value: bool,
}

impl Scan {
    fn step(&mut self, byte: u8) -> Step {
        if !self.begun && (byte.is_ascii_whitespace() || b"[],\x1a".contains(&byte)) {
            return Step::Between;
        }
        if std::mem::replace(&mut self.line_start, byte == b'\n')
            && byte == b'{'
            && !self.awaits_value
        {
            return Step::Next;
        }
        self.begun = true;
        match byte {
            // No string holds a line break, and text outside an object ends with its line.
            b'\n' if self.in_string || self.depth == 0 => return Step::Last,
            _ if std::mem::take(&mut self.escaped) => {}
            b'\\' if self.in_string => self.escaped = true,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string => {}
            b'{' => self.depth += 1,
            b'}' if self.depth <= 1 => return Step::Last,
            b'}' => self.depth -= 1,
            _ => {}
        }
        if !byte.is_ascii_whitespace() {
            self.awaits_value = b"[,".contains(&byte);
        }
        Step::Inside
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &'static str) -> Vec<String> {
        let mut records =
            Records { input: Box::new(BufReader::with_capacity(3, text.as_bytes())), line: 1 };
        let shown = |(line, record): Record| {
            format!("{line} {}", record.map_or_else(|why| why, |value| value.to_string()))
        };
        std::iter::from_fn(|| records.next_record().unwrap()).map(shown).collect()
    }

    #[test]
    fn objects_are_found_in_any_layout_and_a_broken_one_costs_no_other() {
        assert_eq!(read(r#"{"a":"}\"\\"}{"b":{}}"#), [r#"1 {"a":"}\"\\"}"#, r#"1 {"b":{}}"#]);
        assert_eq!(
            read("[\n{\"a\": [\n{},\n{}]},\n {}\n]\n[{}]"),
            ["2 {\"a\":[{},{}]}", "5 {}", "7 {}"]
        );
        assert_eq!(
            read("{\"a\":1\n{\"b\":\"x\njunk\n{}\n{\"c\""),
            ["1 it is cut off", "2 it is not JSON", "3 it is not JSON", "4 {}", "5 it is cut off"]
        );
    }
}
