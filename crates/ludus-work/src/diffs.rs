//! A stored diff, made ready to be shown.

use ludus_kernel::Result;
use ludus_rules::activity::Content;
use ludus_signals::work::{HighlightedLine, highlight};

pub struct DiffFile {
    pub old_path: Option<String>,
    pub new_path: Option<String>,
    pub binary: bool,
    pub hunks: Vec<Vec<HighlightedLine>>,
}

pub fn files_of(diff: &str) -> Result<Vec<DiffFile>> {
    let files = ludus_sources::patch::parse(diff)?.into_iter().map(|file| DiffFile {
        hunks: highlight(&file),
        binary: matches!(file.content, Content::Opaque { .. }),
        old_path: file.old_path,
        new_path: file.new_path,
    });
    Ok(files.collect())
}
