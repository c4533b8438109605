//! Connections, transactions, migrations and backups: all that is no query about one topic.

/// The arguments of a statement, for `$1`, `$2` and so on.
macro_rules! args {
    ($($argument:expr),* $(,)?) => { &[$($crate::database::value(&$argument)),*] };
}

mod backup;
mod connection;
mod decode;
mod encode;
mod error;
mod location;
mod migrations;
mod pool;
mod postgresql;
mod retry;
mod sqlite;
mod statements;

pub use backup::Backup;
pub(crate) use backup::restore_as_is;
pub use encode::Blob;
pub(crate) use encode::{Value, value};
pub(crate) use error::Result;
pub use error::StoreError;
pub use location::Location;
pub use pool::Database;
pub use statements::Tx;
pub(crate) use statements::placeholders;
