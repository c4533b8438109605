//! Outside code that is read from a folder or a repository, to be compared with.

use std::path::Path;

use ludus_kernel::Result;
use ludus_rules::Refusal;
use ludus_rules::people::{Handle, Provider, line};
use ludus_signals::copying::{Shape, is_comparable};
use ludus_signals::work::is_generated_file;
use ludus_sources::folder;
use ludus_sources::git::Repository;
use rayon::prelude::*;

use super::library::author_keys;

/// A reference corpus that has been read.
pub struct Reference {
    pub name: String,
    pub(super) location: String,
    pub(super) files: Vec<ReferenceFile>,
}

pub(super) struct ReferenceFile {
    pub(super) path: String,
    pub(super) text: String,
    pub(super) authors: Vec<String>,
    pub(super) prints: Vec<u32>,
}

impl Reference {
    /// `source` is a file, a folder, or a repository, whose history also tells whose each file is.
    /// `authors` are addresses or handles of people to whom all of it belongs.
    pub fn read(source: &Path, name: Option<&str>, authors: &[String]) -> Result<Self> {
        let is_repository = !source.exists() || ludus_sources::git::is_repository_root(source);
        let (own_name, location, files) = if is_repository {
            let repository = Repository::open(source)?;
            let files = repository
                .files(is_comparable)?
                .into_iter()
                .map(|file| (file.path, file.text, author_keys(&file.authors)));
            (repository.name().to_owned(), repository.location().to_owned(), files.collect())
        } else {
            let root = source.canonicalize().unwrap_or_else(|_| source.to_owned());
            let mut files = Vec::new();
            let own_name = root.file_name().unwrap_or_default().to_string_lossy().into_owned();
            for file in folder::list(&root, is_comparable)? {
                let path = file
                    .strip_prefix(&root)
                    .ok()
                    .filter(|path| *path != Path::new(""))
                    .map_or(own_name.clone(), |path| path.to_string_lossy().into_owned());
                files.extend(folder::read(&file)?.map(|text| (path, text, Vec::new())));
            }
            (own_name, root.to_string_lossy().into_owned(), files)
        };
        let owners: Vec<_> = authors
            .iter()
            .map(|author| {
                Handle::parse(author)
                    .unwrap_or_else(|| Handle::new(Provider::Git, author))
                    .to_string()
            })
            .collect();
        let printed = |(path, text, authors): (String, String, Vec<String>)| {
            let prints = (!is_generated_file(&path, &text))
                .then(|| Shape::of_file(&path, &text).prints(|_| true))
                .filter(|prints| !prints.is_empty())?;
            Some(ReferenceFile { path, text, authors: [authors, owners.clone()].concat(), prints })
        };
        let files: Vec<_> = files.into_par_iter().filter_map(printed).collect();
        if files.is_empty() {
            return Err(Refusal::invalid(
                "empty_corpus",
                format!("{} holds no source code to compare with", source.display()),
            )
            .hint("Generated, vendored and very short files are left out.")
            .into());
        }
        Ok(Self { name: line(name.unwrap_or(&own_name), "name")?, location, files })
    }
}
