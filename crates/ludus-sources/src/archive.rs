//! The text files in a zip archive.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use crate::folder::{as_text, largest_size};
use crate::{Doing, Result};

/// A small archive can unpack to any size, so no more than this is taken from one.
const LARGEST_TOTAL: u64 = 64 << 20;

pub struct Entry {
    /// Within the archive.
    pub path: String,
    /// None if it is binary, too large, encrypted or damaged.
    pub text: Option<String>,
}

pub fn is_zip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"))
}

/// Its files, leaving out hidden ones. Only those for whose path `wanted` holds are unpacked, and only into memory.
pub fn read(path: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<Entry>> {
    let reading = format!("read {}", path.display());
    let file = BufReader::new(File::open(path).doing(&reading)?);
    let mut archive = zip::ZipArchive::new(file).doing(&reading)?;
    let mut entries = Vec::new();
    let mut room = LARGEST_TOTAL;
    for index in 0..archive.len() {
        let Ok(raw) = archive.by_index_raw(index) else { continue };
        let path = crate::text::decode(raw.name_raw()).replace('\\', "/");
        drop(raw);
        let is_hidden = |part: &str| (part.starts_with('.') && part != ".") || part == "__MACOSX";
        if path.ends_with('/') || path.split('/').any(is_hidden) {
            continue;
        }
        let most = largest_size(path.as_bytes()).min(room);
        let mut bytes = Vec::new();
        let is_read = wanted(&path)
            && archive
                .by_index(index)
                .is_ok_and(|entry| entry.take(most + 1).read_to_end(&mut bytes).is_ok());
        room = room.saturating_sub(bytes.len() as u64);
        let text = (is_read && bytes.len() as u64 <= most).then(|| as_text(&bytes)).flatten();
        entries.push(Entry { path, text });
    }
    entries.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(entries)
}
