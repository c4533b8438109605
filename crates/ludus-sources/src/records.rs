//! Streams of JSON objects: one, an array, one to a line, or run together as in early archives.

use std::io::BufRead;

use serde::de::DeserializeOwned;

use crate::text::decode;

const LARGEST_RECORD: usize = 25 << 20;
/// Beyond this, the end of a record is no longer looked for.
const LONGEST_SEARCH: usize = 100 << 20;
/// A parsed value is many times larger than its text.
const MOST_COMMAS: usize = 1_000_000;

pub struct Records<R> {
    input: R,
    line: u64,
}

/// The line that it begins on, with the object or why it is none.
pub type Record<T> = (u64, Result<T, String>);

impl<R: BufRead> Records<R> {
    pub fn new(input: R) -> Self {
        Self { input, line: 1 }
    }

    /// An error means that the rest cannot be read, as when an archive is cut short.
    pub fn next_record<T: DeserializeOwned>(&mut self) -> std::io::Result<Option<Record<T>>> {
        match self.whole_in_buffer()? {
            Some(record) => Ok(Some(record)),
            None => self.scan(),
        }
    }

    /// Nearly every record is sound and lies in the buffer, and needs no search for its end.
    fn whole_in_buffer<T: DeserializeOwned>(&mut self) -> std::io::Result<Option<Record<T>>> {
        let buffer = self.input.fill_buf()?;
        let start = buffer.len() - buffer.trim_ascii_start().len();
        if buffer.get(start) != Some(&b'{') {
            return Ok(None);
        }
        let mut stream = serde_json::Deserializer::from_slice(&buffer[start..]).into_iter();
        let Some(Ok(record)) = stream.next() else { return Ok(None) };
        let end = start + stream.byte_offset();
        let breaks = |bytes| memchr::memchr_iter(b'\n', bytes).count() as u64;
        let line = self.line + breaks(&buffer[..start]);
        self.line = line + breaks(&buffer[start..end]);
        self.input.consume(end);
        Ok(Some((line, Ok(record))))
    }

    fn scan<T: DeserializeOwned>(&mut self) -> std::io::Result<Option<Record<T>>> {
        let mut scan = Scan::default();
        let mut bytes = Vec::new();
        let mut first_line = self.line;
        let mut searched = 0;
        loop {
            if searched > LONGEST_SEARCH {
                return Err(std::io::Error::other(
                    "a record is over 25 MiB, and has not ended after 100 MiB",
                ));
            }
            let buffer = self.input.fill_buf()?;
            let mut used = 0;
            let mut ended = buffer.is_empty();
            while !ended && let Some(&byte) = buffer.get(used) {
                let step = scan.step(byte);
                ended = matches!(step, Step::Last | Step::Next);
                if step == Step::Next {
                    break;
                }
                used += 1;
                self.line += u64::from(byte == b'\n');
                match step {
                    Step::Between => first_line = self.line,
                    _ if bytes.len() < LARGEST_RECORD => bytes.push(byte),
                    _ => {}
                }
            }
            self.input.consume(used);
            searched += used;
            if ended {
                return Ok((!bytes.is_empty()).then(|| (first_line, parse(&bytes))));
            }
        }
    }
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    if memchr::memchr_iter(b',', bytes).nth(MOST_COMMAS).is_some() {
        return Err("it has over a million values".into());
    }
    match serde_json::from_slice(bytes)
        .or_else(|_| serde_json::from_str(&without_half_characters(&decode(bytes))))
    {
        Ok(value) => Ok(value),
        Err(_) if bytes.len() >= LARGEST_RECORD => Err("it is over 25 MiB".into()),
        Err(error) if error.is_eof() => Err("it is cut off".into()),
        Err(error) if error.to_string().starts_with("recursion limit") => {
            Err("it is nested over 128 levels deep".into())
        }
        Err(_) => Err("it is not JSON".into()),
    }
}

/// Dumps cut texts in the middle of an emoji, and the half that is left is no character.
fn without_half_characters(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::new();
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        let escape = &rest[at..];
        let (length, is_half) = match unit(escape) {
            Some(0xd800..0xdc00) if matches!(unit(&escape[6..]), Some(0xdc00..0xe000)) => {
                (12, false)
            }
            Some(0xd800..0xe000) => (6, true),
            _ => (1 + usize::from(escape.starts_with("\\\\")), false),
        };
        mended.extend([&rest[..at], if is_half { "\u{fffd}" } else { &escape[..length] }]);
        rest = &escape[length..];
    }
    mended + rest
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
        let mut records = Records::new(std::io::BufReader::with_capacity(3, text.as_bytes()));
        let shown = |(line, record): Record<serde_json::Value>| {
            format!("{line} {}", record.map_or_else(|why| why, |value| value.to_string()))
        };
        std::iter::from_fn(|| records.next_record().unwrap()).map(shown).collect()
    }

    #[test]
    fn a_record_beyond_a_limit_is_refused_by_name() {
        let why = |text: String| parse::<serde_json::Value>(text.as_bytes()).unwrap_err();
        assert!(why(format!("{{\"a\":{}", "[".repeat(200))).contains("128 levels"));
        assert!(why(format!("{{\"a\":[{}0]}}", "0,".repeat(MOST_COMMAS + 1))).contains("million"));
        let mut endless = Records::new(std::io::BufReader::new(std::io::repeat(b' ')));
        assert!(
            endless.next_record::<serde_json::Value>().unwrap_err().to_string().contains("100 MiB")
        );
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
