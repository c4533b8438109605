//! Where a database is, and the connections to it.

use std::path::PathBuf;

use super::connection::Connection;
use super::error::{Result, StoreError};
use super::{postgresql, sqlite};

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

impl Location {
    pub(crate) fn connect(&self) -> Result<Box<dyn Connection>> {
        Ok(match self {
            Self::Sqlite(path) => Box::new(sqlite::connect(path)?),
            Self::Postgres(url) => Box::new(postgresql::connect(url)?),
        })
    }
}

/// Makes the connections of a pool.
pub(super) struct Connector(pub(super) Location);

pub(super) struct Pooled {
    pub(super) connection: Box<dyn Connection>,
    pub(super) is_broken: bool,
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
