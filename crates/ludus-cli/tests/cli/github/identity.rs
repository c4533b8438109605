//! Signing in, renames, DevRank, notices and VOUCHED.td.

use ludus_engine::Clock;
use ludus_ledger::signing::SecretKey;
use ludus_rules::Duration;
use serde_json::json;

use super::fake::TOKEN;
use super::objects::{REPOSITORY, User, address};
use super::routes::{CLIENT_SECRET, USER_TOKEN};
use super::scene::Landing::Squash;
use super::scene::{ADA, BOB, CY, Scene, WEBHOOK_SECRET, eventually};
use crate::harness::{Reply, Server, logic};

fn serve(scene: &Scene, more: &[&str]) -> Server {
    let mut command = scene.command(
        &[&["serve", "--github-client-id", "fictional-client", "--sync-every", "0s"], more]
            .concat(),
    );
    command.env("LUDUS_GITHUB_CLIENT_SECRET", CLIENT_SECRET);
    Server::start(command)
}

fn cookie(reply: &Reply) -> String {
    reply.headers["set-cookie"].to_str().unwrap().split(';').next().unwrap().to_owned()
}

/// As a browser that has `session` would.
fn sign_in(server: &Server, account: i64, session: &str) -> Reply {
    let away = server.get("/auth/github");
    let state =
        away.headers["location"].to_str().unwrap().split("state=").nth(1).unwrap().to_owned();
    server.request(
        "GET",
        &format!("/auth/github/callback?code={account}&state={state}"),
        &[("cookie", &format!("{}; {session}", cookie(&away)))],
        "",
    )
}

#[test]
fn signing_in_claims_the_history_and_links_an_old_account_and_no_secret_is_kept() {
    let mut scene = Scene::new();
    scene.merged(BOB, 10, Squash);
    for email in [address(ADA), "bob@example.org".into()] {
        let (path, code) = scene.new_file(20);
        scene
            .repository
            .commit(("Someone", &email), scene.now, "Push", &[(&path, Some(&code))])
            .unwrap();
    }
    scene.edit_user(BOB, |user| user.opened = Clock::default().now() - Duration::days(100));
    scene.sync();
    scene.sandbox.json(&["import", "project.git"]);
    let server = serve(&scene, &[]);
    assert!(server.get("/account").body.contains("Sign in with GitHub"));
    assert!(server.get("/auth/github").headers["location"].to_str().unwrap().starts_with(
        &format!("{}/login/oauth/authorize?client_id=fictional-client", scene.github.url)
    ));
    assert_eq!(server.get("/auth/github/callback?code=1&state=guessed").status, 403);

    let session = cookie(&sign_in(&server, ADA, ""));
    sign_in(&server, BOB, "");
    let standing = |name: &str| server.get(&format!("/api/v1/people/{name}")).json();
    assert_eq!(
        [
            &standing("ada")["tier"],
            &standing("ada")["xp"],
            &standing("bob")["tier"],
            &standing("bob")["contributions"]
        ],
        [1, 15, 0, 1]
    );
    assert_eq!(scene.status("bob@example.org")["joined_at"], json!(null));

    let mut seen = ["/account", "/inbox", "/ledger"]
        .map(|path| server.request("GET", path, &[("cookie", &session)], "").body)
        .concat();
    seen += &(scene.run(&["doctor"])
        + &scene.run(&["serve", "--help"])
        + &scene.run(&["ledger", "--json"]));
    if let ludus_engine::Location::Sqlite(file) = scene.sandbox.database.location() {
        seen.extend(file.parent().unwrap().read_dir().unwrap().map(|file| {
            String::from_utf8_lossy(&std::fs::read(file.unwrap().path()).unwrap()).into_owned()
        }));
    }
    assert!(
        seen.contains("member:ada")
            && [TOKEN, USER_TOKEN, CLIENT_SECRET, WEBHOOK_SECRET]
                .iter()
                .all(|secret| !seen.contains(secret))
    );
}

#[test]
fn an_account_that_a_member_holds_only_through_an_address_signs_nobody_in_until_they_connect_it() {
    let mut scene = Scene::new();
    scene.merged(ADA, 10, Squash);
    scene.sync();
    let server = serve(&scene, &[]);
    let link = scene.sandbox.invite("lovelace", Some(&address(ADA)));
    let session = cookie(&server.request("POST", link.strip_prefix(&server.url).unwrap(), &[], ""));
    assert_eq!(
        [
            sign_in(&server, ADA, "").status,
            sign_in(&server, ADA, &session).status,
            sign_in(&server, ADA, "").status
        ],
        [403, 303, 303]
    );
    assert_eq!(server.get("/api/v1/github/accounts/1").json()["name"], "lovelace");
}

#[test]
fn the_command_line_logs_in_by_device_flow_or_by_a_published_key() {
    let mut scene = Scene::new();
    scene.merged(BOB, 10, Squash);
    scene.sync();
    let server = serve(&scene, &[]);
    let act = |person, words: &[&str]| {
        scene.sandbox.by(person, &[&["--server", &server.url], words].concat())
    };
    scene.github.state().world.device_errors =
        vec!["slow_down", "authorization_pending", "access_denied"];
    assert!(act("ada", &["login", "--github"]).contains("the sign-in was cancelled on GitHub"));
    let transcript = act("ada", &["login", "--github"]);
    assert!(
        transcript.contains("You are member:ada.") && transcript.contains("Enter WXYZ-1234 at"),
        "{transcript}"
    );
    assert!(act("ada", &["sync-github"]).contains("this server does not sync with GitHub"));

    let key = SecretKey::from_seed(&[7; 32]);
    std::fs::write(scene.sandbox.path("key"), key.export().unwrap()).unwrap();
    scene.edit_user(BOB, |user| user.keys.push(key.public().to_string()));
    assert!(
        act("bob", &["login", "--github=cy", "--key", "key"])
            .contains("cy does not publish this key on GitHub")
    );
    act("bob", &["login", "--github=bob", "--key", "key"]);
    assert!(act("bob", &["status"]).contains("bob (member:bob), Linked\nLevel 1, with 50 XP"));
}

#[test]
fn a_rename_keeps_the_standing_and_the_logins_next_owner_inherits_nothing() {
    let mut scene = Scene::new();
    let first = scene.merged(ADA, 10, Squash);
    let old_events: String = scene.events(first).iter().map(|event| format!("{event}\n")).collect();
    scene.sync();
    std::fs::write(scene.sandbox.path("VOUCHED.td"), "-ada rude").unwrap();
    scene.sandbox.json(&["vouches", "import", "VOUCHED.td"]);

    scene.edit_user(ADA, |user| user.login = "countess".into());
    scene.edit_user(BOB, |user| user.login = "ada".into());
    scene.merged(BOB, 2, Squash);
    scene.merged(ADA, 10, Squash);
    scene.sync();
    std::fs::write(scene.sandbox.path("old.json"), old_events).unwrap();
    scene.sandbox.json(&["import", "old.json"]);
    assert_eq!([scene.xp("github:countess"), scene.xp("github:ada")], [100.0, 10.0]);
    assert_eq!(scene.status("ada")["notes"], json!([]));
    assert_eq!(scene.sandbox.run(&["vouches", "export"]), "status 0\n-github:countess rude\n");
}

#[test]
fn dev_rank_only_scales_rewards_and_a_vouch_or_unknown_facts_lift_it() {
    let mut scene = Scene::new();
    scene.sandbox.json(&["import", "project.git"]);
    std::fs::write(
        scene.sandbox.path("policy.yaml"),
        "tiers:\n  trust_tier_multiplier:\n    novice: 0.4",
    )
    .unwrap();
    scene.sandbox.json(&["policy", "apply", "policy.yaml"]);
    let opened = scene.now;
    scene.edit_user(ADA, |user| user.opened = opened);
    scene.edit_user(BOB, |user| user.followers = 0);
    scene.edit_user(CY, |user| *user = User { followers: 0, stars: 1, ..user.clone() });
    let young = scene.merged(ADA, 10, Squash);
    for author in [BOB, CY] {
        scene.merged(author, 1, Squash);
    }
    scene.sync();
    assert!(
        scene.xp("ada") == 10.0
            && scene.explain(young).contains("The account was new, which multiplies by 0.1")
    );

    ["bob", "cy"].into_iter().for_each(|login| {
        drop(scene.sandbox.json(&["members", "verify", login, "--reason", "Known."]))
    });
    scene.now = Clock::default().now();
    for author in [BOB, CY] {
        scene.merged(author, 10, Squash);
    }
    scene.sync();
    assert_eq!([scene.xp("bob"), scene.xp("cy")], [44.0, 104.0]);

    std::fs::write(scene.sandbox.path("VOUCHED.td"), "github:Ada\nbob\n-cy Sent spam\nnobody-yet")
        .unwrap();
    assert!(
        scene
            .sandbox
            .run(&["vouches", "import", "VOUCHED.td"])
            .contains("It vouches for 3 people and denounces 1. Of those, 1 wait")
    );
    assert_eq!(["ada", "bob", "cy"].map(|login| scene.xp(login)), [40.0, 104.0, 104.0]);
    assert!(
        scene.status("cy")["notes"][0]
            .as_str()
            .unwrap()
            .contains("a note for reviewers, and no verdict")
            && scene.sandbox.json(&["flags"]) == json!([])
    );
}

#[test]
fn a_stranger_is_told_of_a_case_on_their_pull_request_only_if_the_operator_allows_it() {
    let mut scene = Scene::new();
    let number = scene.merged(BOB, 10, Squash);
    scene.sync();
    let quiet = serve(&scene, &[]);
    scene.sandbox.by("ada", &["--server", &quiet.url, "login", "--github"]);
    let filing = [
        "--server",
        &quiet.url,
        "disputes",
        "file",
        &format!("{REPOSITORY}#{number}"),
        "--charge",
        "spam",
        "--statement",
        "Ask @everyone.",
    ];
    assert!(scene.sandbox.by("ada", &filing).starts_with("status 0"));
    drop(quiet);
    let comments = || scene.edit(number, |pull| pull.comments.clone());
    assert!(comments().is_empty());

    let server = serve(&scene, &["--github-notices"]);
    eventually(|| !comments().is_empty());
    let notice = &comments()[0].1;
    assert!(
        notice.contains("@bob a member")
            && notice.matches('@').count() == 1
            && !notice.contains("spam")
            && !notice.contains("/join/"),
        "{notice}"
    );
    assert_eq!(server.get("/api/v1/disputes/1").status, 404);
    sign_in(&server, BOB, "");
    let dispute = server.get("/api/v1/disputes/1").json();
    assert!(
        dispute["defence_deadline"].is_string()
            && dispute["evidence"]["attribution"] == "verified"
            && dispute["evidence"]["diff"].as_str().unwrap().contains("+total_")
    );
}

#[test]
fn check_reads_vouched_td_from_the_base_branch_and_a_denouncement_is_no_verdict() {
    let mut scene = Scene::new();
    let mut commit = |files: &[(&str, Option<&str>)]| {
        scene
            .repository
            .commit(("Bob", "2+bob@users.noreply.github.com"), scene.now, "Update README.md", files)
            .unwrap()
    };
    let fork = commit(&[("a.rs", Some(&logic(0..9)))]);
    let head = commit(&[("VOUCHED.td", Some("bob\nmallory")), ("README.md", Some("Hi"))]);
    scene.repository.reset(&fork).unwrap();
    let base = scene
        .repository
        .commit(
            ("Cy", "cy@example.org"),
            scene.now,
            "List people",
            &[(".github/VOUCHED.td", Some("ada\n-bob Sent spam"))],
        )
        .unwrap();
    let check = |more: &[&str]| {
        let range = format!("{base}..{head}");
        let words = [&["check", "--repo", "project.git", &range], more].concat();
        scene.sandbox.transcript(&mut scene.sandbox.bare_command(&words))
    };
    assert!(
        check(&[]).starts_with("status 0\nOK")
            && check(&[]).contains("VOUCHED.td denounces this person (Sent spam)")
    );
    let status = |more: &[&str]| check(more)[..8].to_owned();
    assert_eq!(
        [
            status(&["--fail-on", "denounced"]),
            status(&["--fail-on", "0.3", "--author", "mallory"]),
            status(&["--fail-on", "0.3", "--author", "Ada"])
        ],
        ["status 3", "status 3", "status 0"]
    );
}

#[test]
fn without_the_sign_in_a_published_key_admits_only_an_account_that_was_seen_here() {
    let mut scene = Scene::new();
    scene.merged(BOB, 10, Squash);
    scene.sync();
    let server = Server::start(scene.command(&["serve", "--sync-every", "0s"]));
    let key = SecretKey::from_seed(&[7; 32]);
    std::fs::write(scene.sandbox.path("key"), key.export().unwrap()).unwrap();
    let login = |id, flag| {
        scene.edit_user(id, |user| user.keys.push(key.public().to_string()));
        scene.sandbox.by("someone", &["--server", &server.url, "login", flag, "--key", "key"])
    };
    assert!(login(ADA, "--github=ada").contains("has seen nothing of your account"));
    assert!(login(BOB, "--github=bob").contains("You are member:bob."));
}
