//! What the store asks of a database driver.

use super::encode::Value;
use super::error::Result;

/// How many rows [`Connection::scan`] holds in memory.
pub(super) const SCANNED_AT_ONCE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Sqlite,
    Postgres,
}

/// What the two databases have in common.
pub(crate) trait Connection: Send {
    fn dialect(&self) -> Dialect;

    fn begin_read(&mut self) -> Result<()>;
    /// Returns the version of the schema, which no upgrade can change until this transaction ends.
    fn begin_write(&mut self) -> Result<i64>;
    fn commit(&mut self) -> Result<()>;

    /// Runs statements that have neither arguments nor results.
    fn batch(&mut self, sql: &str) -> Result<()>;
    fn query(&mut self, sql: &str, arguments: &[Value]) -> Result<Vec<Vec<Value>>>;
    /// Returns how many rows it changed.
    fn change(&mut self, sql: &str, arguments: &[Value]) -> Result<u64>;

    /// Begins a transaction that may rebuild or fill whole tables. It waits for the writes in flight, and keeps out new ones.
    /// SQLite enforces no foreign key on this connection from now on, so the connection must not be used for anything else.
    fn begin_overhaul(&mut self) -> Result<()>;
    /// Commits an overhaul, unless it has left a row that points to nothing.
    fn commit_overhaul(&mut self) -> Result<()>;
    /// Lets an overhaul fill `tables` in any order. Returns the statements to run once they are full.
    fn prepare_to_fill(&mut self, tables: &[&str]) -> Result<Vec<String>>;

    /// The names of a table's columns. There are none if the table does not exist.
    fn columns(&mut self, table: &str) -> Result<Vec<String>>;
    /// Damage that the database finds in its own files.
    fn damage(&mut self) -> Result<Vec<String>>;
    /// Gives `visit` all rows of a table, a few at a time.
    fn scan(
        &mut self,
        table: &str,
        columns: &str,
        visit: &mut dyn FnMut(Vec<Vec<Value>>) -> Result<()>,
    ) -> Result<()>;
}

/// Runs `work` while nobody else writes, and keeps all of it or nothing. See [`Connection::begin_overhaul`].
pub(super) fn overhaul<T>(
    connection: &mut dyn Connection,
    work: impl FnOnce(&mut dyn Connection) -> Result<T>,
) -> Result<T> {
    let attempt = || {
        connection.begin_overhaul()?;
        let output = work(connection)?;
        connection.commit_overhaul()?;
        Ok(output)
    };
    let result = attempt();
    if result.is_err() {
        // The first error is the one to report.
        let _ = connection.batch("ROLLBACK");
    }
    result
}
