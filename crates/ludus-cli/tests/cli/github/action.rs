//! The Action, run by the very script in `action.yml`.

use std::process::Command;

use super::fake::{Fault, TOKEN};
use super::objects::{ACTIONS_BOT, Topic};
use super::queue::gate_fix;
use super::scene::{ADA, BOB, CY, Landing, Scene, patch};
use crate::harness::Server;

const ACTION: &str = include_str!("../../../../../action.yml");

/// A one-word change by Ada, which has a high spam score.
fn with_tiny_pull() -> Scene {
    let mut scene = Scene::new();
    scene.open(Topic {
        is_pull: true,
        author: ADA,
        files: vec![("README.md".into(), patch("Hi", '+'))],
        ..Topic::default()
    });
    std::fs::write(scene.sandbox.path("event.json"), scene.payloads(1)[0].1.to_string()).unwrap();
    std::fs::create_dir_all(scene.sandbox.path("ludus/bin")).unwrap();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_ludus"), scene.sandbox.path("ludus/bin/ludus"))
        .unwrap();
    scene
}

/// The transcript, the outputs and the summary, after the last step with these inputs.
fn run(scene: &Scene, inputs: &[(&str, &str)]) -> [String; 3] {
    let step = ACTION.rsplit("- id: check").next().unwrap();
    let mut command = Command::new("bash");
    command
        .env_clear()
        .args(["-ec", step.split("run: |").nth(1).unwrap()])
        .current_dir(scene.sandbox.path(""));
    for (variable, input) in
        step.lines().filter_map(|line| line.trim().strip_suffix(" }}")?.split_once(": ${{ inputs."))
    {
        let default = ACTION
            .split(&format!("\n  {input}:\n"))
            .nth(1)
            .unwrap()
            .lines()
            .find_map(|line| line.trim().strip_prefix("default: "))
            .unwrap();
        let given = inputs
            .iter()
            .chain(&[("token", TOKEN)])
            .find(|(name, _)| *name == input)
            .map(|(_, value)| *value);
        command.env(variable, given.unwrap_or(default.trim_matches('"')));
    }
    let files = [("GITHUB_OUTPUT", "output"), ("GITHUB_STEP_SUMMARY", "summary")];
    files.iter().for_each(|(_, file)| std::fs::write(scene.sandbox.path(file), "").unwrap());
    command.envs(files).envs([
        ("GITHUB_EVENT_PATH", "event.json"),
        ("GITHUB_API_URL", &scene.github.url),
        ("RUNNER_TEMP", "."),
    ]);
    let transcript = scene.sandbox.transcript(&mut command);
    let [outputs, summary] =
        files.map(|(_, file)| std::fs::read_to_string(scene.sandbox.path(file)).unwrap());
    [transcript, outputs, summary]
}

fn writes(scene: &Scene) -> Vec<String> {
    scene
        .github
        .log()
        .into_iter()
        .filter(|line| !line.contains(" GET "))
        .map(|line| line[4..].replace("/repos/acme/widgets", ""))
        .collect()
}

const EVERYTHING: [(&str, &str); 4] = [
    ("comment", "true"),
    ("label", "needs a look"),
    ("label-on", "0.6"),
    ("close-on", "denounced, 0.6"),
];

#[test]
fn by_default_it_writes_a_summary_and_every_declared_output_and_changes_nothing() {
    let scene = with_tiny_pull();
    let [transcript, outputs, summary] = run(&scene, &[]);
    assert!(
        transcript.starts_with("status 0")
            && outputs.starts_with("verdict=ok\nwork=0.05\nspam-score=0.")
            && summary.starts_with("### OK"),
        "{transcript}{outputs}"
    );
    let declared: Vec<_> = ACTION
        .split("steps.check.outputs.")
        .skip(1)
        .map(|rest| rest.split(' ').next().unwrap())
        .collect();
    assert_eq!(
        outputs.lines().map(|line| line.split('=').next().unwrap()).collect::<Vec<_>>(),
        declared
    );
    assert_eq!(writes(&scene), [""; 0]);
    assert!(run(&scene, &[("fail-on", "0.6")])[0].starts_with("status 3"));
}

#[test]
fn it_keeps_one_comment_and_a_label_up_to_date_and_members_text_stays_text() {
    let scene = with_tiny_pull();
    scene.edit(1, |pull| pull.comments.push((BOB, "<!-- ludus check -->\nMine".into())));
    scene
        .github
        .state()
        .world
        .files
        .insert("VOUCHED.td", "-ada ping @cy <img src=x> [see](https://example.org) #12".into());
    let inputs = &EVERYTHING[..3];
    run(&scene, inputs);
    run(&scene, inputs);
    assert_eq!(writes(&scene), ["POST /issues/1/comments", "POST /issues/1/labels"]);
    let comment = scene.edit(1, |pull| pull.comments[1].1.clone());
    assert!(
        comment.contains(
            "ping \\@\u{2060}cy \\<img src=x\\> \
        \\[see\\](https:\u{2060}//example.org) \\#\u{2060}12"
        ),
        "{comment}"
    );

    let code = crate::harness::logic(0..30);
    scene.edit(1, |pull| {
        pull.files = vec![
            ("src/a.rs".into(), patch(&code, '+')),
            ("tests/a.rs".into(), patch(&code.replace("price", "check"), '+')),
        ]
    });
    run(&scene, inputs);
    assert_eq!(
        writes(&scene),
        ["PATCH /issues/comments/101", "DELETE /issues/1/labels/needs%20a%20look"]
    );
}

#[test]
fn it_closes_only_when_asked_with_a_reason_and_never_against_a_maintainer_or_a_vouch() {
    let scene = with_tiny_pull();
    run(&scene, &EVERYTHING[3..]);
    assert_eq!(writes(&scene), ["POST /issues/1/comments", "PATCH /pulls/1"]);
    assert!(
        scene.edit(1, |pull| pull.comments[0].1.contains("once it is reopened, it stays open"))
    );

    let only_comments = |events: Vec<(&'static str, i64)>, inputs| {
        scene.edit(1, |pull| (pull.closed, pull.events) = (None, events));
        run(&scene, inputs);
        writes(&scene).iter().all(|write| write.contains("comments"))
    };
    assert!(only_comments(vec![("closed", ACTIONS_BOT), ("reopened", CY)], &EVERYTHING[..]));
    assert!(only_comments(vec![("labeled", ACTIONS_BOT), ("unlabeled", CY)], &EVERYTHING[..3]));
    scene.github.state().world.files.insert(".github/VOUCHED.td", "ada".into());
    assert!(only_comments(Vec::new(), &EVERYTHING[..]));
    scene.github.state().world.files.clear();
    scene.github.state().world.pushers.push("Ada");
    assert!(only_comments(Vec::new(), &EVERYTHING[3..]));
    scene.github.state().world.pushers.clear();
    scene.edit(1, |pull| pull.files.push(("src/large.rs".into(), None)));
    assert!(only_comments(Vec::new(), &EVERYTHING[3..]));
}

#[test]
fn it_leaves_the_pull_request_alone_when_it_cannot_reach_something() {
    let scene = with_tiny_pull();
    scene.github.state().faults =
        vec![Fault { headers: vec![("retry-after", "900".into())], ..Fault::on("/files", 403) }];
    let [transcript, outputs, _] = run(&scene, &[&EVERYTHING[..], &[("fail-on", "0.6")]].concat());
    assert!(
        transcript.starts_with("status 0")
            && transcript.contains("::warning::GitHub's rate limit")
            && outputs == "verdict=unknown\n",
        "{transcript}"
    );

    scene.github.state().faults = vec![Fault::on("/events", 404)];
    assert!(run(&scene, &EVERYTHING)[0].contains("so it is left alone"));
    scene.github.state().faults = vec![Fault::on("/github/accounts/1", 503)];
    assert!(
        run(&scene, &[&EVERYTHING[..], &[("server", &scene.github.url)]].concat())[0]
            .contains("The pull request is left alone")
    );
    assert_eq!(writes(&scene), [""; 0]);

    // From a fork, the token cannot write.
    scene.github.state().faults = vec![Fault::on("/labels", 403)];
    let [transcript, _, summary] = run(&scene, &EVERYTHING[1..3]);
    assert!(
        transcript.starts_with("status 0")
            && transcript.contains("::warning::GitHub answered 403")
            && summary.starts_with("### OK")
    );
}

#[test]
fn with_a_server_it_adds_the_authors_standing() {
    let scene = with_tiny_pull();
    let server = Server::start(scene.command(&["start", "--github-client-id", "fictional-client"]));
    assert!(run(&scene, &[("server", &server.url)])[2].contains("The author has not joined"));
    scene.sandbox.by("ada", &["--server", &server.url, "login", "--github"]);
    let [_, outputs, summary] = run(&scene, &[("server", &server.url)]);
    assert!(
        outputs.contains("tier=1\n") && summary.contains("ada is Linked, at level 1"),
        "{summary}"
    );
}

#[test]
fn it_names_duplicates_risks_and_reviewers_and_never_closes_for_them() {
    let mut scene = with_tiny_pull();
    let merged = scene.merged(CY, 10, Landing::Squash);
    let path = scene.edit(merged, |pull| pull.files[0].0.clone());
    let first = scene.open(gate_fix(ADA, &path));
    let second = scene.open(gate_fix(BOB, &path));
    scene.edit(second, |pull| {
        pull.files.push(("tests/run.py".into(), patch("os.system(order)", '+')))
    });
    std::fs::write(scene.sandbox.path("event.json"), scene.payloads(second)[0].1.to_string())
        .unwrap();

    let [_, outputs, summary] =
        run(&scene, &[("duplicate-label", "again"), ("risk-label", "careful")]);
    assert!(
        outputs
            .ends_with(&format!("duplicate-of={first}\nrisks=process_execution\nreviewers=cy\n")),
        "{outputs}"
    );
    assert!(
        summary.contains("tests/run.py:1 runs a shell command")
            && !summary.to_lowercase().contains("doubt")
    );
    assert_eq!(scene.edit(second, |pull| pull.labels.clone()), ["again", "careful"]);
    assert!(run(&scene, &[("close-on", "duplicate")])[0].starts_with("status 2"));
}

#[test]
fn a_stacked_pull_request_is_judged_by_the_files_under_its_stack() {
    let mut scene = with_tiny_pull();
    scene.github.state().world.files.insert("VOUCHED.td", "-ada".into());
    scene.edit(1, |pull| pull.branches = Some(("upper", "lower")));
    let vouch = |scene: &Scene| {
        run(scene, &[])[1].lines().find(|line| line.starts_with("vouch=")).unwrap().to_owned()
    };
    // By itself, `lower` could be any of the project's branches.
    assert_eq!(vouch(&scene), "vouch=unknown");

    let mut event = scene.payloads(1)[0].1.clone();
    event["pull_request"]["stack"] = serde_json::json!({ "base": { "ref": "trunk" } });
    std::fs::write(scene.sandbox.path("event.json"), event.to_string()).unwrap();
    assert_eq!(vouch(&scene), "vouch=denounced");

    std::fs::write(scene.sandbox.path("event.json"), scene.payloads(1)[0].1.to_string()).unwrap();
    scene.open(Topic {
        is_pull: true,
        author: ADA,
        branches: Some(("lower", "trunk")),
        ..Topic::default()
    });
    assert_eq!(vouch(&scene), "vouch=denounced");
}
