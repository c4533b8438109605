//! A file or standard input as a stream, whatever it is compressed with, and out of UTF-16.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::{Doing, Result};

/// How much of the beginning a format is recognised by.
const HEAD: usize = 256 << 10;
/// Reddit's dumps use a window of 2 GiB, which decoders refuse by default. An xz dictionary gets no more.
const WINDOW_BITS: u32 = 31;

pub type Stream = Box<dyn BufRead + Send>;
type Bytes = Box<dyn Read + Send>;

pub struct Input {
    /// For messages.
    pub name: String,
    pub head: Vec<u8>,
    rest: Bytes,
}

/// An error that was met early, held back until what came before it has been used.
struct Failing(io::Error);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0.kind(), self.0.to_string()))
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        if is_standard_input(path) {
            return Self::of("standard input".into(), Box::new(io::stdin()));
        }
        let name = path.display().to_string();
        let file = File::open(path).doing(&format!("read {name}"))?;
        Self::of(name, Box::new(file))
    }

    pub fn of(name: String, bytes: Bytes) -> Result<Self> {
        let reading = format!("read {name}");
        let mut input = Self::peek(name, bytes).decompressed().doing(&reading)?.narrowed();
        if input.head.is_empty() {
            input.rest.read(&mut [0]).doing(&reading)?;
        }
        if input.head.starts_with(b"\xef\xbb\xbf") {
            input.head.drain(..3);
        }
        Ok(input)
    }

    fn peek(name: String, mut rest: Bytes) -> Self {
        let mut head = Vec::new();
        if let Err(error) = rest.by_ref().take(HEAD as u64).read_to_end(&mut head) {
            rest = Box::new(Failing(error));
        }
        Self { name, head, rest }
    }

    fn decompressed(self) -> io::Result<Self> {
        let name = self.name.clone();
        let bytes: Bytes = match self.head[..] {
            [0x1f, 0x8b, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(self.stream())),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
                Box::new(bzip2::bufread::MultiBzDecoder::new(self.stream()))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
                let decoder = liblzma::stream::Stream::new_stream_decoder(
                    1 << WINDOW_BITS,
                    liblzma::stream::CONCATENATED,
                )?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(self.stream(), decoder))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                let mut decoder = zstd::Decoder::with_buffer(self.stream())?;
                decoder.window_log_max(WINDOW_BITS)?;
                Box::new(decoder)
            }
            _ => return Ok(self),
        };
        Ok(Self::peek(name, bytes))
    }

    fn narrowed(self) -> Self {
        let encoding = match self.head[..] {
            [0xff, 0xfe, ..] | [1..=255, 0, _, 0, ..] => UTF_16LE,
            [0xfe, 0xff, ..] | [0, 1..=255, 0, ..] => UTF_16BE,
            _ => return self,
        };
        Self::peek(
            self.name.clone(),
            Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(self.stream())),
        )
    }

    pub fn begins_like_json(&self) -> bool {
        matches!(self.head.trim_ascii_start().first(), Some(b'{' | b'['))
    }

    pub fn stream(self) -> Stream {
        Box::new(BufReader::with_capacity(HEAD, Cursor::new(self.head).chain(self.rest)))
    }
}
