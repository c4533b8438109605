//! The machinery, tried with a small schema of its own on the database that the suite runs on.

use std::sync::mpsc::channel;

use super::{MIGRATIONS, Script};
use crate::{Database, Location, ScratchDatabase, StoreError};

const FIRST: Script = Script(
    "CREATE TABLE instance (id BIGINT PRIMARY KEY);
     CREATE TABLE teams (id {id}, name TEXT NOT NULL, CONSTRAINT one_name UNIQUE (name));
     CREATE TABLE players (id {id}, team_id BIGINT NOT NULL REFERENCES teams, active BOOLEAN NOT NULL);",
);

/// Rebuilds the table that the other points to, and makes the two point to each other.
const REBUILD: Script = Script(
    "-- only: sqlite
CREATE TABLE new_teams (id {id}, name TEXT NOT NULL);
INSERT INTO new_teams SELECT id, name FROM teams;
DROP TABLE teams;
ALTER TABLE new_teams RENAME TO teams;
-- only: postgres
ALTER TABLE teams DROP CONSTRAINT one_name;
-- only: end
ALTER TABLE teams ADD COLUMN captain_id BIGINT REFERENCES players;
UPDATE teams SET captain_id = 1;",
);

fn at_first_version() -> (ScratchDatabase, Database) {
    let scratch = ScratchDatabase::create().unwrap();
    let database = Database::open_with(scratch.location(), &[FIRST]).unwrap();
    scratch.execute("INSERT INTO instance VALUES (1)").unwrap();
    add_team(&database, "red").unwrap();
    scratch.execute("INSERT INTO players (team_id, active) VALUES (1, TRUE)").unwrap();
    (scratch, database)
}

fn upgraded(scratch: &ScratchDatabase) -> Database {
    Database::open_with(scratch.location(), &[FIRST, REBUILD]).unwrap()
}

fn add_team(database: &Database, name: &str) -> crate::Result<()> {
    database.write(|tx| tx.execute("INSERT INTO teams (name) VALUES ($1)", args![name]))
}

fn teams(database: &Database) -> Vec<String> {
    database.read(|tx| tx.column("SELECT name FROM teams ORDER BY id", args![])).unwrap()
}

#[test]
fn a_released_migration_is_never_edited() {
    assert_eq!(
        MIGRATIONS[0].checksum(),
        "f344acccc5cd1fc68df3c566c22696e0b897a767cb5b92e9c9ab958895804aca"
    );
}

#[test]
fn text_is_sorted_by_its_bytes_and_folded_as_ascii_whatever_the_servers_language() {
    let (scratch, database) = at_first_version();
    for name in ["École", "Zebra", "a_b", "a-b"] {
        add_team(&database, name).unwrap();
    }
    let sql = "SELECT LOWER(name) FROM teams ORDER BY name";
    let names: Vec<String> = upgraded(&scratch).read(|tx| tx.column(sql, args![])).unwrap();
    assert_eq!(names, ["zebra", "a-b", "a_b", "red", "École"]);
}

#[test]
fn rivals_can_create_and_upgrade_the_schema_at_once() {
    let scratch = ScratchDatabase::create().unwrap();
    for scripts in [&MIGRATIONS[..1], MIGRATIONS] {
        std::thread::scope(|scope| {
            let open =
                || Database::open_with(scratch.location(), scripts)?.read(|tx| tx.schema_version());
            for rival in [(); 4].map(|()| scope.spawn(open)) {
                assert_eq!(rival.join().unwrap().unwrap(), scripts.len() as i64);
            }
        });
    }
}

#[test]
fn a_newer_database_is_refused() {
    let (scratch, _) = at_first_version();
    upgraded(&scratch);
    let opened = Database::open_with(scratch.location(), &[FIRST]);
    assert!(matches!(opened, Err(StoreError::TooNew { found: 2, known: 1 })));
}

#[test]
fn a_table_that_others_point_to_can_be_rebuilt() {
    let (scratch, _) = at_first_version();
    let database = upgraded(&scratch);
    add_team(&database, "red").unwrap();
    assert_eq!(teams(&database), ["red", "red"]);
    assert_eq!(scratch.numbers("SELECT id, team_id FROM players").unwrap(), [[1, 1]]);

    let orphan = "INSERT INTO players (team_id, active) VALUES (9, TRUE)";
    let refused = database.write(|tx| tx.execute(orphan, args![])).unwrap_err();
    assert!(refused.to_string().to_lowercase().contains("foreign key"), "{refused}");
}

#[test]
fn a_failed_upgrade_leaves_the_old_data_working() {
    let bad_sql: &[Script] = &[FIRST, REBUILD, Script("DELETE FROM nowhere")];
    let orphans: &[Script] = &[FIRST, REBUILD, Script("DELETE FROM teams")];
    for (scripts, cause) in [(bad_sql, "in migration 3"), (orphans, "players")] {
        let (scratch, running) = at_first_version();
        let error = Database::open_with(scratch.location(), scripts).err().unwrap();
        assert!(matches!(error, StoreError::NotUpgraded { from: 1, .. }), "{error}");
        assert!(error.to_string().contains(cause), "{error}");

        add_team(&running, "blue").unwrap();
        assert!(add_team(&running, "red").is_err(), "the old constraint still holds");
        assert_eq!(
            teams(&Database::open_with(scratch.location(), &[FIRST]).unwrap()),
            ["red", "blue"]
        );
        if let Location::Sqlite(file) = scratch.location() {
            assert!(super::safety_copy::existing(file, 3).is_empty());
        }
    }
}

#[test]
fn a_database_without_checksums_gets_them_and_then_refuses_another_text() {
    let (scratch, _) = at_first_version();
    scratch.execute("ALTER TABLE schema_migrations DROP COLUMN checksum").unwrap();
    Database::open_with(scratch.location(), &[FIRST]).unwrap();

    let edited = Database::open_with(scratch.location(), &[Script("-- Edited."), REBUILD]);
    assert!(matches!(edited, Err(StoreError::OtherMigration { version: 1 })));
    assert_eq!(Script("a\r\nb").checksum(), Script("a\nb").checksum());
}

#[test]
fn a_sqlite_file_is_copied_aside_before_it_is_upgraded() {
    let folder = tempfile::tempdir().unwrap();
    let location = Location::Sqlite(folder.path().join("ludus.db"));
    // It stays open, so that the row is still only in the write-ahead log.
    let running = Database::open_with(&location, &[FIRST]).unwrap();
    add_team(&running, "red").unwrap();
    running.write(|tx| tx.execute("INSERT INTO players VALUES (1, 1, TRUE)", args![])).unwrap();
    assert!(running.safety_copies().is_empty());

    let database = Database::open_with(&location, &[FIRST, REBUILD]).unwrap();
    let copy = folder.path().join("ludus.db.version-1.bak");
    assert_eq!(database.safety_copies(), std::slice::from_ref(&copy));
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&copy.metadata().unwrap()) & 0o777, 0o600);
    assert_eq!(teams(&Database::open_with(&Location::Sqlite(copy), &[FIRST]).unwrap()), ["red"]);
}

#[test]
fn an_upgrade_that_cannot_keep_a_copy_does_not_happen() {
    let folder = tempfile::tempdir().unwrap();
    let location = Location::Sqlite(folder.path().join("ludus.db"));
    let running = Database::open_with(&location, &[FIRST]).unwrap();
    std::fs::create_dir(folder.path().join("ludus.db.version-1.bak")).unwrap();

    let error = Database::open_with(&location, &[FIRST, REBUILD]).err().unwrap();
    assert!(error.to_string().contains("cannot be copied to"), "{error}");
    add_team(&running, "red").unwrap();
}

#[test]
fn an_upgrade_waits_for_a_write_in_flight_and_the_old_node_then_writes_no_more() {
    let (scratch, old) = at_first_version();
    let (tell_begun, begun) = channel();
    std::thread::scope(|scope| {
        let scratch = &scratch;
        let upgrade = scope.spawn(move || {
            begun.recv().unwrap();
            upgraded(scratch)
        });
        let late_write = old.write(|tx| {
            tell_begun.send(()).unwrap();
            // The pause gives a faulty upgrade the time to overtake. The test passes with a pause of any length.
            std::thread::sleep(std::time::Duration::from_millis(300));
            tx.execute("INSERT INTO teams (name) VALUES ('blue')", args![])
        });
        late_write.unwrap();
        upgrade.join().unwrap();
    });
    let migrated = scratch.numbers("SELECT COUNT(*) FROM teams WHERE captain_id = 1").unwrap();
    assert_eq!(migrated, [[2]], "the migration saw the late row");

    assert!(matches!(add_team(&old, "green"), Err(StoreError::Superseded { found: 2, known: 1 })));
    assert!(matches!(old.check_version(), Err(StoreError::Superseded { .. })));
    assert_eq!(teams(&old), ["red", "blue"]);
    add_team(&upgraded(&scratch), "green").unwrap();
}

#[test]
fn tables_that_point_to_each_other_are_backed_up_and_restored() {
    let (scratch, _) = at_first_version();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("backup.db");
    assert_eq!(upgraded(&scratch).back_up(&file).unwrap(), 3);

    let backup = Database::open_with(&Location::Sqlite(file), &[FIRST, REBUILD]).unwrap();
    let target = ScratchDatabase::create().unwrap();
    let restored = upgraded(&target);
    assert_eq!(restored.fill_from(&backup).unwrap(), Some(3));
    assert_eq!(restored.fill_from(&backup).unwrap(), None);

    add_team(&restored, "blue").unwrap();
    let rows = target.numbers("SELECT id, COALESCE(captain_id, 0) FROM teams ORDER BY id").unwrap();
    assert_eq!(rows, [[1, 1], [2, 0]]);
    assert!(target.execute("DELETE FROM players").is_err(), "the foreign keys hold again");
}
