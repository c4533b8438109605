//! A transaction, and the shapes of statement that the topic modules are written in.

use std::cell::{Cell, RefCell};

use r2d2::PooledConnection;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::connection::Connection;
use super::decode;
use super::encode::{self, Value};
use super::error::{Result, StoreError};
use super::location::Connector;

/// Rolled back when dropped, unless it was committed.
pub struct Tx {
    connection: RefCell<PooledConnection<Connector>>,
    open: Cell<bool>,
    contended: Cell<bool>,
}

/// `$first, $first+1, …`, `count` in all.
pub(crate) fn placeholders(first: usize, count: usize) -> String {
    (first..first + count).map(|number| format!("${number}")).collect::<Vec<_>>().join(", ")
}

/// `($1, $2), ($3, $4), …` for `rows` rows of `width` values.
pub(super) fn tuples(rows: usize, width: usize) -> String {
    let tuple = |row| format!("({})", placeholders(1 + row * width, width));
    (0..rows).map(tuple).collect::<Vec<_>>().join(", ")
}

impl Tx {
    pub(super) fn new(connection: PooledConnection<Connector>) -> Self {
        Self {
            connection: RefCell::new(connection),
            open: Cell::new(false),
            contended: Cell::new(false),
        }
    }

    pub(super) fn begin_read(&self) -> Result<()> {
        self.with(|connection| connection.begin_read()).inspect(|()| self.open.set(true))
    }

    /// Returns the version of the schema.
    pub(super) fn begin_write(&self) -> Result<i64> {
        // It can fail after the transaction has begun, and must be rolled back then too.
        self.open.set(true);
        self.with(|connection| connection.begin_write())
    }

    pub(super) fn schema_version(&self) -> Result<i64> {
        self.scalar("SELECT MAX(version) FROM schema_migrations", args![])
    }

    pub(super) fn commit(&self) -> Result<()> {
        self.with(|connection| connection.commit()).inspect(|()| self.open.set(false))
    }

    pub(super) fn was_contended(&self) -> bool {
        self.contended.get()
    }

    pub(super) fn with<T>(&self, call: impl FnOnce(&mut dyn Connection) -> Result<T>) -> Result<T> {
        let mut pooled = self.connection.borrow_mut();
        let result = call(pooled.connection.as_mut());
        match result {
            Err(StoreError::Contended(_)) => self.contended.set(true),
            Err(StoreError::Unreachable(_)) => pooled.is_broken = true,
            _ => {}
        }
        result
    }

    /// Does `work`, and then takes back whatever it wrote.
    pub fn rehearse<T, E: From<StoreError>>(
        &self,
        work: impl FnOnce() -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        self.with(|connection| connection.batch("SAVEPOINT rehearsal"))?;
        let output = work()?;
        self.with(|connection| connection.batch("ROLLBACK TO SAVEPOINT rehearsal"))?;
        Ok(output)
    }

    /// Damage that the database finds in its own files.
    pub fn damage(&self) -> Result<Vec<String>> {
        self.with(|connection| connection.damage())
    }

    pub(crate) fn execute(&self, sql: &str, arguments: &[Value]) -> Result<()> {
        self.with(|connection| connection.query(sql, arguments)).map(drop)
    }

    /// Each row as a tuple, or as a struct with its fields in the order of the columns.
    pub(crate) fn rows<T: DeserializeOwned>(
        &self,
        sql: &str,
        arguments: &[Value],
    ) -> Result<Vec<T>> {
        decode::rows(self.with(|connection| connection.query(sql, arguments))?)
    }

    pub(crate) fn column<T: DeserializeOwned>(
        &self,
        sql: &str,
        arguments: &[Value],
    ) -> Result<Vec<T>> {
        Ok(self.rows::<(T,)>(sql, arguments)?.into_iter().map(|(value,)| value).collect())
    }

    pub(crate) fn scalar<T: DeserializeOwned>(&self, sql: &str, arguments: &[Value]) -> Result<T> {
        present(self.column(sql, arguments)?.pop(), sql)
    }

    /// Selects the columns that `T`'s fields name. `from` is the rest of the query, after `FROM`.
    pub(crate) fn select<T: DeserializeOwned>(
        &self,
        from: &str,
        arguments: &[Value],
    ) -> Result<Vec<T>> {
        self.rows(
            &format!("SELECT {} FROM {from}", decode::field_names::<T>().join(", ")),
            arguments,
        )
    }

    pub(crate) fn find<T: DeserializeOwned>(
        &self,
        from: &str,
        arguments: &[Value],
    ) -> Result<Option<T>> {
        Ok(self.select(from, arguments)?.into_iter().next())
    }

    /// For a row that a foreign key guarantees.
    pub(crate) fn get<T: DeserializeOwned>(&self, from: &str, arguments: &[Value]) -> Result<T> {
        present(self.find(from, arguments)?, from)
    }

    /// Inserts each field of `record` into the column of its name.
    pub(crate) fn insert(&self, table: &str, record: &impl Serialize) -> Result<()> {
        let (sql, values) = insertion(table, encode::record(record)?);
        self.execute(&sql, &values)
    }

    /// Inserts `record`, with `more` columns, under a new id.
    pub(crate) fn create<Id: DeserializeOwned>(
        &self,
        table: &str,
        record: &impl Serialize,
        more: Vec<(&'static str, Value)>,
    ) -> Result<Id> {
        let fields =
            encode::record(record)?.into_iter().filter(|(name, _)| *name != "id").chain(more);
        let (sql, values) = insertion(table, fields.collect());
        self.scalar(&(sql + " RETURNING id"), &values)
    }

    /// Inserts many records under new ids, many to a statement. `tail` follows the values, and may return rows.
    pub(crate) fn insert_all<T: DeserializeOwned>(
        &self,
        table: &str,
        records: &[impl Serialize],
        tail: &str,
    ) -> Result<Vec<T>> {
        let mut returned = Vec::new();
        each_insertion(table, records, tail, |sql, values| {
            self.rows(sql, values).map(|rows| returned.extend(rows))
        })?;
        Ok(returned)
    }

    pub(crate) fn add_all(&self, table: &str, records: &[impl Serialize]) -> Result<()> {
        each_insertion(table, records, "", |sql, values| self.execute(sql, values))
    }

    /// Passes over those that are there already, and returns how many were not.
    pub(crate) fn add_new(&self, table: &str, records: &[impl Serialize]) -> Result<u64> {
        let mut added = 0;
        each_insertion(table, records, "ON CONFLICT DO NOTHING", |sql, values| {
            self.with(|connection| connection.change(sql, values)).map(|rows| added += rows)
        })?;
        Ok(added)
    }

    /// Runs `sql`, which ends in `IN`, for all of `keys`. They follow the `first` arguments.
    pub(crate) fn rows_in<T: DeserializeOwned>(
        &self,
        sql: &str,
        first: &[Value],
        keys: &[impl Serialize],
    ) -> Result<Vec<T>> {
        let mut found = Vec::new();
        for chunk in chunks(keys) {
            let arguments: Vec<_> =
                first.iter().cloned().chain(chunk.iter().map(encode::value)).collect();
            found.extend(self.rows(
                &format!("{sql} ({})", placeholders(first.len() + 1, chunk.len())),
                &arguments,
            )?);
        }
        Ok(found)
    }

    /// Like [`Self::select`], where `from` ends in `IN`.
    pub(crate) fn select_in<T: DeserializeOwned>(
        &self,
        from: &str,
        keys: &[impl Serialize],
    ) -> Result<Vec<T>> {
        self.rows_in(
            &format!("SELECT {} FROM {from}", decode::field_names::<T>().join(", ")),
            &[],
            keys,
        )
    }

    /// Writes `record` over the row whose `keys` columns it shares.
    pub(crate) fn update(&self, table: &str, keys: &[&str], record: &impl Serialize) -> Result<()> {
        let (names, values): (Vec<_>, Vec<_>) = encode::record(record)?.into_iter().unzip();
        let equations = |of_keys: bool| -> Vec<String> {
            let columns = (1..).zip(&names).filter(|(_, name)| keys.contains(name) == of_keys);
            columns.map(|(number, name)| format!("{name} = ${number}")).collect()
        };
        self.execute(
            &format!(
                "UPDATE {table} SET {} WHERE {}",
                equations(false).join(", "),
                equations(true).join(" AND ")
            ),
            &values,
        )
    }
}

impl Drop for Tx {
    fn drop(&mut self) {
        if self.open.get() {
            let pooled = self.connection.get_mut();
            pooled.is_broken |= pooled.connection.batch("ROLLBACK").is_err();
        }
    }
}

/// Gives `run` the statements that insert `records` under new ids, many to a statement. `tail` follows the values.
fn each_insertion(
    table: &str,
    records: &[impl Serialize],
    tail: &str,
    mut run: impl FnMut(&str, &[Value]) -> Result<()>,
) -> Result<()> {
    let without_id = |record| {
        Ok::<_, StoreError>(encode::record(record)?.into_iter().filter(|(name, _)| *name != "id"))
    };
    let mut sql = String::new();
    let mut rows_in_sql = 0;
    let mut values = Vec::new();
    for chunk in chunks(records) {
        if rows_in_sql != chunk.len() {
            let names: Vec<_> = without_id(&chunk[0])?.map(|(name, _)| name).collect();
            let rows = tuples(chunk.len(), names.len());
            sql = format!("INSERT INTO {table} ({}) VALUES {rows} {tail}", names.join(", "));
            rows_in_sql = chunk.len();
        }
        values.clear();
        for record in chunk {
            values.extend(without_id(record)?.map(|(_, value)| value));
        }
        run(&sql, &values)?;
    }
    Ok(())
}

fn insertion(table: &str, fields: Vec<(&'static str, Value)>) -> (String, Vec<Value>) {
    let (names, values): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
    (
        format!(
            "INSERT INTO {table} ({}) VALUES ({})",
            names.join(", "),
            placeholders(1, names.len())
        ),
        values,
    )
}

fn present<T>(row: Option<T>, query: &str) -> Result<T> {
    row.ok_or_else(|| StoreError::Failed(format!("a row is missing from `{query}`")))
}

/// Their lengths are powers of two, so that few statements need preparing.
pub(super) fn chunks<T>(mut items: &[T]) -> impl Iterator<Item = &[T]> {
    std::iter::from_fn(move || items.split_off(..1 << items.len().min(128).checked_ilog2()?))
}
