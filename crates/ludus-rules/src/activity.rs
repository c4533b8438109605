//! What a source reports: something that a person did, in no provider's terms.

use crate::people::{Handle, PersonKind};
use crate::{Time, named_enum};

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
    /// The person who brought it into the main line, if that was not its author.
    pub merged_by: Option<Handle>,
    /// The fingerprint of the SSH key that made a valid signature on it.
    pub signing_key: Option<String>,
    /// An event imported earlier builds on this one, so it cannot have been made up since.
    pub precedes_known: bool,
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
