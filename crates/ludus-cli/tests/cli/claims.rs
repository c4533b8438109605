//! Claims through the binary, over HTTP and in a browser.

use ludus_engine::access::Invite;
use ludus_engine::claims::ShowClaim;
use ludus_engine::forum::ShowReputation;
use ludus_rules::forum::Dimension;
use ludus_rules::ids::ClaimId;
use ludus_rules::offices::Position;
use serde_json::{Value, json};

use crate::browser::Browser;
use crate::career::{Stage, play};
use crate::harness::Sandbox;

const SEEDS: [(&str, Position); 5] = [
    ("p1", Position::Curator),
    ("p2", Position::Curator),
    ("p5", Position::Auditor),
    ("p7", Position::Lexicant),
    ("p8", Position::Chronicler),
];
const FEED: &str = "/domains/town/feed";
const CLAIM: &str = "/claims/1";

async fn act(stage: &Stage, who: &str, page: &str, form: &str, fields: &[(&str, &str)]) {
    stage.visit_as(who, page).await;
    stage.browser.fill(form, fields).await;
}

fn estimate(stage: &Stage, who: &str, dimension: Dimension) -> Option<f64> {
    stage.operator(&ShowReputation { handle: who.into() }).domains[0]
        .row
        .vector
        .get(dimension)
        .map(|estimate| estimate.value)
}

#[test]
#[ignore = "needs Chromium and ChromeDriver"]
fn a_claim_is_posted_merged_bundled_tried_and_corrected_and_reputations_follow() {
    play(&SEEDS, async |stage| {
        let text = async |selector| stage.browser.text(selector).await;
        let accuracy = |who| estimate(stage, who, Dimension::Accuracy);
        act(
            stage,
            "p10",
            FEED,
            "#post_claim",
            &[
                ("claim", "The lamp never goes out."),
                ("confidence", "90"),
                ("body", "So *they* say."),
            ],
        )
        .await;
        assert_eq!(text(".prose em").await, "they");
        act(
            stage,
            "p11",
            FEED,
            "#post_claim",
            &[("claim", "Never does the lamp go out."), ("confidence", "90")],
        )
        .await;
        act(stage, "p12", CLAIM, "#take_stance", &[("side", "against"), ("confidence", "80")])
            .await;
        stage
            .browser
            .fill(
                "#attach_evidence",
                &[
                    ("side", "against"),
                    ("url", "https://example.org/log"),
                    ("text", "It was dark in May."),
                ],
            )
            .await;

        act(stage, "p1", "/claims/2", "#propose_merge", &[("into", "1"), ("reason", "The same.")])
            .await;
        act(stage, "p7", "/edits/1", ".accept #decide_edit", &[("rationale", "They are.")]).await;
        assert_eq!(text("#status").await, "Accepted");
        act(stage, "p2", CLAIM, "#pin_evidence", &[("evidence", "1"), ("reason", "The best.")])
            .await;
        assert!(text("#stances").await.contains("taken on claim 2"));
        act(stage, "p5", CLAIM, "#certify_evidence", &[("reason", "I saw the log.")]).await;
        assert!(text("#bundle").await.contains("certified by p5"));

        stage.pass_days(3);
        act(stage, "p12", CLAIM, "#open_trial", &[]).await;
        act(stage, "p13", CLAIM, "#take_stance", &[("side", "against"), ("confidence", "99")])
            .await;
        act(stage, "p7", CLAIM, "#rewrite_for_trial", &[("rationale", "It is clear.")]).await;
        act(stage, "p8", CLAIM, "#give_context", &[("text", "May was stormy.")]).await;
        assert_eq!(accuracy("p10"), None);
        act(
            stage,
            "p5",
            CLAIM,
            "#give_outcome",
            &[("outcome", "refuted"), ("rationale", "The log shows it.")],
        )
        .await;
        assert!(
            text("#status").await.contains("Refuted")
                && text(".trial").await.contains("May was stormy.")
        );
        let wrong = accuracy("p10").unwrap();
        assert!(
            wrong < 0.5
                && accuracy("p11") == Some(wrong)
                && accuracy("p12").unwrap() > 0.5
                && accuracy("p13").is_none()
        );

        act(
            stage,
            "p10",
            CLAIM,
            "#correct_claim",
            &[
                ("claim", "The lamp went out once."),
                ("confidence", "85"),
                ("reason", "I had not read the log."),
            ],
        )
        .await;
        assert!(text("#related").await.contains("It corrects"));
        let corrected = accuracy("p10").unwrap();
        assert!(
            wrong < corrected
                && Some(corrected) < accuracy("p12")
                && estimate(stage, "p1", Dimension::Curation).unwrap() > 0.5
        );
        stage.visit("/people/p10/reputation").await;
        assert_eq!(text(".lanes .number").await, format!("{corrected:.2}"));
        assert!(stage.operator(&ShowClaim { id: ClaimId(1) }).summary.corrected);
    });
}

#[test]
#[ignore = "needs Chromium and ChromeDriver"]
fn duplicates_are_suggested_as_one_types() {
    play(&[], async |stage| {
        act(
            stage,
            "p10",
            FEED,
            "#post_claim",
            &[("claim", "The <b>ferry</b> is safe in storms."), ("confidence", "90")],
        )
        .await;
        let browser = Browser::with_scripts(true).await;
        browser
            .sign_in(
                &stage.operator(&Invite { handle: "member:p11".into(), accounts: Vec::new() }).link,
            )
            .await;
        browser.open(&format!("{}{FEED}", stage.url)).await;
        browser.click("#post summary").await;
        browser
            .find("#post_claim [name=claim]")
            .await
            .send_keys("Ferries are safe in a storm")
            .await
            .unwrap();
        assert!(browser.text("#similar .title").await.contains("The <b>ferry</b> is safe"));
    });
}

#[test]
fn markup_in_any_field_stays_text() {
    const MARKUP: &str =
        "<script>alert(1)</script> [a](javascript:alert(1)) \"><img src=x> \u{1b}[31m";
    let sandbox = Sandbox::new();
    sandbox.json(&["domains", "open", "town"]);
    let server = sandbox.serve(&["serve"]);
    let [ada, bob] = ["ada", "bob"].map(|name| sandbox.join(name, None));
    sandbox.json(&["members", "verify", "bob", "--reason", "Known."]);
    sandbox.json(&["offices", "seed", "town", "bob", "curator", "--reason", "Trusted."]);
    let run = |token: &str, line: &str| {
        let words = line.split(' ').map(|word| if word == "M" { MARKUP } else { word });
        sandbox.json(
            &["--server", &server.url, "--token", token]
                .into_iter()
                .chain(words)
                .collect::<Vec<_>>(),
        );
    };
    for line in [
        "claims post town M --confidence 80 --body M",
        "claims reply 1 M",
        "claims annotate 1 <script> M",
        "claims evidence 1 for https://example.org/\"><script> M",
        "claims correct 1 Less. --confidence 60 --reason M",
    ] {
        run(&ada, line);
    }
    let timeline = format!("2026-01-01 {MARKUP} [claim 1] [evidence 3]");
    sandbox.json(&[
        "--server",
        &server.url,
        "--token",
        &bob,
        "events",
        "create",
        "town",
        MARKUP,
        "--body",
        MARKUP,
        "--timeline",
        &timeline,
        "--reason",
        MARKUP,
    ]);
    run(&bob, "edits disambiguate 1 <script> M --reason M");
    run(&bob, "claims post town M --confidence 80");
    for path in [
        "/claims",
        "/claims?query=%22%3E%3Cscript%3E",
        "/claims/1",
        FEED,
        "/edits",
        "/edits/1",
        "/edits/2",
        "/events/1?revision=1",
    ] {
        let page = server.get(path).body;
        assert!(
            page.contains("&lt;script&gt;")
                && ["<script", "<img src=x", "href=\"javascript"]
                    .iter()
                    .all(|live| !page.contains(live)),
            "{path}: {page}"
        );
    }
    for arguments in [
        &["claims", "show", "1"][..],
        &["claims", "feed", "town"],
        &["edits", "show", "1"],
        &["events", "show", "1", "--revision", "1"],
    ] {
        let shown = sandbox.run(arguments);
        assert!(shown.contains("<script>") && !shown.contains('\u{1b}'), "{shown}");
    }
}

const PAIRS: &str = "A doctor treats the child.,A physician is caring for a kid.\n\
    A doctor treats the child.,A doctor sells the car.\n";

fn scores(sandbox: &Sandbox, more: &[&str]) -> Vec<f64> {
    std::fs::write(sandbox.path("pairs.csv"), PAIRS).unwrap();
    serde_json::from_value(
        sandbox.json(&[&["claims", "similar", "--pairs", "pairs.csv"], more].concat()),
    )
    .unwrap()
}

#[test]
fn pairs_are_scored_with_no_model_and_a_broken_model_is_refused() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("broken")).unwrap();
    for name in ["config.json", "tokenizer.json", "model.safetensors"] {
        std::fs::write(sandbox.path("broken").join(name), "{}").unwrap();
    }
    assert!(
        sandbox.run(&["model", "pull", "broken"]).contains("config.json is not a BERT model's")
    );
    assert!(
        matches!(scores(&sandbox, &[])[..], [paraphrase, other] if paraphrase < other && other < 1.0)
    );
    std::fs::write(sandbox.path("short.csv"), "One.,Two.\nThree.\n").unwrap();
    assert!(
        sandbox
            .run(&["claims", "similar", "--pairs", "short.csv"])
            .contains("line 2 does not have two sentences")
    );
}

#[test]
#[ignore = "downloads the sentence model"]
fn the_real_model_finds_a_paraphrase_and_still_offers_no_negation_as_a_merge() {
    let sandbox = Sandbox::new();
    sandbox.json(&["domains", "open", "town"]);
    let server = sandbox.serve(&["serve"]);
    let token = sandbox.join("ada", None);
    for claim in ["A doctor is treating the child.", "No doctor is treating the child."] {
        sandbox.json(&[
            "--server",
            &server.url,
            "--token",
            &token,
            "claims",
            "post",
            "town",
            claim,
            "--confidence",
            "80",
        ]);
    }
    drop(server);
    let suggested = || {
        let found =
            sandbox.json(&["claims", "suggest", "town", "A physician cares for a sick kid."]);
        found
            .as_array()
            .unwrap()
            .iter()
            .map(|like| json!([like["id"], like["may_merge"]]))
            .collect::<Value>()
    };
    assert_eq!(suggested(), json!([]));
    // The machine's proxies, mirror and certificates apply to the download.
    let network = std::env::vars().filter(|(name, _)| {
        ["SSL_CERT_", "HF_", "_PROXY"].iter().any(|part| name.to_uppercase().contains(part))
    });
    let pulled = sandbox.transcript(sandbox.command(&["model", "pull"]).envs(network));
    assert!(pulled.starts_with("status 0"), "{pulled}");
    assert_eq!(suggested(), json!([[1, true], [2, false]]));
    let model = scores(&sandbox, &[]);
    let lexical = scores(&sandbox, &["--lexical"]);
    // Stored vectors must stay comparable with new ones. These are the scores that version 0.1.0 gave, through candle.
    for (score, released) in model.iter().zip([0.836847, 0.421111]) {
        assert!((score - released).abs() < 0.001, "{model:?}");
    }
    assert!(model[0] > model[1] + 0.2 && lexical[0] < lexical[1], "{model:?} {lexical:?}");
}
