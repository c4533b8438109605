//! Brings a database to the current schema. A released migration is never edited.

use super::{Connection, StoreError, Value};
use crate::Result;

const MIGRATIONS: &[&str] = &[include_str!("../../migrations/0001_foundation.sql")];

pub(super) fn run(connection: &mut dyn Connection) -> Result<()> {
    if version(connection)? == MIGRATIONS.len() {
        return Ok(());
    }
    let migrated = connection.begin_migration().and_then(|()| migrate(connection));
    if migrated.is_err() {
        // The first error is the one to report.
        let _ = connection.batch("ROLLBACK");
    }
    migrated
}

fn migrate(connection: &mut dyn Connection) -> Result<()> {
    connection
        .batch("CREATE TABLE IF NOT EXISTS schema_migrations (version BIGINT PRIMARY KEY)")?;
    for (number, sql) in (1_i64..).zip(MIGRATIONS).skip(version(connection)?) {
        connection.batch(&connection.dialect(sql))?;
        connection.query("INSERT INTO schema_migrations (version) VALUES ($1)", args![number])?;
    }
    connection.batch("COMMIT")
}

fn version(connection: &mut dyn Connection) -> Result<usize> {
    if !connection.has_table("schema_migrations")? {
        return Ok(0);
    }
    let known = MIGRATIONS.len() as i64;
    match connection.query("SELECT MAX(version) FROM schema_migrations", &[])?.concat()[..] {
        [Value::Integer(found)] if found > known => Err(StoreError::TooNew { found, known }),
        [Value::Integer(found)] => Ok(found as usize),
        _ => Ok(0),
    }
}

#[cfg(test)]
mod tests {
    use crate::{Database, ScratchDatabase, StoreError};

    #[test]
    fn rivals_can_create_the_schema_at_once() {
        let scratch = ScratchDatabase::create().unwrap();
        std::thread::scope(|scope| {
            let rivals = [(); 4].map(|()| {
                scope.spawn(|| Database::open(scratch.location())?.read(|tx| tx.instance()))
            });
            for rival in rivals {
                assert!(rival.join().unwrap().unwrap().is_none());
            }
        });
    }

    #[test]
    fn a_newer_database_is_refused() {
        let scratch = ScratchDatabase::create().unwrap();
        Database::open(scratch.location()).unwrap();
        scratch.execute("INSERT INTO schema_migrations (version) VALUES (999)").unwrap();
        assert!(matches!(
            Database::open(scratch.location()),
            Err(StoreError::TooNew { found: 999, .. })
        ));
    }
}
