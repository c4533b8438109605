//! Backing a community up to one file, and restoring it on either kind of database.

use std::path::Path;

use ludus_kernel::{Actor, Environment, Result};
use ludus_rules::Refusal;
use ludus_store::{Backup, Location};
use serde::Serialize;

use crate::Engine;

#[derive(Debug, Serialize)]
pub struct Copied {
    pub rows: u64,
    /// What `verify` finds in the copy. It is made all the same, since a damaged community needs a backup too.
    pub problems: Vec<String>,
}

fn unusable(file: &Path, why: impl std::fmt::Display) -> Refusal {
    Refusal::invalid("bad_backup", format!("{}: {why}", file.display()))
}

fn open(file: &Path) -> Result<Engine> {
    Engine::open(&Location::Sqlite(file.to_owned()), Environment::default())
}

impl Engine {
    /// The file appears only once it is whole, and only its owner can read it.
    pub fn back_up(&self, file: &Path) -> Result<Copied> {
        self.read(Actor::Operator, |_| Ok(()))?;
        if file.exists() {
            return Err(unusable(file, "it exists already").hint("Give a new name.").into());
        }
        let folder =
            file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let draft = tempfile::Builder::new()
            .prefix(".ludus-backup-")
            .tempfile_in(folder)
            .map_err(|error| unusable(file, error))?
            .into_temp_path();
        let rows = self.database.back_up(&draft)?;
        let problems = open(&draft)?.verify(&Default::default())?.problems;
        draft.persist_noclobber(file).map_err(|error| unusable(file, error.error))?;
        Ok(Copied { rows, problems })
    }

    /// An older backup is migrated in a copy, and stays as it is.
    pub fn restore(&self, file: &Path) -> Result<Copied> {
        let backup = Backup::open(file).map_err(|error| unusable(file, error))?;
        let occupied = || {
            Refusal::conflict("not_empty", "there is a community here already")
                .hint("Restore into a new --data folder, or an empty --database.")
        };
        let rows = self.database.restore(&backup)?.ok_or_else(occupied)?;
        Ok(Copied { rows, problems: self.verify(&Default::default())?.problems })
    }
}
