//! `check`, `similar` and `corpus`.

use insta::assert_snapshot;
use ludus_rules::Time;
use ludus_sources::git::RepositoryWriter;
use serde_json::Value;

use crate::harness::{Sandbox, logic};

fn new_file(path: &str, code: &str) -> String {
    let lines: String = code.lines().map(|line| format!("+{line}\n")).collect();
    format!("--- /dev/null\n+++ b/{path}\n@@ -0,0 +1,{} @@\n{lines}", code.lines().count())
}

fn check(sandbox: &Sandbox, arguments: &[&str]) -> String {
    sandbox.transcript(sandbox.bare_command(&["check"]).args(arguments))
}

/// Of a patch that is piped in.
fn judge(sandbox: &Sandbox, patch: &str, arguments: &[&str]) -> Value {
    std::fs::write(sandbox.path("piped"), patch).unwrap();
    let output = sandbox
        .bare_command(&["check", "--json"])
        .args(arguments)
        .stdin(std::fs::File::open(sandbox.path("piped")).unwrap())
        .output()
        .unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

/// A project with tests, and the hash of its first commit.
fn tested_project(sandbox: &Sandbox) -> (RepositoryWriter, String) {
    let mut repository = RepositoryWriter::create(&sandbox.path("project.git")).unwrap();
    let files = [("src/a.rs", Some(&*logic(0..100))), ("tests/a.rs", Some(&*logic(100..150)))];
    let base = repository.commit(("Ada", "ada@example.org"), Time(0), "Begin", &files).unwrap();
    (repository, base)
}

#[test]
fn a_range_is_judged_by_its_projects_habits_and_can_be_a_gate() {
    let sandbox = Sandbox::new();
    let (mut repository, base) = tested_project(&sandbox);
    repository
        .commit(
            ("Bob", "bob@example.org"),
            Time(9),
            "Add prices",
            &[("src/b.rs", Some(&logic(200..240)))],
        )
        .unwrap();
    let range = format!("{base}..HEAD");
    assert_snapshot!(check(&sandbox, &["--repo", "project.git", &range, "--fail-on", "low-quality"]), @r"
    status 3
    Low quality: it could use a little more
      Size          40 changed lines in 1 file
      File types    Rust (40 lines)
      Work          40
      Spam score    0.08
      Malice score  0.00

    Reviewers
      Ada lately worked on these files.

    Why
      The work is 40 in logic.

    Hints
      This project tests its code, and the new logic in src/b.rs has no test yet. One test of its main case is a good start.

    Ludus has not checked whether the change is correct or safe, and had no other pull requests to compare it with.
    -- stderr
    error: the verdict is low_quality, which meets --fail-on
    ");
    assert!(
        check(&sandbox, &["--repo", "project.git", "--fail-on", "suspect,0.9"])
            .starts_with("status 0")
    );
    assert!(
        check(&sandbox, &["--repo", "project.git", "nowhere..HEAD"])
            .contains("error: `nowhere` is not a commit in [folder]/project.git")
    );
    assert_eq!(judge(&sandbox, &new_file("src/b.rs", &logic(200..240)), &[])["verdict"], "ok");
    assert!(!sandbox.path(".ludus").exists());
}

#[test]
fn being_small_raises_the_spam_score_but_only_a_burst_is_suspect() {
    let sandbox = Sandbox::new();
    let typo = judge(
        &sandbox,
        "--- a/README.md\n+++ b/README.md\n@@ -1 +1 @@\n-Teh tool\n+The tool\n",
        &[],
    );
    let feature = judge(
        &sandbox,
        &(new_file("src/a.rs", &logic(0..40)) + &new_file("tests/a.rs", &logic(40..50))),
        &[],
    );
    assert!(typo["spam_score"].as_f64() > Some(0.7) && feature["spam_score"].as_f64() < Some(0.1));
    assert_eq!((&typo["verdict"], &typo["malice_score"]), (&"ok".into(), &0.0.into()));

    let (mut repository, base) = tested_project(&sandbox);
    (0..8).for_each(|second| {
        drop(repository.commit(("Bob", "bob@example.org"), Time(second), "Update", &[]).unwrap())
    });
    let burst = check(
        &sandbox,
        &["--repo", "project.git", &format!("{base}..HEAD"), "--fail-on", "suspect"],
    );
    assert!(
        burst.starts_with("status 3\nSuspect") && burst.contains("8 with no change"),
        "{burst}"
    );
}

#[test]
fn a_copy_is_found_in_a_named_or_a_stored_corpus_unless_the_project_had_it() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("kelp")).unwrap();
    std::fs::write(sandbox.path("kelp/prices.rs"), logic(0..40)).unwrap();
    let patch =
        new_file("src/@all_*b*.rs", &logic(0..40).replace("price", "cost")).replace('\n', "\r\n");
    std::fs::write(sandbox.path("copy.patch"), &patch).unwrap();
    let markdown =
        check(&sandbox, &["--patch", "copy.patch", "--corpus", "kelp", "--format", "markdown"]);
    assert!(
        markdown.contains("### Suspect")
            && markdown.contains("src/\\@\u{2060}all\\_\\*b\\*.rs:1-40 match prices.rs:1-40"),
        "{markdown}"
    );
    assert!(
        markdown.contains("   20 = total_19 += cost(")
            && markdown.contains("   20 = total_19 += price(")
    );

    assert_eq!(judge(&sandbox, &patch, &[])["verdict"], "ok");
    assert!(
        sandbox
            .bare_command(&["corpus", "add", "kelp", "--author", "kelp@example.org"])
            .output()
            .unwrap()
            .status
            .success()
    );
    tested_project(&sandbox);
    let verdicts = [&[][..], &["--author", "kelp@example.org"], &["-", "--repo", "project.git"]]
        .map(|arguments| judge(&sandbox, &patch, arguments)["verdict"].clone());
    assert_eq!(verdicts, ["suspect", "ok", "low_quality"]);
}

#[test]
fn a_minified_line_is_weighed_and_a_broken_patch_refused() {
    let sandbox = Sandbox::new();
    let minified = judge(&sandbox, &new_file("app.js", &"a=b+1;".repeat(1_750_000)), &[]);
    assert_eq!((&minified["work"], &minified["verdict"]), (&0.into(), &"ok".into()));
    std::fs::write(sandbox.path("cut.patch"), "--- a/a.rs\n+++ b/a.rs\n@@ -1,2 +1,2 @@\n-one();\n")
        .unwrap();
    assert_snapshot!(check(&sandbox, &["--patch", "cut.patch"]), @r"
    status 1
    -- stderr
    error: cut.patch: line 4: the hunk that begins on line 3 does not have the lines that its header counts
    hint: The patch may be cut off or edited by hand. Make it again.
    ");
}

#[test]
fn similar_lists_pairs_and_writes_a_report_in_which_code_stays_text() {
    let sandbox = Sandbox::new();
    let original = format!("// <script>\n{}", logic(0..30));
    std::fs::create_dir(sandbox.path("set")).unwrap();
    for (name, code) in [
        ("a.rs", original.clone()),
        ("b.rs", original.replace("price", "cost")),
        ("c.rs", "fn main() { loop { wait(); } }".into()),
        ("d.c", "\0".into()),
        ("e.md", original),
    ] {
        std::fs::write(sandbox.path("set").join(name), code).unwrap();
    }
    assert_snapshot!(sandbox.transcript(&mut sandbox.bare_command(&["similar", "set", "set/a.rs", "--json", "--html", "report.html"])), @r#"
    status 0
    [
      {
        "a": "set/a.rs",
        "b": "set/b.rs",
        "score": 0.9968
      }
    ]
    -- stderr
    warning: set/d.c is binary or over 2 MiB, and was left out
    warning: left out as no source code: set/e.md
    "#);
    let report = std::fs::read_to_string(sandbox.path("report.html")).unwrap();
    assert!(
        report.contains("&lt;script&gt;")
            && !report.contains("<script")
            && report.matches("class=\"copied\"").count() == 60
    );
}
