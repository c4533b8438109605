//! Folders that a change drops in whole, and that only the other files of that change give away.

use std::collections::BTreeMap;
use std::path::Path;

use ludus_rules::activity::FileChange;

use super::listing::Listing;
use super::web_files::is_built_page;
use crate::lexer::{Language, Role};

/// A package of the project's own has one of these beside its licence.
const MANIFESTS: [&str; 14] = [
    "cargo.toml",
    "package.json",
    "pyproject.toml",
    "setup.py",
    "setup.cfg",
    "go.mod",
    "pom.xml",
    "build.gradle",
    "build.gradle.kts",
    "composer.json",
    "mix.exs",
    "pubspec.yaml",
    "package.swift",
    "gemfile",
];
/// A folder of a manual with this many pages changed at once was built by a tool.
const PAGES_OF_A_SITE: usize = 20;
/// A folder with this many pages that a tool has signed is that tool's, with its scripts and stylesheets.
const SIGNED_PAGES: usize = 3;

#[derive(Default)]
pub(super) struct Drops<'a> {
    /// Another project's code, which came with its own licence.
    borrowed: Vec<&'a str>,
    built_sites: Vec<&'a str>,
}

fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

fn lies_in(path: &str, folder: &str) -> bool {
    Path::new(path).starts_with(folder)
}

fn is_licence(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_named_so =
        name.split(['.', '-', '_']).any(|word| ["license", "licence", "copying"].contains(&word));
    is_named_so && Language::of(&name).role != Role::Logic
}

impl<'a> Drops<'a> {
    pub(super) fn among(files: &'a [FileChange], listings: &[Listing<'a>]) -> Self {
        let mut drops = Self::default();
        let mut pages: BTreeMap<&str, usize> = BTreeMap::new();
        for file in files {
            let (folder, name) = split(file.path());
            if file.old_path.is_none()
                && !folder.is_empty()
                && is_licence(name)
                && is_borrowed(files, folder)
            {
                drops.borrowed.push(folder);
            }
            if let Some((top @ ("docs" | "doc" | "site" | "_site"), _)) =
                file.path().split_once('/')
                && name.ends_with(".html")
            {
                *pages.entry(top).or_default() += 1;
            }
        }
        drops.built_sites.extend(
            pages.into_iter().filter(|(_, pages)| *pages >= PAGES_OF_A_SITE).map(|(top, _)| top),
        );
        drops.built_sites.extend(signed_folders(listings));
        drops
    }

    /// What a repository says of a file itself comes first.
    pub(super) fn hold(&self, file: &FileChange, language: &Language) -> bool {
        let is_in_any =
            |folders: &[&str]| folders.iter().any(|folder| lies_in(file.path(), folder));
        let is_part_of_a_page = ["HTML", "CSS", "JavaScript"].contains(&language.name);
        file.declared.is_none()
            && ((language.role == Role::Logic && is_in_any(&self.borrowed))
                || (is_part_of_a_page && is_in_any(&self.built_sites)))
    }
}

/// Whether all that changes in the folder is new, and none of it makes the folder a package.
fn is_borrowed(files: &[FileChange], folder: &str) -> bool {
    let is_manifest = |file: &FileChange| {
        let name = split(file.path()).1.to_lowercase();
        MANIFESTS.contains(&&*name) || name.ends_with(".gemspec") || name.ends_with(".csproj")
    };
    let mut inside = files.iter().filter(|file| lies_in(file.path(), folder));
    inside.all(|file| file.old_path.is_none() && !is_manifest(file))
}

/// The top folder is never one, since the whole project lies in it.
fn signed_folders<'a>(listings: &[Listing<'a>]) -> impl Iterator<Item = &'a str> {
    let mut pages: BTreeMap<&str, usize> = BTreeMap::new();
    for page in listings.iter().filter(|listing| is_built_page(listing)) {
        *pages.entry(split(page.file.path()).0).or_default() += 1;
    }
    pages.retain(|folder, pages| !folder.is_empty() && *pages >= SIGNED_PAGES);
    pages.into_keys()
}
