//! Connections and transactions.

/// The arguments of a statement, for `$1`, `$2` and so on.
macro_rules! args {
    ($($argument:expr),* $(,)?) => { &[$($crate::database::value(&$argument)),*] };
}

mod backup;
mod decode;
mod encode;
mod migrations;
mod postgresql;
mod sqlite;
mod statements;

pub use encode::Blob;
pub(crate) use encode::{Value, value};
pub use statements::Tx;
pub(crate) use statements::placeholders;

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::Result;

const CONNECTIONS: u32 = 16;
/// How long a request waits for one of them.
const CONNECTION_WAIT: Duration = Duration::from_secs(10);
const SCANNED_AT_ONCE: usize = 256;
/// How long a writer waits for its turn.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot open the database: {0}")]
    Open(String),
    #[error("this database is at version {found}, and this Ludus knows only up to {known}")]
    TooNew { found: i64, known: i64 },
    /// The connection was lost. A command may or may not have been committed.
    #[error("the database cannot be reached: {0}")]
    Unreachable(String),
    /// Another transaction got there first. Running this one again can succeed.
    #[error("the database is busy: {0}")]
    Contended(String),
    #[error("the database failed: {0}")]
    Failed(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

impl std::str::FromStr for Location {
    type Err = String;

    fn from_str(url: &str) -> std::result::Result<Self, String> {
        match url.split_once(':') {
            Some(("postgres" | "postgresql", _)) => Ok(Self::Postgres(url.to_owned())),
            Some(("sqlite", path)) => {
                Ok(Self::Sqlite(path.strip_prefix("//").unwrap_or(path).into()))
            }
            _ => Err("a database URL begins with postgres:// or sqlite:".into()),
        }
    }
}

/// What the two databases have in common.
pub(crate) trait Connection: Send {
    fn begin(&mut self, write: bool) -> Result<()>;
    fn commit(&mut self) -> Result<()>;
    /// Statements without arguments or results.
    fn batch(&mut self, sql: &str) -> Result<()>;
    fn query(&mut self, sql: &str, arguments: &[Value]) -> Result<Vec<Vec<Value>>>;
    /// Returns how many rows it changed.
    fn change(&mut self, sql: &str, arguments: &[Value]) -> Result<u64>;
    /// Replaces the type names that a migration leaves open.
    fn dialect(&self, sql: &str) -> String;
    /// Keeps other processes from migrating until this transaction ends.
    fn begin_migration(&mut self) -> Result<()>;
    fn has_table(&mut self, name: &str) -> Result<bool>;

    /// Damage that the database finds in its own files.
    fn damage(&mut self) -> Result<Vec<String>>;
    /// Gives `visit` all rows of a table, a few at a time.
    fn scan(
        &mut self,
        table: &str,
        columns: &str,
        visit: &mut dyn FnMut(Vec<Vec<Value>>) -> Result<()>,
    ) -> Result<()>;
    /// New rows must get ids beyond those that were inserted as they came.
    fn continue_ids(&mut self, table: &str) -> Result<()>;
}

impl Location {
    pub(crate) fn connect(&self) -> Result<Box<dyn Connection>> {
        Ok(match self {
            Self::Sqlite(path) => Box::new(sqlite::connect(path)?),
            Self::Postgres(url) => Box::new(postgresql::connect(url)?),
        })
    }
}

struct Connector(Location);

struct Pooled {
    connection: Box<dyn Connection>,
    is_broken: bool,
}

impl r2d2::ManageConnection for Connector {
    type Connection = Pooled;
    type Error = StoreError;

    fn connect(&self) -> Result<Pooled> {
        Ok(Pooled { connection: self.0.connect()?, is_broken: false })
    }

    /// Beginning a transaction is the test.
    fn is_valid(&self, _: &mut Pooled) -> Result<()> {
        Ok(())
    }

    fn has_broken(&self, pooled: &mut Pooled) -> bool {
        pooled.is_broken
    }
}

pub struct Database {
    pool: r2d2::Pool<Connector>,
    /// SQLite has one writer. Queueing here is fairer and quicker than its own sleep-and-retry.
    turn: Option<Mutex<()>>,
}

impl Database {
    /// Connects, and brings the schema up to date.
    pub fn open(location: &Location) -> Result<Self> {
        // Connecting directly reports a wrong address at once, where the pool would keep trying.
        let mut connection = location.connect()?;
        retry(
            || migrations::run(connection.as_mut()),
            |error| matches!(error, StoreError::Contended(_)),
        )?;
        let pool = r2d2::Pool::builder()
            .max_size(CONNECTIONS)
            .min_idle(Some(0))
            .test_on_check_out(false)
            .connection_timeout(CONNECTION_WAIT)
            .error_handler(Box::new(r2d2::NopErrorHandler));
        let turn = matches!(location, Location::Sqlite(_)).then(Mutex::default);
        Ok(Self { pool: pool.build_unchecked(Connector(location.clone())), turn })
    }

    /// Runs `work` on one consistent view of the database.
    pub fn read<T, E: From<StoreError>>(
        &self,
        work: impl FnOnce(&Tx) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        self.transact(false, work).0
    }

    /// Like [`Self::read`], or None if that would mean waiting for a connection or for the network.
    pub fn read_at_once<T, E: From<StoreError>>(
        &self,
        work: impl FnOnce(&Tx) -> std::result::Result<T, E>,
    ) -> Option<std::result::Result<T, E>> {
        self.turn.as_ref()?;
        let tx = Tx::new(self.pool.try_get()?);
        tx.begin(false).ok()?;
        Some(conclude(&tx, work))
    }

    /// Runs `work` as if no other transaction ran, and commits it unless it fails. `work` is run
    /// again after a clash with another writer, so it must change nothing outside the database.
    pub fn write<T, E: From<StoreError>>(
        &self,
        mut work: impl FnMut(&Tx) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let _turn =
            self.turn.as_ref().map(|turn| turn.lock().unwrap_or_else(PoisonError::into_inner));
        let attempt = || {
            let (result, contended) = self.transact(true, &mut work);
            result.map_err(|error| (error, contended))
        };
        retry(attempt, |(_, contended)| *contended).map_err(|(error, _)| error)
    }

    /// SQLite's write-ahead log keeps old pages until it is emptied.
    pub fn scrub(&self) -> Result<()> {
        let Some(turn) = &self.turn else { return Ok(()) };
        let _turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
        let mut pooled = self.pool.get().map_err(|error| StoreError::Open(error.to_string()))?;
        match pooled.connection.query("PRAGMA wal_checkpoint(TRUNCATE)", &[])?.concat()[..] {
            [Value::Integer(1), ..] => Err(StoreError::Contended(
                "this is done, but a long reader has kept older pages in the write-ahead log"
                    .into(),
            )),
            _ => Ok(()),
        }
    }

    /// Passes over connections that the server has closed while they were idle.
    fn begin(&self, write: bool) -> Result<Tx> {
        let mut attempts = 0;
        loop {
            let tx = Tx::new(
                self.pool.get().map_err(|error| StoreError::Unreachable(error.to_string()))?,
            );
            match tx.begin(write) {
                Err(StoreError::Unreachable(_)) if attempts < CONNECTIONS => attempts += 1,
                begun => return begun.map(|()| tx),
            }
        }
    }

    /// The result, and whether it failed for contention.
    fn transact<T, E: From<StoreError>>(
        &self,
        write: bool,
        work: impl FnOnce(&Tx) -> std::result::Result<T, E>,
    ) -> (std::result::Result<T, E>, bool) {
        match self.begin(write) {
            Ok(tx) => (conclude(&tx, work), tx.was_contended()),
            Err(error @ StoreError::Contended(_)) => (Err(error.into()), true),
            Err(error) => (Err(error.into()), false),
        }
    }
}

fn conclude<T, E: From<StoreError>>(
    tx: &Tx,
    work: impl FnOnce(&Tx) -> std::result::Result<T, E>,
) -> std::result::Result<T, E> {
    let output = work(tx)?;
    tx.commit()?;
    Ok(output)
}

fn retry<T, E>(
    mut attempt: impl FnMut() -> std::result::Result<T, E>,
    again: impl Fn(&E) -> bool,
) -> std::result::Result<T, E> {
    let started = Instant::now();
    let mut pause = Duration::from_millis(2);
    loop {
        match attempt() {
            Err(error) if again(&error) && started.elapsed() < PATIENCE => {
                // The clock's low digits serve as jitter, so that rivals do not meet again.
                let jitter = f64::from(started.elapsed().subsec_nanos() % 1000) / 1000.0;
                std::thread::sleep(pause.mul_f64(0.5 + jitter));
                pause = (pause * 2).min(Duration::from_millis(250));
            }
            result => return result,
        }
    }
}
