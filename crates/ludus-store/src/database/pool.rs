//! A database with its pool of connections, and the transactions that run on it.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::encode::Value;
use super::error::{Result, StoreError};
use super::location::{Connector, Location};
use super::migrations::{self, MIGRATIONS, Script, safety_copy};
use super::retry::retry;
use super::statements::Tx;

const CONNECTIONS: u32 = 16;
/// How long a request waits for one of them.
const CONNECTION_WAIT: Duration = Duration::from_secs(10);

pub struct Database {
    pub(super) location: Location,
    /// The migrations that this process knows.
    pub(super) scripts: &'static [Script],
    pool: r2d2::Pool<Connector>,
    /// SQLite has one writer. Queueing here is fairer and quicker than its own sleep-and-retry.
    turn: Option<Mutex<()>>,
}

impl Database {
    /// Connects, and brings the schema up to date.
    pub fn open(location: &Location) -> Result<Self> {
        Self::open_with(location, MIGRATIONS)
    }

    pub(super) fn open_with(location: &Location, scripts: &'static [Script]) -> Result<Self> {
        // Connecting directly reports a wrong address at once, where the pool would keep trying.
        migrations::upgrade(location.connect()?.as_mut(), scripts, sqlite_file(location))?;
        let pool = r2d2::Pool::builder()
            .max_size(CONNECTIONS)
            .min_idle(Some(0))
            .test_on_check_out(false)
            .connection_timeout(CONNECTION_WAIT)
            .error_handler(Box::new(r2d2::NopErrorHandler));
        let turn = matches!(location, Location::Sqlite(_)).then(Mutex::default);
        let pool = pool.build_unchecked(Connector(location.clone()));
        Ok(Self { location: location.clone(), scripts, pool, turn })
    }

    /// Fails once another process has upgraded the database. Every write checks this by itself, and no read does.
    pub fn check_version(&self) -> Result<()> {
        self.require_own_version(self.read(Tx::schema_version)?)
    }

    pub(super) fn require_own_version(&self, found: i64) -> Result<()> {
        let known = self.scripts.len() as i64;
        if found == known { Ok(()) } else { Err(StoreError::Superseded { found, known }) }
    }

    /// The copies that upgrades have put aside, and that the operator has not deleted yet.
    pub fn safety_copies(&self) -> Vec<PathBuf> {
        let file = sqlite_file(&self.location);
        file.map(|file| safety_copy::existing(file, self.scripts.len())).unwrap_or_default()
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
        tx.begin_read().ok()?;
        Some(conclude(&tx, work))
    }

    /// Runs `work`, which reads with a single statement and so needs no transaction. That saves two round trips.
    pub fn glance<T, E: From<StoreError>>(
        &self,
        work: impl FnOnce(&Tx) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let connection =
            self.pool.get().map_err(|error| StoreError::Unreachable(error.to_string()))?;
        work(&Tx::new(connection))
    }

    /// Like [`Self::glance`], or None if that would mean waiting for a connection or for the network.
    pub fn glance_at_once<T>(&self, work: impl FnOnce(&Tx) -> T) -> Option<T> {
        self.turn.as_ref()?;
        Some(work(&Tx::new(self.pool.try_get()?)))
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

    /// Call it after an erasure. SQLite's write-ahead log keeps old pages until it is emptied.
    pub fn scrub(&self) -> Result<()> {
        for copy in self.safety_copies() {
            tracing::warn!(
                "what was erased may still be in {}, the copy from before an upgrade. Delete that file",
                copy.display()
            );
        }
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
            let begun = if write {
                tx.begin_write().and_then(|version| self.require_own_version(version))
            } else {
                tx.begin_read()
            };
            match begun {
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

fn sqlite_file(location: &Location) -> Option<&Path> {
    match location {
        Location::Sqlite(file) => Some(file),
        Location::Postgres(_) => None,
    }
}
