//! A community that the first release synced with GitHub.

use serde_json::json;

use super::objects::{REPOSITORY, Topic};
use super::scene::Landing::{Merge, Squash};
use super::scene::{ADA, BOB, CY, Scene, long_review};

/// The first release's backup after a sync of [`scene_as_it_was`]. Ada then joined as `lovelace` and Bob as `babbage`,
/// a table with posts by `babbage` and `grace` was imported, and Cy was erased.
const STORED: &[u8] = include_bytes!("../../releases/0.1.0-github.db.zst");

/// What GitHub held when the first release synced with it.
fn scene_as_it_was() -> Scene {
    let mut scene = Scene::new();
    let reviewed = scene.merged(ADA, 20, Squash);
    scene.edit(reviewed, |pull| {
        pull.check = Some("success");
        pull.reviews = vec![(BOB, long_review())];
        pull.comments = vec![(CY, long_review())];
    });
    scene.merged(BOB, 10, Merge);
    scene.open(Topic { author: CY, body: long_review(), ..Topic::default() });
    scene
}

/// The community is as the first release left it, and goes on without paying anything twice.
fn assert_whole_and_working(mut scene: Scene) {
    let standings = |scene: &Scene| {
        let rows = scene.sandbox.json(&["standings"]);
        json!(
            rows.as_array()
                .unwrap()
                .iter()
                .map(|row| [&row["handle"], &row["xp"]])
                .collect::<Vec<_>>()
        )
        .to_string()
    };
    let as_released = r#"[["member:lovelace",100],["member:babbage",75],["member:erased person 3",2.5],["member:grace",0]]"#;
    assert_eq!(standings(&scene), as_released);
    assert_eq!(scene.sandbox.json(&["verify"])["entries"], 16);
    assert_eq!(scene.xp("github:ada"), 100.0);
    assert!(scene.explain(1).contains("These checks passed: test."));
    assert_eq!(
        scene
            .sandbox
            .count("forge_reviews JOIN forge_topics t ON t.id = topic_id WHERE t.number = 1"),
        1
    );
    assert_eq!(
        scene
            .sandbox
            .count("jobs JOIN platform_hosts h ON h.id = subject WHERE kind = 'sync_host'"),
        1
    );
    // `babbage` had rows from a table already, so only `lovelace` is kept apart from later tables.
    assert_eq!(scene.sandbox.count("chosen_names"), 1);
    assert_eq!(
        scene
            .sandbox
            .count("chosen_names JOIN identities ON id = identity_id WHERE name = 'lovelace'"),
        1
    );

    // The stored address is that of another run's fake, so the host has moved. Everything is then read once more.
    assert!(
        scene.run(&["sync-github"]).contains("this community syncs with http://127.0.0.1:36183")
    );
    scene.run(&["sync-github", "--forget", REPOSITORY]);
    scene.sandbox.database.execute("DELETE FROM forge_cursors").unwrap();
    assert!(scene.sync().contains("Fetched 0 pull requests"));
    assert_eq!(standings(&scene), as_released);
    scene.merged(ADA, 10, Squash);
    scene.sync();
    assert_eq!(scene.xp("lovelace"), 150.0);
}

#[test]
fn its_backup_restores_and_stays_as_it_is() {
    let scene = scene_as_it_was();
    let stored = zstd::decode_all(STORED).unwrap();
    std::fs::write(scene.sandbox.path("old.db"), &stored).unwrap();
    scene.sandbox.json(&["restore", "old.db"]);
    assert!(std::fs::read(scene.sandbox.path("old.db")).unwrap() == stored);
    assert!(!scene.sandbox.path("old.db.version-1.bak").exists());
    assert_whole_and_working(scene);
}

#[test]
fn it_is_upgraded_in_place() {
    let scene = scene_as_it_was();
    scene.sandbox.hold_as_released(STORED);
    assert_whole_and_working(scene);
}
