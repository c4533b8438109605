//! Logging in, signed commands, the offline queue and `attest`, checked against OpenSSH.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use base64::prelude::*;
use ludus_engine::Clock;
use serde_json::Value;

use crate::harness::{Sandbox, Server, logic};

fn read_json(sandbox: &Sandbox, file: &str) -> Value {
    serde_json::from_slice(&std::fs::read(sandbox.path(file)).unwrap()).unwrap()
}

fn only_file(sandbox: &Sandbox, folder: &str) -> std::path::PathBuf {
    let [file] = &sandbox.path(folder).read_dir().unwrap().collect::<Vec<_>>()[..] else {
        panic!("{folder} should hold one file")
    };
    file.as_ref().unwrap().path()
}

#[test]
fn login_makes_a_private_key_that_signs_until_it_is_rotated() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    let link = sandbox.invite("ada", Some("ada@example.org"));
    assert!(sandbox.by("ada", &["login", &link]).starts_with("status 0\nYou are member:ada."));
    assert!(sandbox.by("ada", &["login", &link]).contains("this link has been used"));
    assert_eq!(
        only_file(&sandbox, "ada-home/keys").metadata().unwrap().permissions().mode() & 0o777,
        0o600
    );

    let on_server =
        |person, words: &[&str]| sandbox.by(person, &[&["--server", &server.url], words].concat());
    assert!(
        on_server("ada", &["ledger", "--person", "me", "--search", "SHA256:"])
            .contains("key_added")
    );
    sandbox.script("cp -r ada-home thief-home");
    assert!(on_server("thief", &["whoami"]).contains("You: ada"));
    assert!(sandbox.by("ada", &["keys", "rotate"]).starts_with("status 0"));
    assert!(
        on_server("thief", &["whoami"]).contains("is revoked")
            && on_server("ada", &["whoami"]).contains("You: ada")
    );
    assert!(
        sandbox.by("ada", &["logout"]).starts_with("status 0")
            && on_server("ada", &["whoami"]).contains("You: visitor")
    );
}

#[test]
fn claims_wait_offline_and_sync_sends_them_and_keeps_what_is_refused() {
    let (sandbox, hash) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    sandbox.by("ada", &["login", &sandbox.invite("ada", Some("ada@example.org"))]);
    for commit in [&hash, &hash, "0000000"] {
        assert_eq!(
            sandbox.by("ada", &["claim", commit, "--offline"]),
            "status 0\nIt is queued; send it with `ludus sync`.\n"
        );
    }
    let synced = sandbox.by("ada", &["sync"]);
    assert!(
        synced.starts_with("status 1")
            && synced.matches("pays 30 XP").count() == 1
            && synced.contains(
                "The claim of 0000000 is refused: `0000000` was not found. It is kept in"
            ),
        "{synced}"
    );
    assert_eq!(sandbox.by("ada", &["sync"]), "status 0\nNothing is queued.\n");

    drop(server);
    assert!(sandbox.by("ada", &["claim", &hash]).contains("cannot be reached. It is queued"));
    assert!(sandbox.by("ada", &["sync"]).contains("what was not sent is still queued"));
    assert!(sandbox.by("ada", &["doctor"]).contains("1 item. Run `ludus sync`."));
}

/// `ssh-keygen -Y verify` accepts `signature` over `message`, by the key in the file `key`.
fn openssh_verifies(
    sandbox: &Sandbox,
    key: &str,
    namespace: &str,
    message: &[u8],
    signature: &[u8],
) {
    std::fs::write(sandbox.path("message"), message).unwrap();
    std::fs::write(sandbox.path("signature"), signature).unwrap();
    sandbox.script(&format!(
        r#"echo "signer $(ssh-keygen -y -f {key})" > allowed
        ssh-keygen -Y verify -f allowed -I signer -n {namespace} -s signature < message
        if echo other | ssh-keygen -Y verify -f allowed -I signer -n {namespace} -s signature; then exit 1; fi"#
    ));
}

/// Signs a request by hand, as the manual describes. Returns a way to send it with any body.
fn signed_by_openssh<'a>(
    sandbox: &Sandbox,
    server: &'a Server,
    key: &str,
    body: &str,
) -> impl Fn(&str) -> Value + use<'a> {
    let origin = server.get("/api/v1/me").json()["origin"].as_str().unwrap().to_owned();
    let time = Clock::default().now().to_string();
    std::fs::write(
        sandbox.path("request"),
        format!("{origin}\n{time}\n0123456789abcdef\nPOST /api/v1/tokens\n{body}"),
    )
    .unwrap();
    sandbox.script(&format!("ssh-keygen -Y sign -n ludus-command -f {key} < request | grep -v -- ----- | tr -d '\n' > bare"));
    let authorization =
        format!("Ludus-Signature {}", std::fs::read_to_string(sandbox.path("bare")).unwrap());
    move |body| {
        let headers = [
            ("authorization", &*authorization),
            ("ludus-community", &origin),
            ("ludus-time", &time),
            ("ludus-nonce", "0123456789abcdef"),
        ];
        server.request("POST", "/api/v1/tokens", &headers, body).json()
    }
}

#[test]
#[ignore = "needs ssh-keygen"]
fn openssh_verifies_our_commands_and_we_verify_its_for_each_kind_of_key() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    for kind in ["ed25519", "ecdsa", "rsa"] {
        sandbox.script(&format!("ssh-keygen -q -t {kind} -N '' -f {kind}"));
        assert!(
            sandbox
                .by(kind, &["login", &sandbox.invite(kind, None), "--key", kind])
                .starts_with("status 0"),
            "{kind}"
        );

        let send = signed_by_openssh(&sandbox, &server, kind, r#"{"label":"one"}"#);
        assert_eq!(send(r#"{"label":"two"}"#)["code"], "bad_signature");
        assert_eq!(send(r#"{"label":"one"}"#)["handle"], format!("member:{kind}"));
        assert_eq!(send(r#"{"label":"one"}"#)["code"], "replayed_command");

        sandbox.by(kind, &["--server", &server.url, "tokens", "create", "ours"]);
        let receipt = sandbox.json(&[
            "ledger",
            "receipt",
            &sandbox.json(&["ledger", "--limit", "1"])[0]["position"].to_string(),
        ]);
        let request = receipt["openings"]
            .as_array()
            .unwrap()
            .iter()
            .find(|opening| opening["field"] == "request")
            .unwrap();
        let request: Value = serde_json::from_str(request["value"].as_str().unwrap()).unwrap();
        let [community, time, nonce, signature] = ["community", "time", "nonce", "signature"]
            .map(|field| request[field].as_str().unwrap());
        let message =
            format!("{community}\n{time}\n{nonce}\nPOST /api/v1/tokens\n{{\"label\":\"ours\"}}");
        openssh_verifies(&sandbox, kind, "ludus-command", message.as_bytes(), signature.as_bytes());
    }
}

#[test]
#[ignore = "needs ssh-agent"]
fn a_key_that_is_only_in_the_agent_signs() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    let ludus = env!("CARGO_BIN_EXE_ludus");
    let link = sandbox.invite("ada", None);
    let session = format!(
        "ssh-add -q home work; rm home work; {ludus} login {link} --agent; {ludus} login {link} --agent=at-work; {ludus} whoami"
    );
    sandbox
        .script("for key in home work; do ssh-keygen -q -t ed25519 -N '' -C at-$key -f $key; done");
    let mut agent = Command::new("ssh-agent");
    agent
        .env("LUDUS_HOME", sandbox.path("ada-home"))
        .env("LUDUS_SERVER", &server.url)
        .current_dir(sandbox.path(""));
    let transcript = sandbox.transcript(agent.args(["sh", "-c", &session]));
    assert!(
        transcript.contains("2 keys in the agent fit") && transcript.contains("You: ada"),
        "{transcript}"
    );
}

#[test]
#[ignore = "needs git and ssh-keygen"]
fn attest_signs_only_a_passing_build_of_a_clean_checkout_and_pays_after_anothers_merge() {
    let sandbox = Sandbox::new();
    std::fs::write(sandbox.path("code"), logic(0..40)).unwrap();
    sandbox.script(
        "git init -q -b main work; cd work; echo out > .gitignore; commit ada; \
        git checkout -qb feature; cp ../code a.rs; commit ada",
    );
    sandbox.script("git -C work checkout -q main");
    sandbox.json(&["import", "work"]);
    sandbox.script("git -C work checkout -q feature");
    let _server = sandbox.serve(&["serve"]);
    sandbox.by("ada", &["login", &sandbox.invite("ada", Some("ada@example.org"))]);
    let attest = |script: &str| {
        let arguments =
            ["attest", "--artifact", "out", "--output", "../attested", "--", "sh", "-c", script];
        sandbox.transcript(sandbox.at_home("ada", &arguments).current_dir(sandbox.path("work")))
    };
    assert!(attest("exit 3").contains("failed (exit status: 3), so nothing is attested"));
    assert!(attest("echo cheat >> a.rs").contains("the command changed the checkout: M a.rs"));
    assert!(
        attest("true").contains("the checkout is not clean: M a.rs")
            && !sandbox.path("attested").exists()
    );
    sandbox.script("git -C work checkout -q a.rs");
    let passed = attest("mkdir out; printf abc > out/app; echo passed; echo warned >&2");
    assert!(
        passed.starts_with("status 0") && passed.contains("It waits until its commit is merged"),
        "{passed}"
    );

    sandbox.script(
        "cp attested/*.dsse.json build.dsse.json; cp attested/*.log build.log; \
        cd work; git checkout -q main; git merge -q --no-ff feature -m Merge",
    );
    let envelope = read_json(&sandbox, "build.dsse.json");
    let [payload, signature] = [&envelope["payload"], &envelope["signatures"][0]["sig"]]
        .map(|text| BASE64_STANDARD.decode(text.as_str().unwrap()).unwrap());
    let encoded =
        [format!("DSSEv1 28 application/vnd.in-toto+json {} ", payload.len()).as_bytes(), &payload]
            .concat();
    openssh_verifies(
        &sandbox,
        only_file(&sandbox, "ada-home/keys").to_str().unwrap(),
        "ludus-attestation",
        &encoded,
        &signature,
    );
    let statement: Value = serde_json::from_slice(&payload).unwrap();
    assert_eq!(
        statement["subject"][2],
        serde_json::json!({ "name": "out/app", "digest": { "sha256": ludus_ledger::sha256("abc") } })
    );

    sandbox.json(&["import", "work"]);
    let build = sandbox.json(&["builds", "submit", "build.dsse.json"]);
    assert_eq!([&build["status"], &build["log"]], ["verified", "passed\nwarned\n"]);
    assert_eq!(sandbox.json(&["status", "ada"])["lumens"], 2);
}

#[test]
fn a_juror_confirms_their_ballot_against_the_seal_that_they_kept() {
    let (sandbox, hash) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    let act =
        |person, words: &[&str]| sandbox.by(person, &[&["--server", &server.url], words].concat());
    for (name, account) in
        [("ada", Some("ada@example.org")), ("bob", None), ("cy", None), ("dee", None)]
    {
        sandbox.by(name, &["login", &sandbox.invite(name, account)]);
        sandbox.json(&[
            "members",
            "appoint",
            name,
            if name == "bob" { "master" } else { "reviewer" },
            "--reason",
            "Trusted.",
        ]);
    }
    act("bob", &["disputes", "file", &hash, "--charge", "spam", "--statement", "Filler."]);
    assert!(act("bob", &["disputes", "nonce", "1"]).contains("The accuser added a nonce"));
    act("ada", &["disputes", "defend", "1", "--rest"]);
    for juror in ["cy", "dee"] {
        assert!(
            act(juror, &["disputes", "vote", "1", "innocent", "--rationale", "Fine."])
                .starts_with("status 0")
        );
    }
    assert!(act("cy", &["disputes", "ballot", "1"]).contains("counts it so"));
    sandbox.database.execute("DELETE FROM dispute_votes").unwrap();
    assert!(
        act("cy", &["disputes", "ballot", "1"])
            .contains("your ballot does not check out: it is not the one sealed in")
    );
}
