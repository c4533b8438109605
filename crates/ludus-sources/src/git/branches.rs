//! Tells a project's own branches from the work that is offered to it.

use gix::ObjectId;
use rustc_hash::FxHashSet;

use super::refs;
use crate::Result;

/// The likeliest default comes first.
const MAIN_BRANCHES: [&str; 8] =
    ["main", "master", "trunk", "develop", "dev", "next", "canary", "stable"];

/// `main` for both `refs/heads/main` and `refs/remotes/origin/main`.
fn branch_name(name: &str) -> Option<&str> {
    let remote = || Some(name.strip_prefix("refs/remotes/")?.split_once('/')?.1);
    name.strip_prefix("refs/heads/").or_else(remote)
}

/// Such as `main`, `origin/stable`, `release-2`, `1.4.x` and `7-0-stable`.
pub(super) fn is_long_lived(name: &str) -> bool {
    branch_name(name).is_some_and(|branch| {
        let number = branch.trim_end_matches("-stable").trim_end_matches("-dev");
        let is_version = number.chars().all(|c| c.is_ascii_digit() || "v.x-".contains(c));
        MAIN_BRANCHES.contains(&branch) || branch.starts_with("release") || is_version
    })
}

/// The tips of the long-lived branches, that of the default branch first. It is HEAD, unless that is on other work.
pub(super) fn project_tips(
    repository: &gix::Repository,
    all: &[(String, ObjectId)],
) -> Result<Vec<ObjectId>> {
    let offered: FxHashSet<_> =
        all.iter().filter(|(name, _)| refs::pull_number(name).is_some()).map(|it| it.1).collect();
    let rank = |branch: &str| MAIN_BRANCHES.iter().position(|main| *main == branch);
    let mut branches: Vec<_> = all
        .iter()
        .filter(|(name, _)| is_long_lived(name))
        .filter_map(|(name, tip)| Some((branch_name(name)?, *tip)))
        // A branch such as `release-notes` may be nothing but a pull request.
        .filter(|(branch, tip)| rank(branch).is_some() || !offered.contains(tip))
        .collect();
    branches.sort_by_key(|(branch, _)| rank(branch).unwrap_or(usize::MAX));

    let head = refs::head(repository)?;
    let at_head = branches.iter().find(|(_, tip)| Some(*tip) == head);
    let usual = branches.first().filter(|(branch, _)| rank(branch).is_some());
    let default = match at_head.or(usual) {
        // After a fetch, the remote's copy of the branch is ahead of one's own.
        Some((default, own)) => {
            let copies = branches.iter().filter(|(branch, _)| branch == default);
            Some(copies.fold(*own, |best, (_, copy)| later_of(repository, best, *copy)))
        }
        None => head,
    };
    Ok(default.into_iter().chain(branches.iter().map(|(_, tip)| *tip)).collect())
}

/// `other` if it goes on from `own`.
fn later_of(repository: &gix::Repository, own: ObjectId, other: ObjectId) -> ObjectId {
    let goes_on = || repository.merge_base(own, other).ok().flatten().is_some_and(|at| at == own);
    if own != other && goes_on() { other } else { own }
}
