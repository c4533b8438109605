//! Guards the shape of the workspace: each crate fits in one reading, and its modules can be read bottom up.
#![cfg(test)]

mod graph;
mod paths;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use graph::Graph;

const MOST_LINES: usize = 12_000;

/// The text of each Rust file of a crate, by its path under `src`.
type Sources = BTreeMap<PathBuf, String>;

fn crates() -> BTreeMap<String, Sources> {
    let mut crates = BTreeMap::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("..").read_dir().unwrap() {
        let entry = entry.unwrap();
        let src = entry.path().join("src");
        if src.is_dir() {
            let mut sources = Sources::new();
            read_sources(&src, &src, &mut sources);
            crates.insert(entry.file_name().into_string().unwrap(), sources);
        }
    }
    assert!(crates.contains_key("ludus-rules"));
    crates
}

fn read_sources(src: &Path, folder: &Path, sources: &mut Sources) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            read_sources(src, &path, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            sources.insert(path.strip_prefix(src).unwrap().to_owned(), text);
        }
    }
}

#[test]
fn no_crate_is_too_long_to_read() {
    let mut too_long = Vec::new();
    for (name, sources) in crates() {
        let lines: usize = sources.values().map(|text| text.lines().count()).sum();
        if lines > MOST_LINES {
            too_long.push(format!("{name} has {lines} lines"));
        }
    }
    assert!(too_long.is_empty(), "split what is over {MOST_LINES} lines: {too_long:?}");
}

#[test]
fn the_modules_of_a_crate_form_no_cycle() {
    let mut report = String::new();
    for (name, sources) in crates() {
        for link in Graph::of(&sources).links_in_cycles() {
            report += &format!("{name}: {link}\n");
        }
    }
    assert!(report.is_empty(), "these uses close a cycle among top-level modules:\n{report}");
}

#[test]
fn a_cycle_is_found_through_groups_parents_and_reexports() {
    let files = [
        ("lib.rs", "mod a; mod b; mod c; mod d; pub use c::{Inner as Outer};"),
        ("a/deep/file.rs", "use super::super::super::b::Thing; use super::d;"),
        ("a/mod.rs", "// crate::d is only mentioned.\nconst D: &str = \"crate::d\";"),
        ("b.rs", "use crate::{Outer, b::{d, e}};"),
        ("c.rs", "fn call() { crate::a::run() }\n#[cfg(test)]\nmod tests { use crate::d; }"),
        ("d.rs", "use crate::a;"),
    ];
    let sources = files.into_iter().map(|(path, text)| (path.into(), text.into())).collect();
    assert_eq!(
        Graph::of(&sources).links_in_cycles(),
        ["a -> b: b::Thing in a/deep/file.rs", "b -> c: Outer in b.rs", "c -> a: a::run in c.rs"]
    );
}
