//! Other projects' code in a folder such as `packages` or `deps`. A project may keep its own code under those names too,
//! so the folder's contents decide, including those that the change does not touch.

use gix::ObjectId;
use ludus_rules::activity::{Declared, FileChange};
use rustc_hash::FxHashMap;

/// A folder in one of these is a library if it has a licence of its own.
const OUTSIDE_CODE: [&str; 6] = ["deps", "extern", "_extern", "external", "externals", "bundled"];
/// Inside a Python package, one of these holds libraries if it has no modules of its own.
const PYTHON_SHELVES: [&str; 5] = ["packages", "extern", "_extern", "externals", "bundled"];

/// Marks the files that lie in a library. What the repository says of a file itself comes first.
pub(super) fn mark(
    repository: &gix::Repository,
    base: Option<ObjectId>,
    head: ObjectId,
    files: &mut [FileChange],
) {
    let mut verdicts: FxHashMap<(ObjectId, String), bool> = FxHashMap::default();
    for file in files.iter_mut().filter(|file| file.declared.is_none()) {
        let commit = if file.new_path.is_some() { head } else { base.unwrap_or(head) };
        let is_in_library = candidates(file.path()).any(|folder| {
            let verdict = verdicts.entry((commit, folder.to_owned()));
            *verdict.or_insert_with(|| is_library(repository, commit, folder))
        });
        if is_in_library {
            file.declared = Some(Declared::Vendored);
        }
    }
}

/// The folder that `path` lies in, and its last part.
fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// The folders above a file that could be libraries, going by the name of the folder that each lies in.
fn candidates(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(end, _)| &path[..end]).filter(|folder| {
        let (package, shelf) = split(split(folder).0);
        OUTSIDE_CODE.contains(&shelf) || (PYTHON_SHELVES.contains(&shelf) && !package.is_empty())
    })
}

fn is_library(repository: &gix::Repository, commit: ObjectId, folder: &str) -> bool {
    let names_in = |folder| names_in(repository, commit, folder).unwrap_or_default();
    let shelf = split(folder).0;
    let (package, shelf_name) = split(shelf);
    let is_licence = |name: &String| {
        let name = name.to_lowercase();
        let stem = name.trim_end_matches(".txt").trim_end_matches(".md");
        ["license", "licence", "copying"].contains(&stem.split('-').next().unwrap_or(stem))
    };
    if OUTSIDE_CODE.contains(&shelf_name) && names_in(folder).iter().any(is_licence) {
        return true;
    }
    let has_only_packages =
        || names_in(shelf).iter().filter(|name| name.ends_with(".py")).eq(["__init__.py"]);
    PYTHON_SHELVES.contains(&shelf_name)
        && has_only_packages()
        && names_in(package).iter().any(|name| name == "__init__.py")
}

fn names_in(repository: &gix::Repository, commit: ObjectId, folder: &str) -> Option<Vec<String>> {
    let top = repository.find_commit(commit).ok()?.tree().ok()?;
    let id = top.lookup_entry_by_path(folder).ok()??.object_id();
    let tree = repository.find_tree(id).ok()?;
    tree.iter().map(|entry| Some(entry.ok()?.filename().to_string())).collect()
}
