//! Git repositories: working copies, bare and shallow clones, and URLs.

mod attributes;
mod authors;
pub(crate) mod bots;
mod branches;
mod changes;
mod graph;
mod history;
mod libraries;
mod messages;
mod mirror;
mod offered;
mod originals;
mod own;
mod placeholders;
mod pulls;
mod range;
mod refs;
mod remote;
mod renames;
mod signature;
mod snapshot;
mod tools;
mod unmerged;
mod writer;

pub use authors::{Signer, reviewers};
pub use bots::is_shared_tool;
pub use history::{Commit, History, Skip};
pub use offered::{ClonedPull, LandedCommit, Offered, Piece, PieceText};
pub use range::Range;

pub use snapshot::AuthoredFile;
pub use unmerged::Unmerged;
pub use writer::RepositoryWriter;

use std::path::Path;

use ludus_rules::Duration;
use ludus_rules::activity::{Activity, FileChange};
use ludus_rules::people::Handle;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{Doing, Result, SourceError};
use attributes::Attributes;

/// Trees recur between neighbouring commits, and so do files as one's new and the next's old version.
const OBJECT_CACHE_BYTES: usize = 16 << 20;
/// Each thread takes neighbouring commits in runs of this length, to keep its caches warm.
const RUN_LENGTH: usize = 64;

pub struct Repository {
    shared: gix::ThreadSafeRepository,
    mailmap: gix::mailmap::Snapshot,
    name: String,
    location: String,
    /// Where a URL was cloned to. It is removed with this value.
    _clone: Option<tempfile::TempDir>,
}

impl Repository {
    /// `source` is a folder or a URL.
    pub fn open(source: &Path) -> Result<Self> {
        let Some(url) = source.to_str().filter(|text| remote::is_url(text) && !source.exists())
        else {
            let repository = discover(source)?;
            let root = repository.workdir().unwrap_or(repository.git_dir());
            let location =
                root.canonicalize().doing("find the repository")?.to_string_lossy().into_owned();
            return Ok(Self::new(repository, location, None));
        };
        let clone = remote::clone(url, &std::env::temp_dir())?;
        let repository = gix::open(clone.path()).doing("open the clone")?;
        Ok(Self::new(repository, remote::without_credentials(url), Some(clone)))
    }

    fn new(
        repository: gix::Repository,
        location: String,
        clone: Option<tempfile::TempDir>,
    ) -> Self {
        let mut segments =
            location.rsplit(['/', '\\', ':']).map(|segment| segment.trim_end_matches(".git"));
        let name = segments.find(|segment| !segment.is_empty()).unwrap_or("repository").to_owned();
        Self {
            mailmap: read_mailmap(&repository),
            shared: repository.into_sync(),
            name,
            location,
            _clone: clone,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its absolute path, or its URL without any password.
    pub fn location(&self) -> &str {
        &self.location
    }

    /// Every commit that HEAD leads to.
    pub fn history(&self) -> Result<History> {
        let repository = self.local();
        let Some(head) = refs::head(&repository)? else { return Ok(History::default()) };
        let mut history = History::of(&repository, &[head], |_| false)?;
        let mut pulls = FxHashMap::default();
        for (name, tip) in refs::all(&repository)? {
            if let Some(number) = refs::pull_number(&name) {
                let lowest = pulls.entry(tip).or_insert(number);
                *lowest = number.min(*lowest);
            }
        }
        history.number_pulls(&pulls);
        Ok(history)
    }

    /// Every commit that the revision leads to. None if there is no such revision.
    pub fn history_of(&self, revision: &str) -> Result<Option<History>> {
        let repository = self.local();
        let tip = refs::commit_named(&repository, revision)?;
        tip.map(|tip| History::of(&repository, &[tip], |_| false)).transpose()
    }

    /// Commits on other branches and pull requests that `merged` lacks, from within `window` of its newest.
    pub fn unmerged(&self, merged: &History, window: Duration) -> Result<Unmerged> {
        unmerged::find(&self.local(), merged, window)
    }

    /// The files at HEAD for which `wanted` holds, each with everyone who has changed it.
    pub fn files(&self, wanted: impl Fn(&str) -> bool) -> Result<Vec<AuthoredFile>> {
        snapshot::authored_files(&self.local(), &self.mailmap, &self.history()?, wanted)
    }

    /// Reads `commits` in parallel and gives each to `digest`, so that no more than one commit's
    /// files per thread are in memory. The results are in the order of `commits`.
    pub fn read<T: Send>(
        &self,
        commits: &[&Commit],
        digest: impl Fn(Activity, &[FileChange]) -> T + Sync,
    ) -> Vec<Result<T>> {
        self.read_only(commits, &|_| true, digest)
    }

    /// The same, with only the files for whose path `wanted` holds.
    pub fn read_only<T: Send>(
        &self,
        commits: &[&Commit],
        wanted: &(dyn Fn(&str) -> bool + Sync),
        digest: impl Fn(Activity, &[FileChange]) -> T + Sync,
    ) -> Vec<Result<T>> {
        let attributes = {
            let repository = self.local();
            Attributes::at(&repository, refs::head(&repository).ok().flatten())
        };
        let read = |repository: &mut gix::Repository, commit: &&Commit| {
            let activity = authors::activity(repository, &self.mailmap, commit)?;
            let mut files =
                changes::between(repository, commit.parent, commit.id, &attributes, wanted)?;
            // Such a commit holds only the other project, without the folder that it is merged into.
            if commit.subtree.is_some() {
                changes::mark_vendored(&mut files, "");
            }
            Ok(digest(activity, &files))
        };
        // A pack stores an older version as its difference from a newer one. Read newest first, each needs only one step.
        let newest_first = commits.par_iter().rev().with_min_len(RUN_LENGTH);
        let mut results: Vec<_> = newest_first.map_init(|| self.local(), read).collect();
        results.reverse();
        results
    }

    /// Each address that `.mailmap` replaces wherever it appears, with its replacement.
    pub fn aliases(&self) -> Vec<(Handle, Handle)> {
        authors::aliases(&self.mailmap)
    }

    /// The accounts that `.mailmap` replaces only on commits under a certain name.
    pub fn partly_mapped(&self) -> Vec<Handle> {
        authors::partly_mapped(&self.mailmap)
    }

    /// Each account for which `.mailmap` gives a proper name, with that name.
    pub fn proper_names(&self) -> Vec<(Handle, String)> {
        authors::proper_names(&self.mailmap)
    }

    /// Everyone who is named on each of `commits`.
    pub fn signers(&self, commits: &[&Commit]) -> Result<Vec<Vec<Signer>>> {
        let repository = self.local();
        commits.iter().map(|commit| authors::signers(&repository, &self.mailmap, commit)).collect()
    }

    /// One revision, a pull request, or what `BASE..HEAD` adds since the two parted.
    pub fn range(&self, range: &str) -> Result<Range<'_>> {
        Range::resolve(self, range)
    }

    /// HEAD as its own base, for judging a change that is to go on top of it. It needs none of HEAD's history.
    pub fn on_top_of_head(&self) -> Result<Range<'_>> {
        Range::on_top_of_head(self)
    }

    fn local(&self) -> gix::Repository {
        let mut repository = self.shared.to_thread_local();
        repository.object_cache_size(OBJECT_CACHE_BYTES);
        repository
    }
}

fn discover(folder: &Path) -> Result<gix::Repository> {
    let shown = folder.display();
    let hint = "Give a working copy, a bare clone, a URL, or a file of GitHub events.";
    let absolute =
        folder.canonicalize().doing(&format!("read {shown}")).map_err(|error| error.hint(hint))?;
    let none = || SourceError::new(format!("{shown} is not a git repository")).hint(hint);
    if !absolute.is_dir() {
        return Err(none());
    }
    let repository = match gix::discover(&absolute) {
        Ok(repository) => repository,
        damaged if absolute.join(".git").exists() => {
            damaged.doing(&format!("open the repository in {shown}"))?
        }
        Err(_) => return Err(none()),
    };
    // A folder that merely lies inside someone's repository is no part of it.
    let root = repository.workdir().and_then(|root| root.canonicalize().ok());
    let inside = root.and_then(|root| absolute.strip_prefix(root).ok().map(Path::to_owned));
    let is_tracked = |path: &Path| {
        path.as_os_str().is_empty()
            || path == Path::new(".git")
            || entry_at_head(&repository, path).is_some()
    };
    if inside.is_none_or(|path| is_tracked(&path)) { Ok(repository) } else { Err(none()) }
}

fn entry_at_head(repository: &gix::Repository, path: &Path) -> Option<gix::ObjectId> {
    let tree = repository.find_commit(refs::head(repository).ok()??).ok()?.tree().ok()?;
    Some(tree.lookup_entry_by_path(path).ok()??.object_id())
}

fn read_mailmap(repository: &gix::Repository) -> gix::mailmap::Snapshot {
    // A bare repository's is the one at HEAD, which gix cannot find in a reftable.
    if repository.workdir().is_none() && refs::uses_reftable(repository) {
        let file = entry_at_head(repository, Path::new(".mailmap"));
        let text = file.and_then(|file| small_blob(repository, file));
        return gix::mailmap::Snapshot::from_bytes(&text.unwrap_or_default());
    }
    repository.open_mailmap()
}

/// For a file of settings. None if it is over 64 MiB.
fn small_blob(repository: &gix::Repository, id: gix::ObjectId) -> Option<Vec<u8>> {
    repository.find_header(id).ok().filter(|header| header.size() <= 64 << 20)?;
    Some(repository.find_blob(id).ok()?.take_data())
}

/// With a work tree, or bare.
pub fn is_repository_root(folder: &std::path::Path) -> bool {
    folder.join(".git").exists() || folder.join("objects").is_dir() && folder.join("HEAD").is_file()
}
