//! Finds the files of a project that a change may have copied, as a second build or an example for each version does.
//!
//! It goes by name alone. Whether a file really repeats one of them is for the weighing to say.

use std::cmp::Reverse;
use std::collections::VecDeque;

use gix::ObjectId;
use ludus_rules::activity::{Content, FileChange};
use rustc_hash::FxHashMap;

/// A file that grows by fewer bytes than this holds no copy worth finding.
const LEAST_GROWTH: usize = 128;
/// Searching the project costs more than weighing a change that adds fewer bytes than this.
const LEAST_ADDED: usize = 8 << 10;
/// These bound the time and the memory that one change takes in a very large project.
const MOST_ENTRIES: usize = 20_000;
const MOST_BYTES: u64 = 8 << 20;
/// Of the files with a fitting name, only this many are read.
const NEAREST: usize = 3;

struct Found {
    path: String,
    id: ObjectId,
}

/// Fills in the `originals` of `files` from the commit `base`. What cannot be read is left out.
pub(super) fn attach(repository: &gix::Repository, base: ObjectId, files: &mut [FileChange]) {
    let mut grown: Vec<_> = files.iter_mut().filter(|file| growth(file) >= LEAST_GROWTH).collect();
    if grown.iter().map(|file| growth(file)).sum::<usize>() < LEAST_ADDED {
        return;
    }
    let names = grown.iter().flat_map(|file| names_of_originals(file.path()));
    let mut by_name = names.map(|name| (name.into_bytes(), Vec::new())).collect();
    search(repository, base, &mut by_name);

    let mut budget = MOST_BYTES;
    for file in &mut grown {
        let names = names_of_originals(file.path());
        let mut found: Vec<_> = names.iter().flat_map(|name| &by_name[name.as_bytes()]).collect();
        found.retain(|other| file.old_path.as_ref() != Some(&other.path));
        found.sort_by_cached_key(|other| Reverse(nearness(file.path(), &other.path)));
        let nearest = found.into_iter().take(NEAREST);
        file.originals =
            nearest.filter_map(|other| read(repository, other.id, &mut budget)).collect();
    }
}

fn growth(file: &FileChange) -> usize {
    match &file.content {
        Content::Versions { old, new } => new.len().saturating_sub(old.len()),
        _ => 0,
    }
}

/// For `tour_async_v2.py`, these are that name, `tour_async.py` and `tour.py`.
fn names_of_originals(path: &str) -> Vec<String> {
    let name = path.rsplit('/').next().unwrap_or(path);
    let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    let shorter =
        stem.match_indices(['_', '-', '.']).map(|(end, _)| format!("{}{extension}", &stem[..end]));
    shorter.chain([name.to_owned()]).collect()
}

/// How much two paths share at their starts and at their ends.
fn nearness(a: &str, b: &str) -> usize {
    let start = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b);
    let end = a.bytes().rev().zip(b.bytes().rev()).take_while(|(a, b)| a == b);
    start.count() + end.count()
}

/// Lists the files that have each of the names, from the top folder down.
fn search(
    repository: &gix::Repository,
    commit: ObjectId,
    by_name: &mut FxHashMap<Vec<u8>, Vec<Found>>,
) -> Option<()> {
    let top = repository.find_commit(commit).ok()?.tree_id().ok()?.detach();
    let mut folders = VecDeque::from([(String::new(), top)]);
    let mut entries_left = MOST_ENTRIES;
    while let Some((folder, id)) = folders.pop_front() {
        let tree = repository.find_tree(id).ok()?;
        for entry in tree.iter() {
            let entry = entry.ok()?;
            entries_left = entries_left.checked_sub(1)?;
            let name = entry.filename();
            let id = entry.object_id();
            if entry.mode().is_tree() {
                folders.push_back((format!("{folder}{name}/"), id));
            } else if let Some(found) = by_name.get_mut(name.as_ref() as &[u8]) {
                found.push(Found { path: format!("{folder}{name}"), id });
            }
        }
    }
    Some(())
}

fn read(repository: &gix::Repository, id: ObjectId, budget: &mut u64) -> Option<Vec<u8>> {
    let size = repository.find_header(id).ok()?.size();
    *budget = budget.checked_sub(size)?;
    // A copy of the exact size: the blob's own buffer is reused, and may be far larger.
    Some(repository.find_blob(id).ok()?.data.clone())
}
