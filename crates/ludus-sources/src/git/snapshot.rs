//! The files of a repository as they stand at one commit.

use gix::ObjectId;
use gix::mailmap::Snapshot;
use ludus_rules::activity::{Author, Content, FileChange};
use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::changes::{changed_files, read_pairs};
use super::{History, authors};
use crate::Result;
use crate::text::{decode, decode_path};

/// Files are read this many at a time, to stay within the budget for one change.
const GROUP: usize = 16;

pub struct AuthoredFile {
    pub path: String,
    pub text: String,
    pub authors: Vec<Author>,
}

pub(super) fn files(
    repository: &gix::Repository,
    commit: ObjectId,
    most: usize,
    wanted: impl Fn(&str) -> bool,
) -> Result<Vec<FileChange>> {
    let mut pairs = changed_files(repository, None, commit)?;
    pairs
        .retain(|(_, new)| new.as_ref().is_some_and(|version| wanted(&decode_path(&version.path))));
    let step = pairs.len().div_ceil(most).max(1);
    let mut sample = pairs.into_iter().step_by(step).peekable();
    let attributes = Attributes::at(repository, Some(commit));
    let mut files = Vec::new();
    while sample.peek().is_some() {
        files.extend(read_pairs(repository, sample.by_ref().take(GROUP).collect(), &attributes)?);
    }
    Ok(files)
}

pub(super) fn authored_files(
    repository: &gix::Repository,
    mailmap: &Snapshot,
    history: &History,
    wanted: impl Fn(&str) -> bool,
) -> Result<Vec<AuthoredFile>> {
    let Some(head) = history.commits.last() else { return Ok(Vec::new()) };
    // By file name alone, so that moving a file to another folder loses nobody.
    let name = |path: &str| path.rsplit('/').next().unwrap_or(path).to_owned();
    let mut by_name: FxHashMap<String, Vec<Author>> = FxHashMap::default();
    for commit in history.commits.iter().filter(|commit| commit.skip.is_none()) {
        let authors = authors::activity(repository, mailmap, commit)?.authors;
        for version in changed_files(repository, commit.parent, commit.id)?
            .into_iter()
            .filter_map(|(_, new)| new)
        {
            let known = by_name.entry(name(&decode_path(&version.path))).or_default();
            known.extend(
                authors
                    .iter()
                    .filter(|author| !known.contains(author))
                    .cloned()
                    .collect::<Vec<_>>(),
            );
        }
    }
    let authored = |file: FileChange| {
        let Content::Versions { new, .. } = &file.content else { return None };
        let authors = by_name.get(&name(file.path())).cloned().unwrap_or_default();
        Some(AuthoredFile { path: file.path().to_owned(), text: decode(new).into_owned(), authors })
    };
    Ok(files(repository, head.id, usize::MAX, wanted)?.into_iter().filter_map(authored).collect())
}
