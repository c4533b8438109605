//! Backups, and communities as earlier releases stored them.

use crate::harness::Sandbox;

/// Each release's demo, as `ludus backup` wrote it. None is ever replaced once it is released.
const RELEASES: [&[u8]; 1] = [include_bytes!("../releases/0.1.0.db.zst")];

#[test]
fn what_each_release_stored_opens_whole_in_place_and_as_a_backup() {
    for stored in RELEASES {
        let restored = Sandbox::new();
        std::fs::write(restored.path("old.db"), zstd::decode_all(stored).unwrap()).unwrap();
        restored.json(&["restore", "old.db"]);
        let in_place = Sandbox::new();
        in_place.hold_as_released(stored);
        assert_eq!(
            in_place.json(&["verify"])["checkpoint"],
            restored.json(&["verify"])["checkpoint"]
        );
        assert_demo_is_whole(&restored);
        assert_demo_is_whole(&in_place);
    }
}

fn assert_demo_is_whole(sandbox: &Sandbox) {
    assert_eq!(
        [sandbox.count("disputes"), sandbox.count("claims"), sandbox.count("event_pages")],
        [30, 13, 1]
    );
    for listing in [
        "standings",
        "disputes list",
        "ledger",
        "acts",
        "edits",
        "claims search",
        "clusters",
        "reputation",
        "narratives",
        "arenas list",
        "collegia list",
        "rewards busy-beaver",
    ] {
        assert!(
            !sandbox.json(&listing.split(' ').collect::<Vec<_>>()).as_array().unwrap().is_empty(),
            "{listing}"
        );
    }
    assert!(sandbox.run(&["events", "show", "1"]).contains("dark for eleven minutes"));
    assert_eq!(sandbox.json(&["verify"])["ok"], true);
}

#[test]
fn the_operator_is_told_of_the_copy_from_before_an_upgrade_until_it_is_deleted() {
    let sandbox = Sandbox::new();
    std::fs::write(sandbox.path("old.db"), zstd::decode_all(RELEASES[0]).unwrap()).unwrap();
    let run =
        |arguments: &[&str]| sandbox.run(&[&["--database", "sqlite:old.db"], arguments].concat());
    assert!(
        run(&["members", "invite", "eve"])
            .contains("its earlier state is kept in old.db.version-1.bak")
    );
    let erased = run(&["members", "erase", "eve", "--confirm", "member:eve"]);
    assert!(erased.contains("what was erased may still be in old.db.version-1.bak"), "{erased}");
    assert!(run(&["doctor"]).contains("old.db.version-1.bak"));

    sandbox.json(&["restore", "old.db.version-1.bak"]);
    std::fs::remove_file(sandbox.path("old.db.version-1.bak")).unwrap();
    assert!(!run(&["doctor"]).contains(".bak"));
}

#[test]
fn a_newer_database_is_refused_untouched() {
    let (sandbox, _) = Sandbox::with_project();
    let entries = sandbox.count("ledger_entries");
    sandbox.database.execute("INSERT INTO schema_migrations (version) VALUES (9999)").unwrap();
    for command in
        [&["import", "project.git"][..], &["members", "invite", "eve"], &["backup", "copy.db"]]
    {
        assert!(sandbox.run(command).contains("is at version 9999"));
    }
    assert_eq!(sandbox.count("ledger_entries"), entries);
}

#[test]
fn a_running_server_stops_writing_once_another_has_upgraded_the_database() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    let bearer = format!("Bearer {}", sandbox.join("ada", None));
    let command = || {
        server.request("POST", "/api/v1/sign-in-link", &[("authorization", &bearer)], "{}").status
    };
    assert_eq!([command(), server.get("/readyz").status], [200, 200]);

    sandbox.database.execute("INSERT INTO schema_migrations (version) VALUES (9999)").unwrap();
    let tokens = sandbox.count("tokens");
    assert_eq!([command(), server.get("/readyz").status], [503, 503]);
    assert_eq!(sandbox.count("tokens"), tokens);
}

#[test]
fn a_live_community_moves_to_another_database_and_goes_on_there() {
    let (source, _) = Sandbox::with_project();
    let target = Sandbox::new();
    let server = source.serve(&["serve"]);
    // Whoever was imported first is now merged into someone who came later.
    let token = source.join("ada", Some("ada@example.org"));
    let file = source.path("backup.db").display().to_string();
    source.json(&["backup", &file]);
    drop(server);
    assert!(source.run(&["backup", &file]).contains("exists already"));
    std::fs::write(target.path("notes.txt"), "Hello").unwrap();
    assert!(target.run(&["restore", "notes.txt"]).contains("notes.txt: it is no backup"));
    std::fs::write(target.path("cut.db"), &std::fs::read(&file).unwrap()[..20_000]).unwrap();
    assert!(target.run(&["restore", "cut.db"]).starts_with("status 1"));

    target.json(&["restore", &file]);
    assert!(target.run(&["restore", &file]).contains("there is a community here already"));
    assert_eq!(target.json(&["standings"]), source.json(&["standings"]));
    let server = target.serve(&["serve"]);
    target.join("eve", None);
    assert_eq!(target.json(&["--server", &server.url, "--token", &token, "status"])["xp"], 30.0);
    assert_eq!(target.json(&["verify"])["ok"], true);
}
