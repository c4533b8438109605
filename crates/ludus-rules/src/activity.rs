//! What a source reports: something that a person did, in no provider's terms.

use crate::people::{Handle, PersonKind};
use crate::{Refusal, Time, named_enum};

named_enum! {
    pub enum ContributionKind {
        Commit = "commit",
        MergedPullRequest = "merged_pull_request",
        Review = "review",
        Issue = "issue",
    }
}

named_enum! {
    pub enum Attribution {
        /// A forge vouches for the author, or the commit is signed with their key.
        Verified = "verified",
        /// Only an author line says so, and anyone can write one.
        Claimed = "claimed",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Author {
    pub handle: Handle,
    pub name: String,
    pub kind: PersonKind,
}

#[derive(Clone, Debug)]
pub struct Activity {
    /// Names the event everywhere, so that it is claimed once.
    pub event_key: String,
    pub kind: ContributionKind,
    /// What people call it: for a commit, its hash.
    pub reference: String,
    pub title: String,
    /// In full. It is never shown, because its trailers hold addresses.
    pub message: String,
    pub at: Time,
    /// The author first, then any co-authors.
    pub authors: Vec<Author>,
    pub committer: Option<Handle>,
    /// For a commit, the hash of its files.
    pub tree: Option<String>,
    /// The merge commit that brought it into the main line.
    pub merge: Option<String>,
    /// The number of the pull request that brought it in, as its own message or its merge's gives it.
    pub pull: Option<u64>,
    /// The person who brought it into the main line, if that was not its author.
    pub merged_by: Option<Handle>,
    /// The fingerprint of the SSH key that made a valid signature on it.
    pub signing_key: Option<String>,
    /// An event imported earlier builds on this one, so it cannot have been made up since.
    pub precedes_known: bool,
}

/// From one moment up to another. An end that is not given is open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub since: Option<Time>,
    /// The first moment that is left out.
    pub until: Option<Time>,
}

impl Span {
    /// From two dates as people type them. The day of `until` is included.
    pub fn typed(since: Option<&str>, until: Option<&str>) -> Result<Self, Refusal> {
        Self::new(since.map(Time::typed).transpose()?, until.map(Time::end_of).transpose()?)
    }

    pub fn new(since: Option<Time>, until: Option<Time>) -> Result<Self, Refusal> {
        if since.zip(until).is_some_and(|(since, until)| until <= since) {
            return Err(Refusal::invalid("empty_period", "this period ends before it begins")
                .hint("Give the earlier date as `since`, and the later one as `until`."));
        }
        Ok(Self { since, until })
    }

    pub fn holds(self, time: Time) -> bool {
        self.since.is_none_or(|since| since <= time) && self.until.is_none_or(|until| time < until)
    }
}

/// One file's part in a change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileChange {
    /// None when the file is created.
    pub old_path: Option<String>,
    /// None when the file is deleted.
    pub new_path: Option<String>,
    /// What the repository's `.gitattributes` says about it, if anything.
    pub declared: Option<Declared>,
    /// The texts of files that the project had already, and that it may be a copy of.
    pub originals: Vec<Vec<u8>>,
    pub content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declared {
    Generated,
    Vendored,
    Handwritten,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// The whole file before and after; empty where it does not exist.
    Versions { old: Vec<u8>, new: Vec<u8> },
    /// Only the excerpts that a patch shows.
    Hunks(Vec<Hunk>),
    /// Not read as text. The ids tell one version from another.
    Opaque { why: Opaque, old_id: String, new_id: String },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opaque {
    Binary,
    TooLarge,
    /// A symbolic link, or a submodule.
    Link,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hunk {
    pub old_start: u32,
    pub new_start: u32,
    pub lines: Vec<(LineChange, Vec<u8>)>,
}

named_enum! {
    pub enum LineChange {
        Context = "context",
        Added = "added",
        Removed = "removed",
    }
}

impl FileChange {
    pub fn path(&self) -> &str {
        self.new_path.as_deref().or(self.old_path.as_deref()).unwrap_or_default()
    }
}
