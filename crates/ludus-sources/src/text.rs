//! Decoding text as people's editors and tools save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Follows a byte-order mark or the zero bytes of UTF-16; then UTF-8 if it is valid, and
/// Windows-1252 otherwise, which keeps every byte.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match bytes {
        [first, 0, _, 0, ..] if *first != 0 => UTF_16LE,
        [0, second, 0, _, ..] if *second != 0 => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    encoding.decode(bytes).0
}

/// A name or subject as one line of printable text, in the encoding that `label` names if any.
pub(crate) fn decode_line(bytes: &[u8], label: Option<&[u8]>) -> String {
    let text = match label.and_then(Encoding::for_label).filter(|encoding| *encoding != UTF_8) {
        Some(encoding) => encoding.decode(bytes).0,
        None => decode(bytes),
    };
    let printable = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    printable.take(300).collect::<String>().trim().to_owned()
}

/// A path, with each byte that is not UTF-8 spelled `%XX` so that different names stay different.
pub(crate) fn decode_path(bytes: &[u8]) -> String {
    let mut path = String::new();
    for chunk in bytes.utf8_chunks() {
        path += chunk.valid();
        path.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_encodings_give_the_same_text() {
        for bytes in [
            &b"Zo\xc3\xab"[..],
            b"\xef\xbb\xbfZo\xc3\xab",
            b"Zo\xeb",
            b"\xff\xfeZ\0o\0\xeb\0",
            b"\0Z\0o\0\xeb",
        ] {
            assert_eq!(decode(bytes), "Zoë");
        }
        assert_eq!(decode_line(b"\xe9\xd7\xc1\xce\x1b", Some(b"KOI8-R")), "Иван");
        assert_eq!(decode_path(b"caf\xe9.rs"), "caf%E9.rs");
    }
}
