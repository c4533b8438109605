//! Repositories of every shape, most of them made by git itself.

use insta::assert_snapshot;
use ludus_rules::Time;
use ludus_sources::git::RepositoryWriter;
use serde_json::Value;

use crate::harness::{Sandbox, logic};

/// Four commits of 20 lines, and a merge.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    (0..5).for_each(|part| {
        std::fs::write(sandbox.path(&format!("{part}.rs")), logic(part * 20..part * 20 + 20))
            .unwrap()
    });
    sandbox.script("git init -q -b main work; cd work
        cp ../0.rs .; commit ada; git checkout -q -b side; cp ../1.rs .; commit bob
        git checkout -q main; cp ../2.rs .; commit ada; git merge -q --no-edit side; cp ../3.rs .; commit cy");
    sandbox
}

fn counts(report: &Value) -> [u64; 5] {
    ["read", "added", "duplicate", "skipped", "rejected"]
        .map(|count| report[count].as_u64().unwrap())
}

fn xp(sandbox: &Sandbox, name: &str) -> Value {
    sandbox.json(&["status", &format!("{name}@example.org")])["xp"].clone()
}

#[test]
#[ignore = "needs git"]
fn a_working_copy_a_bare_clone_and_a_url_are_one_history() {
    let sandbox = project();
    sandbox.script("git clone -q --bare work bare.git");
    let url = format!("file://{}", sandbox.path("work").display());
    assert_eq!(counts(&sandbox.json(&["import", &url])), [5, 4, 0, 1, 0]);
    assert_eq!(counts(&sandbox.json(&["import", "work", "bare.git"])), [10, 0, 8, 2, 0]);
    assert_eq!(xp(&sandbox, "ada"), 30);
    assert!(
        sandbox.run(&["import", &format!("{url}-missing")]).contains("error: cannot clone file://")
    );
}

#[test]
#[ignore = "needs git"]
fn a_shallow_clones_edge_waits_for_the_rest_of_its_history() {
    let sandbox = project();
    sandbox.script(
        "cd work; cp ../4.rs .; commit dee --date 2020-01-01T00:00:00Z; cd ..; \
        git clone -q --depth 2 file://$PWD/work shallow",
    );
    assert_eq!(counts(&sandbox.json(&["import", "shallow"])), [2, 1, 0, 1, 0]);
    std::thread::sleep(std::time::Duration::from_secs(1));
    sandbox.json(&["import", "shallow"]);
    sandbox.script("git -C shallow fetch -q --unshallow");
    let deepened = sandbox.json(&["import", "shallow"]);
    assert_eq!(
        (counts(&deepened), &deepened["backdated"], xp(&sandbox, "cy")),
        ([6, 4, 1, 1, 0], &0.into(), 15.into())
    );
}

#[test]
#[ignore = "needs git"]
fn a_real_rebase_cherry_pick_rename_and_revert_pay_nothing_more() {
    let sandbox = project();
    sandbox.json(&["import", "work"]);
    sandbox.script("cd work; git checkout -q -b other main~2; cp ../4.rs .; commit dee
        git cherry-pick side; git rebase -q --onto other main~1 main; git mv 4.rs moved.rs; commit eve; git revert --no-edit HEAD");
    assert_eq!(counts(&sandbox.json(&["import", "work"])), [7, 3, 4, 0, 0]);
    assert_eq!(
        ["bob", "cy", "dee", "eve", "merger"].map(|name| xp(&sandbox, name)),
        [15, 15, 15, 0, 0]
    );
}

#[test]
#[ignore = "needs git"]
fn odd_names_and_huge_or_binary_files_are_imported() {
    let sandbox = project();
    std::fs::write(sandbox.path("work/huge.rs"), logic(1000..90_000)).unwrap();
    sandbox.script(r#"cd work; printf '\0\1\2' > logo.bin; ln -s 0.rs link; mv ../4.rs "$(printf 'caf\351 "\n.rs')"; git add -A
        git -c i18n.commitEncoding=ISO-8859-1 commit -q -m "$(printf 'Caf\351')" --author "$(printf 'Zo\353 <zoe@example.org>')""#,
    );
    assert_eq!(counts(&sandbox.json(&["import", "work"])), [6, 5, 0, 1, 0]);
    let explanation = sandbox.json(&["explain", "5"]);
    assert_eq!([&explanation["person"]["name"], &explanation["reward"]["title"]], ["Zoë", "Café"]);
    assert_eq!(
        (&explanation["steps"][2], xp(&sandbox, "zoe")),
        (&"Not counted: 2 binary files and 1 oversized file.".into(), 15.into())
    );
}

#[test]
#[ignore = "needs git and ssh-keygen"]
fn a_commit_signed_with_a_members_key_is_verified_and_cannot_be_disowned() {
    let sandbox = project();
    sandbox.script(r#"for key in ada other; do ssh-keygen -q -t ed25519 -N '' -f $key; done; cd work; git config gpg.format ssh
        for key in ada other; do echo "$key();" > $key.rs; commit ada -S$PWD/../$key; done"#,
    );
    sandbox.json(&["import", "work"]);
    let server = sandbox.serve(&["serve"]);
    let token = sandbox.join("ada", Some("ada@example.org"));
    let act = |words: &[&str]| {
        sandbox.run(&[&["--server", &server.url, "--token", &token], words].concat())
    };
    assert!(act(&["keys", "add", "ada"]).contains("is registered for member:ada"));
    assert!(act(&["inbox"]).contains("verifies 1 contribution"));
    assert!(act(&["disown", "5"]).contains("signed with your key"));

    // The second of these carries the first one's signature over other content.
    sandbox.script(r#"cd work; echo 'later();' > later.rs; commit ada -S$PWD/../ada; echo 'forged();' > forged.rs; git add -A
        forged=$(git cat-file commit HEAD | sed "s/^tree .*/tree $(git write-tree)/; s/^parent .*/parent $(git rev-parse HEAD)/" |
            git hash-object -t commit -w --stdin)
        git reset -q $forged"#,
    );
    sandbox.json(&["import", "work"]);
    let attributions = ["5", "6", "7", "8"]
        .map(|reward| sandbox.json(&["explain", reward])["reward"]["attribution"].clone());
    assert_eq!(attributions, ["verified", "claimed", "verified", "claimed"]);
}

#[test]
fn an_empty_repository_is_a_right_result() {
    let sandbox = Sandbox::new();
    RepositoryWriter::create(&sandbox.path("empty.git")).unwrap();
    assert_snapshot!(sandbox.run(&["start", "empty.git", "--no-serve"]), @"
    status 0
    Read 0 commits: 0 added, 0 duplicate, 0 skipped, 0 rejected.

    Nobody has any standing yet. Add history with `ludus import`.
    Next, `ludus members invite` brings people in, and `ludus doctor` says what is missing.
    ");
}

#[test]
fn a_folder_that_is_no_repository_leaves_nothing_behind() {
    let (sandbox, _) = Sandbox::with_project();
    std::fs::create_dir(sandbox.path("plain")).unwrap();
    assert_snapshot!(sandbox.transcript(&mut sandbox.bare_command(&["import", "project.git", "plain"])), @"
    status 1
    -- stderr
    error: plain is not a git repository
    hint: Give a working copy, a bare clone, a URL, or a file of GitHub events.
    ");
    assert!(
        sandbox
            .transcript(&mut sandbox.bare_command(&["import", "missing"]))
            .contains("error: cannot read missing")
    );
    assert!(!sandbox.path(".ludus").exists());
}

#[test]
fn an_unreadable_commit_is_reported_and_paid_once_it_is_mended() {
    let sandbox = Sandbox::new();
    let mut repository = RepositoryWriter::create(&sandbox.path("project.git")).unwrap();
    for (name, code) in [("ada", logic(0..20)), ("bob", "hello\n".into())] {
        repository
            .commit(
                (name, &format!("{name}@example.org")),
                Time(1_700_000_000),
                "Add",
                &[(&format!("{name}.rs"), Some(&code))],
            )
            .unwrap();
    }
    let hello = sandbox.path("project.git/objects/ce/013625030ba8dba906f756967f9e9ca394464a");
    std::fs::rename(&hello, sandbox.path("aside")).unwrap();
    let damaged = sandbox.run(&["import", "project.git"]);
    assert!(
        damaged
            .starts_with("status 1\nRead 2 commits: 1 added, 0 duplicate, 0 skipped, 1 rejected.")
            && damaged.contains("cannot read a file"),
        "{damaged}"
    );
    std::fs::rename(sandbox.path("aside"), hello).unwrap();
    assert_eq!(counts(&sandbox.json(&["import", "project.git"])), [2, 1, 1, 0, 0]);
}
