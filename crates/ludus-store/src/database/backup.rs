//! Copying a whole database into an empty one, of either kind. A backup is a SQLite database, and so is migrated like any other.

use std::path::Path;

use super::statements::{chunks, placeholders};
use super::{Database, Location, StoreError, Tx, Value};
use crate::Result;

struct Column {
    name: String,
    is_boolean: bool,
    /// It points to a row of its own table, which may come later.
    points_within: bool,
}

struct Table {
    name: String,
    columns: Vec<Column>,
}

/// In the order of their creation, in which each refers only to itself and to earlier ones.
fn tables(sqlite: &Tx) -> Result<Vec<Table>> {
    let names = sqlite.column::<String>("SELECT name FROM sqlite_master WHERE type = 'table' AND name <> 'schema_migrations' AND name NOT LIKE 'sqlite_%' ORDER BY rowid", args![])?;
    let table = |name: String| {
        let sql = "SELECT name, type = 'BOOLEAN', name IN (SELECT \"from\" FROM pragma_foreign_key_list($1) WHERE \"table\" = $1) FROM pragma_table_info($1) ORDER BY cid";
        let columns = sqlite
            .rows(sql, args![name])?
            .into_iter()
            .map(|(name, is_boolean, points_within)| Column { name, is_boolean, points_within });
        Ok(Table { columns: columns.collect(), name })
    };
    names.into_iter().map(table).collect()
}

/// Returns how many rows there were.
fn copy(Table { name, columns }: &Table, from: &Tx, to: &Tx) -> Result<u64> {
    let names = columns.iter().map(|column| &*column.name).collect::<Vec<_>>().join(", ");
    let id = columns.iter().position(|column| column.name == "id");
    let mut pointers = Vec::new();
    let mut copied = 0;
    let mut insert = |mut rows: Vec<Vec<Value>>| {
        for row in &mut rows {
            for (place, column) in columns.iter().enumerate() {
                match (&row[place], id) {
                    (Value::Integer(number), _) if column.is_boolean => {
                        row[place] = Value::Bool(*number != 0)
                    }
                    (Value::Integer(_), Some(id)) if column.points_within => {
                        pointers.push((
                            &column.name,
                            [row[id].clone(), std::mem::replace(&mut row[place], Value::Null)],
                        ));
                    }
                    _ => {}
                }
            }
        }
        copied += rows.len() as u64;
        chunks(&rows).try_for_each(|chunk| {
            let tuples: Vec<_> = (0..chunk.len())
                .map(|row| format!("({})", placeholders(1 + row * columns.len(), columns.len())))
                .collect();
            to.execute(
                &format!("INSERT INTO {name} ({names}) VALUES {}", tuples.join(", ")),
                &chunk.concat(),
            )
        })
    };
    from.with(|connection| connection.scan(name, &names, &mut insert))?;
    for (column, values) in pointers {
        to.execute(&format!("UPDATE {name} SET {column} = $2 WHERE id = $1"), &values)?;
    }
    id.map_or(Ok(()), |_| to.with(|connection| connection.continue_ids(name)))?;
    Ok(copied)
}

fn copy_all(tables: &[Table], from: &Tx, to: &Tx) -> Result<u64> {
    tables.iter().map(|table| copy(table, from, to)).sum()
}

impl Database {
    /// Writes one consistent view to `file`, which is empty, while others go on writing. Returns how many rows it holds.
    pub fn back_up(&self, file: &Path) -> Result<u64> {
        let backup = Self::open(&Location::Sqlite(file.to_owned()))?;
        let rows = backup.write(|to| self.read(|from| copy_all(&tables(to)?, from, to)))?;
        backup.scrub().map(|()| rows)
    }

    /// All or nothing. None if there is a community here already.
    pub fn restore(&self, backup: &Self) -> Result<Option<u64>> {
        self.write(|to| match to.instance()? {
            Some(_) => Ok::<_, StoreError>(None),
            None => backup.read(|from| {
                let tables = tables(from)?;
                let rows = copy_all(&tables, from, to)?;
                // PostgreSQL would plan for empty tables until its own upkeep came round.
                tables.iter().filter(|_| self.turn.is_none()).try_for_each(|table| {
                    to.execute(&format!("ANALYZE {}", table.name), args![])
                })?;
                Ok(Some(rows))
            }),
        })
    }
}
