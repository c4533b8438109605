//! Work that is in a repository but not in its main line: other branches, and the pull requests
//! that a mirror or a `refs/pull` fetch brings.

use ludus_rules::Duration;
use rustc_hash::FxHashMap;

use super::History;
use crate::{Doing, Result};

const PREFIXES: [&str; 4] = ["refs/pull/", "refs/merge-requests/", "refs/heads/", "refs/remotes/"];

#[derive(Default)]
pub struct Unmerged {
    pub history: History,
    /// For each commit's hash: `#12` for a pull request, or the name of a branch.
    pub labels: FxHashMap<String, String>,
}

pub(super) fn find(
    repository: &gix::Repository,
    merged: &History,
    window: Duration,
) -> Result<Unmerged> {
    let seconds =
        |commit: &gix::Commit| commit.committer().map_or(0, |committer| committer.seconds());
    let oldest = seconds(&repository.head_commit().doing("read the commit at HEAD")?) - window.0;
    let is_outside =
        |commit: &gix::Commit| seconds(commit) < oldest || merged.contains(&commit.id.to_string());

    let references = repository.references().doing("list the branches")?;
    let mut tips = Vec::new();
    let mut labels = FxHashMap::default();
    for prefix in PREFIXES {
        for reference in references.prefixed(prefix).doing("list the branches")?.flatten() {
            let name = reference.name().as_bstr().to_string();
            let label = match name[prefix.len()..].split_once('/') {
                Some((number, "head")) => format!("#{number}"),
                Some((_, "merge")) => continue,
                _ => name[prefix.len()..].to_owned(),
            };
            // A damaged side branch is no reason to refuse the main line.
            let Some(branch) = reference
                .try_id()
                .and_then(|tip| History::of(repository, &[tip.detach()], is_outside).ok())
            else {
                continue;
            };
            tips.extend(branch.commits.last().map(|tip| tip.id));
            for commit in &branch.commits {
                labels.entry(commit.hash()).or_insert_with(|| label.clone());
            }
        }
    }
    Ok(Unmerged { history: History::of(repository, &tips, is_outside)?, labels })
}
