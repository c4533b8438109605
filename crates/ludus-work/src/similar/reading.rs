//! Gathers the source files under some paths, and says what was left out.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use ludus_kernel::Result;
use ludus_rules::wording::{count, list};
use ludus_signals::copying::{is_comparable, is_source_code};
use ludus_signals::formats::{is_notebook, notebook_code};
use ludus_signals::work::is_generated_path;
use ludus_sources::{archive, folder};
use rayon::prelude::*;

const NAMED_IN_A_WARNING: usize = 20;

pub(super) struct SourceFile {
    /// For a file in an archive, the archive's path and then its own.
    pub(super) path: String,
    /// The folder or file directly under the path that was given.
    pub(super) submission: String,
    /// A file name that tells its language, which a notebook's own does not.
    pub(super) lexed_as: String,
    pub(super) text: String,
}

#[derive(Default)]
pub(super) struct Gathered {
    pub(super) files: Vec<SourceFile>,
    /// Source files that are binary or too large.
    pub(super) unreadable: Vec<String>,
    /// Vendored and built files, or the folders that hold them.
    vendored: BTreeSet<String>,
    not_source: Vec<String>,
    damaged_archives: Vec<String>,
}

/// A file on disk.
struct Listed {
    path: PathBuf,
    /// Its path below the one that was given. It is empty for a file that was named itself.
    relative: String,
    submission: String,
}

pub(super) fn gather(roots: &[PathBuf]) -> Result<Gathered> {
    let mut listed = Vec::new();
    let mut seen = HashSet::new();
    // What is named is taken, even if a folder above it is named too and would leave it out.
    let (named, folders): (Vec<_>, Vec<_>) = roots.iter().partition(|root| root.is_file());
    let named: HashSet<_> = named.iter().filter_map(|file| file.canonicalize().ok()).collect();
    let inner_roots: Vec<_> =
        folders.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
    for root in roots {
        for path in folder::list(root, |_| true)? {
            let real = path.canonicalize().unwrap_or_else(|_| path.clone());
            let below = path.strip_prefix(root).unwrap_or(&path);
            let submission = below.iter().next().map_or(root.clone(), |first| root.join(first));
            let nearest = inner_roots.iter().filter_map(|inner| real.strip_prefix(inner).ok());
            let relative = nearest.min_by_key(|rest| rest.components().count()).unwrap_or(below);
            let relative = if named.contains(&real) { String::new() } else { shown(relative) };
            if seen.insert(real) {
                listed.push(Listed { path, relative, submission: shown(&submission) });
            }
        }
    }
    let mut all = Gathered::default();
    for part in listed.par_iter().map(read).collect::<Result<Vec<_>>>()? {
        all.files.extend(part.files);
        all.unreadable.extend(part.unreadable);
        all.vendored.extend(part.vendored);
        all.not_source.extend(part.not_source);
        all.damaged_archives.extend(part.damaged_archives);
    }
    Ok(all)
}

fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// A script may have no extension, so such a file has to be read to be known.
fn may_be_source(path: &str) -> bool {
    is_comparable(path) || is_notebook(path) || Path::new(path).extension().is_none()
}

fn read(listed: &Listed) -> Result<Gathered> {
    let mut gathered = Gathered::default();
    let path = shown(&listed.path);
    if gathered.is_vendored(&path, &listed.relative) {
        return Ok(gathered);
    }
    let is_named = listed.relative.is_empty();
    if archive::is_zip(&listed.path) {
        gathered.read_archive(listed);
    } else if is_named || may_be_source(&path) {
        gathered.take(path, &listed.submission, folder::read(&listed.path)?, is_named);
    } else {
        gathered.not_source.push(path);
    }
    Ok(gathered)
}

impl Gathered {
    /// Notes it if so. `path` ends in `relative`, which is the part that is judged.
    fn is_vendored(&mut self, path: &str, relative: &str) -> bool {
        if !is_generated_path(relative) {
            return false;
        }
        let folders = relative.match_indices('/').map(|(slash, _)| &relative[..=slash]);
        let cause =
            folders.into_iter().find(|folder| is_generated_path(folder)).unwrap_or(relative);
        self.vendored.insert(format!("{}{cause}", path.strip_suffix(relative).unwrap_or_default()));
        true
    }

    fn read_archive(&mut self, listed: &Listed) {
        let is_wanted = |inner: &str| may_be_source(inner) && !is_generated_path(inner);
        let entries = match archive::read(&listed.path, is_wanted) {
            Ok(entries) => entries,
            Err(error) => return self.damaged_archives.push(format!("{error}; it was left out")),
        };
        for entry in entries {
            let path = format!("{}/{}", shown(&listed.path), entry.path);
            if !self.is_vendored(&path, &entry.path) {
                self.take(path, &listed.submission, entry.text, false);
            }
        }
    }

    /// A file that `is_named` is compared whatever its language.
    fn take(&mut self, path: String, submission: &str, text: Option<String>, is_named: bool) {
        let code = match text {
            Some(text) if is_notebook(&path) => notebook_code(&text),
            Some(text) if is_named || is_source_code(&path, &text) => Some((text, path.clone())),
            None if is_named || is_comparable(&path) || is_notebook(&path) => None,
            _ => return self.not_source.push(path),
        };
        match code {
            Some((text, lexed_as)) => {
                self.files.push(SourceFile { path, submission: submission.into(), lexed_as, text })
            }
            None => self.unreadable.push(path),
        }
    }

    /// All that was left out, but for the unreadable source files.
    pub(super) fn warnings(&self) -> Vec<String> {
        let summary = |paths: Vec<String>, what: &str| {
            let mut named: Vec<_> = paths.iter().take(NAMED_IN_A_WARNING).cloned().collect();
            named.extend(
                (paths.len() > named.len()).then(|| count(paths.len() - named.len(), "other")),
            );
            (!paths.is_empty()).then(|| format!("left out as {what}: {}", list(&named)))
        };
        let mut warnings = self.damaged_archives.clone();
        warnings.extend(summary(self.vendored.iter().cloned().collect(), "vendored or built"));
        warnings.extend(summary(self.not_source.clone(), "no source code"));
        warnings
    }
}
