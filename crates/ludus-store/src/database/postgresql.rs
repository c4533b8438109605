//! The PostgreSQL driver.

use std::collections::HashMap;
use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use bytes::BytesMut;
use postgres::error::SqlState;
use postgres::types::{IsNull, ToSql, Type, to_sql_checked};
use postgres::{Client, Row, SimpleQueryMessage, Statement};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::connection::{Connection, Dialect, SCANNED_AT_ONCE};
use super::decode;
use super::encode::Value;
use super::error::{Result, StoreError};

const CACHED_STATEMENTS: usize = 256;

pub(super) struct Postgres {
    client: Client,
    statements: HashMap<String, Statement>,
}

pub(super) fn connect(url: &str) -> Result<Postgres> {
    let failed = |error: postgres::Error| StoreError::Open(describe(&error));
    let mut config: postgres::Config = url.parse().map_err(failed)?;
    if config.get_connect_timeout().is_none() {
        config.connect_timeout(Duration::from_secs(10));
    }
    let mut roots = rustls::RootCertStore::empty();
    if config.get_ssl_mode() != postgres::config::SslMode::Disable {
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    }
    let tls = rustls::ClientConfig::builder_with_provider(Arc::new(
        rustls::crypto::aws_lc_rs::default_provider(),
    ))
    .with_safe_default_protocol_versions()
    .map_err(|error| StoreError::Open(error.to_string()))?
    .with_root_certificates(roots)
    .with_no_client_auth();
    let client = config.connect(MakeRustlsConnect::new(tls)).map_err(failed)?;
    Ok(Postgres { client, statements: HashMap::new() })
}

fn describe(error: &postgres::Error) -> String {
    match (error.as_db_error(), error.source()) {
        (Some(reply), _) => reply.message().to_owned(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}

impl From<postgres::Error> for StoreError {
    fn from(error: postgres::Error) -> Self {
        match error.code() {
            Some(&SqlState::T_R_SERIALIZATION_FAILURE | &SqlState::T_R_DEADLOCK_DETECTED) => {
                Self::Contended(describe(&error))
            }
            // Class 57P is a server that is stopping or starting.
            Some(code) if code.code().starts_with("57P") => Self::Unreachable(describe(&error)),
            None if error.is_closed()
                || error.source().is_some_and(|cause| cause.is::<std::io::Error>()) =>
            {
                Self::Unreachable(describe(&error))
            }
            _ => Self::Failed(describe(&error)),
        }
    }
}

impl ToSql for Value {
    fn to_sql(
        &self,
        kind: &Type,
        out: &mut BytesMut,
    ) -> std::result::Result<IsNull, Box<dyn Error + Sync + Send>> {
        match self {
            Self::Null => Ok(IsNull::Yes),
            Self::Bool(value) => value.to_sql_checked(kind, out),
            Self::Integer(value) => value.to_sql_checked(kind, out),
            Self::Real(value) => value.to_sql_checked(kind, out),
            Self::Text(value) => value.to_sql_checked(kind, out),
            Self::Bytes(value) => value.to_sql_checked(kind, out),
        }
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}

fn cell(row: &Row, column: usize) -> Result<Value> {
    let value = match *row.columns()[column].type_() {
        Type::BOOL => row.try_get::<_, Option<_>>(column)?.map(Value::Bool),
        Type::INT4 => {
            row.try_get::<_, Option<i32>>(column)?.map(|value| Value::Integer(value.into()))
        }
        Type::INT8 => row.try_get::<_, Option<_>>(column)?.map(Value::Integer),
        Type::FLOAT8 => row.try_get::<_, Option<_>>(column)?.map(Value::Real),
        Type::BYTEA => row.try_get::<_, Option<_>>(column)?.map(Value::Bytes),
        _ => row.try_get::<_, Option<_>>(column)?.map(Value::Text),
    };
    Ok(value.unwrap_or(Value::Null))
}

fn parameters(arguments: &[Value]) -> Vec<&(dyn ToSql + Sync)> {
    arguments.iter().map(|value| value as _).collect()
}

impl Postgres {
    fn prepared(&mut self, sql: &str) -> Result<Statement> {
        if !self.statements.contains_key(sql) {
            if self.statements.len() >= CACHED_STATEMENTS {
                self.statements.clear();
            }
            self.statements.insert(sql.to_owned(), self.client.prepare(sql)?);
        }
        Ok(self.statements[sql].clone())
    }
}

impl Connection for Postgres {
    fn dialect(&self) -> Dialect {
        Dialect::Postgres
    }

    fn begin_read(&mut self) -> Result<()> {
        self.batch("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
    }

    /// All writers share the lock, and an overhaul excludes them. It is taken before the transaction's snapshot, so a writer
    /// that has waited for an upgrade sees the new version. The three statements take one round trip.
    fn begin_write(&mut self) -> Result<i64> {
        let replies = self.client.simple_query(
            "BEGIN ISOLATION LEVEL SERIALIZABLE;
             LOCK TABLE schema_migrations IN ACCESS SHARE MODE;
             SELECT MAX(version) FROM schema_migrations",
        )?;
        let version = replies.iter().find_map(|reply| match reply {
            SimpleQueryMessage::Row(row) => row.get(0)?.parse().ok(),
            _ => None,
        });
        version.ok_or_else(|| StoreError::Failed("it records no version".into()))
    }

    fn commit(&mut self) -> Result<()> {
        self.batch("COMMIT")
    }

    fn batch(&mut self, sql: &str) -> Result<()> {
        Ok(self.client.batch_execute(sql)?)
    }

    fn query(&mut self, sql: &str, arguments: &[Value]) -> Result<Vec<Vec<Value>>> {
        let statement = self.prepared(sql)?;
        let rows = self.client.query(&statement, &parameters(arguments))?;
        rows.iter().map(|row| (0..row.len()).map(|column| cell(row, column)).collect()).collect()
    }

    fn change(&mut self, sql: &str, arguments: &[Value]) -> Result<u64> {
        let statement = self.prepared(sql)?;
        Ok(self.client.execute(&statement, &parameters(arguments))?)
    }

    fn begin_overhaul(&mut self) -> Result<()> {
        // The advisory lock keeps out other overhauls, even before there is a table to lock.
        self.batch(
            "BEGIN ISOLATION LEVEL READ COMMITTED;
             SELECT pg_advisory_xact_lock(hashtext('ludus migration ' || current_schema()))",
        )?;
        if self.columns("schema_migrations")?.is_empty() {
            return Ok(());
        }
        self.batch("LOCK TABLE schema_migrations IN ACCESS EXCLUSIVE MODE")
    }

    /// PostgreSQL has checked each foreign key by now.
    fn commit_overhaul(&mut self) -> Result<()> {
        self.commit()
    }

    /// Drops the foreign keys. Adding them again checks every row.
    fn prepare_to_fill(&mut self, tables: &[&str]) -> Result<Vec<String>> {
        let foreign_keys =
            "SELECT quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint
                            WHERE contype = 'f' AND conrelid = to_regclass($1) ORDER BY oid";
        let mut afterwards = Vec::new();
        for table in tables {
            let keys: Vec<(String, String)> =
                decode::rows(self.query(foreign_keys, args![table])?)?;
            for (name, definition) in keys {
                self.batch(&format!("ALTER TABLE {table} DROP CONSTRAINT {name}"))?;
                afterwards.push(format!("ALTER TABLE {table} ADD CONSTRAINT {name} {definition}"));
            }
            if self.columns(table)?.iter().any(|column| column == "id") {
                // New rows must get ids beyond those that were copied.
                afterwards.push(format!(
                    "SELECT setval(pg_get_serial_sequence('{table}', 'id'), MAX(id)) FROM {table}"
                ));
            }
            // PostgreSQL would plan for an empty table until its own upkeep came round.
            afterwards.push(format!("ANALYZE {table}"));
        }
        Ok(afterwards)
    }

    fn columns(&mut self, table: &str) -> Result<Vec<String>> {
        let sql = "SELECT CAST(attname AS TEXT) FROM pg_attribute
                   JOIN pg_class c ON c.oid = attrelid JOIN pg_namespace n ON n.oid = c.relnamespace
                   WHERE n.nspname = current_schema() AND c.relname = CAST($1 AS TEXT) AND attnum > 0 AND NOT attisdropped";
        decode::column(self.query(sql, args![table])?)
    }

    fn damage(&mut self) -> Result<Vec<String>> {
        let sql = "SELECT 1 FROM pg_stat_database WHERE datname = current_database() AND checksum_failures > 0";
        let failed = self.query(sql, &[])?;
        Ok(failed.iter().map(|_| "pages have failed their checksums".into()).collect())
    }

    fn scan(
        &mut self,
        table: &str,
        columns: &str,
        visit: &mut dyn FnMut(Vec<Vec<Value>>) -> Result<()>,
    ) -> Result<()> {
        self.batch(&format!(
            "DECLARE scan_{table} NO SCROLL CURSOR FOR SELECT {columns} FROM {table}"
        ))?;
        while let rows = self.query(&format!("FETCH {SCANNED_AT_ONCE} FROM scan_{table}"), &[])?
            && !rows.is_empty()
        {
            visit(rows)?;
        }
        self.batch(&format!("CLOSE scan_{table}"))
    }
}
