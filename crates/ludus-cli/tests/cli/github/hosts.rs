//! Two GitHub hosts in one community. The fakes give the same numbers to their accounts, repositories and reviews.

use super::fake::TOKEN;
use super::objects::REPOSITORY;
use super::scene::Landing::Squash;
use super::scene::{ADA, BOB, Scene, deliver, eventually, long_review};
use crate::harness::Server;

/// Ada's pull request 1, with `lines` in each of its files, and Bob's review of it.
fn host_with_a_pull_request(lines: usize) -> Scene {
    let mut scene = Scene::new();
    let number = scene.merged(ADA, lines, Squash);
    scene.edit(number, |pull| pull.reviews = vec![(BOB, long_review())]);
    scene
}

fn name_of(scene: &Scene) -> &str {
    scene.github.url.trim_start_matches("http://")
}

#[track_caller]
fn add_host(community: &Scene, host: &Scene) {
    let transcript = community.run(&[
        "sync-github",
        REPOSITORY,
        "--github-url",
        &host.github.url,
        "--another-host",
    ]);
    assert!(transcript.starts_with("status 0"), "{transcript}");
}

#[test]
fn an_unknown_address_is_refused_until_the_operator_says_what_it_is() {
    let first = host_with_a_pull_request(10);
    let moved = host_with_a_pull_request(10);
    first.sync();
    let at_new_address = ["sync-github", REPOSITORY, "--github-url", &moved.github.url];
    assert!(first.run(&at_new_address).contains("give `sync-github --another-host`"));
    assert!(moved.github.log().is_empty());

    assert!(first.run(&[&at_new_address[..], &["--forget"]].concat()).starts_with("status 0"));
    assert!(first.run(&at_new_address).starts_with("status 0"));
    assert_eq!(
        [first.sandbox.count("platform_hosts"), first.sandbox.count("forge_topics")],
        [1, 1]
    );
    assert_eq!(first.xp("ada"), 50.0);
}

#[test]
fn the_same_numbers_on_two_hosts_are_different_people_and_different_work() {
    let first = host_with_a_pull_request(20);
    let second = host_with_a_pull_request(10);
    first.sync();
    add_host(&first, &second);

    let on = |host: &Scene, login: &str| format!("github:{}/{login}", name_of(host));
    assert_eq!(
        [first.xp("github:ada"), first.xp(&on(&first, "ada")), first.xp(&on(&second, "ada"))],
        [100.0, 100.0, 50.0]
    );
    assert_eq!([first.xp("github:bob"), first.xp(&on(&second, "bob"))], [25.0, 25.0]);
    // Each review is two notes: the review itself, and a comment on a line.
    assert_eq!(
        ["forge_notes", "forge_targets", "communities"].map(|table| first.sandbox.count(table)),
        [4, 2, 2]
    );
    assert!(
        first
            .run(&["status", "ada"])
            .contains(&format!("fits github:ada and {}", on(&second, "ada")))
    );
    let explained =
        first.sandbox.run(&["explain", &format!("{}/{REPOSITORY}#1", name_of(&second))]);
    assert!(explained.starts_with("status 0") && explained != first.explain(1), "{explained}");
    assert!(first.run(&["doctor"]).contains(&format!("{}/{REPOSITORY}", name_of(&second))));

    // Erasing one of them leaves the other, and a later sync does not bring the erased one back.
    let erased = on(&second, "ada");
    first.sandbox.json(&["members", "erase", &erased, "--confirm", &erased]);
    second.github.state().world.topics.get_mut(&1).unwrap().comments = vec![(ADA, "Thanks".into())];
    assert!(
        first.run(&["sync-github", "--github-url", &second.github.url]).starts_with("status 0")
    );
    assert_eq!(first.sandbox.count("identities WHERE provider = 'github' AND name = 'ada'"), 1);
    assert_eq!(first.xp("ada"), 100.0);
}

#[test]
fn a_server_tends_only_the_host_that_its_token_is_for() {
    let first = host_with_a_pull_request(20);
    let mut second = host_with_a_pull_request(10);
    first.sync();
    add_host(&first, &second);
    first.github.log();
    let number = second.merged(BOB, 10, Squash);

    let mut command = first.command(&["serve"]);
    command.env("LUDUS_GITHUB_URL", &second.github.url).env("GH_TOKEN", TOKEN);
    let server = Server::start(command);
    assert_eq!(deliver(&server, &second.payloads(number).pop().unwrap().1).status, 202);
    eventually(|| first.xp(&format!("github:{}/bob", name_of(&second))) == 75.0);
    eventually(|| {
        first.sandbox.count("jobs WHERE kind IN ('fetch_pull', 'process_delivery')") == 0
    });
    assert_eq!(first.xp("github:bob"), 25.0);
    assert!(first.github.log().is_empty());
}
