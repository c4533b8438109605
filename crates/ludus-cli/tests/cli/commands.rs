use std::process::Stdio;

use insta::assert_snapshot;

use crate::harness::Sandbox;

#[test]
fn start_prints_the_standings_and_a_link_that_signs_the_operator_in() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["start", "project.git"]);
    let (standings, link) = server.greeting.split_once("\nServing on").unwrap();
    assert_snapshot!(standings, @"
    Read 2 commits: 0 added, 2 duplicate, 0 skipped, 0 rejected.

    #  NAME              TIER    LEVEL  XP  CONTRIBUTIONS  HANDLE
    1  Ada Example       Novice      1  30              1  git:ada@example.org
    2  Bob  [31mExample  Novice      1  15              1  git:bob@example.org
    Next, `ludus members invite` brings people in, and `ludus doctor` says what is missing.
    ");
    let path = link.rsplit(&server.url).next().unwrap();
    assert_eq!([server.get(path).status, server.get(path).status], [200, 200]);
    let cookie =
        server.request("POST", path, &[], "").headers["set-cookie"].to_str().unwrap().to_owned();
    assert!(
        server
            .request("GET", "/standings", &[("cookie", &cookie)], "")
            .body
            .contains("git:ada@example.org")
    );
    assert_eq!(
        [server.request("POST", path, &[], "").status, server.get("/standings").status],
        [404, 401]
    );
}

#[test]
fn the_data_folder_is_found_from_below_and_hides_from_git() {
    let (sandbox, _) = Sandbox::with_project();
    assert_snapshot!(sandbox.transcript(&mut sandbox.bare_command(&["standings"])), @"
    status 1
    -- stderr
    error: there is no community at .ludus/ludus.db
    hint: Create one with `ludus start .`, or point to one with --data or --server.
    ");
    assert!(sandbox.bare_command(&["import", "project.git"]).output().unwrap().status.success());
    assert_eq!(std::fs::read_to_string(sandbox.path(".ludus/.gitignore")).unwrap(), "*\n");
    let below = sandbox.transcript(
        sandbox
            .bare_command(&["status", "Ada Example"])
            .current_dir(sandbox.path("project.git/refs")),
    );
    assert_snapshot!(below, @"
    status 0
    Ada Example (git:ada@example.org), Novice
    Level 1, with 30 XP. The next is at 100.
    3 crystals, 0 lumens, 1 contribution, and a Stellar score of 0.
    Linked needs the operator's verification, or a verified account over 183 days old.
    Has not joined, and so appears on no public page.
    ");
}

#[test]
fn json_listings_are_whole_arrays_with_the_promised_fields() {
    let (sandbox, hash) = Sandbox::with_project();
    let standings = sandbox.json(&["standings"]);
    let fields = ["handle", "kind", "tier", "xp", "contributions"]
        .map(|field| standings[0][field].to_string());
    assert_eq!(fields, ["\"git:ada@example.org\"", "\"person\"", "0", "30", "1"]);
    assert_eq!(
        [&standings, &sandbox.json(&["standings", "--limit", "1"])]
            .map(|rows| rows.as_array().unwrap().len()),
        [2, 1]
    );
    assert_eq!(
        sandbox.json(&["explain", &hash])["snapshot"]["price"]["trust_tier_multiplier"],
        0.5
    );
}

#[test]
fn a_policy_goes_round_and_a_wrong_one_is_refused_by_line() {
    let (sandbox, _) = Sandbox::with_project();
    let shown = sandbox.json(&["policy", "show"])["yaml"].as_str().unwrap().to_owned();
    let utf16: Vec<u8> = format!("\u{feff}{}", shown.replace("jury_size: 5 ", "jury_size: 7 "))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    std::fs::write(sandbox.path("good.yaml"), utf16).unwrap();
    std::fs::write(sandbox.path("bad.yaml"), "rewards:\n  dialy_cap: 5\ncourt:\n  jury_size: 3\n")
        .unwrap();
    assert_snapshot!(sandbox.run(&["policy", "apply", "bad.yaml"]), @"
    status 1
    -- stderr
    error: bad.yaml: line 2: unknown key `rewards.dialy_cap`. Did you mean `daily_cap`?
    error: bad.yaml: line 4: `court.jury_size` cannot be `3`: it must be from 5 to 12. The default is 5.
    ");
    assert_snapshot!(sandbox.run(&["policy", "apply", "good.yaml"]), @"
    status 0
    Version 2 of the policy is in force.
    KEY                     WAS  IS
    court.jury_size         5    7
    court.appeal_jury_size  5    7
    ");
}

#[test]
fn wrong_usage_is_status_2_and_a_closed_pipe_is_no_error() {
    let (sandbox, _) = Sandbox::with_project();
    assert!(
        sandbox
            .run(&["disputes", "vote", "1", "gulity", "--rationale", "x"])
            .starts_with("status 2\n")
    );
    assert!(
        sandbox
            .run(&["import", "project.git", "--server", "http://127.0.0.1:1"])
            .starts_with("status 2\n")
    );
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        sandbox.transcript(sandbox.command(&["standings"]).stdout(Stdio::from(writer))),
        "status 0\n"
    );
}

#[test]
fn members_take_a_dispute_to_a_verdict_through_the_server() {
    let (sandbox, hash) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    let ada = sandbox.join("ada", Some("ada@example.org"));
    let bob = sandbox.join("bob", Some("bob@example.org"));
    sandbox.json(&["members", "verify", "bob", "--reason", "Known."]);
    let act = |token: &str, words: &[&str]| {
        sandbox.run(&[&["--server", &server.url, "--token", token], words].concat())
    };
    let jurors = ["j1", "j2", "j3", "j4", "j5"].map(|name| {
        let token = sandbox.join(name, None);
        sandbox.json(&["members", "appoint", name, "master", "--reason", "Trusted."]);
        token
    });
    assert_snapshot!(act(&bob, &["disputes", "file", &hash, "--charge", "low-quality", "--statement", "No tests."]), @"
    status 1
    -- stderr
    error: `low-quality` cannot be charged: expected one of: plagiarism, spam, tampering
    hint: Only malice can be charged. Low quality never can, and using an AI tool is no offence in itself.
    ");
    assert!(
        act(
            &bob,
            &["disputes", "file", &hash, "--charge", "spam", "--statement", "Empty.\u{1b}[2J"]
        )
        .contains("Empty.\u{fffd}[2J")
    );
    assert!(
        act(&ada, &["disputes", "defend", "1", "--statement", "It is not.", "--rest"])
            .contains("Dispute 1: under review")
    );
    assert_snapshot!(sandbox.run(&["disputes", "vote", "1", "guilty", "--rationale", "Because."]), @r"
    status 1
    -- stderr
    error: the operator cannot vote, sign or speak as a member
    hint: Act as a member with --server URL, after `ludus login`.
    ");
    for juror in &jurors {
        assert!(
            act(juror, &["disputes", "vote", "1", "guilty", "--rationale", "It is."])
                .starts_with("status 0")
        );
    }

    let status = sandbox.transcript(
        sandbox
            .command(&["status", "--server", &server.url])
            .env("LUDUS_TOKEN", &ada)
            .env("CLICOLOR_FORCE", "1"),
    );
    assert!(status.contains("\u{1b}[31m!! REWARDS SUPPRESSED until 20"), "{status}");
    assert!(
        status.contains("verdict of spam in dispute 1")
            && status.contains("ludus disputes appeal 1"),
        "{status}"
    );
    assert!(
        act(&ada, &["disputes", "appeal", "1", "--statement", "Look again."])
            .contains("A jury needs 11 Masters")
    );
}

#[test]
fn the_demo_has_a_case_at_every_stage_and_stays_apart_from_real_data() {
    let sandbox = Sandbox::new();
    sandbox.json(&["demo", "--no-serve"]);
    let disputes = sandbox.json(&["disputes", "list"]);
    for status in ludus_rules::court::Status::ALL {
        assert!(
            disputes.as_array().unwrap().iter().any(|dispute| dispute["status"] == status.as_str()),
            "{status}"
        );
    }
    let (real, _) = Sandbox::with_project();
    assert!(
        sandbox
            .run(&["import", real.path("project.git").to_str().unwrap()])
            .contains("real history cannot be imported")
    );
    assert!(real.run(&["demo", "--no-serve"]).contains("already holds a community"));
}
