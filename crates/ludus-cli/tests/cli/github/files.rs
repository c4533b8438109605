//! `import` of saved events.

use std::io::Write;

use serde_json::{Value, json};

use super::objects::{REPOSITORY, Topic};
use super::scene::Landing::Squash;
use super::scene::{ADA, BOB, CY, Scene, long_review};

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn import(scene: &Scene, bytes: impl AsRef<[u8]>, more: &[&str]) -> String {
    std::fs::write(scene.sandbox.path("saved"), bytes).unwrap();
    scene.sandbox.run(&[&["import", "saved"], more].concat())
}

#[test]
fn an_archive_of_2012_is_read_though_its_events_run_together() {
    let mut scene = Scene::new();
    let number = scene.merged(ADA, 10, Squash);
    let old = |kind, payload: Value| {
        json!({
            "type": kind,
            "actor": "cy",
            "repository": { "owner": "acme", "name": "widgets" },
            "created_at": "2012/04/11 15:01:33 -0700",
            "payload": payload,
        })
    };
    let closed = scene.events(number).remove(1)["payload"].take();
    let events = [
        old("PullRequestEvent", closed),
        old("IssuesEvent", json!({ "action": "opened", "issue": 4 })),
        old("PushEvent", json!({})),
        old("WatchEvent", json!({})),
    ];
    let archive = gzipped(&events.map(|event| event.to_string()).concat());
    assert!(import(&scene, &archive, &["--repo", "acme/other"]).contains("1 other repository"));
    assert_eq!(
        import(&scene, &archive, &["--repo", REPOSITORY]),
        "status 0\nRead 4 records: 1 added, 0 duplicate, 3 skipped (1 not a contribution, 1 \
         push and 1 too few facts), 0 rejected.\n"
    );
    assert!(
        import(&scene, &archive, &[]).contains("0 added, 1 duplicate")
            && scene.explain(number).contains("Its diff has not been seen")
    );
}

#[test]
fn a_trimmed_event_is_a_hint_that_a_sync_completes() {
    let mut scene = Scene::new();
    let number = scene.merged(ADA, 10, Squash);
    let trimmed = |action, actor: i64, login| {
        let pull = json!({ "id": 1, "number": number, "head": { "sha": "a".repeat(40) }, "base": { "ref": "trunk" } });
        let repo = json!({ "id": 77, "name": REPOSITORY });
        let payload = json!({ "action": action, "number": number, "pull_request": pull });
        json!({
            "type": "PullRequestEvent",
            "actor": { "id": actor, "login": login },
            "repo": repo,
            "payload": payload,
            "created_at": "2026-01-01T00:00:00Z",
        })
    };
    let reply = format!(
        "\u{feff}{:#}",
        json!([trimmed("merged", CY, "cy"), trimmed("opened", ADA, "Ada")])
    );
    assert!(import(&scene, reply, &[]).contains("2 added"));
    assert_eq!(
        (scene.xp("ada"), &scene.status("ada")["pull_requests"]),
        (0.0, &json!({ "merged": 1 }))
    );
    scene.sync();
    assert_eq!(scene.xp("ada"), 50.0);
}

#[test]
fn a_bad_line_is_named_and_a_cut_archive_keeps_what_was_read() {
    let mut scene = Scene::new();
    let [first, second] = [BOB, CY].map(|author| {
        let number = scene.open(Topic { author, body: long_review(), ..Topic::default() });
        scene.events(number).remove(0)
    });
    let archive =
        gzipped(&format!("{{\"type\": \"Push\n{{\"name\": \"package\"}}\n{first}\n{second}\n"));
    let transcript = import(&scene, &archive[..archive.len() - 200], &[]);
    for expected in [
        "status 1\nRead 4 records: 1 added",
        "saved, line 1: it is not JSON",
        "saved, line 2: it is no GitHub event",
        "saved: the rest cannot be read",
    ] {
        assert!(transcript.contains(expected), "{transcript}");
    }
    assert_eq!(scene.xp("bob"), 2.5);
    assert!(import(&scene, "Hello", &[]).contains("saved is nothing that can be imported"));
}
