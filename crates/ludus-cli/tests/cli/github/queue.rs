//! The review queue where a forge is connected.

use serde_json::{Value, json};

use super::objects::{REPOSITORY, Topic};
use super::scene::{ADA, BOB, CY, Landing, Scene, long_review};

/// The same fix each time, to the file at `path`.
pub(super) fn gate_fix(author: i64, path: &str) -> Topic {
    let patch = "@@ -1,3 +1,3 @@\n check_hinges(latch);\n-if latch.is_shut() {\n+if latch.is_shut() || latch.is_rusted() {\n oil(latch);";
    Topic {
        is_pull: true,
        author,
        body: "Oil a rusted latch too.".into(),
        files: vec![(path.into(), Some(patch.into()))],
        ..Topic::default()
    }
}

fn pull(scene: &Scene, number: i64) -> Value {
    let queue = scene.sandbox.json(&["queue", "--all"]);
    queue.as_array().unwrap().iter().find(|pull| pull["number"] == number).unwrap().clone()
}

#[test]
fn the_forge_says_who_opened_what_and_whether_it_was_answered() {
    let mut scene = Scene::new();
    let merged = scene.merged(CY, 10, Landing::Squash);
    let path = scene.edit(merged, |pull| pull.files[0].0.clone());
    let first = scene.open(gate_fix(ADA, &path));
    scene.sync();
    let entry = pull(&scene, first);
    let facts = ["repository", "author", "verified", "stage", "reviewers"]
        .map(|field| entry[field].clone());
    assert_eq!(json!(facts), json!([REPOSITORY, "github:ada", true, "welcome", ["github:cy"]]));
    assert!(!entry["reasons"].to_string().contains("unverified"));

    scene.edit(first, |pull| {
        pull.reviews.push((CY, long_review()));
        pull.opened.0 += 60;
    });
    let second = scene.open(gate_fix(BOB, &path));
    scene.now = scene.now + ludus_rules::Duration::days(10);
    let later = scene.open(Topic { is_pull: true, author: ADA, ..Topic::default() });
    scene.sync();
    assert_eq!(pull(&scene, first)["stage"], "ready");
    assert_eq!(pull(&scene, second)["group"], json!([first, second]));
    assert!(pull(&scene, later)["reasons"].to_string().contains("left a review unanswered on 1"));
    let sides =
        scene.sandbox.json(&["queue", "--compare", &first.to_string(), &second.to_string()]);
    assert!(
        sides["b"]["diff"].as_str().unwrap().contains("+if latch.is_shut() || latch.is_rusted()")
    );

    scene.sandbox.json(&["members", "erase", "github:bob", "--confirm", "github:bob"]);
    scene.sync();
    assert_eq!(pull(&scene, second)["author"], Value::Null);
    assert_eq!(
        scene.sandbox.count(&format!(
            "pull_patches JOIN forge_topics ON id = topic_id WHERE number = {second}"
        )),
        0
    );
}

#[test]
fn a_public_record_elsewhere_is_fetched_once_and_counts() {
    let mut scene = Scene::new();
    let elsewhere = |name| (name, gate_fix(BOB, "a.rs"));
    let opened = |(name, topic)| (name, Topic { opened: scene.now, ..topic });
    scene.github.state().world.elsewhere =
        ["one/mill", "two/barn", "three/silo"].map(elsewhere).map(opened).into();
    let unknown = scene.open(gate_fix(ADA, "src/gate.rs"));
    let busy = scene.open(Topic { is_pull: true, author: BOB, ..Topic::default() });
    let searches = |scene: &Scene| {
        scene.github.log().iter().filter(|line| line.contains("/search/issues")).count()
    };
    scene.sync();
    assert_eq!(searches(&scene), 2);
    assert_eq!(pull(&scene, unknown)["doubt"], 0.5);
    assert!(pull(&scene, busy)["reasons"].to_string().contains("in 3 other repositories"));
    scene.sync();
    assert_eq!(searches(&scene), 0);
}
