//! Source files on disk.

use std::path::{Path, PathBuf};

use crate::text::decode;
use crate::{Doing, Result};

const LARGEST_FILE: u64 = 2 << 20;

/// The files under `root` for whose name `wanted` holds, in order, leaving out hidden and
/// git-ignored ones. A `root` that is itself a file is always taken.
pub fn list(root: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>> {
    let reading = format!("read {}", root.display());
    if root.metadata().doing(&reading)?.is_file() {
        return Ok(vec![root.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in ignore::WalkBuilder::new(root)
        .parents(false)
        .git_global(false)
        .sort_by_file_path(Path::cmp)
        .build()
    {
        let entry = entry.doing(&reading)?;
        if wanted(&entry.file_name().to_string_lossy()) && entry.path().is_file() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

/// A notebook is mostly its outputs, which may be pictures.
pub(crate) fn largest_size(path: &[u8]) -> u64 {
    if path.ends_with(b".ipynb") { 8 * LARGEST_FILE } else { LARGEST_FILE }
}

/// None for a file that is binary or over 2 MiB. A notebook may have 16.
pub fn read(file: &Path) -> Result<Option<String>> {
    let reading = format!("read {}", file.display());
    if file.metadata().doing(&reading)?.len() > largest_size(file.as_os_str().as_encoded_bytes()) {
        return Ok(None);
    }
    Ok(as_text(&std::fs::read(file).doing(&reading)?))
}

pub(crate) fn as_text(bytes: &[u8]) -> Option<String> {
    Some(decode(bytes).into_owned()).filter(|text| !text.contains('\0'))
}
