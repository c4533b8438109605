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

/// The tips of the project's long-lived branches, that of the default branch first.
pub(super) fn project_tips(
    repository: &gix::Repository,
    all: &[(String, ObjectId)],
) -> Result<Vec<ObjectId>> {
    // Other remotes, and one's own branches beside these, may hold anybody's unmerged work.
    let has_refs = |folder: &&str| all.iter().any(|(name, _)| name.starts_with(folder));
    let remote = ["refs/remotes/upstream/", "refs/remotes/origin/"].into_iter().find(has_refs);
    // A mirror's own branches are the project's, and any remotes in it are somebody's leftovers.
    let remote = remote.filter(|_| repository.workdir().is_some() || !has_refs(&"refs/heads/"));
    let folder = remote.unwrap_or("refs/heads/");
    let offered: FxHashSet<_> =
        all.iter().filter(|(name, _)| refs::pull_number(name).is_some()).map(|it| it.1).collect();
    let rank = |branch: &str| MAIN_BRANCHES.iter().position(|main| *main == branch);
    let mut branches: Vec<_> = all
        .iter()
        .filter(|(name, _)| is_long_lived(name))
        .filter_map(|(name, tip)| Some((name.strip_prefix(folder)?, *tip)))
        // A branch such as `release-notes` may be nothing but a pull request.
        .filter(|(branch, tip)| rank(branch).is_some() || !offered.contains(tip))
        .collect();
    branches.sort_by_key(|(branch, _)| rank(branch).unwrap_or(usize::MAX));

    let head = refs::head(repository)?;
    // In a working copy, HEAD is wherever its owner happens to be.
    let declared = match remote {
        Some(remote) => refs::commit_named(repository, &format!("{remote}HEAD"))?,
        None => head.filter(|_| repository.workdir().is_none()),
    };
    let usual = branches.first().filter(|(branch, _)| rank(branch).is_some()).map(|(_, tip)| *tip);
    let Some(mut default) = declared.or(usual).or(head) else { return Ok(Vec::new()) };
    // What was merged here and not yet pushed has landed too.
    if let Some((name, _)) = branches.iter().find(|(_, tip)| *tip == default) {
        let own = all.iter().find(|(other, _)| other.strip_prefix("refs/heads/") == Some(name));
        default = own.map_or(default, |(_, own)| later_of(repository, default, *own));
    }
    Ok([default].into_iter().chain(branches.iter().map(|(_, tip)| *tip)).collect())
}

/// `other` if it goes on from `own`.
fn later_of(repository: &gix::Repository, own: ObjectId, other: ObjectId) -> ObjectId {
    let goes_on = || repository.merge_base(own, other).ok().flatten().is_some_and(|at| at == own);
    if own != other && goes_on() { other } else { own }
}
