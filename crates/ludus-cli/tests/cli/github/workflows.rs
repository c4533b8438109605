//! The documented workflow and `action.yml`, run whole by `act`, and every workflow read by `actionlint`.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

use super::fake::TOKEN;
use super::objects::REPOSITORY;
use super::queue::gate_fix;
use super::scene::{ADA, BOB, Scene};
use crate::harness::Sandbox;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const MANUAL: &str = include_str!("../../../../../docs/action.md");

fn documented_workflow() -> &'static str {
    MANUAL.split("```yaml\n").nth(1).unwrap().split("```").next().unwrap()
}

/// Serves the files of `folder` by their names, as the downloads of a release. Returns its address.
fn serve_release(folder: PathBuf) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let path = request[0].split(' ').nth(1).unwrap();
            let name = path.strip_prefix("/OWNER/ludus/releases/download/v0.2.0/").unwrap();
            let body = std::fs::read(folder.join(name)).unwrap();
            write!(
                stream,
                "HTTP/1.1 200 OK\r\ncontent-length: {}\r\nconnection: close\r\n\r\n",
                body.len()
            )
            .unwrap();
            stream.write_all(&body).unwrap();
        }
    });
    url
}

/// A checkout that is one commit deep, a release whose binary is the one under test, and the Action's own folder.
/// `act` fetches every action that is named, so an empty one stands in for the cache, which a release does not use.
fn prepare(sandbox: &Sandbox) {
    std::fs::write(sandbox.path("ludus.yml"), documented_workflow()).unwrap();
    sandbox.script(&format!(
        r#"git init -q -b trunk full; (cd full; echo one > a.txt; commit ada; echo two > a.txt; commit ada)
        git clone -q --depth 1 "file://$PWD/full" work; git -C work remote set-url origin https://example.org/{REPOSITORY}
        mkdir -p release/bin action cache; cp "{ROOT}/action.yml" action
        printf 'name: Cache\ndescription: None\nruns: {{using: composite, steps: []}}\n' > cache/action.yml
        cd release; printf '#!/bin/sh\nexec "{}" "$@"\n' > bin/ludus; chmod +x bin/ludus
        tarball=ludus-$(uname -s)-$(uname -m).tar.gz; tar -czf $tarball bin; shasum -a 256 $tarball > $tarball.sha256"#,
        env!("CARGO_BIN_EXE_ludus")
    ));
}

#[track_caller]
fn act(scene: &Scene, event: &str, payload: &Value) -> String {
    let sandbox = &scene.sandbox;
    let path = |name: &str| sandbox.path(name).display().to_string();
    std::fs::write(sandbox.path("event.json"), payload.to_string()).unwrap();
    let mut command = Command::new("act");
    command
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .env("HOME", path("home"))
        .env("ACT_DISABLE_VERSION_CHECK", "1")
        .current_dir(sandbox.path("work"))
        .args([
            event,
            "-P",
            "ubuntu-latest=-self-hosted",
            "--action-offline-mode",
            "--no-cache-server",
        ])
        .args([
            "--container-daemon-socket",
            "-",
            "-W",
            &path("ludus.yml"),
            "-e",
            &path("event.json"),
        ])
        .args(["--local-repository", &format!("OWNER/ludus@v0.2.0={}", path("action"))])
        .args(["--local-repository", &format!("actions/cache@v5={}", path("cache"))])
        .args(["--env", &format!("GITHUB_API_URL={}", scene.github.url)])
        .args(["--env", &format!("GITHUB_SERVER_URL={}", serve_release(sandbox.path("release")))])
        .args(["--env", &format!("GITHUB_REPOSITORY={REPOSITORY}")])
        .args(["--secret", &format!("GITHUB_TOKEN={TOKEN}")]);
    let transcript = sandbox.transcript(&mut command);
    assert!(transcript.starts_with("status 0"), "{transcript}");
    transcript
}

#[test]
#[ignore = "needs git and act"]
fn the_documented_workflow_runs_for_a_pull_request_and_on_its_schedule() {
    let mut scene = Scene::new();
    prepare(&scene.sandbox);
    scene.now = ludus_engine::Clock::default().now() - ludus_rules::Duration::days(4);
    let first = scene.open(gate_fix(ADA, "src/gate.rs"));
    let second = scene.open(gate_fix(BOB, "src/gate.rs"));
    let comments = |number| scene.edit(number, |pull| pull.comments.clone());

    // A fork's own run may not write, and still passes.
    scene.github.state().world.is_read_only = true;
    let said = act(&scene, "pull_request", &scene.payloads(second)[0].1);
    assert!(said.contains("The verdict is ok") && said.contains("duplicate-of=1"), "{said}");
    assert_eq!(comments(second), []);

    scene.github.state().world.is_read_only = false;
    assert!(act(&scene, "schedule", &json!({})).contains("Checked 1 pull request."));
    assert!(comments(second)[0].1.contains("the same change as #1") && comments(first).is_empty());
    assert_eq!(scene.edit(second, |pull| pull.labels.clone()), ["possible duplicate"]);
    assert!(act(&scene, "schedule", &json!({})).contains("Checked 0 pull requests."));
}

#[test]
#[ignore = "needs actionlint"]
fn actionlint_accepts_every_workflow_and_the_inputs_that_it_gives_the_action() {
    let sandbox = Sandbox::new();
    // Only of an action in the same repository does it know the inputs.
    let with_local_action = documented_workflow().replace("OWNER/ludus@v0.2.0", "./");
    std::fs::write(sandbox.path("documented.yml"), documented_workflow()).unwrap();
    std::fs::write(sandbox.path("local.yml"), with_local_action).unwrap();
    sandbox.script(&format!(
        r#"git init -q .; cp -R "{ROOT}/.github" "{ROOT}/action.yml" .; mv documented.yml local.yml .github/workflows"#
    ));
    let said = sandbox
        .transcript(Command::new("actionlint").arg("-verbose").current_dir(sandbox.path("")));
    assert!(said.starts_with("status 0") && said.contains("Found 0 errors in 3 files"), "{said}");
}
