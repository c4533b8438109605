//! The review queue on plain clones. The project and its people are fictional.

use serde_json::{Value, json};

use crate::harness::Sandbox;

/// `on DAY` sets the date, `save NAME TITLE` commits, and `offer NUMBER` makes a pull request of what is not on main.
const VERBS: &str = r#"
    on() { export GIT_AUTHOR_DATE="@$((1700000000 + $1 * 86400)) +0000"; export GIT_COMMITTER_DATE="$GIT_AUTHOR_DATE"; }
    save() { git add -A; git commit -q -m "$2" --author "$1 <$1@example.org>"; }
    begin() { on $1; git checkout -q --detach main; }
    offer() { git update-ref refs/pull/$1/head HEAD; git checkout -q main; }
    mend_gate() { sed -i.bak 's/if latch.is_shut:/if latch.is_shut or latch.is_rusted:/' gate.py; rm gate.py.bak; }
    note() { begin $1; echo "the $3 wants $3_$2 and more of $3" > $3.txt; save $4 "Write about the $3"; offer $2; }
    found() {
        git init -q -b main $1; cd $1; on 0
        printf 'def open_gate(latch):\n    check_hinges(latch)\n    if latch.is_shut:\n        oil(latch)\n    swing(latch)\n' > gate.py
        echo $1 > NAME; save keeper "Add the gate"
        printf 'def water(trough):\n    return trough.fill()\n' > well.py; save digger "Add the well"
    }"#;

fn script(sandbox: &Sandbox, lines: &str) {
    sandbox.script(&format!("{VERBS}\n{lines}"));
}

/// In `farm`, 1, 2 and 4 mend the gate, 3 is a newcomer's tested change, and 5 runs a shell.
pub(crate) fn farm(sandbox: &Sandbox) {
    script(
        sandbox,
        r#"found farm
        begin 10; mend_gate; save ada "Oil a rusted latch too"; offer 1
        begin 11; mend_gate; save bo "fix: rusted latch is not oiled"; offer 2
        begin 12; printf 'def drain(trough):\n    return trough.empty()\n' >> well.py
        echo 'def test_drain(): assert drain(full_trough())' > test_well.py; save cy "Drain the trough"; offer 3
        begin 2; mend_gate; save di "Handle rusted latches <b>"; offer 4
        begin 13; echo 'os.system(order)' > shed.py; save ed "Tidy the shed"; offer 5"#,
    );
}

fn queue(sandbox: &Sandbox, arguments: &[&str]) -> Vec<Value> {
    sandbox.json(&[&["queue"], arguments].concat()).as_array().unwrap().clone()
}

fn numbered(queue: &[Value], number: u64) -> &Value {
    queue.iter().find(|pull| pull["number"] == number).unwrap()
}

fn column(queue: &[Value], field: &str) -> Value {
    queue.iter().map(|pull| pull[field].clone()).collect()
}

#[test]
#[ignore = "needs git"]
fn a_plain_clone_gives_an_order_with_duplicates_risks_and_reviewers() {
    let sandbox = Sandbox::new();
    farm(&sandbox);
    let all = queue(&sandbox, &["farm"]);
    assert_eq!(column(&all, "number"), json!([3, 5, 1, 2, 4]));
    assert_eq!(column(&all, "stage"), json!(["welcome", "ready", "ready", "ready", "ready"]));
    assert_eq!(numbered(&all, 3)["reviewers"][0], "git:digger@example.org");
    assert_eq!(numbered(&all, 1)["reviewers"][0], "git:keeper@example.org");
    let risk = &numbered(&all, 5)["risks"][0];
    assert_eq!(
        [&risk["kind"], &risk["path"], &risk["line"]],
        [&json!("process_execution"), &json!("shed.py"), &json!(1)]
    );

    // The last of the three claims the earliest date.
    let forged = numbered(&all, 4);
    assert_eq!(
        (&forged["group"], &forged["similar"][0]["duplicate"]),
        (&json!([1, 2, 4]), &json!(true))
    );
    assert_eq!(
        (&numbered(&all, 1)["doubt"], &numbered(&all, 1)["similar"]),
        (&json!(0.5), &json!([]))
    );
    assert!(
        forged["doubt"].as_f64() > Some(0.6)
            && forged["reasons"].to_string().contains("unverified")
    );

    let said = sandbox.run(&["queue", "farm"]);
    assert!(
        said.contains("same change as #1, which came first") && said.contains("git fetch --prune"),
        "{said}"
    );
    assert!(
        sandbox.run(&["queue", "farm", "--compare", "1", "2"]).matches("latch.is_rusted").count()
            == 2
    );
    assert!(sandbox.run(&["queue", "farm", "--compare", "1", "9"]).contains("pull request 9"));
    assert!(!sandbox.path(".ludus").exists());
}

#[test]
#[ignore = "needs git"]
fn a_check_shows_duplicates_risks_and_reviewers_and_no_doubt() {
    let sandbox = Sandbox::new();
    farm(&sandbox);
    let check = sandbox.json(&["check", "--repo", "farm", "4"]);
    assert_eq!(
        (&check["duplicate_of"], &check["reviewer_names"][0]),
        (&json!(1), &json!("keeper"))
    );
    assert!(!check.to_string().contains("doubt"));

    script(
        &sandbox,
        r#"cd farm; on 14; git checkout -q -b mine; mend_gate; save fi "Oil the latch if rusted""#,
    );
    assert_eq!(sandbox.json(&["check", "--repo", "farm", "main..mine"])["duplicate_of"], 1);
    let risky = sandbox.run(&["check", "--repo", "farm", "5", "--fail-on", "risk"]);
    assert!(
        risky.starts_with("status 3\nNo sign of copying or padding, but it has 1 risk note"),
        "{risky}"
    );
    assert!(risky.contains("has not checked whether the change is correct or safe"));
}

#[test]
#[ignore = "needs git"]
fn every_way_of_landing_is_seen_and_what_main_has_already_goes_last() {
    let sandbox = Sandbox::new();
    farm(&sandbox);
    script(
        &sandbox,
        r#"cd farm
        note 14 6 barn fi; on 15; git merge -q --no-ff -m "Bring it in" refs/pull/6/head
        note 16 7 silo fi; on 17; git merge -q --squash refs/pull/7/head; save fi "The silo (#7)"
        note 18 8 pond fi; on 19; echo rain > rain.txt; save keeper Rain; git cherry-pick refs/pull/8/head
        note 20 9 loft fi; git merge -q --ff-only refs/pull/9/head
        on 21; mend_gate; save keeper "Look after old ironwork""#,
    );
    let all = queue(&sandbox, &["farm", "--all"]);
    for number in 6..=9 {
        let pull = numbered(&all, number);
        assert_eq!(
            (&pull["state"], &pull["lines_changed"]),
            (&json!("merged"), &json!(1)),
            "{number}"
        );
    }
    assert!(numbered(&all, 9)["doubt"].as_f64() < Some(0.3));
    let open = queue(&sandbox, &["farm"]);
    assert_eq!(column(&open, "on_default_branch"), json!([false, false, true, true, true]));

    // Where the forge's trial merges were fetched, they say what is open.
    script(&sandbox, "cd farm; git update-ref refs/pull/5/merge refs/pull/5/head");
    assert_eq!(column(&queue(&sandbox, &["farm"]), "number"), json!([5]));
}

#[test]
#[ignore = "needs git"]
fn later_history_changes_no_earlier_score() {
    let sandbox = Sandbox::new();
    farm(&sandbox);
    script(
        &sandbox,
        "cd farm; note 14 6 barn bo; note 15 7 silo bo; cd ..; found mill; note 12 1 flour bo",
    );
    let scores = || {
        let mut all = queue(&sandbox, &["farm", "mill", "--all"]);
        all.retain(|pull| pull["repository"] == "farm" && pull["number"].as_u64() <= Some(7));
        all.sort_by_key(|pull| pull["number"].as_u64());
        ["doubt", "similar", "opened", "factors"].map(|field| column(&all, field))
    };
    let before = scores();
    assert!(before[0][6].as_f64() > before[0][5].as_f64());
    script(
        &sandbox,
        r#"cd farm
        on 30; git merge -q --no-ff -m "Bring it in" refs/pull/6/head
        on 31; git merge -q --squash refs/pull/2/head; save bo "Oil it (#2)"
        on 32; git checkout -q --detach refs/pull/7/head; mend_gate; save bo "Oil a rusted latch too"; offer 7
        note 33 8 pond bo; note 1 9 loft bo; cd ../mill; note 34 2 bran bo"#,
    );
    assert_eq!(scores(), before);
}

#[test]
#[ignore = "needs git"]
fn a_record_spans_repositories_is_seen_by_its_member_and_can_be_cleared() {
    let sandbox = Sandbox::new();
    farm(&sandbox);
    // Both clones are called `farm`.
    script(
        &sandbox,
        "found other/farm; echo x > x.txt; save bo Begin; note 1 1 flour bo; note 2 2 bran bo; note 9 3 oats bo",
    );
    let doubt = |arguments: &[&str]| {
        let all = queue(&sandbox, arguments);
        all.iter().find(|pull| pull["title"] == "fix: rusted latch is not oiled").unwrap()["doubt"]
            .as_f64()
            .unwrap()
    };
    let alone = doubt(&["farm"]);
    sandbox.json(&["import", "farm"]);
    sandbox.json(&["import", "other/farm"]);
    let standings = sandbox.json(&["standings"]);
    assert!(doubt(&["farm"]) > alone + 0.1 && doubt(&[]) == doubt(&["farm"]));
    assert_eq!((queue(&sandbox, &["farm"]).len(), queue(&sandbox, &[]).len()), (5, 8));

    let server = sandbox.serve(&["serve"]);
    let token = format!("Bearer {}", sandbox.join("bo", Some("git:bo@example.org")));
    let ask = |path: &str| server.request("GET", path, &[("authorization", &token)], "");
    let own = ask("/api/v1/queue").json();
    assert_eq!(
        column(own["pulls"].as_array().unwrap(), "author_name"),
        json!(["bo", "bo", "bo", "bo"])
    );
    assert!(
        !own.to_string().contains("keeper")
            && !own.to_string().contains(sandbox.path("").to_str().unwrap())
    );
    assert_eq!(ask("/api/v1/queue/comparison?repository=other/farm&a=1&b=2").status, 403);
    assert_eq!(server.get("/api/v1/queue").status, 401);

    sandbox.json(&["members", "clear-record", "bo@example.org"]);
    sandbox.json(&["members", "clear-record", "git:di@example.org"]);
    assert_eq!(doubt(&["farm"]), 0.5);
    assert_eq!(numbered(&queue(&sandbox, &["farm"]), 4)["doubt"], 0.5);
    assert_eq!(
        column(sandbox.json(&["standings"]).as_array().unwrap(), "xp"),
        column(standings.as_array().unwrap(), "xp")
    );
    assert_eq!(sandbox.json(&["verify"])["ok"], true);
}

#[test]
#[ignore = "needs git"]
fn a_url_is_copied_with_its_merge_requests_and_a_damaged_cache_is_made_again() {
    let sandbox = Sandbox::new();
    script(&sandbox, "found mill; note 1 1 flour bo");
    let empty = sandbox.run(&["queue", "."]);
    assert!(empty.starts_with("status 1") && empty.contains("not a git repository"), "{empty}");
    // Enough of them to be worth a cache.
    script(
        &sandbox,
        r#"cd mill; git update-ref -d refs/pull/1/head
        for n in $(seq 210); do
            printf 'commit refs/merge-requests/%s/head\ncommitter bo <bo@example.org> 1700100000 +0000\n' $n
            printf 'data <<END\nSack %s\nEND\nfrom refs/heads/main\nM 644 inline sack%s.txt\ndata <<END\ngrain%s\nEND\n' $n $n $n
        done | git fast-import --quiet"#,
    );
    let url = format!("file://{}", sandbox.path("mill").display());
    let run = || {
        let mut command = sandbox.command(&["queue", &url, "--json"]);
        command.env("LUDUS_CACHE", sandbox.path("cache")).output().unwrap().stdout
    };
    let first = run();
    assert_eq!(serde_json::from_slice::<Vec<Value>>(&first).unwrap().len(), 210);
    let gists =
        sandbox.path("cache").read_dir().unwrap().next().unwrap().unwrap().path().join("gists");
    let kept = std::fs::read(&gists).unwrap();
    assert_eq!(run(), first);
    std::fs::write(&gists, &kept[..kept.len() / 2]).unwrap();
    assert_eq!(run(), first);
    assert_eq!(std::fs::read(&gists).unwrap().len(), kept.len());
}

#[test]
#[ignore = "needs git"]
fn a_date_in_the_future_breaks_nothing_and_wipes_no_record() {
    let sandbox = Sandbox::new();
    script(
        &sandbox,
        r#"found farm; note 1 1 barn bo; note 2 2 silo bo; note 20 3 pond bo; note 30000 4 loft bo
        begin 21; export GIT_AUTHOR_DATE="@9223372036854775800 +0000"; echo hay > hay.txt; save bo Hay; offer 5"#,
    );
    let all = queue(&sandbox, &["farm"]);
    for number in [4, 5] {
        assert!(
            numbered(&all, number)["doubt"].as_f64() >= numbered(&all, 3)["doubt"].as_f64(),
            "{number}"
        );
    }
    assert_eq!(sandbox.json(&["check", "--repo", "farm", "5"])["verdict"], "ok");
}

#[test]
#[ignore = "needs git"]
fn in_a_working_copy_only_the_projects_own_branches_land_anything() {
    let sandbox = Sandbox::new();
    farm(&sandbox);
    script(
        &sandbox,
        r#"cd farm; on 14; git checkout -q --detach refs/pull/3/head; echo hay > hay.txt; save fi "Add hay"; offer 6
        git branch -m main unstable; cd ..; git clone -q farm mine; cd mine; git fetch -q origin '+refs/pull/*:refs/pull/*'
        git update-ref refs/remotes/ada/main refs/pull/1/head
        git checkout -q -b release-notes refs/pull/5/head; echo more > more.txt; save keeper More"#,
    );
    let all = queue(&sandbox, &["mine"]);
    assert_eq!(all.len(), 6);
    // It is stacked on Cy's.
    assert_eq!(numbered(&all, 6)["author_name"], "fi");
}

#[test]
#[ignore = "needs git"]
fn a_shared_title_lands_nothing_and_a_fast_forward_changes_no_earlier_doubt() {
    let sandbox = Sandbox::new();
    script(
        &sandbox,
        r#"found farm; begin 1; echo hay > hay.txt; save bo "Update the notes"; offer 1
        begin 2; echo oats > oats.txt; save bo "Update the notes"; offer 2; note 20 3 pond bo"#,
    );
    let before = numbered(&queue(&sandbox, &["farm"]), 3)["doubt"].clone();
    script(&sandbox, "cd farm; git merge -q --ff-only refs/pull/2/head");
    let all = queue(&sandbox, &["farm", "--all"]);
    assert_eq!([&numbered(&all, 1)["state"], &numbered(&all, 2)["state"]], ["open", "merged"]);
    assert_eq!(numbered(&all, 3)["doubt"], before);
}
