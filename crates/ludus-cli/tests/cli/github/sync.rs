//! `sync-github`.

use ludus_engine::Clock;
use ludus_rules::Duration;
use serde_json::json;

use super::fake::{Fault, TOKEN};
use super::objects::{ACTIONS_BOT, Commit, GHOST, REPOSITORY, Topic};
use super::scene::Landing::{Merge, Rebase, Squash};
use super::scene::{ADA, BOB, CY, Scene, eventually, long_review, patch};
use crate::harness::{Server, stop};

#[test]
fn pull_requests_reviews_issues_and_checks_pay_and_a_second_sync_asks_only_whether_anything_changed()
 {
    let mut scene = Scene::new();
    let built = scene.merged(ADA, 20, Squash);
    scene.edit(built, |pull| {
        (pull.check, pull.reviews) = (
            Some("success"),
            vec![
                (BOB, long_review()),
                (CY, "LGTM".into()),
                (ADA, long_review()),
                (BOB, long_review()),
            ],
        )
    });
    let red = scene.merged(ADA, 10, Merge);
    scene.edit(red, |pull| {
        (pull.check, pull.comments) = (Some("failure"), vec![(BOB, long_review())])
    });
    for closer in [ADA, CY] {
        scene.open(Topic {
            is_pull: true,
            author: ADA,
            closed: Some((scene.now + Duration::days(3), closer)),
            ..Topic::default()
        });
    }
    scene.open(Topic { author: CY, body: long_review(), ..Topic::default() });
    assert!(scene.sync().contains(
        "Read 10 records: 6 added, 0 duplicate, 4 skipped (4 listed \
        twice), 0 rejected.\nFetched 4 pull requests and 3 accounts"
    ));

    let figures = |login| {
        ["xp", "lumens", "contributions"].map(|field| scene.status(login)[field].as_f64().unwrap())
    };
    assert_eq!(
        [figures("github:ada"), figures("bob"), figures("cy")],
        [[150.0, 2.0, 2.0], [25.0, 2.0, 1.0], [3.12, 0.0, 2.0]]
    );
    assert_eq!(
        scene.status("ada")["pull_requests"],
        json!({ "merged": 2, "withdrawn": 1, "declined": 1 })
    );
    assert!(scene.explain(built).contains("These checks passed: test."));

    scene.github.log();
    let entries = scene.sandbox.json(&["verify"])["entries"].clone();
    scene.run(&["sync-github"]);
    let unchanged = ["200 GET ", "304 GET /pulls", "304 GET /issues", "304 GET /issues/comments"];
    assert_eq!(
        scene
            .github
            .log()
            .iter()
            .map(|line| line.replace("/repos/acme/widgets", ""))
            .collect::<Vec<_>>(),
        unchanged
    );
    assert_eq!(scene.sandbox.json(&["verify"])["entries"], entries);

    scene.merged(BOB, 10, Rebase);
    assert!(scene.sync().contains("Fetched 1 pull request ") && scene.xp("bob") == 75.0);
}

#[test]
fn both_kinds_of_rate_limit_and_a_server_error_are_waited_out() {
    let mut scene = Scene::new();
    scene.merged(ADA, 10, Squash);
    let spent = vec![
        ("x-ratelimit-remaining", "0".into()),
        ("x-ratelimit-reset", (Clock::default().now().0 + 2).to_string()),
    ];
    scene.github.state().faults = vec![
        Fault { headers: spent, ..Fault::on("/pulls", 403) },
        Fault { headers: vec![("retry-after", "1".into())], ..Fault::on("/files", 429) },
        Fault::on("/reviews", 502),
    ];
    let transcript = scene.sync();
    assert!(
        transcript.matches("GitHub's rate limit is reached; waiting").count() == 2
            && transcript.contains("GitHub answered 502"),
        "{transcript}"
    );
    assert_eq!(scene.xp("ada"), 50.0);
}

#[test]
fn a_secondary_limit_that_names_no_time_is_backed_off_from_a_minute() {
    struct Recording(std::cell::RefCell<Vec<i64>>);
    impl ludus_engine::github::Pace for Recording {
        fn now(&self) -> ludus_rules::Time {
            ludus_rules::Time(1000)
        }
        fn wait(&self, duration: Duration, _: &str) -> bool {
            self.0.borrow_mut().push(duration.0);
            true
        }
    }
    let scene = Scene::new();
    let pace = Recording(Default::default());
    let secondary = || Fault {
        message: "You have exceeded a secondary rate limit.".into(),
        ..Fault::on("/widgets", 403)
    };
    let primary = Fault {
        headers: vec![("x-ratelimit-remaining", "0".into()), ("x-ratelimit-reset", "1500".into())],
        ..secondary()
    };
    let elsewhere = Fault {
        headers: vec![("location", format!("{}0/widgets", scene.github.url))],
        ..Fault::on("/moved", 301)
    };
    scene.github.state().faults = vec![secondary(), secondary(), primary, elsewhere];
    let api = ludus_sources::github::Api::new(&scene.github.url, Default::default(), &pace);
    assert_eq!(api.get("/repos/acme/widgets").unwrap()["id"], 77);
    assert_eq!(*pace.0.borrow(), [60, 120, 501]);
    assert_eq!(
        api.get("/repos/acme/moved").unwrap_err().message,
        "GitHub pointed to another address than its API's"
    );
}

#[test]
fn a_pull_request_that_keeps_failing_is_passed_by_and_a_revoked_token_is_named_but_never_shown() {
    let mut scene = Scene::new();
    for author in [ADA, BOB] {
        scene.merged(author, 10, Squash);
    }
    scene.github.state().faults = (0..4)
        .map(|_| Fault { message: format!("Odd: {TOKEN}"), ..Fault::on("/2/files", 500) })
        .collect();
    let partial = scene.run(&["sync-github", REPOSITORY]);
    assert!(
        partial.starts_with("status 1")
            && partial.contains("Odd: [token]. It is tried again next time")
            && scene.xp("ada") == 50.0,
        "{partial}"
    );

    scene.github.state().world.is_revoked = true;
    let refused = scene.run(&["sync-github"]);
    assert!(
        refused.contains("GitHub answered 401")
            && refused.contains("wrong, expired or revoked")
            && !(refused + &partial).contains(TOKEN)
    );
    scene.github.state().world.is_revoked = false;
    scene.sync();
    assert_eq!(scene.xp("bob"), 50.0);
    assert!(
        scene
            .run(&["sync-github", "acme/nothing"])
            .contains("GitHub answered 404 to GET /repos/acme/nothing")
    );
    assert!(scene.run(&["sync-github", "acme/../x"]).contains("that is not a name on GitHub"));
}

#[test]
fn a_sync_that_is_killed_goes_on_where_it_stopped() {
    let mut scene = Scene::new();
    for _ in 0..5 {
        scene.merged(ADA, 10, Merge);
    }
    scene.github.state().faults = vec![Fault::on("/3/commits", 0)];
    let mut child = scene.command(&["sync-github", REPOSITORY]).spawn().unwrap();
    eventually(|| scene.github.state().faults.is_empty());
    stop(&mut child);
    assert_eq!(scene.xp("ada"), 100.0);
    assert!(scene.sync().contains("Fetched 3 pull requests") && scene.xp("ada") == 250.0);
}

#[test]
fn deleted_accounts_and_bots_earn_nothing_and_break_nothing() {
    let mut scene = Scene::new();
    for author in [0, GHOST, ACTIONS_BOT] {
        let number = scene.merged(author, 10, Squash);
        scene.edit(number, |pull| {
            (pull.reviews, pull.comments) =
                (vec![(0, long_review()), (GHOST, long_review())], vec![(0, "Hello".into())])
        });
    }
    scene.sync();
    let standings = scene.sandbox.json(&["standings"]);
    assert_eq!(
        (standings.as_array().unwrap().len(), &standings[0]["kind"], &standings[0]["xp"]),
        (1, &"bot".into(), &0.into())
    );
}

#[test]
fn missing_patches_and_capped_listings_pay_what_is_seen_until_git_shows_the_rest() {
    let mut scene = Scene::new();
    let large = scene.merged(ADA, 20, Squash);
    scene.edit(large, |pull| pull.files[1].1 = None);
    let capped = scene.merged(BOB, 20, Merge);
    scene.edit(capped, |pull| {
        pull.files
            .splice(1..1, (0..3000).map(|number| (format!("empty/{number}"), patch("\n", '+'))));
        let filler = |number| Commit {
            hash: format!("{number:040x}"),
            title: "Filler".into(),
            ..pull.commits[0].clone()
        };
        pull.commits = (1..=250).map(filler).chain(pull.commits.clone()).collect();
    });
    scene.sync();
    assert!(
        [scene.xp("ada"), scene.xp("bob")] == [50.0; 2]
            && scene.explain(capped).contains("GitHub does not show all of its diff")
    );
    scene.sandbox.json(&["import", "project.git"]);
    assert_eq!([scene.xp("ada"), scene.xp("bob")], [100.0; 2]);
}

#[test]
fn a_revert_or_an_undoing_pull_request_takes_the_pay_back() {
    let mut scene = Scene::new();
    let reverted = [scene.new_file(20)];
    let [undone, kept] = [scene.new_file(20), scene.new_file(20)];
    scene.land(ADA, &reverted, '+', Squash);
    scene.land(CY, &reverted, '-', Squash);
    scene.land(BOB, &[undone.clone(), kept], '+', Squash);
    scene.land(BOB, &[undone], '-', Squash);
    scene.sync();
    assert_eq!(["ada", "cy", "bob"].map(|login| scene.xp(login)), [0.0, 0.0, 50.0]);
}

#[test]
fn copying_someone_elses_open_pull_request_is_flagged_once() {
    let mut scene = Scene::new();
    let original = scene.new_file(40);
    scene.now = Clock::default().now() - Duration::days(20);
    scene.open(Topic {
        is_pull: true,
        author: ADA,
        files: vec![(original.0, patch(&original.1, '+'))],
        ..Topic::default()
    });
    scene.land(BOB, &[("src/mine.rs".into(), original.1.replace("price", "cost"))], '+', Squash);
    scene.sync();
    scene.sandbox.json(&["import", "project.git"]);
    let flags = scene.sandbox.json(&["flags"]);
    assert!(
        flags.as_array().unwrap().len() == 1
            && flags[0]["reasons"][0].as_str().unwrap().contains("unmerged pull request #1"),
        "{flags}"
    );
    assert_eq!(scene.xp("bob"), 0.0);
}

#[test]
fn an_organisation_or_one_person_can_be_synced_and_serve_repeats_it() {
    let mut scene = Scene::new();
    for author in [ADA, BOB] {
        scene.merged(author, 10, Squash);
    }
    scene.run(&["sync-github", "--user", "Ada"]);
    assert_eq!(scene.sandbox.json(&["standings"]).as_array().unwrap().len(), 1);
    assert!(
        scene.run(&["sync-github", "--forget", "--user", "ada"]).starts_with("status 0")
            && scene.xp("ada") == 50.0
    );
    assert!(
        scene.run(&["sync-github", "https://github.com/Acme/"]).starts_with("status 0")
            && scene.xp("bob") == 50.0
    );
    assert!(!scene.github.log().concat().contains("secrets"));

    // The address is the one used before.
    let mut serve = scene.command(&["serve", "--sync-every", "1s"]);
    serve.env_remove("LUDUS_GITHUB_URL");
    let _server = Server::start(serve);
    scene.merged(BOB, 10, Squash);
    eventually(|| scene.xp("bob") == 100.0);
}

#[test]
fn the_token_of_gh_is_used_when_none_is_set() {
    let scene = Scene::new();
    scene
        .sandbox
        .script("mkdir bin; printf '#!/bin/sh\\necho \"stale-for-$4\"' > bin/gh; chmod +x bin/gh");
    let mut command = scene.command(&["sync-github", REPOSITORY]);
    assert!(
        scene
            .sandbox
            .transcript(command.env_remove("GH_TOKEN").env("PATH", scene.sandbox.path("bin")))
            .contains("GitHub answered 401")
    );
    assert!(
        scene
            .sandbox
            .transcript(command.env("PATH", ""))
            .contains("GitHub allows only 60 requests an hour")
    );
}

#[test]
fn releasing_one_branch_to_another_does_not_pay_for_its_pull_requests_again() {
    let mut scene = Scene::new();
    let earlier = [ADA, BOB]
        .map(|author| scene.merged(author, 10, Merge))
        .map(|number| scene.edit(number, |pull| pull.clone()));
    let release = scene.merged(CY, 10, Squash);
    scene.edit(release, |pull| {
        pull.files.extend(earlier.iter().flat_map(|pull| pull.files.clone()));
        pull.commits.extend(earlier.iter().flat_map(|pull| pull.commits.clone()));
    });
    scene.sync();
    assert_eq!(["ada", "bob", "cy"].map(|login| scene.xp(login)), [50.0; 3]);
}

#[test]
fn failures_in_a_row_and_a_missing_permission_hold_up_nothing_else() {
    let mut scene = Scene::new();
    let green = scene.merged(ADA, 10, Squash);
    scene.edit(green, |pull| pull.check = Some("success"));
    for _ in 0..3 {
        scene.merged(BOB, 10, Squash);
    }
    let failing = ["/2/files", "/3/files", "/4/files"]
        .into_iter()
        .flat_map(|path| (0..4).map(move |_| Fault::on(path, 502)));
    scene.github.state().faults = failing.chain([Fault::on("/check-runs", 403)]).collect();
    let transcript = scene.run(&["sync-github", REPOSITORY]);
    assert!(
        transcript.contains("the token may not read the checks") && scene.xp("ada") == 50.0,
        "{transcript}"
    );

    scene.github.state().faults = vec![Fault::on("/2/files", 403)];
    assert!(scene.run(&["sync-github"]).contains("GitHub answered 403"));
    scene.sync();
    assert_eq!(scene.xp("bob"), 150.0);
}
