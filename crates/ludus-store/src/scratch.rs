//! A throwaway database for a test: a SQLite file or, when `LUDUS_TEST_DATABASE_URL` names a
//! PostgreSQL server, a schema of its own there. So one suite runs on both.

use crate::{Location, Result, StoreError};

pub struct ScratchDatabase {
    location: Location,
    schema: Option<String>,
    _folder: tempfile::TempDir,
}

impl ScratchDatabase {
    pub fn create() -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("ludus_").rand_bytes(12).tempdir();
        let folder = folder.map_err(|error| StoreError::Open(error.to_string()))?;
        let Ok(server) = std::env::var("LUDUS_TEST_DATABASE_URL") else {
            return Ok(Self {
                location: Location::Sqlite(folder.path().join("ludus.db")),
                schema: None,
                _folder: folder,
            });
        };
        let schema = folder.path().file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let joiner = if server.contains('?') { '&' } else { '?' };
        let location =
            Location::Postgres(format!("{server}{joiner}options=-csearch_path%3D{schema}"));
        location.connect()?.batch(&format!("CREATE SCHEMA {schema}"))?;
        Ok(Self { location, schema: Some(schema), _folder: folder })
    }

    pub fn location(&self) -> &Location {
        &self.location
    }

    /// For `--database`.
    pub fn url(&self) -> String {
        match &self.location {
            Location::Sqlite(path) => format!("sqlite:{}", path.display()),
            Location::Postgres(url) => url.clone(),
        }
    }

    /// Fills it from an earlier release's backup, and leaves it at that version, as that release would have left it.
    pub fn fill_without_upgrading(&self, backup: &std::path::Path) -> Result<()> {
        crate::database::restore_as_is(backup, &self.location)
    }

    /// Changes the database behind the engine's back.
    pub fn execute(&self, sql: &str) -> Result<()> {
        self.location.connect()?.batch(sql)
    }

    /// Looks behind the engine's back, with a query whose columns are all integers.
    pub fn numbers(&self, sql: &str) -> Result<Vec<Vec<i64>>> {
        let number = |value| match value {
            crate::database::Value::Integer(number) => Ok(number),
            other => Err(StoreError::Failed(format!("{other:?} is not an integer"))),
        };
        let rows = self.location.connect()?.query(sql, &[])?;
        rows.into_iter().map(|row| row.into_iter().map(number).collect()).collect()
    }
}

impl Drop for ScratchDatabase {
    fn drop(&mut self) {
        if let Some(schema) = &self.schema {
            // A leftover schema on a throwaway server harms nothing.
            let _ = self.execute(&format!("DROP SCHEMA {schema} CASCADE"));
        }
    }
}
