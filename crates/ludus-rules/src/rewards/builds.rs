//! When an attested build counts as verified.

use crate::ids::UserId;
use crate::named_enum;

named_enum! {
    pub enum BuildStatus {
        Verified = "verified",
        /// Its commit has not been imported.
        Waiting = "waiting",
        WrongTree = "wrong_tree",
        KeyRevoked = "key_revoked",
        NotAuthor = "not_author",
        SelfMerged = "self_merged",
    }
}

/// An attestation, and what the history says of its commit.
pub struct Attested<'a> {
    /// None for a builder that the community trusts.
    pub member: Option<UserId>,
    pub key_revoked: bool,
    pub tree_matches: bool,
    pub authors: &'a [UserId],
    /// By a person who is none of the authors.
    pub merged_by_another: bool,
}

pub fn judge_build(build: &Attested) -> BuildStatus {
    match build.member {
        _ if !build.tree_matches => BuildStatus::WrongTree,
        _ if build.key_revoked => BuildStatus::KeyRevoked,
        // A false attestation is charged to the author, so nobody else may make one for them.
        Some(member) if !build.authors.contains(&member) => BuildStatus::NotAuthor,
        Some(_) if !build.merged_by_another => BuildStatus::SelfMerged,
        _ => BuildStatus::Verified,
    }
}

impl BuildStatus {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Verified => "It counts as a verified build.",
            Self::Waiting => "It waits until its commit is merged and imported.",
            Self::WrongTree => "It does not count, because its tree is not that of its commit.",
            Self::KeyRevoked => {
                "It does not count, because its key was revoked before its commit arrived."
            }
            Self::NotAuthor => {
                "It does not count, because a member can attest only their own work."
            }
            Self::SelfMerged => {
                "It does not count, because an author's own signature counts only when someone else merged the change."
            }
        }
    }
}
