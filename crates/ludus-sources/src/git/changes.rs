//! The files that differ between two commits.

use gix::ObjectId;
use gix::bstr::BString;
use gix::diff::tree::recorder::Change;
use gix::objs::TreeRefIter;
use gix::objs::tree::EntryMode;
use ludus_rules::activity::{Content, Declared, FileChange, Opaque};

use super::attributes::Attributes;
use super::{libraries, originals, renames};
use crate::folder::largest_size;
use crate::text::{decode, decode_path};
use crate::{Doing, Result};

/// The most text read for one commit, which bounds the memory of an import.
const LARGEST_COMMIT: u64 = 32 << 20;
/// Git's own test for a binary file: a zero byte this near the start.
const BINARY_PROBE: usize = 8000;

/// A file on one side of a change.
pub(super) struct Version {
    pub(super) path: BString,
    pub(super) id: ObjectId,
    /// Empty until read, and when it is not read as text.
    pub(super) text: Vec<u8>,
    opaque: Option<Opaque>,
}

pub(super) type Pair = (Option<Version>, Option<Version>);

pub(super) fn between(
    repository: &gix::Repository,
    base: Option<ObjectId>,
    head: ObjectId,
    attributes: &Attributes,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<Vec<FileChange>> {
    let mut pairs = changed_files(repository, base, head)?;
    pairs.retain(|(old, new)| {
        old.iter().chain(new).any(|version| wanted(&decode_path(&version.path)))
    });
    let mut files = read_pairs(repository, pairs, attributes)?;
    // `git subrepo` rewrites this file whenever it copies another project into the folder.
    let subrepos = files.iter().filter_map(|file| file.path().strip_suffix("/.gitrepo"));
    for folder in subrepos.map(str::to_owned).collect::<Vec<_>>() {
        mark_vendored(&mut files, &folder);
    }
    libraries::mark(repository, base, head, &mut files);
    if let Some(base) = base {
        originals::attach(repository, base, &mut files);
    }
    Ok(files)
}

/// Marks those of `files` that are in `folder`. The empty name is the top folder.
pub(super) fn mark_vendored(files: &mut [FileChange], folder: &str) {
    for file in
        files.iter_mut().filter(|file| std::path::Path::new(file.path()).starts_with(folder))
    {
        file.declared = Some(Declared::Vendored);
    }
}

pub(super) fn read_pairs(
    repository: &gix::Repository,
    mut pairs: Vec<Pair>,
    attributes: &Attributes,
) -> Result<Vec<FileChange>> {
    renames::pair_identical(&mut pairs);
    let mut budget = LARGEST_COMMIT;
    for (old, new) in &mut pairs {
        if id(old) != id(new) {
            for version in old.iter_mut().chain(new) {
                version.read(repository, &mut budget)?;
            }
        }
    }
    renames::pair_similar(&mut pairs);

    let file = |(old, new): Pair| {
        let path =
            |version: &Option<Version>| version.as_ref().map(|version| decode_path(&version.path));
        let old_path = path(&old);
        let new_path = path(&new);
        let declared = attributes.declared(new.as_ref().or(old.as_ref())?.path.as_ref());
        let hex = |version| id(version).map(|id| id.to_string()).unwrap_or_default();
        let text =
            |version: Option<Version>| version.map(|version| version.text).unwrap_or_default();
        let content = match old.iter().chain(&new).find_map(|version| version.opaque) {
            Some(why) => Content::Opaque { why, old_id: hex(&old), new_id: hex(&new) },
            None => Content::Versions { old: text(old), new: text(new) },
        };
        Some(FileChange { old_path, new_path, declared, originals: Vec::new(), content })
    };
    Ok(pairs.into_iter().filter_map(file).collect())
}

fn id(version: &Option<Version>) -> Option<ObjectId> {
    version.as_ref().map(|version| version.id)
}

pub(super) fn changed_files(
    repository: &gix::Repository,
    base: Option<ObjectId>,
    head: ObjectId,
) -> Result<Vec<Pair>> {
    let tree = |commit| {
        repository.find_commit(commit).and_then(|commit| commit.tree()).doing("read a tree")
    };
    let old = base.map_or_else(|| Ok(repository.empty_tree()), tree)?;
    let new = tree(head)?;
    let mut recorder = gix::diff::tree::Recorder::default();
    let [old, new] =
        [&old, &new].map(|tree| TreeRefIter::from_bytes(&tree.data, repository.object_hash()));
    gix::diff::tree(
        old,
        new,
        gix::diff::tree::State::default(),
        &repository.objects,
        &mut recorder,
    )
    .doing("compare trees")?;

    // Links and submodules are pointers, and hold no text to weigh.
    let version = |mode: EntryMode, id, path| {
        let opaque = (!mode.is_blob()).then_some(Opaque::Link);
        (!mode.is_tree()).then(|| Version { path, id, text: Vec::new(), opaque })
    };
    let pair = |change| match change {
        Change::Addition { entry_mode, oid, path, .. } => (None, version(entry_mode, oid, path)),
        Change::Deletion { entry_mode, oid, path, .. } => (version(entry_mode, oid, path), None),
        Change::Modification { previous_entry_mode, previous_oid, entry_mode, oid, path } => (
            version(previous_entry_mode, previous_oid, path.clone()),
            version(entry_mode, oid, path),
        ),
    };
    Ok(recorder.records.into_iter().map(pair).collect())
}

impl Version {
    /// Whether a partial clone lacks it.
    pub(super) fn is_missing(&self, repository: &gix::Repository) -> bool {
        self.opaque.is_none() && !repository.has_object(self.id)
    }

    fn read(&mut self, repository: &gix::Repository, budget: &mut u64) -> Result<()> {
        if self.opaque.is_some() {
            return Ok(());
        }
        let missing = |error: crate::SourceError| {
            error.hint("A partial clone lacks file contents. Clone without `--filter`.")
        };
        let size = repository.find_header(self.id).doing("read a file").map_err(missing)?.size();
        if size > largest_size(&self.path).min(*budget) {
            self.opaque = Some(Opaque::TooLarge);
            return Ok(());
        }
        let blob = repository.find_blob(self.id).doing("read a file")?;
        if matches!(blob.data[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            self.text = decode(&blob.data).into_owned().into_bytes();
            *budget -= size;
        } else if memchr::memchr(0, &blob.data[..blob.data.len().min(BINARY_PROBE)]).is_some() {
            self.opaque = Some(Opaque::Binary);
        } else {
            // A copy of the exact size: the blob's own buffer is reused, and may be far larger.
            self.text = blob.data.clone();
            *budget -= size;
        }
        Ok(())
    }
}
