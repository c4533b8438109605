//! Copying a whole database into an empty one, of either kind. A backup is a SQLite database, and so is migrated like any other.
//!
//! Foreign keys are checked once all tables are full, so neither the order of the tables nor a cycle among them matters.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::connection::{Connection, overhaul};
use super::decode;
use super::encode::Value;
use super::error::{Result, StoreError};
use super::location::Location;
use super::migrations::{self, MIGRATIONS};
use super::pool::Database;
use super::statements::{Tx, chunks, tuples};

const SQLITE_HEADER: &[u8] = b"SQLite format 3";

/// A backup that is ready to be restored. It is a private copy, brought up to date, so the file itself stays as it is.
pub struct Backup {
    database: Database,
    _folder: tempfile::TempDir,
}

impl Backup {
    /// The error says why the file is of no use.
    pub fn open(file: &Path) -> std::result::Result<Self, Box<dyn std::error::Error>> {
        let mut header = Vec::new();
        File::open(file)?.take(SQLITE_HEADER.len() as u64).read_to_end(&mut header)?;
        if header != SQLITE_HEADER {
            return Err("it is no backup of Ludus".into());
        }
        let folder = tempfile::tempdir()?;
        let mut copy = tempfile::NamedTempFile::new_in(&folder)?;
        std::io::copy(&mut File::open(file)?, &mut copy)?;

        let location = Location::Sqlite(copy.into_temp_path().keep()?);
        migrations::upgrade(location.connect()?.as_mut(), MIGRATIONS, None)?;
        let database = Database::open(&location)?;
        if !database.read(|tx| tx.with(holds_community))? {
            return Err("it holds no community".into());
        }
        Ok(Self { database, _folder: folder })
    }
}

impl Database {
    /// Writes one consistent view to `file`, which is empty, while others go on writing. Returns how many rows it holds.
    pub fn back_up(&self, file: &Path) -> Result<u64> {
        let mut backup = Location::Sqlite(file.to_owned()).connect()?;
        migrations::upgrade(backup.as_mut(), self.scripts, None)?;
        overhaul(backup.as_mut(), |to| {
            let tables = describe_tables(to)?;
            self.read(|from| {
                self.require_own_version(from.schema_version()?)?;
                copy_tables(&tables, from, to)
            })
        })
    }

    /// Restores all of the backup or nothing, and returns how many rows that was. None if there is a community here already.
    pub fn restore(&self, backup: &Backup) -> Result<Option<u64>> {
        self.fill_from(&backup.database)
    }

    /// `sqlite` is at the same version as this database.
    pub(super) fn fill_from(&self, sqlite: &Self) -> Result<Option<u64>> {
        overhaul(self.location.connect()?.as_mut(), |to| {
            if holds_community(to)? {
                return Ok(None);
            }
            sqlite.read(|from| {
                let tables = from.with(describe_tables)?;
                copy_tables(&tables, from, to).map(Some)
            })
        })
    }
}

/// Restores a backup at the version that it has, so that a test can try an upgrade in place on either database.
pub(crate) fn restore_as_is(file: &Path, target: &Location) -> Result<()> {
    let backup = Location::Sqlite(file.to_owned());
    let scripts = &MIGRATIONS[..migrations::version(backup.connect()?.as_mut())?];
    Database::open_with(target, scripts)?.fill_from(&Database::open_with(&backup, scripts)?)?;
    // The first release kept no checksums.
    if scripts.len() == 1 {
        target.connect()?.batch("ALTER TABLE schema_migrations DROP COLUMN checksum")?;
    }
    Ok(())
}

fn holds_community(connection: &mut dyn Connection) -> Result<bool> {
    Ok(!connection.query("SELECT id FROM instance", &[])?.is_empty())
}

struct Table {
    name: String,
    columns: Vec<Column>,
}

#[derive(serde::Deserialize)]
struct Column {
    name: String,
    is_boolean: bool,
}

/// One end of every copy is a SQLite database, and that end describes the tables.
fn describe_tables(sqlite: &mut dyn Connection) -> Result<Vec<Table>> {
    let sql = "SELECT name FROM sqlite_master
               WHERE type = 'table' AND name <> 'schema_migrations' AND name NOT LIKE 'sqlite_%' ORDER BY name";
    let names: Vec<String> = decode::column(sqlite.query(sql, &[])?)?;
    let mut tables = Vec::new();
    for name in names {
        let sql = "SELECT name, type = 'BOOLEAN' FROM pragma_table_info($1) ORDER BY cid";
        let columns = decode::rows(sqlite.query(sql, args![name])?)?;
        tables.push(Table { name, columns });
    }
    Ok(tables)
}

/// Returns how many rows there were.
fn copy_tables(tables: &[Table], from: &Tx, to: &mut dyn Connection) -> Result<u64> {
    let names: Vec<_> = tables.iter().map(|table| table.name.as_str()).collect();
    let afterwards = to.prepare_to_fill(&names)?;
    let mut copied = 0;
    for table in tables {
        copied += copy_table(table, from, to)?;
    }
    for statement in afterwards {
        to.batch(&statement)?;
    }
    Ok(copied)
}

fn copy_table(table: &Table, from: &Tx, to: &mut dyn Connection) -> Result<u64> {
    let names: Vec<_> = table.columns.iter().map(|column| column.name.as_str()).collect();
    let names = names.join(", ");
    let mut copied = 0;
    let mut insert = |mut rows: Vec<Vec<Value>>| {
        for row in &mut rows {
            restore_booleans(row, &table.columns);
        }
        for chunk in chunks(&rows) {
            let values = tuples(chunk.len(), table.columns.len());
            let sql = format!("INSERT INTO {} ({names}) VALUES {values}", table.name);
            copied += to.change(&sql, &chunk.concat())?;
        }
        Ok::<_, StoreError>(())
    };
    from.with(|connection| connection.scan(&table.name, &names, &mut insert))?;
    Ok(copied)
}

/// SQLite keeps a boolean as an integer, which PostgreSQL would refuse.
fn restore_booleans(row: &mut [Value], columns: &[Column]) {
    for (cell, column) in row.iter_mut().zip(columns) {
        if column.is_boolean
            && let Value::Integer(number) = *cell
        {
            *cell = Value::Bool(number != 0);
        }
    }
}
