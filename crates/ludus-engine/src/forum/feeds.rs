//! Staying current: a folder that files are dropped into, and the listings that a server polls.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use ludus_kernel::{Error, Result};
use ludus_platforms::reddit::Polling;
use ludus_rules::Refusal;
use ludus_sources::folder;

use crate::import::{ImportOptions, Sources, Stamp};
use crate::{Engine, import};

/// What a server follows besides its forges.
#[derive(Default)]
pub struct Feeds {
    pub folder: Option<Watch>,
    pub reddit: Option<Polling>,
}

pub struct Watch {
    folder: PathBuf,
    /// Each file as it was at the last look.
    seen: HashMap<PathBuf, Stamp>,
    done: HashSet<(PathBuf, Stamp)>,
}

impl Watch {
    pub fn new(folder: PathBuf) -> Result<Self> {
        if !folder.is_dir() {
            return Err(Refusal::not_found(format!("the folder {}", folder.display())).into());
        }
        Ok(Self { folder, seen: HashMap::new(), done: HashSet::new() })
    }

    /// Imports each file once it has stopped changing, and again whenever it has changed.
    pub fn tend(&mut self, engine: &Engine, go_on: &dyn Fn() -> bool) -> Result<()> {
        for file in folder::list(&self.folder, |_| true)?.into_iter().take_while(|_| go_on()) {
            let Some(stamp) = Stamp::of(&file) else { continue };
            if self.seen.insert(file.clone(), stamp) != Some(stamp)
                || self.done.contains(&(file.clone(), stamp))
            {
                continue;
            }
            let import = || {
                import::import(
                    engine,
                    Sources::open(std::slice::from_ref(&file))?,
                    ImportOptions { only_new: true, ..ImportOptions::default() },
                    &|_| {},
                )
            };
            let Some(imported) = engine.alone(&format!("import {}", file.display()), import)?
            else {
                continue;
            };
            match imported {
                Ok(report) => report
                    .warnings
                    .iter()
                    .chain(&report.problems)
                    .for_each(|problem| tracing::warn!("{problem}")),
                Err(Error::Refused(refusal)) => tracing::warn!("{refusal}"),
                Err(error) => return Err(error),
            }
            self.done.insert((file, stamp));
        }
        Ok(())
    }
}
