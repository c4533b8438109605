//! The copy of a SQLite file that is put aside before an upgrade, so that the operator can go back to the older Ludus.
//!
//! The copy is a backup: it holds the ledger's key, and erasing a person or a text does not reach it. So only its owner
//! can read it, and the operator is told of it when it is made and after each erasure, until they delete it.

use std::path::{Path, PathBuf};

use crate::database::connection::Connection;
use crate::database::encode::Blob;
use crate::database::error::{Result, StoreError};
use crate::database::sqlite;

/// `ludus.db.version-1.bak` for version 1 of `ludus.db`.
fn path_for(file: &Path, version: usize) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(format!(".version-{version}.bak"));
    name.into()
}

/// Call it while holding the write lock, so that the copy misses nothing. It appears only once it is whole.
pub(super) fn make(file: &Path, version: usize) -> Result<PathBuf> {
    let copy = path_for(file, version);
    let failed = |cause: &dyn std::fmt::Display| {
        StoreError::Failed(format!("it cannot be copied to {}: {cause}", copy.display()))
    };
    let draft = sqlite::private_draft_beside(file).map_err(|error| failed(&error))?;
    // `VACUUM` cannot run inside the upgrade's transaction, so it has a connection of its own.
    let mut reader = sqlite::connect(file)?;
    let target = draft.as_os_str().as_encoded_bytes().to_vec();
    reader
        .change("VACUUM INTO CAST($1 AS TEXT)", args![Blob(target)])
        .map_err(|error| failed(&error))?;
    draft.persist(&copy).map_err(|error| failed(&error))?;
    Ok(copy)
}

pub(super) fn announce(copy: &Path) {
    tracing::warn!(
        "the database was upgraded, and its earlier state is kept in {}. That copy holds the ledger's key, and no erasure \
         reaches it. Delete it once this Ludus works for you",
        copy.display()
    );
}

/// After a failed upgrade the database is still what the copy is.
pub(super) fn discard(copy: &Path) {
    // If it stays, `ludus doctor` reports it.
    let _ = std::fs::remove_file(copy);
}

/// The copies that are still beside `file`, which is at `version` now.
pub(in crate::database) fn existing(file: &Path, version: usize) -> Vec<PathBuf> {
    (1..version).map(|earlier| path_for(file, earlier)).filter(|copy| copy.exists()).collect()
}
