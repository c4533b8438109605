//! Delimited text as spreadsheets save it: any separator and code page, with titles and blank rows.

use std::collections::VecDeque;
use std::io::{self, Read};

use csv::{ByteRecord, ReaderBuilder};
use encoding_rs::Encoding;

use crate::input::{Input, Stream};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How far down the header may be.
const TITLE_ROWS: usize = 30;
/// One stray quote would otherwise draw the rest of the file into memory.
const LARGEST_ROW: u64 = 25 << 20;
/// As wide as a spreadsheet gets.
const MOST_CELLS: usize = 16_384;

pub(super) struct Sheet {
    reader: csv::Reader<Lines>,
    record: ByteRecord,
    header: Vec<String>,
    /// For cells that are not UTF-8.
    encoding: Option<&'static Encoding>,
    is_guessed: bool,
    detector: chardetng::EncodingDetector,
}

/// Notes where lines end. The CSV reader's own count misses blank lines and bare carriage returns.
struct Lines {
    input: Stream,
    /// The offsets of the line ends that have not been passed yet.
    ends: VecDeque<u64>,
    passed: u64,
    offset: u64,
    row_start: u64,
    last: u8,
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.offset - self.row_start > LARGEST_ROW {
            return Err(io::Error::other("a row is over 25 MiB, so a quote is probably left open"));
        }
        let length = self.input.read(buffer)?;
        for at in memchr::memchr2_iter(b'\r', b'\n', &buffer[..length]) {
            if buffer[at] == b'\r'
                || at.checked_sub(1).map_or(self.last, |before| buffer[before]) != b'\r'
            {
                self.ends.push_back(self.offset + at as u64);
            }
        }
        self.offset += length as u64;
        self.last = buffer[..length].last().copied().unwrap_or(self.last);
        Ok(length)
    }
}

impl Lines {
    /// The line on which the row ends whose last byte, or line end, is before `end`.
    fn pass(&mut self, end: u64) -> u64 {
        while self.ends.pop_front_if(|at| *at + 1 < end).is_some() {
            self.passed += 1;
        }
        self.row_start = end;
        self.passed + 1
    }
}

fn reader<R: Read>(separator: u8, input: R) -> csv::Reader<R> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(input)
}

impl Sheet {
    /// The header is the first row that `recognise` accepts. Otherwise it gives the most telling refusal.
    pub(super) fn open<T>(
        input: Input,
        encoding: Option<&'static Encoding>,
        recognise: impl Fn(&[String]) -> Result<T, Option<String>>,
    ) -> Result<(Self, T), String> {
        let mut found = None;
        let mut why = None;
        for separator in SEPARATORS {
            for (row, record) in reader(separator, &input.head[..])
                .byte_records()
                .take(TITLE_ROWS)
                .map_while(Result::ok)
                .enumerate()
            {
                let header: Vec<_> =
                    record.iter().map(|cell| String::from_utf8_lossy(cell).into_owned()).collect();
                match recognise(&header) {
                    Ok(table) if found.is_none() => found = Some((separator, row, header, table)),
                    Ok(_) => {}
                    Err(missing) => why = why.or(missing),
                }
            }
        }
        let otherwise = match input.head[..] {
            [] => "it is empty",
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, ..] => {
                "it is a workbook or a zip archive; save it as CSV, or unpack it"
            }
            _ => "it has no header that is known",
        };
        let (separator, row, header, table) =
            found.ok_or_else(|| why.unwrap_or_else(|| otherwise.into()))?;
        let mut detector = chardetng::EncodingDetector::new();
        if std::str::from_utf8(&input.head).is_err_and(|error| error.error_len().is_some()) {
            detector.feed(&input.head, false);
        }
        let lines = Lines {
            input: input.stream(),
            ends: VecDeque::new(),
            passed: 0,
            offset: 0,
            row_start: 0,
            last: 0,
        };
        let mut sheet = Self {
            reader: reader(separator, lines),
            record: ByteRecord::new(),
            header,
            encoding,
            is_guessed: false,
            detector,
        };
        for _ in 0..=row {
            sheet.reader.read_byte_record(&mut sheet.record).map_err(|error| error.to_string())?;
        }
        Ok((sheet, table))
    }

    /// The line that it begins on, with its cells or what is wrong with it.
    #[expect(clippy::type_complexity, reason = "it is the shape of a record")]
    pub(super) fn next_row(&mut self) -> io::Result<Option<(u64, Result<Vec<String>, String>)>> {
        let mut record = std::mem::take(&mut self.record);
        while self.reader.read_byte_record(&mut record)? {
            let end = self.reader.position().byte();
            let inner_lines = memchr::memchr_iter(b'\n', record.as_slice()).count() as u64;
            let line = self.reader.get_mut().pass(end).saturating_sub(inner_lines);
            if record.len() > MOST_CELLS {
                return Ok(Some((line, Err(format!("it has over {MOST_CELLS} cells")))));
            }
            let cells: Vec<_> = record.iter().map(|cell| self.decode(cell)).collect();
            let is_blank = |cell: &String| {
                cell.trim_matches(|c: char| c.is_whitespace() || c == '\x1a').is_empty()
            };
            // Files that were joined together repeat their header.
            if cells.iter().all(is_blank) || cells == self.header {
                continue;
            }
            let width = self.header.len();
            let fits = cells.iter().skip(width).all(is_blank);
            self.record = record;
            return Ok(Some((
                line,
                if fits {
                    Ok(cells)
                } else {
                    Err(format!(
                        "it has {} cells, and the header {width}; quote any that hold the separator",
                        cells.len()
                    ))
                },
            )));
        }
        Ok(None)
    }

    fn decode(&mut self, cell: &[u8]) -> String {
        match (std::str::from_utf8(cell), self.encoding) {
            (Ok(text), None) => text.to_owned(),
            (Ok(text), Some(_)) if text.is_ascii() || self.is_guessed => text.to_owned(),
            (_, Some(encoding)) => encoding.decode_without_bom_handling(cell).0.into_owned(),
            (Err(_), None) => {
                self.detector.feed(cell, false);
                self.detector.feed(b" ", false);
                self.encoding = Some(self.detector.guess(None, false));
                self.is_guessed = true;
                self.decode(cell)
            }
        }
    }

    pub(super) fn guessed_encoding(&self) -> Option<&'static str> {
        self.encoding.filter(|_| self.is_guessed).map(Encoding::name)
    }
}
