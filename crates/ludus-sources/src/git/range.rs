//! A change named by a revision or by `BASE..HEAD`.

use gix::ObjectId;
use ludus_rules::activity::FileChange;
use rustc_hash::FxHashSet;

use super::attributes::Attributes;
use super::{History, Repository, changes, snapshot};
use crate::{Doing, Result, SourceError};

/// The most commits of a range that are looked at one by one.
const MOST_COMMITS: usize = 500;

pub struct Range<'a> {
    repository: &'a Repository,
    base: Option<ObjectId>,
    /// The base as it was named, which may be ahead of where the two parted.
    target: Option<ObjectId>,
    head: ObjectId,
}

impl<'a> Range<'a> {
    pub(super) fn resolve(repository: &'a Repository, range: &str) -> Result<Self> {
        let local = repository.local();
        let location = repository.location();
        if local.head().is_ok_and(|head| head.is_unborn()) && range == "HEAD" {
            return Err(SourceError::new(format!("{location} has no commits yet")));
        }
        let commit = |name: &str| -> Result<ObjectId> {
            let name = if name.is_empty() { "HEAD" } else { name };
            local.rev_parse_single(format!("{name}^{{commit}}").as_str()).map(gix::Id::detach).map_err(|_| {
                SourceError::new(format!("`{name}` is not a commit in {location}"))
                    .hint("Give a revision or BASE..HEAD. A shallow clone may need `git fetch --deepen`.")
            })
        };
        if let Some((base, head)) = range.split_once("...").or_else(|| range.split_once("..")) {
            let base = commit(base)?;
            let head = commit(head)?;
            let fork = local.merge_base(base, head).ok().flatten();
            return Ok(Self {
                repository,
                base: Some(fork.map_or(base, gix::Id::detach)),
                target: Some(base),
                head,
            });
        }
        let head = commit(range)?;
        let base = local
            .find_commit(head)
            .doing("read the commit")?
            .parent_ids()
            .next()
            .map(gix::Id::detach);
        if base.is_some_and(|parent| !local.has_object(parent)) {
            return Err(SourceError::new(format!(
                "the parent of `{range}` is not in this shallow clone"
            ))
            .hint("Run `git fetch --deepen 1`."));
        }
        Ok(Self { repository, base, target: base, head })
    }

    pub fn change(&self) -> Result<Vec<FileChange>> {
        let local = self.repository.local();
        // Taken from the base, so that a change cannot declare its own files to be something else.
        changes::between(&local, self.base, self.head, &Attributes::at(&local, self.base))
    }

    pub fn history(&self) -> Result<History> {
        let local = self.repository.local();
        let walk =
            local.rev_walk([self.head]).with_hidden(self.base).all().doing("list the commits")?;
        let inside: FxHashSet<_> = walk
            .map_while(|commit| commit.ok())
            .take(MOST_COMMITS)
            .map(|commit| commit.id)
            .collect();
        History::of(&local, &[self.head], |commit| !inside.contains(&commit.id))
    }

    pub fn base(&self) -> Option<String> {
        self.base.map(|base| base.to_string())
    }

    /// A file as it stands on the branch that the change is for.
    pub fn target_file(&self, path: &str) -> Option<String> {
        let local = self.repository.local();
        let entry = local
            .find_commit(self.target?)
            .ok()?
            .tree()
            .ok()?
            .lookup_entry_by_path(path)
            .ok()??;
        Some(crate::text::decode(&super::small_blob(&local, entry.object_id())?).into_owned())
    }

    /// An even sample of at most `most` of the base's files for which `wanted` holds, as if just created.
    pub fn base_files(
        &self,
        most: usize,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<Vec<FileChange>> {
        self.base.map_or(Ok(Vec::new()), |base| {
            snapshot::files(&self.repository.local(), base, most, wanted)
        })
    }

    /// The same head as its own base, for judging a patch that is to go on top of it.
    pub fn on_top(self) -> Self {
        Self { base: Some(self.head), target: Some(self.head), ..self }
    }
}
