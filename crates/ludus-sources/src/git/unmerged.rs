//! Work that is in a repository but not in its main line: other branches, and the pull requests
//! that a mirror or a `refs/pull` fetch brings.

use gix::ObjectId;
use ludus_rules::{Duration, Time};
use rustc_hash::FxHashMap;

use super::history::History;
use super::refs;
use crate::Result;

#[derive(Default)]
pub struct Unmerged {
    pub history: History,
    /// For each commit's hash: `#12` for a pull request, or the name of a branch.
    pub labels: FxHashMap<String, String>,
    /// For each commit's hash: the earliest that it can be from. A commit can be given any date, but it cannot
    /// be older than the main line that it builds on.
    pub dates: FxHashMap<String, Time>,
}

pub(super) fn find(
    repository: &gix::Repository,
    merged: &History,
    window: Duration,
) -> Result<Unmerged> {
    let Some(newest) = merged.commits.last() else { return Ok(Unmerged::default()) };
    let oldest = newest.committed - window;
    let is_outside = |commit: &gix::Commit| {
        merged.get(commit.id).is_some()
            || commit.committer().map_or(0, |committer| committer.seconds()) < oldest.0
    };

    let mut tips = Vec::new();
    let mut labels = FxHashMap::default();
    for (label, tip) in labelled_tips(repository)? {
        // A damaged side branch is no reason to refuse the main line.
        if merged.get(tip).is_some()
            || repository.find_commit(tip).map_or(true, |tip| is_outside(&tip))
        {
            continue;
        }
        let Ok(branch) = History::of(repository, &[tip], is_outside) else { continue };
        tips.push(tip);
        for commit in &branch.commits {
            labels.entry(commit.hash()).or_insert_with(|| label.clone());
        }
    }
    let history = History::of(repository, &tips, is_outside)?;
    Ok(Unmerged { dates: earliest_dates(&history, merged), history, labels })
}

/// Pull requests by their numbers, and then branches. A commit that is in several goes by the first.
fn labelled_tips(repository: &gix::Repository) -> Result<Vec<(String, ObjectId)>> {
    let mut tips = Vec::new();
    for (name, tip) in refs::all(repository)? {
        let branch =
            ["refs/heads/", "refs/remotes/"].iter().find_map(|start| name.strip_prefix(start));
        match (refs::pull_number(&name), branch) {
            (Some(number), _) => tips.push((number, format!("#{number}"), tip)),
            // A label that begins with `#` is a forge's number, which a branch must not pass for.
            (None, Some(branch)) => tips.push((u64::MAX, branch.replace('#', ""), tip)),
            (None, None) => {}
        }
    }
    tips.sort();
    Ok(tips.into_iter().map(|(_, label, tip)| (label, tip)).collect())
}

fn earliest_dates(unmerged: &History, merged: &History) -> FxHashMap<String, Time> {
    let mut dates = FxHashMap::default();
    for commit in &unmerged.commits {
        let after_parent = |parent: &ObjectId| match merged.get(*parent) {
            Some(on_main_line) => Some(on_main_line.committed + Duration(1)),
            None => dates.get(&parent.to_string()).copied(),
        };
        let own = commit.authored.max(commit.committed);
        let earliest = commit.parents.iter().filter_map(after_parent).fold(own, Time::max);
        dates.insert(commit.hash(), earliest);
    }
    dates
}
