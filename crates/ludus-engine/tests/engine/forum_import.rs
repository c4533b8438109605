use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use ludus_engine::forum::{ClaimRedditAccount, Filter, ListReputations};
use ludus_engine::import::{ImportOptions, ImportReport, Sources};
use ludus_engine::people::Standings;
use ludus_rules::Time;
use ludus_rules::people::Tier;
use serde_json::json;

use crate::world::World;

fn counts(report: &ImportReport) -> [u64; 4] {
    assert_eq!(report.read, report.added + report.duplicate + report.skipped + report.rejected);
    [report.added, report.duplicate, report.skipped, report.rejected]
}

fn comments(numbers: std::ops::Range<i64>) -> String {
    let comment = |number: i64| {
        json!({
            "id": format!("c{number}"),
            "author": format!("user{}", number % 50),
            "subreddit": if number % 2 == 0 { "Tides" } else { "Fog" },
            "link_id": "t3_p",
            "created_utc": 1_600_000_000 + number * 3600,
            "body": format!("Comment {number}"),
        })
    };
    numbers.map(|number| format!("{}\n", comment(number))).collect()
}

#[test]
fn every_compression_is_told_by_its_content() {
    let world = World::new();
    let mut long_window = zstd::Encoder::new(Vec::new(), 1).unwrap();
    long_window.window_log(31).unwrap();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    let mut xz = liblzma::write::XzEncoder::new(Vec::new(), 1);
    for (part, writer) in
        (0..).zip([&mut long_window as &mut dyn Write, &mut gzip, &mut bzip, &mut xz])
    {
        writer.write_all(comments(10 * part..10 * part + 10).as_bytes()).unwrap();
    }
    for archive in
        [long_window.finish(), gzip.finish(), bzip.finish(), xz.finish()].map(Result::unwrap)
    {
        assert_eq!(
            counts(&world.import_file("dump.txt", [&archive[..], &archive].concat())),
            [10, 10, 0, 0]
        );
    }
}

#[test]
fn a_dump_of_any_era_is_read_and_a_bad_row_costs_only_itself() {
    let world = World::new();
    let dump = r#"{"id": "a", "title": "A post", "created_utc": "1600000000", "score": null, "edited": true}
{"id": "a", "author": "[deleted]", "subreddit": "Tides", "link_id": "t3_a", "parent_id": 10, "created_utc": 1600000001.5, "body": "half \ud83d &gt; whole"}
{"id": "b", "author": "Ada", "subreddit": "tides", "created_utc": 16

{"id": "c", "author": "AutoModerator", "subreddit": "tides", "link_id": "t3_a", "parent_id": 11, "created_utc": 1600000002, "body": "Rules"}
{"id": "d", "author": "Ada", "subreddit": "tides", "link_id": "t3_a", "created_utc": "soon", "body": "x"}
[{"kind": "Listing", "data": {"children": [{"kind": "t1", "data": {"id": "e", "author": "Ada", "subreddit": "tides", "link_id": "t3_a", "created_utc": 1600000003, "body": "x",
  "replies": {"kind": "Listing", "data": {"children": [{"kind": "more", "data": {}}, {"kind": "t1", "data": {"id": "f", "author": "ADA", "subreddit": "tides", "created_utc": 1600000004, "body": "y", "replies": ""}}]}}}}]}}]"#;
    let report = world.import_file("RC", dump);
    assert_eq!(counts(&report), [5, 0, 1, 2]);
    assert!(
        report.problems[0].contains("RC, line 3: ")
            && report.problems[1].contains("line 6: its `created_utc` is \"soon\""),
        "{:?}",
        report.problems
    );
    assert_eq!(
        [
            "parent = 't3_a' AND identity_id IS NULL AND text = 'half \u{fffd} > whole'",
            "parent = 't1_b'"
        ]
        .map(|filter| world.count(&format!("activities WHERE {filter}"))),
        [1, 1]
    );
    let people = world.operator(&Standings::default()).unwrap().items;
    assert_eq!(
        people
            .iter()
            .map(|row| format!("{} {} {}", row.standing.handle, row.kind, row.standing.xp))
            .collect::<Vec<_>>(),
        ["reddit:ada person 0", "reddit:automoderator bot 0"]
    );
}

#[test]
fn a_truncated_archive_keeps_what_was_read_and_says_so() {
    let world = World::new();
    let archive = zstd::bulk::compress(comments(0..4000).as_bytes(), 1).unwrap();
    let report = world.import_file("RC.zst", &archive[..archive.len() * 3 / 4]);
    assert!(
        report.truncated
            && report.added > 2000
            && report.rejected == 1
            && report.problems[0].contains("is cut short"),
        "{report:?}"
    );
    assert_eq!(
        counts(&world.import_file("RC.zst", archive)),
        [4000 - report.added, report.added, 0, 0]
    );
}

#[test]
fn an_interrupted_import_goes_on_where_it_stopped_with_its_filters() {
    let world = World::new();
    let file = world.file("RC", comments(0..24_000));
    let communities = ["r/tides".to_owned()];
    let filter = Filter {
        communities: &communities,
        since: Some(Time(1_600_000_000 + 19_000 * 3600)),
        until: Some(Time(1_600_000_000 + 21_000 * 3600)),
    };
    let import = |progress: &dyn Fn(u64)| {
        world
            .engine
            .import(
                Sources::open(std::slice::from_ref(&file)).unwrap(),
                ImportOptions { filter, ..Default::default() },
                progress,
            )
            .unwrap()
    };
    assert!(catch_unwind(AssertUnwindSafe(|| import(&|_| panic!("interrupted")))).is_err());
    let report = import(&|_| {});
    assert_eq!(
        (counts(&report), report.resumed_after, report.skipped_because["other_community"]),
        ([500, 500, 23_000, 0], 20_000, 12_000)
    );
}

#[test]
fn an_accent_saved_apart_from_its_letter_names_the_same_person_and_domain() {
    let table = "person,domain,claim,probability,at,outcome\nJosé,café,Rain,0.8,2024-03-25,1\n";
    let world = World::new();
    assert_eq!(counts(&world.import_file("joined", table)), [1, 0, 0, 0]);
    assert_eq!(counts(&world.import_file("apart", table.replace('é', "e\u{301}"))), [0, 1, 0, 0]);
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let plain = "person,domain,claim,probability,at,outcome\n\
        José,weather,Rain,0.8,2024-03-25,1\nJosé,weather,\"Fog, or not\",0.07,2024-03-26,0\n\
        José,weather,Snow,0.5,2024-03-27,\n";
    let european = "Prévisions\r\n\r\n Person ;DOMAIN;Claim;Probability;At;Outcome;\r\n\
        José;weather;Rain;0,8;25.03.2024;TRUE;\r\n;;;;;;\r\n\
        José;weather;Fog, or not;7 %;26/03/2024;0;\r\nJosé;weather;Snow;50%;Mar 27, 2024;;\r\n";
    let lines = r#"{"Person": "José", "domain": "weather", "claim": "Rain", "probability": 0.8, "at": 1711324800, "outcome": true}"#;
    let world = World::new();
    assert_eq!(counts(&world.import_file("plain", plain)), [3, 0, 0, 0]);
    let utf16: Vec<_> = format!("\u{feff}{}", european.replace(';', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for saved in [
        format!("\u{feff}{plain}").into_bytes(),
        plain.replace('\n', "\r").into_bytes(),
        european.chars().map(|c| c as u8).collect(),
        utf16,
    ] {
        assert_eq!(counts(&world.import_file("saved", saved)), [0, 3, 0, 0]);
    }
    assert_eq!(counts(&world.import_file("lines", lines)), [0, 1, 0, 0]);
    let brier = || {
        world.engine.analyze_forums_if_asked(true).unwrap();
        world.operator(&ListReputations::default()).unwrap().items.remove(0).brier.unwrap()
    };
    assert!((brier() - (0.04 + 0.0049) / 2.0).abs() < 1e-12);
    assert_eq!(counts(&world.import_file("resolved", plain.replace("27,", "27,1"))), [1, 2, 0, 0]);
    assert!((brier() - (0.04 + 0.0049 + 0.25) / 3.0).abs() < 1e-12);
}

#[test]
fn a_tables_faults_are_named_with_their_lines() {
    let world = World::new();
    let report = world.import_file(
        "t.csv",
        "id,person,kind,at,text\r\n\r\n\
        1,ada,post,2024-03-25,\"two\r\nlines\"\r\n2,ada,post,01/02/2024,\r\n\
        3,ada,like,2024-03-25,\r\n4,ada,vote,2024-03-25,\r\n5,ada,post,2024-03-25,a,b",
    );
    assert_eq!(counts(&report), [1, 0, 0, 4]);
    for (problem, expected) in report.problems.iter().zip([
        "line 5: the date `01/02/2024` is ambiguous",
        "line 6: its `kind` is `like`",
        "line 7: its `target` is empty",
        "line 8: it has 6 cells",
    ]) {
        assert!(problem.contains(expected), "{problem}");
    }
    let refused =
        Sources::open(&[world.file("u.csv", "id,person,kind\n1,ada,post\n")]).err().unwrap();
    assert!(refused.to_string().contains("its header lacks `at`"), "{refused}");
}

#[test]
fn a_posted_code_links_only_the_account_that_it_was_asked_for() {
    let mut world = World::new();
    world.member("ada");
    let code = world.by("ada", &ClaimRedditAccount { name: "u/Ada_L".into() }).unwrap().code;
    let post = |id: &str, author: &str, body: String| {
        world.import_file(
            "RC",
            json!({
                "id": id,
                "author": author,
                "author_created_utc": 1_400_000_000,
                "subreddit": "tides",
                "created_utc": 1_800_000_000,
                "body": body,
            })
            .to_string(),
        );
        world.status("ada")
    };
    assert_eq!(
        [
            post("a", "mallory", code.clone()).accounts.len(),
            post("b", "Ada_L", format!("&gt; {code}\n\nWhat is this?")).accounts.len()
        ],
        [2, 2]
    );
    let status = post("c", "Ada_L", format!("It is me: {code}."));
    assert_eq!(
        (status.accounts.contains(&"reddit:ada_l".into()), status.tier, status.xp.value()),
        (true, Tier::Linked, 0.0)
    );
    assert_eq!(world.count("account_claims"), 0);
}
