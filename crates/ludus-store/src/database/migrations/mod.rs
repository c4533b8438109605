//! Brings a database to the schema of this Ludus. All pending migrations run in one transaction, so a failure changes nothing.
//!
//! To add a migration, write the next file in `migrations/`, as [`Script`] describes, and list it in [`MIGRATIONS`].
//! A released migration is never edited: each database keeps the checksums of those that made it, and refuses any other text.

pub(super) mod safety_copy;
mod script;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::connection::{Connection, Dialect, overhaul};
use super::decode;
use super::error::{Result, StoreError};
use super::retry::{is_contention, retry};
pub(super) use script::Script;

/// In order. The version of a schema is the number of these that it has had.
pub(super) const MIGRATIONS: &[Script] = &[
    Script(include_str!("../../../migrations/0001_foundation.sql")),
    Script(include_str!("../../../migrations/0002_platforms.sql")),
    Script(include_str!("../../../migrations/0003_panels_and_appeals.sql")),
    Script(include_str!("../../../migrations/0004_credit.sql")),
    Script(include_str!("../../../migrations/0005_queue.sql")),
    Script(include_str!("../../../migrations/0006_moderation.sql")),
];

/// What a database records of its migrations.
struct History {
    version: usize,
    /// The first release recorded none.
    has_checksums: bool,
}

/// Applies those of `scripts` that the database has not had. `keep_copy_of` is the SQLite file to copy aside first, if any.
pub(super) fn upgrade(
    connection: &mut dyn Connection,
    scripts: &[Script],
    keep_copy_of: Option<&Path>,
) -> Result<()> {
    let history = read_history(connection, scripts)?;
    if history.version == scripts.len() && history.has_checksums {
        return Ok(());
    }
    let mut copy = None;
    let mut apply = |connection: &mut dyn Connection| {
        // A rival may have upgraded it while we waited for our turn.
        let history = read_history(connection, scripts)?;
        let changes_old_tables = (1..scripts.len()).contains(&history.version);
        if let Some(file) = keep_copy_of.filter(|_| changes_old_tables) {
            copy = Some(safety_copy::make(file, history.version)?);
        }
        apply_pending(connection, scripts, &history)
    };
    let upgraded = retry(|| overhaul(connection, &mut apply), is_contention);
    match (&upgraded, copy) {
        (Ok(()), Some(copy)) => safety_copy::announce(&copy),
        (Err(_), Some(copy)) => safety_copy::discard(&copy),
        (_, None) => {}
    }
    upgraded.map_err(|error| match error {
        StoreError::Failed(cause) if history.version > 0 => {
            StoreError::NotUpgraded { from: history.version as i64, cause }
        }
        other => other,
    })
}

/// How many of [`MIGRATIONS`] the database has had.
pub(super) fn version(connection: &mut dyn Connection) -> Result<usize> {
    Ok(read_history(connection, MIGRATIONS)?.version)
}

fn apply_pending(
    connection: &mut dyn Connection,
    scripts: &[Script],
    history: &History,
) -> Result<()> {
    if !history.has_checksums {
        connection
            .batch("CREATE TABLE IF NOT EXISTS schema_migrations (version BIGINT PRIMARY KEY)")?;
        connection.batch("ALTER TABLE schema_migrations ADD COLUMN checksum TEXT")?;
    }
    for (version, script) in (1_usize..).zip(scripts) {
        if version > history.version {
            run(connection, version, *script)?;
        }
        let record = "INSERT INTO schema_migrations (version, checksum) VALUES ($1, $2)
                      ON CONFLICT (version) DO UPDATE SET checksum = $2";
        connection.change(record, args![version, script.checksum()])?;
    }
    if connection.dialect() == Dialect::Postgres {
        compare_text_as_sqlite_does(connection, scripts)?;
    }
    Ok(())
}

/// SQLite sorts text by its bytes, and its `LOWER` changes only ASCII. PostgreSQL follows the server's language unless a
/// column says otherwise, so listings would come in another order, and a name such as "École" would not be found.
fn compare_text_as_sqlite_does(connection: &mut dyn Connection, scripts: &[Script]) -> Result<()> {
    // The schema may also hold tables that are not ours.
    let tables: Vec<_> = scripts.iter().flat_map(|script| script.created_tables()).collect();
    connection.batch(&include_str!("byte_order.sql").replace("{tables}", &tables.join(" ")))
}

fn run(connection: &mut dyn Connection, version: usize, script: Script) -> Result<()> {
    let sql = script.sql_for(connection.dialect())?;
    connection.batch(&sql).map_err(|error| match error {
        StoreError::Failed(cause) => StoreError::Failed(format!("in migration {version}, {cause}")),
        other => other,
    })
}

/// Fails unless the migrations that the database has had are the first of `scripts`.
fn read_history(connection: &mut dyn Connection, scripts: &[Script]) -> Result<History> {
    let columns = connection.columns("schema_migrations")?;
    if columns.is_empty() {
        return Ok(History { version: 0, has_checksums: false });
    }
    let has_checksums = columns.iter().any(|column| column == "checksum");
    let sql = if has_checksums {
        "SELECT version, checksum FROM schema_migrations ORDER BY version"
    } else {
        "SELECT version, CAST(NULL AS TEXT) FROM schema_migrations ORDER BY version"
    };
    let applied: Vec<(i64, Option<String>)> = decode::rows(connection.query(sql, &[])?)?;

    let found = applied.last().map_or(0, |(version, _)| *version);
    let known = scripts.len() as i64;
    if found > known {
        return Err(StoreError::TooNew { found, known });
    }
    for ((version, checksum), script) in applied.iter().zip(scripts) {
        if checksum.as_ref().is_some_and(|checksum| *checksum != script.checksum()) {
            return Err(StoreError::OtherMigration { version: *version });
        }
    }
    Ok(History { version: found as usize, has_checksums })
}
