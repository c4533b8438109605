//! Finds commits by name. gix cannot read refs that are kept in a reftable, so there the user's own `git` is asked.

use std::process::{Command, Stdio};

use gix::ObjectId;

use crate::{Doing, Result, SourceError};

/// Where forges, and people's own fetch settings, put pull requests. A number follows each.
const PULL_FOLDERS: [&str; 4] = ["pull", "merge-requests", "pr", "mr"];

pub(super) fn uses_reftable(repository: &gix::Repository) -> bool {
    repository.common_dir().join("reftable").is_dir()
}

/// None if there are no commits yet.
pub(super) fn head(repository: &gix::Repository) -> Result<Option<ObjectId>> {
    if uses_reftable(repository) {
        return commit_named(repository, "HEAD");
    }
    if repository.head().doing("read HEAD")?.is_unborn() {
        return Ok(None);
    }
    Ok(Some(repository.head_commit().doing("read the commit at HEAD")?.id))
}

/// The commit that a revision such as `main~2` or a hash means, if there is one.
pub(super) fn commit_named(repository: &gix::Repository, name: &str) -> Result<Option<ObjectId>> {
    let revision = format!("{name}^{{commit}}");
    if !uses_reftable(repository) {
        return Ok(repository.rev_parse_single(revision.as_str()).ok().map(gix::Id::detach));
    }
    let printed =
        git(repository, &["rev-parse", "--quiet", "--verify", "--end-of-options", &revision])?;
    Ok(ObjectId::from_hex(printed.trim().as_bytes()).ok())
}

/// Every ref's full name, with what it points to.
pub(super) fn all(repository: &gix::Repository) -> Result<Vec<(String, ObjectId)>> {
    if uses_reftable(repository) {
        let printed = git(repository, &["for-each-ref", "--format=%(objectname) %(refname)"])?;
        let named = |line: &str| {
            let (hash, name) = line.split_once(' ')?;
            Some((name.to_owned(), ObjectId::from_hex(hash.as_bytes()).ok()?))
        };
        return Ok(printed.lines().filter_map(named).collect());
    }
    let references = repository.references().doing("list the branches")?;
    let named = |reference: gix::Reference| {
        Some((reference.name().as_bstr().to_string(), reference.try_id()?.detach()))
    };
    Ok(references.all().doing("list the branches")?.flatten().filter_map(named).collect())
}

/// The number in a name such as `refs/pull/12/head`, `merge-requests/12/head` or `origin/pr/12`.
pub(super) fn pull_number(name: &str) -> Option<u64> {
    if name.starts_with("refs/heads/") || name.starts_with("refs/tags/") {
        return None;
    }
    let mut parts = name.strip_suffix("/head").unwrap_or(name).rsplit('/');
    let number = parts.next()?.parse().ok()?;
    PULL_FOLDERS.contains(&parts.next()?).then_some(number)
}

/// What it prints. A name that it does not find is no error.
fn git(repository: &gix::Repository, arguments: &[&str]) -> Result<String> {
    let hint =
        "This repository keeps its refs in a reftable, which takes git 2.45 or later to read.";
    let output = Command::new("git")
        .arg("--git-dir")
        .arg(repository.git_dir())
        .args(arguments)
        .stdin(Stdio::null())
        .output()
        .doing("run git")
        .map_err(|error| error.hint(hint))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    match complaint.lines().find_map(|line| line.strip_prefix("fatal: ")) {
        Some(cause) => Err(SourceError::new(format!("cannot read the refs: {cause}")).hint(hint)),
        None => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
    }
}
