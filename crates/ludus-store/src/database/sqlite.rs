//! The SQLite driver.

use std::path::Path;

use rusqlite::config::DbConfig;
use rusqlite::types::{Assign, ValueRef};
use rusqlite::{ErrorCode, TransactionState};

use super::connection::{Connection, Dialect, SCANNED_AT_ONCE};
use super::decode;
use super::encode::Value;
use super::error::{Result, StoreError};
use super::retry::{PATIENCE, is_contention, retry};

/// An import touches the same pages again and again, so up to 64 MB of them are held back, and then gathered in the log.
const SETTINGS: &str = "
    PRAGMA temp_store = MEMORY; PRAGMA cache_spill = 16384; PRAGMA wal_autocheckpoint = 16384; PRAGMA journal_size_limit = 134217728;
    PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;
    PRAGMA cache_size = -16000;";

/// An empty file that only its owner can read. A database holds the ledger's key, and SQLite would let everyone read it.
pub(super) fn private_draft_beside(path: &Path) -> std::io::Result<tempfile::TempPath> {
    let draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    // It is closed before SQLite opens it, since closing a file drops the whole process's locks on it.
    Ok(draft.into_temp_path())
}

/// The write-ahead log takes the mode of the file.
fn create_private(path: &Path) -> std::io::Result<()> {
    Ok(private_draft_beside(path)?.persist_noclobber(path)?)
}

pub(super) fn connect(path: &Path) -> Result<rusqlite::Connection> {
    if !path.exists() {
        // Either a rival has just made it, or SQLite will fail too and name the cause.
        let _ = create_private(path);
    }
    let open = || -> Result<_> {
        let connection = rusqlite::Connection::open(path)?;
        connection.busy_timeout(PATIENCE)?;
        connection.set_prepared_statement_cache_capacity(256);
        // Otherwise a statement is prepared again whenever its arguments change.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        connection.execute_batch(SETTINGS)?;
        Ok(connection)
    };
    // Switching a new file to WAL does not wait for a rival as other statements do.
    retry(open, is_contention).map_err(|error| match error {
        StoreError::Failed(why) => StoreError::Open(format!("{}: {why}", path.display())),
        other => other,
    })
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy) => Self::Contended(error.to_string()),
            _ => Self::Failed(error.to_string()),
        }
    }
}

impl rusqlite::ToSql for Value {
    fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
        let value = match self {
            Self::Null => ValueRef::Null,
            Self::Bool(value) => ValueRef::Integer((*value).into()),
            Self::Integer(value) => ValueRef::Integer(*value),
            Self::Real(value) => ValueRef::Real(*value),
            Self::Text(value) => ValueRef::Text(value.as_bytes()),
            Self::Bytes(value) => ValueRef::Blob(value),
        };
        value.to_sql(target)
    }
}

impl Connection for rusqlite::Connection {
    fn dialect(&self) -> Dialect {
        Dialect::Sqlite
    }

    fn begin_read(&mut self) -> Result<()> {
        Ok(self.prepare_cached("BEGIN")?.execute([]).map(drop)?)
    }

    /// There is one writer at a time, and an upgrade is a writer.
    fn begin_write(&mut self) -> Result<i64> {
        self.prepare_cached("BEGIN IMMEDIATE")?.execute([])?;
        let mut version = self.prepare_cached("SELECT MAX(version) FROM schema_migrations")?;
        Ok(version.query_row([], |row| row.get(0))?)
    }

    fn commit(&mut self) -> Result<()> {
        Ok(self.prepare_cached("COMMIT")?.execute([]).map(drop)?)
    }

    fn batch(&mut self, sql: &str) -> Result<()> {
        Ok(self.execute_batch(sql)?)
    }

    fn query(&mut self, sql: &str, arguments: &[Value]) -> Result<Vec<Vec<Value>>> {
        let mut statement = prepared(self, sql)?;
        let width = statement.column_count();
        let mut found = statement.query(rusqlite::params_from_iter(arguments))?;
        let mut rows = Vec::new();
        while let Some(row) = found.next()? {
            rows.push(
                (0..width)
                    .map(|column| row.get_ref(column).map(owned))
                    .collect::<rusqlite::Result<_>>()?,
            );
        }
        Ok(rows)
    }

    fn change(&mut self, sql: &str, arguments: &[Value]) -> Result<u64> {
        Ok(prepared(self, sql)?.execute(rusqlite::params_from_iter(arguments))? as u64)
    }

    /// Foreign keys cannot be switched off inside a transaction. With them on, no table that others point to could be dropped.
    fn begin_overhaul(&mut self) -> Result<()> {
        self.batch("PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE")
    }

    fn commit_overhaul(&mut self) -> Result<()> {
        let sql = r#"SELECT "table", parent FROM pragma_foreign_key_check LIMIT 1"#;
        let mut broken: Vec<(String, String)> = decode::rows(Connection::query(self, sql, &[])?)?;
        match broken.pop() {
            Some((table, parent)) => Err(StoreError::Failed(format!(
                "a row of {table} points to a missing row of {parent}"
            ))),
            None => Connection::commit(self),
        }
    }

    /// An overhaul checks foreign keys only at its end, and SQLite always gives new rows an id beyond the largest.
    fn prepare_to_fill(&mut self, _: &[&str]) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    fn columns(&mut self, table: &str) -> Result<Vec<String>> {
        decode::column(Connection::query(
            self,
            "SELECT name FROM pragma_table_info($1)",
            args![table],
        )?)
    }

    fn damage(&mut self) -> Result<Vec<String>> {
        let rows = Connection::query(self, "PRAGMA quick_check(5)", &[])?.into_iter().flatten();
        Ok(rows
            .filter_map(|cell| if let Value::Text(text) = cell { Some(text) } else { None })
            .filter(|text| text != "ok")
            .collect())
    }

    fn scan(
        &mut self,
        table: &str,
        columns: &str,
        visit: &mut dyn FnMut(Vec<Vec<Value>>) -> Result<()>,
    ) -> Result<()> {
        let mut statement = self.prepare(&format!("SELECT {columns} FROM {table}"))?;
        let width = statement.column_count();
        let mut rows = statement.query_map([], |row| {
            (0..width).map(|column| row.get_ref(column).map(owned)).collect()
        })?;
        while let page =
            rows.by_ref().take(SCANNED_AT_ONCE).collect::<rusqlite::Result<Vec<_>>>()?
            && !page.is_empty()
        {
            visit(page)?;
        }
        Ok(())
    }
}

fn owned(value: ValueRef) -> Value {
    match value {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(value) => Value::Integer(value),
        ValueRef::Real(value) => Value::Real(value),
        ValueRef::Text(value) => {
            // The strict check is many times faster.
            Value::Text(
                str::from_utf8(value)
                    .map_or_else(|_| String::from_utf8_lossy(value).into_owned(), str::to_owned),
            )
        }
        ValueRef::Blob(value) => Value::Bytes(value.to_vec()),
    }
}

fn prepared<'a>(
    connection: &'a rusqlite::Connection,
    sql: &str,
) -> Result<rusqlite::CachedStatement<'a>> {
    // SQLite numbers `$2` by where it first appears, and `?2` by its digits.
    let statement = connection.prepare_cached(&sql.replace('$', "?"))?;
    // `PRAGMA query_only` would do this too, but has every statement prepared again.
    if !statement.readonly()
        && !connection.is_autocommit()
        && connection.transaction_state(None::<&str>)? != TransactionState::Write
    {
        return Err(StoreError::Failed("a query tried to write".into()));
    }
    Ok(statement)
}
