//! Exporting a person's data, and erasing them.

use serde_json::json;

use crate::harness::Sandbox;

/// In any table.
fn holds(sandbox: &Sandbox, text: &str) -> Option<String> {
    let file = format!("{}.db", sandbox.path("").read_dir().unwrap().count());
    sandbox.json(&["backup", &file]);
    let stored = std::fs::read(sandbox.path(&file)).unwrap().to_ascii_lowercase();
    memchr::memmem::find(&stored, text.to_lowercase().as_bytes())
        .map(|at| String::from_utf8_lossy(&stored[at - 200..at + 100]).into_owned())
}

#[test]
fn a_member_takes_their_data_and_is_erased_and_no_import_brings_them_back() {
    let (sandbox, _) = Sandbox::with_project();
    let comment = |id: &str| {
        json!({
            "id": id,
            "author": "Zebulon",
            "subreddit": "tides",
            "link_id": "t3_p",
            "created_utc": 1_600_000_000,
            "body": "My cat is Quixote.",
        })
    };
    std::fs::write(sandbox.path("RC"), comment("a").to_string()).unwrap();
    sandbox.json(&["import", "RC"]);
    let server = sandbox.serve(&["serve"]);
    let link = sandbox.json(&[
        "members",
        "invite",
        "lovelace",
        "--account",
        "ada@example.org",
        "--account",
        "reddit:zebulon",
    ])["link"]
        .clone();
    assert!(sandbox.by("ada", &["login", link.as_str().unwrap()]).starts_with("status 0"));
    let as_ada =
        |arguments: &[&str]| sandbox.by("ada", &[&["--server", &server.url], arguments].concat());
    as_ada(&["claims", "post", "tides", "I live in Timbuktu.", "--confidence", "90"]);
    let personal = ["lovelace", "ada@example.org", "Ada Example", "zebulon", "Quixote", "Timbuktu"];
    let exported = as_ada(&["members", "export"]);
    assert!(
        personal.iter().filter(|text| **text != "Ada Example").all(|text| exported.contains(text))
            && !exported.contains("bob@"),
        "{exported}"
    );

    assert!(as_ada(&["members", "erase", "me", "--confirm", "yes"]).contains("cannot be undone"));
    assert!(
        as_ada(&["members", "erase", "me", "--confirm", "member:lovelace"]).contains("is erased")
    );
    assert!(as_ada(&["whoami"]).contains("revoked"));
    std::fs::write(sandbox.path("RC"), format!("{}\n{}", comment("a"), comment("b"))).unwrap();
    sandbox.script(
        "git clone -q project.git work; cd work; echo 'let timbuktu = 1;' > new.rs; commit ada",
    );
    sandbox.json(&["import", "RC", "project.git", "work"]);
    assert_eq!(personal.map(|text| holds(&sandbox, text)), [const { None }; 6]);
    assert!(sandbox.run(&["members", "invite", "lovelace"]).contains("has been erased"));
    assert_eq!(sandbox.json(&["verify"])["ok"], true);
    assert!(sandbox.by("outsider", &["--server", &server.url, "verify"]).starts_with("status 0"));
}

#[test]
fn erasure_sheds_no_penalty_and_ends_every_office() {
    let sandbox = Sandbox::with_demo();
    let erase = |name: &str| {
        sandbox.run(&["members", "erase", name, "--confirm", &format!("member:{name}")])
    };
    assert!(erase("tidy-tern").contains("which must end first"));
    let server = sandbox.serve(&["serve"]);
    let sanction = json!({ "handle": "ranger-robin", "sanction": "silence", "ground": "spam", "reason": "Fifty adverts." });
    let act = server
        .request(
            "POST",
            "/api/v1/domains/lamp/sanctions",
            &[("authorization", &server.bearer("general-gannet"))],
            &sanction.to_string(),
        )
        .json();
    server.request(
        "POST",
        &format!("/api/v1/acts/{}/sign", act["id"]),
        &[("authorization", &server.bearer("elder-eel"))],
        "",
    );
    for name in ["ranger-robin", "professor-puffin"] {
        let said = erase(name);
        assert!(said.contains("is erased"), "{said}");
        assert_eq!(holds(&sandbox, name), None);
    }
    let allowed = |name, action| sandbox.json(&["can", name, action, "lamp"])["allowed"].clone();
    assert_eq!(
        [
            allowed("member:ranger-robin", "post"),
            allowed("member:ranger-robin", "post_widely"),
            allowed("member:professor-puffin", "rewrite")
        ],
        [true, false, false]
    );
    let page = server.get("/claims/2").body;
    assert!(page.contains("someone who was erased") && !page.contains("cost less to run"));
    sandbox.invite("the", None);
    let blanks = || {
        ["contributions WHERE message", "dispute_events WHERE text"]
            .map(|texts| sandbox.count(&format!("{texts} LIKE '%[erased]%'")))
    };
    let before = blanks();
    assert!(erase("the").contains("is erased") && blanks() == before);
    assert_eq!(sandbox.json(&["verify"])["ok"], true);
    assert!(sandbox.by("outsider", &["--server", &server.url, "verify"]).starts_with("status 0"));
}
