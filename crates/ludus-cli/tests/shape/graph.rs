//! Which top-level modules of a crate use which others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::Sources;
use crate::paths::mentions;

pub(crate) struct Graph {
    /// For each module and a module that it uses, the places that do so.
    links: BTreeMap<(String, String), Vec<String>>,
}

impl Graph {
    pub(crate) fn of(sources: &Sources) -> Self {
        let owners = owners(sources);
        let mut links = BTreeMap::<_, Vec<_>>::new();
        for (file, source) in sources {
            let module = module_path(file);
            let Some(user) = module.first() else { continue };
            if module.iter().any(|name| name == "tests") {
                continue;
            }
            for mention in mentions(source) {
                let Some(path) = from_root(&module, &mention.path) else { continue };
                let Some(used) = path.first().and_then(|name| owners.get(name)) else { continue };
                if used != user {
                    let place = format!("{} in {}", path.join("::"), file.display());
                    links.entry((user.clone(), used.clone())).or_default().push(place);
                }
            }
        }
        Self { links }
    }

    pub(crate) fn links_in_cycles(&self) -> Vec<String> {
        let in_cycles = self.links.iter().filter(|((user, used), _)| self.reaches(used, user));
        in_cycles
            .map(|((user, used), places)| format!("{user} -> {used}: {}", places.join(", ")))
            .collect()
    }

    fn reaches(&self, start: &str, goal: &str) -> bool {
        let mut seen = BTreeSet::from([start]);
        let mut waiting = vec![start];
        while let Some(module) = waiting.pop() {
            for (user, used) in self.links.keys() {
                if user == module && seen.insert(used) {
                    waiting.push(used);
                }
            }
        }
        seen.contains(goal)
    }
}

/// The top-level module behind each name at the crate's root: the module itself, or what the root takes from it.
fn owners(sources: &Sources) -> BTreeMap<String, String> {
    let modules: BTreeSet<_> =
        sources.keys().filter_map(|file| module_path(file).into_iter().next()).collect();
    let mut owners: BTreeMap<_, _> =
        modules.iter().map(|module| (module.clone(), module.clone())).collect();
    let roots = sources.iter().filter(|(file, _)| module_path(file).is_empty());
    for mention in roots.flat_map(|(_, source)| mentions(source)) {
        let first = mention.path.iter().find(|segment| *segment != "crate" && *segment != "self");
        if let Some(module) = first.filter(|first| modules.contains(*first)) {
            owners.entry(mention.name).or_insert_with(|| module.clone());
        }
    }
    owners
}

/// `court/jury.rs` is `court::jury`, and `court/mod.rs` is `court`.
fn module_path(file: &Path) -> Vec<String> {
    let mut path: Vec<_> =
        file.with_extension("").iter().map(|part| part.to_string_lossy().into_owned()).collect();
    if path == ["lib"] || path == ["main"] || path.last().is_some_and(|last| last == "mod") {
        path.pop();
    }
    path
}

/// The same path as the crate's root would write it. None if it starts with neither `crate` nor `super`.
fn from_root(module: &[String], path: &[String]) -> Option<Vec<String>> {
    if path[0] == "crate" {
        return Some(path[1..].to_vec());
    }
    let steps_up = path.iter().take_while(|segment| *segment == "super").count();
    let ancestor = &module[..module.len().checked_sub(steps_up)?];
    (steps_up > 0).then(|| [ancestor, &path[steps_up..]].concat())
}
