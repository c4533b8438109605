//! Webhooks, and the App.

use aws_lc_rs::encoding::{AsDer, Pkcs8V1Der};
use aws_lc_rs::rsa::KeySize;
use aws_lc_rs::signature::{KeyPair, RsaKeyPair};
use base64::prelude::*;
use serde_json::json;

use super::objects::{REPOSITORY, Topic, World, joined};
use super::scene::Landing::Squash;
use super::scene::{ADA, BOB, Scene, deliver, eventually, patch, signature};
use crate::harness::Server;

#[test]
fn only_a_signed_delivery_is_stored_and_it_outlives_the_server() {
    let mut scene = Scene::new();
    let number = scene.merged(ADA, 10, Squash);
    let [(_, opened), (_, merged)] = &scene.payloads(number)[..] else { panic!() };
    let mut alone = scene.command(&["start"]);
    alone.env_remove("GH_TOKEN").env_remove("LUDUS_GITHUB_URL");
    let server = Server::start(alone);
    let post = |signature: &str, body: &str| {
        server
            .request("POST", "/webhooks/github", &[("x-hub-signature-256", signature)], body)
            .status
    };
    assert_eq!(
        [
            post("", &merged.to_string()),
            post("sha256=00", &merged.to_string()),
            post(&signature("{}"), &merged.to_string())
        ],
        [401; 3]
    );
    assert_eq!(
        scene.sandbox.database.numbers("SELECT COUNT(*) FROM webhook_deliveries").unwrap(),
        [[0]]
    );

    let form = form_urlencoded::Serializer::new(String::new())
        .append_pair("payload", &opened.to_string())
        .finish();
    let large = joined(merged.clone(), json!({ "padding": "x".repeat(2 << 20) }));
    let statuses = [
        deliver(&server, &large).status,
        deliver(&server, &large).status,
        post(&signature("junk"), "junk"),
        post(&signature(&form), &form),
    ];
    assert_eq!(statuses, [202, 200, 202, 202]);
    drop(server);
    assert_eq!(
        (scene.xp("ada"), &scene.status("ada")["pull_requests"]),
        (12.5, &json!({ "merged": 1 }))
    );
    assert!(
        scene.sandbox.run(&["doctor"]).contains("Webhooks: 1 added, 1 duplicate, 1 unreadable.")
            && scene.github.log().is_empty()
    );
    assert_eq!(deliver(&scene.sandbox.serve(&["serve"]), &json!({})).status, 404);
}

#[test]
fn a_server_fetches_what_a_webhook_leaves_out_and_learns_of_checks_that_finish_late() {
    let mut scene = Scene::new();
    let number = scene.merged(ADA, 10, Squash);
    scene.edit(number, |pull| pull.check = Some("running"));
    let head = scene.edit(number, |pull| pull.head.clone());
    let server = Server::start(scene.command(&["start"]));
    deliver(&server, &scene.payloads(number)[1].1);
    eventually(|| scene.xp("ada") == 50.0);
    assert_eq!(scene.status("ada")["lumens"], 0);

    scene.edit(number, |pull| pull.check = Some("success"));
    deliver(
        &server,
        &json!({ "action": "completed", "check_run": World::check_run(&"test".into(), &head, &"success".into()) }),
    );
    eventually(|| scene.status("ada")["lumens"] == 1);
}

#[test]
fn an_app_syncs_posts_a_check_run_and_ignores_strangers_who_install_it() {
    let mut scene = Scene::new();
    let key = RsaKeyPair::generate(KeySize::Rsa2048).unwrap();
    let der = BASE64_STANDARD.encode(AsDer::<Pkcs8V1Der>::as_der(&key).unwrap().as_ref());
    std::fs::write(
        scene.sandbox.path("app.pem"),
        format!("-----BEGIN PRIVATE KEY-----\n{der}\n-----END PRIVATE KEY-----\n"),
    )
    .unwrap();
    let app = ["--github-app-id", "42", "--github-app-key", "app.pem"];
    assert!(
        scene
            .run(&[&["sync-github", REPOSITORY], &app[..]].concat())
            .contains("GitHub answered 401 to GET /app/installations")
    );
    scene.github.state().world.app_key = key.public_key().as_ref().to_vec();
    assert!(scene.run(&[&["sync-github", REPOSITORY], &app[..]].concat()).starts_with("status 0"));

    let server =
        Server::start(scene.command(&[&["serve", "--sync-every", "0s"], &app[..]].concat()));
    let (path, code) = scene.new_file(10);
    let number = scene.open(Topic {
        is_pull: true,
        author: ADA,
        files: vec![(path, patch(&code, '+'))],
        ..Topic::default()
    });
    let opened = joined(scene.payloads(number).remove(0).1, json!({ "installation": { "id": 9 } }));
    deliver(
        &server,
        &joined(opened.clone(), json!({ "repository": { "id": 5, "full_name": "stranger/farm" } })),
    );
    deliver(&server, &opened);
    eventually(|| !scene.github.state().world.check_runs.is_empty());
    let run = scene.github.state().world.check_runs[0].clone();
    assert!(
        run["conclusion"] == "success"
            && run["head_sha"] == opened["pull_request"]["head"]["sha"]
            && run["output"]["summary"].as_str().unwrap().contains("| Work | 10 |")
    );
    assert!(scene.sandbox.run(&["doctor"]).contains("Webhooks: 1 added, 1 other_repository."));

    // The webhook for this one is lost.
    let files = scene.edit(number, |pull| pull.files.clone());
    scene.open(Topic { is_pull: true, author: BOB, files, ..Topic::default() });
    scene.run(&[&["sync-github"], &app[..]].concat());
    eventually(|| scene.github.state().world.check_runs.len() == 2);
    let run = scene.github.state().world.check_runs[1].clone();
    let summary = run["output"]["summary"].as_str().unwrap();
    assert!(summary.contains(&format!("the same change as #{number}")), "{summary}");
    assert_eq!(run["conclusion"], "neutral");
}
