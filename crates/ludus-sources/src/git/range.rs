//! A change named by a revision, by a pull request or by `BASE..HEAD`.

use gix::ObjectId;
use ludus_rules::activity::FileChange;
use rustc_hash::FxHashSet;

use super::attributes::Attributes;
use super::{History, Repository, changes, pulls, refs, snapshot};
use crate::{Doing, Result, SourceError};

/// The most commits of a range that are looked at one by one.
const MOST_COMMITS: usize = 500;

pub struct Range<'a> {
    repository: &'a Repository,
    base: Option<ObjectId>,
    /// The base as it was named, which may be ahead of where the two parted.
    target: Option<ObjectId>,
    head: ObjectId,
    pull: Option<u64>,
}

impl<'a> Range<'a> {
    pub(super) fn resolve(repository: &'a Repository, range: &str) -> Result<Self> {
        let local = repository.local();
        let location = repository.location();
        if range == "HEAD" && refs::head(&local)?.is_none() {
            return Err(SourceError::new(format!("{location} has no commits yet")));
        }
        let commit = |name: &str| -> Result<ObjectId> {
            let name = if name.is_empty() { "HEAD" } else { name };
            if let Some((_, head)) = pulls::head_of(&local, name)? {
                return Ok(head);
            }
            refs::commit_named(&local, name)?.ok_or_else(|| {
                SourceError::new(format!("`{name}` is not a commit in {location}")).hint(
                    "Give a revision or BASE..HEAD. A shallow clone may need `git fetch --deepen`.",
                )
            })
        };
        let since_parting = |target, head, pull| {
            let fork = local.merge_base(target, head).ok().flatten();
            Self {
                repository,
                base: Some(fork.map_or(target, gix::Id::detach)),
                target: Some(target),
                head,
                pull,
            }
        };
        if let Some((base, head)) = range.split_once("...").or_else(|| range.split_once("..")) {
            let pull = pulls::head_of(&local, head)?.map(|(number, _)| number);
            return Ok(since_parting(commit(base)?, commit(head)?, pull));
        }
        if let Some((number, head)) = pulls::head_of(&local, range)? {
            let target = pulls::target_of(&local, head)?.ok_or_else(|| {
                let message = format!(
                    "`{range}` is in the main line with no merge, so nothing shows where it began"
                );
                SourceError::new(message).hint(format!(
                    "Give its base too, as in `{:.10}~1..{range}`.",
                    head.to_string()
                ))
            })?;
            return Ok(since_parting(target, head, Some(number)));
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
        Ok(Self { repository, base, target: base, head, pull: None })
    }

    pub fn change(&self) -> Result<Vec<FileChange>> {
        let local = self.repository.local();
        // Taken from the base, so that a change cannot declare its own files to be something else.
        let attributes = Attributes::at(&local, self.base);
        let mut files = changes::between(&local, self.base, self.head, &attributes, &|_| true)?;
        for commit in &self.history()?.commits {
            if let Some(folder) = &commit.subtree {
                changes::mark_vendored(
                    &mut files,
                    if commit.id == self.head { "" } else { folder },
                );
            }
        }
        Ok(files)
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

    /// Its number, if it was named as a pull request.
    pub fn pull(&self) -> Option<u64> {
        self.pull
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

    pub(super) fn on_top_of_head(repository: &'a Repository) -> Result<Self> {
        let empty = || SourceError::new(format!("{} has no commits yet", repository.location()));
        let head = refs::head(&repository.local())?.ok_or_else(empty)?;
        Ok(Self { repository, base: Some(head), target: Some(head), head, pull: None })
    }

    pub fn head(&self) -> String {
        self.head.to_string()
    }

    /// When its base was committed.
    pub fn based(&self) -> Option<ludus_rules::Time> {
        let local = self.repository.local();
        let seconds = local.find_commit(self.base?).ok()?.committer().ok()?.seconds();
        Some(ludus_rules::Time(seconds))
    }
}
