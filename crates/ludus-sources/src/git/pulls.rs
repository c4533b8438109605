//! Finds a pull request among a clone's refs, and the commit that it grew from.

use gix::ObjectId;

use super::branches::is_long_lived;
use super::refs;
use crate::{Doing, Result, SourceError};

/// From this many digits on, a number that is no pull request may be a short hash.
const SHORT_HASH: usize = 7;

/// The number and the head of the pull request that `typed` names, as in `12`, `#12` or `refs/pull/12/head`. None if it names
/// something else.
pub(super) fn head_of(
    repository: &gix::Repository,
    typed: &str,
) -> Result<Option<(u64, ObjectId)>> {
    let digits = typed.trim_start_matches(['#', '!']);
    let bare_number =
        digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
    let Some(number) = bare_number.or_else(|| refs::pull_number(typed)) else { return Ok(None) };
    let all = refs::all(repository)?;
    let named_so =
        |folder: &str| all.iter().any(|(name, _)| *name == format!("refs/{folder}/{typed}"));
    if named_so("heads") || named_so("tags") {
        return Ok(None);
    }
    match all.iter().find(|(name, _)| refs::pull_number(name) == Some(number)) {
        Some((_, head)) => Ok(Some((number, *head))),
        None if typed == digits && bare_number.is_some() && digits.len() >= SHORT_HASH => Ok(None),
        None => Err(SourceError::new(format!("pull request {number} is not in this clone")).hint(format!(
            "Fetch it with `git fetch origin pull/{number}/head:refs/pull/{number}/head`; GitLab has \
             `merge-requests` in place of `pull`. For a commit, give at least {SHORT_HASH} digits of its hash."
        ))),
    }
}

/// The branch that the pull request is for, as it stood before taking it in. Refs do not say which that is, so it
/// is the long-lived branch to which the pull request adds the fewest commits.
pub(super) fn target_of(repository: &gix::Repository, head: ObjectId) -> Result<Option<ObjectId>> {
    let branches = refs::all(repository)?.into_iter().filter(|(name, _)| is_long_lived(name));
    let mut tips: Vec<_> = refs::head(repository)?.into_iter().collect();
    tips.extend(branches.map(|(_, tip)| tip));
    let mut nearest: Option<(usize, ObjectId)> = None;
    for tip in tips {
        let Some(target) = before_taking_in(repository, tip, head)? else { continue };
        let added = repository.rev_walk([head]).with_hidden([target]).all();
        let added = added.doing("list the commits")?.count();
        if nearest.is_none_or(|(fewest, _)| added < fewest) {
            nearest = Some((added, target));
        }
    }
    Ok(nearest.map(|(_, target)| target))
}

/// `tip` itself if it lacks `head`, and otherwise its last commit before the merge. None if it took `head` in
/// without a merge, which leaves no sign of where the pull request began.
fn before_taking_in(
    repository: &gix::Repository,
    tip: ObjectId,
    head: ObjectId,
) -> Result<Option<ObjectId>> {
    let holds_head = |commit: ObjectId| {
        repository.merge_base(commit, head).ok().flatten().is_some_and(|base| base == head)
    };
    if !holds_head(tip) {
        return Ok(Some(tip));
    }
    // The merge that names it as a parent may be on a side branch, which was merged later.
    for commit in repository.rev_walk([tip]).with_hidden([head]).all().doing("list the commits")? {
        let parents = commit.doing("list the commits")?.parent_ids;
        if parents.len() > 1 && parents[1..].contains(&head) && !holds_head(parents[0]) {
            return Ok(Some(parents[0]));
        }
    }
    Ok(None)
}
