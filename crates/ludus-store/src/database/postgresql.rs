//! The PostgreSQL driver.

use std::collections::HashMap;
use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use bytes::BytesMut;
use postgres::error::SqlState;
use postgres::types::{IsNull, ToSql, Type, to_sql_checked};
use postgres::{Client, Row, Statement};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::{Connection, StoreError, Value};
use crate::Result;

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
    fn begin(&mut self, write: bool) -> Result<()> {
        self.batch(if write {
            "BEGIN ISOLATION LEVEL SERIALIZABLE"
        } else {
            "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
        })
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

    fn dialect(&self, sql: &str) -> String {
        sql.replace("{id}", "BIGINT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY")
            .replace("{bytes}", "BYTEA")
    }

    fn begin_migration(&mut self) -> Result<()> {
        self.batch("BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(hashtext('ludus migration ' || current_schema()))")
    }

    fn damage(&mut self) -> Result<Vec<String>> {
        let failed = self.query("SELECT 1 FROM pg_stat_database WHERE datname = current_database() AND checksum_failures > 0", &[])?;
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
        while let rows =
            self.query(&format!("FETCH {} FROM scan_{table}", super::SCANNED_AT_ONCE), &[])?
            && !rows.is_empty()
        {
            visit(rows)?;
        }
        self.batch(&format!("CLOSE scan_{table}"))
    }

    fn continue_ids(&mut self, table: &str) -> Result<()> {
        self.batch(&format!(
            "SELECT setval(pg_get_serial_sequence('{table}', 'id'), MAX(id)) FROM {table}"
        ))
    }

    fn has_table(&mut self, name: &str) -> Result<bool> {
        let sql = "SELECT 1 FROM pg_tables WHERE schemaname = current_schema() AND tablename = CAST($1 AS TEXT)";
        Ok(!self.query(sql, args![name])?.is_empty())
    }
}
