//! One change in the many forms that git can give it.

use serde_json::{Value, json};

use crate::harness::{Sandbox, logic};

/// With files `0.rs` to `5.rs` of 20 lines each beside the repository `work`, which holds the first.
fn project(init_options: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for part in 0..6 {
        std::fs::write(sandbox.path(&format!("{part}.rs")), logic(part * 20..part * 20 + 20))
            .unwrap();
    }
    sandbox.script(&format!(
        "git init -q -b main {init_options} work; cd work; mkdir src; cp ../0.rs src; commit ada"
    ));
    sandbox
}

/// Work, lines, files and spam score.
fn size(sandbox: &Sandbox, arguments: &[&str]) -> [Value; 4] {
    let check = sandbox.json(&[&["check"], arguments].concat());
    ["work", "lines_changed", "files_changed", "spam_score"].map(|field| check[field].clone())
}

fn xp(sandbox: &Sandbox) -> Value {
    let standings = sandbox.json(&["standings"]);
    standings.as_array().unwrap().iter().map(|row| json!([row["name"], row["xp"]])).collect()
}

#[test]
#[ignore = "needs git"]
fn a_diff_weighs_the_same_under_any_prefixes() {
    let sandbox = project("");
    sandbox.script(
        r#"cd work; cat ../1.rs >> src/0.rs; mkdir b; cp ../2.rs "b/my file.rs"; ln -s src link; git add -N .
        git diff > ../usual; git -c diff.mnemonicPrefix=true diff > ../mnemonic; git diff --no-prefix > ../none
        git diff --src-prefix=old/one/ --dst-prefix=tests/two/ > ../custom"#,
    );
    let usual = size(&sandbox, &["--patch", "usual"]);
    assert_eq!(usual[..3], [40, 40, 3]);
    for other in ["mnemonic", "none", "custom"] {
        assert_eq!(size(&sandbox, &["--patch", other]), usual, "{other}");
        assert_eq!(
            sandbox.json(&["check", "--patch", other])["work_by_kind"]["logic"],
            40,
            "{other}"
        );
    }
}

#[test]
#[ignore = "needs git"]
fn a_series_of_patches_weighs_what_its_range_does() {
    let sandbox = project("");
    sandbox.script(
        "cd work; git tag base; cat ../1.rs >> src/0.rs; cp ../2.rs scratch.rs; commit bo
        git mv src/0.rs src/all.rs; sed -i.bak '3d; 25d' src/all.rs; rm scratch.rs src/*.bak; commit bo
        (cat ../3.rs; cat src/all.rs) > src/new; mv src/new src/all.rs; commit bo
        git format-patch --stdout base > ../series; git log -p base..main > ../log; git diff -M20% base main > ../whole",
    );
    let whole = size(&sandbox, &["--patch", "whole"]);
    assert_eq!(whole[..3], [json!(39.1), json!(40), json!(1)]);
    assert_eq!(
        [size(&sandbox, &["--patch", "series"]), size(&sandbox, &["--patch", "log"])],
        [whole.clone(), whole]
    );
}

#[test]
#[ignore = "needs git"]
fn a_pull_request_is_checked_whole_by_its_number_or_its_ref() {
    let sandbox = project("");
    sandbox.script(
        "cd work; git checkout -q -b 1.x; cp ../5.rs src; commit ada
        git checkout -q --detach; cp ../4.rs src; commit cy; git update-ref refs/merge-requests/9/head HEAD
        git checkout -q --detach main; cp ../1.rs src; commit bo; cp ../2.rs src; commit bo; git update-ref refs/pull/5955/head HEAD
        git checkout -q main; cp ../3.rs src; commit ada",
    );
    let work = |name: &str| size(&sandbox, &["--repo", "work", name])[0].clone();
    assert_eq!(
        ["5955", "#5955", "refs/pull/5955/head", "pull/5955/head", "9"].map(work),
        [40, 40, 40, 40, 20]
    );
    sandbox.script("cd work; git merge -q --no-edit refs/pull/5955/head");
    assert_eq!(work("5955"), 40);
    let missing = sandbox.run(&["check", "--repo", "work", "5956"]);
    assert!(
        missing.contains("pull request 5956 is not in this clone") && missing.contains("git fetch"),
        "{missing}"
    );
}

#[test]
#[ignore = "needs git"]
fn a_squashed_subtree_is_neither_paid_nor_called_a_copy() {
    let sandbox = project("");
    sandbox.script(
        r#"git init -q -b main kelp; cd kelp; cp ../1.rs ../2.rs .; commit owner --date 2020-01-01T00:00:00Z; cd ../work
        git fetch -q ../kelp main; export GIT_AUTHOR_NAME=ada GIT_AUTHOR_EMAIL=ada@example.org
        squash=$(printf 'Squashed\n\ngit-subtree-dir: ext/lib\ngit-subtree-split: 1234567\n' | git commit-tree 'FETCH_HEAD^{tree}')
        git read-tree -u --prefix=ext/lib/ $squash
        git reset -q --hard $(git commit-tree $(git write-tree) -p HEAD -p $squash -m Merge)"#,
    );
    assert_eq!(size(&sandbox, &["--repo", "work", "HEAD"])[0], 0);
    assert_eq!(sandbox.json(&["import", "kelp", "work"])["open_flags"], 0);
    assert_eq!(xp(&sandbox), json!([["owner", 30], ["ada", 15]]));
}

#[test]
#[ignore = "needs git"]
fn a_squash_merge_pays_its_authors_and_a_flattened_merge_nobody() {
    let sandbox = project("");
    sandbox.script(
        r#"cd work; git checkout -q -b side; cp ../1.rs src; commit bo; cp ../2.rs src; commit bo
        git checkout -q main; git merge -q --squash side; git commit -q --no-edit
        git checkout -q -b late main~1; git checkout main -- src; git commit -q -m "Merge branch 'main' into late"
        cp ../3.rs src; commit cy; git checkout -q main; git merge -q --no-edit late"#,
    );
    sandbox.json(&["import", "work"]);
    assert_eq!(xp(&sandbox), json!([["bo", 30], ["ada", 15], ["cy", 15]]));
}

#[test]
#[ignore = "needs git 2.45"]
fn refs_in_a_reftable_are_read_like_any_others() {
    let sandbox = project("--ref-format=reftable");
    sandbox.script(
        "cd work; git checkout -q --detach; cp ../1.rs src; commit bo; git update-ref refs/pull/3/head HEAD; git checkout -q main
        echo 'Ada Example <ada@example.org>' > .mailmap; commit ada; git clone -q --mirror --ref-format=reftable . ../bare.git",
    );
    assert_eq!(sandbox.json(&["import", "bare.git"])["added"], 2);
    assert_eq!(sandbox.json(&["standings"])[0]["name"], "Ada Example");
    assert_eq!(sandbox.json(&["import", "work/src"])["duplicate"], 2);
    assert_eq!(size(&sandbox, &["--repo", "work", "3"])[0], 20);
}

#[test]
#[ignore = "needs git"]
fn similar_reads_notebooks_and_archives_and_names_what_it_leaves_out() {
    let sandbox = project("");
    let code =
        |sign: &str| logic(0..30).replace("+=", sign).replace("price(", &format!("price({sign} "));
    let notebook = json!({ "cells": [{ "cell_type": "code", "source": code("-") }] }).to_string();
    for (path, text) in [
        ("set/ada/answer.py", code("*")),
        ("set/ada/old/draft.py", code("*")),
        ("set/ada/node_modules/pad/index.js", code("%")),
        ("set/bo/node_modules/pad/index.js", code("%")),
        ("set/bo/study.ipynb", notebook),
        ("set/broken.zip", "no archive".into()),
        ("work/run", format!("#!/usr/bin/env python3\n{}", code("-"))),
    ] {
        std::fs::create_dir_all(sandbox.path(path).parent().unwrap()).unwrap();
        std::fs::write(sandbox.path(path), text).unwrap();
    }
    sandbox.script("cd work; git rm -q -r src; commit cy; git archive -o ../set/cy.zip HEAD");
    let pairs = |arguments: &[&str]| -> Value {
        let found = sandbox.json(&[&["similar", "--min-score", "0.9"], arguments].concat());
        found.as_array().unwrap().iter().map(|pair| json!([pair["a"], pair["b"]])).collect()
    };
    assert_eq!(
        pairs(&["set"]),
        json!([
            ["set/ada/answer.py", "set/ada/old/draft.py"],
            ["set/bo/study.ipynb", "set/cy.zip/run"]
        ])
    );
    assert_eq!(pairs(&["set", "--by-folder"]), json!([["set/bo", "set/cy.zip"]]));
    assert_eq!(
        pairs(&["set/ada/node_modules", "set/bo/node_modules"]).as_array().unwrap().len(),
        1
    );
    let said = sandbox.run(&["similar", "set"]);
    assert!(
        said.contains("cannot read set/broken.zip") && said.contains("set/bo/node_modules/"),
        "{said}"
    );
}

#[test]
fn an_address_on_another_host_is_not_taken_for_githubs() {
    let sandbox = Sandbox::new();
    for target in [
        "https://gitlab.com/example/tool",
        "gitlab.com/example",
        "git@codeberg.org:example/tool.git",
    ] {
        let said = sandbox.transcript(&mut sandbox.bare_command(&[
            "sync-github",
            target,
            "--github-url",
            "http://127.0.0.1:9",
        ]));
        assert!(said.starts_with("status 1") && said.contains("that address is on "), "{said}");
    }
    assert!(!sandbox.path(".ludus").exists());
}
