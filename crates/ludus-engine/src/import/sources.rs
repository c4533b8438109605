//! Tells what each source is. All are opened first, so that a wrong one leaves nothing behind.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use ludus_forum::forum;
use ludus_kernel::imports::ImportReport;
use ludus_kernel::{Actor, Result};
use ludus_ledger::sha256;
use ludus_platforms::{forge, github};
use ludus_sources::folder;
use ludus_sources::forum::{Detected, Hints, Reader, is_companion};
use ludus_sources::git::{History, Repository, is_repository_root};
use ludus_sources::input::{Input, is_standard_input};

use super::ImportOptions;
use crate::Engine;

#[derive(Default)]
pub struct Sources {
    pub(crate) repositories: Vec<(Repository, History)>,
    pub(super) files: Vec<File>,
    pub(crate) hints: Hints,
    pub(crate) warnings: Vec<String>,
}

pub(super) struct File {
    path: PathBuf,
    /// Kept only for a pipe, which cannot be opened twice. An open archive can take 2 GiB.
    opened: Option<Detected>,
}

/// Changes whenever a file does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stamp(u64, SystemTime);

impl Stamp {
    /// None unless it is an ordinary file.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let facts =
            path.metadata().ok().filter(|facts| facts.is_file() && !is_standard_input(path))?;
        Some(Self(facts.len(), facts.modified().ok()?))
    }
}

fn detect(path: &Path, hints: &Hints) -> Result<Detected> {
    Ok(Reader::detect(Input::open(path)?, path, hints)?)
}

impl Sources {
    pub fn open(sources: &[PathBuf]) -> Result<Self> {
        Self::with_hints(sources, Hints::default())
    }

    pub fn with_hints(sources: &[PathBuf], hints: Hints) -> Result<Self> {
        let mut opened = Self { hints, ..Self::default() };
        for source in sources {
            if is_standard_input(source) || (source.exists() && !source.is_dir()) {
                match detect(source, &opened.hints)? {
                    Detected::Unknown(error) => return Err(error.into()),
                    detected => opened.files.push(File {
                        path: source.clone(),
                        opened: Stamp::of(source).is_none().then_some(detected),
                    }),
                }
                continue;
            }
            match Repository::open(source) {
                // A folder of a forum's files may lie inside a repository.
                Ok(_)
                    if source.is_dir()
                        && !is_repository_root(source)
                        && opened.add_folder(source, false)? => {}
                Ok(repository) => opened
                    .repositories
                    .push(repository.history().map(|history| (repository, history))?),
                // A damaged repository may hold JSON files, and is still a damaged repository.
                Err(_)
                    if source.is_dir()
                        && !is_repository_root(source)
                        && opened.add_folder(source, true)? => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(opened)
    }

    /// Returns whether it holds a forum's files, or GitHub's events where those will do.
    fn add_folder(&mut self, source: &Path, events_will_do: bool) -> Result<bool> {
        let mut files = Vec::new();
        let mut warnings = Vec::new();
        let mut has_forum = false;
        for path in folder::list(source, |_| true)?.into_iter().filter(|path| !is_companion(path)) {
            match detect(&path, &self.hints)? {
                Detected::Json(input) if !ludus_sources::github::is_among(&input.head) => warnings
                    .push(format!("{} is JSON of an unknown kind; it is passed over", input.name)),
                Detected::Unknown(error) => warnings.push(format!("{error}; it is passed over")),
                detected => {
                    has_forum |= matches!(detected, Detected::Forum(_));
                    files.push(File { path, opened: None });
                }
            }
        }
        let is_taken = has_forum || (events_will_do && !files.is_empty());
        if is_taken {
            self.files.extend(files);
            self.warnings.extend(warnings);
        }
        Ok(is_taken)
    }

    /// What to call a community that begins with these.
    pub fn name(&self) -> Option<&str> {
        self.repositories.first().map(|(repository, _)| repository.name())
    }

    /// How many commits there are to read. None if there are files too, whose length is not known beforehand.
    pub fn commits(&self) -> Option<u64> {
        self.files.is_empty().then(|| {
            self.repositories.iter().map(|(_, history)| history.commits.len() as u64).sum()
        })
    }
}

pub(super) fn import_file(
    engine: &Engine,
    file: File,
    hints: &Hints,
    options: ImportOptions,
    progress: &dyn Fn(u64),
) -> Result<ImportReport> {
    let key = Stamp::of(&file.path).map(|stamp| {
        sha256(format!("{:?}", (file.path.canonicalize().ok(), stamp, hints, options.filter)))
    });
    match file.opened.map_or_else(|| detect(&file.path, hints), Ok)? {
        Detected::Forum(_)
            if let Some(key) = &key
                && options.only_new
                && engine
                    .read(Actor::Operator, |cx| Ok(cx.tx.import_progress(key)?.finished))? =>
        {
            Ok(ImportReport::default())
        }
        Detected::Forum(reader) => {
            forum::import_forum(engine, *reader, key.as_deref(), options.filter, progress)
        }
        Detected::Json(input) => {
            let report = github::import_events(
                engine,
                input,
                options.repositories,
                options.span()?,
                progress,
            )?;
            engine.write(Actor::System, |cx| forge::note_person_change(cx, None))?;
            Ok(ImportReport { has_events: true, ..report })
        }
        Detected::Unknown(error) => Err(error.into()),
    }
}
