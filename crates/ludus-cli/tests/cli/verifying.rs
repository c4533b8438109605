//! `verify` and `doctor`, and the ledger under an outside verifier.

use std::process::Command;

use crate::harness::Sandbox;

#[test]
fn an_outsider_verifies_a_server_and_catches_it_rewriting_history() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve(&["demo"]);
    let verify = |more: &[&str]| {
        sandbox.by("outsider", &[&["--server", &server.url, "verify"], more].concat())
    };
    let old = sandbox.json(&["ledger", "checkpoint"]);
    sandbox.json(&["configure", "--name", "Before"]);
    let first = verify(&[]);
    // The ended disputes of the demo had 25 draws. The number of its other draws varies, since acts are sampled at random.
    let other_draws = sandbox.count("draws");
    assert!(other_draws > 0);
    let recomputed = format!("Recomputed: {} draws and 27 counts.", 25 + other_draws);
    assert!(
        first.starts_with("status 0\nThe ledger verifies") && first.contains(&recomputed),
        "{first}"
    );
    assert!(verify(&[]).contains("It extends 1 earlier checkpoint."));
    std::fs::write(
        sandbox.path("seen"),
        server.get("/ledger/checkpoint").body.replace('\n', "\r\n"),
    )
    .unwrap();

    // The operator takes back the last entry, and signs another in its place.
    let size = &old["size"];
    let note = old["checkpoint"].as_str().unwrap();
    let rewind = format!(
        "DELETE FROM admin_actions; DELETE FROM ledger_entries WHERE position >= {size}; \
         UPDATE ledger_checkpoint SET note = '{note}'"
    );
    sandbox.database.execute(&rewind).unwrap();
    sandbox.json(&["configure", "--name", "After"]);
    for caught in [verify(&[]), verify(&[]), verify(&["--forget", "--checkpoint", "seen"])] {
        assert!(
            caught.starts_with("status 1\nproblem: history was rewritten: the first"),
            "{caught}"
        );
    }
    assert!(verify(&["--forget"]).starts_with("status 0") && verify(&[]).starts_with("status 0"));

    sandbox
        .database
        .execute("DELETE FROM admin_actions; DELETE FROM ledger_entries WHERE position = 260")
        .unwrap();
    assert!(verify(&[]).starts_with("status 1\nproblem: entry 260 is missing"));
}

#[test]
fn verify_reports_in_json_and_a_receipt_holds_offline() {
    let (sandbox, _) = Sandbox::with_project();
    let report = sandbox.json(&["verify"]);
    assert_eq!(
        (&report["ok"], &report["entries"], &report["problems"]),
        (&true.into(), &2.into(), &serde_json::json!([]))
    );

    let receipt = sandbox.json(&["ledger", "receipt", "1"]).to_string();
    let check = |receipt: &str, more: &[&str]| {
        std::fs::write(sandbox.path("receipt.json"), receipt).unwrap();
        sandbox.by("anyone", &[&["verify", "--receipt", "receipt.json"], more].concat())
    };
    assert!(
        check(&receipt, &["--key", report["key"].as_str().unwrap()])
            .starts_with("status 0\nEntry 1 is `imported` for source:1")
    );
    assert!(
        check(
            &receipt,
            &["--key", ludus_ledger::log::LogKey::new("other", &"00".repeat(32)).unwrap().public()]
        )
        .contains("it is from a ledger with another key")
    );
    assert!(
        check(&receipt, &["--key", "junk"]).starts_with("status 2")
            && check(&receipt, &["--checkpoint", "receipt.json"])
                .contains("receipt.json: it is not a signed checkpoint")
    );
    assert!(
        check(&receipt.replace("imported", "exported"), &[])
            .starts_with("status 1\nproblem: its proof does not lead")
    );
    assert!(
        check(&receipt.replace("crystals", "lumens"), &[])
            .contains("its `movements` is not what the leaf commits to")
    );

    sandbox.database.execute("UPDATE profiles SET xp = xp + 100").unwrap();
    let failed = sandbox.run(&["verify", "--json"]);
    assert!(
        failed.starts_with("status 1")
            && failed.contains(
                "the xp balance of git:ada@example.org: the \
        tables have 31, and the ledger adds up to 30"
            ),
        "{failed}"
    );
}

#[test]
fn a_patched_binary_fails_its_own_check_and_its_claim_is_flagged() {
    let (sandbox, hash) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    sandbox.by("ada", &["login", &sandbox.invite("ada", Some("ada@example.org"))]);
    let healthy = sandbox.json(&["doctor"]);
    assert_eq!(
        (&healthy["ok"], &healthy["checks"][0]["check"]),
        (&true.into(), &"reward constants".into())
    );
    assert!(
        sandbox
            .by("ada", &["--server", &server.url, "doctor"])
            .contains("The server knows you as: ada.")
    );

    let honest = b"    commit: 30\n";
    let greedy = b"    commit: 90\n";
    let mut binary = std::fs::read(env!("CARGO_BIN_EXE_ludus")).unwrap();
    let at = memchr::memmem::find(&binary, honest).unwrap();
    binary[at..at + honest.len()].copy_from_slice(greedy);
    std::fs::write(sandbox.path("bytes"), binary).unwrap();
    // Another process makes the program, since one that this process has just written may be too busy to run.
    sandbox.script("cp bytes patched; chmod +x patched");
    let patched = |arguments: &[&str]| {
        let mut command = Command::new(sandbox.path("patched"));
        sandbox.transcript(
            command
                .env_clear()
                .env("LUDUS_HOME", sandbox.path("ada-home"))
                .current_dir(sandbox.path(""))
                .args(arguments),
        )
    };
    assert!(
        patched(&["doctor"]).starts_with("status 1")
            && patched(&["doctor"]).contains("They have changed since this binary was built")
    );
    assert!(
        patched(&["--database", &sandbox.database.url(), "standings"])
            .contains("reward constants have changed")
    );
    assert!(patched(&["claim", &hash]).contains("the claim is refused and flagged"));
    assert_eq!(sandbox.json(&["flags"])[0]["kind"], "tampering");
}

#[test]
#[ignore = "needs Go and golang.org/x/mod"]
fn gos_verifier_accepts_our_checkpoints_tiles_and_proofs_and_no_forgery() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve(&["demo"]);
    let earlier = server.get("/ledger/checkpoint").body;
    sandbox.json(&["configure", "--name", "Later"]);
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/tlogcheck");
    let mut build = Command::new("go");
    build
        .env("GO111MODULE", "off")
        .env("GOPATH", "/usr/share/gocode")
        .env("GOCACHE", sandbox.path("cache"))
        .current_dir(source);
    assert_eq!(
        sandbox.transcript(build.arg("build").arg("-o").arg(sandbox.path("tlogcheck"))),
        "status 0\n"
    );
    let check = |earlier: &str| {
        sandbox.transcript(
            Command::new(sandbox.path("tlogcheck")).env_clear().args([&server.url, earlier]),
        )
    };

    let size = sandbox.json(&["ledger", "checkpoint"])["size"].as_u64().unwrap();
    assert!(size > 256, "the demo should fill a tile");
    assert_eq!(
        check(&earlier),
        format!(
            "status 0\n{size} entries are included, and the tree extends that of {}\n",
            size - 1
        )
    );
    let forged = check(&earlier.replacen(&format!("\n{}\n", size - 1), "\n9\n", 1));
    assert!(forged.starts_with("status 1") && forged.contains("invalid signature"), "{forged}");
}
