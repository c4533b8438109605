//! The shapes in which other tools save Reddit and Polis.

use ludus_engine::import::{ImportOptions, Sources};
use serde_json::json;

use crate::world::World;

fn activities(world: &World, condition: &str) -> i64 {
    world.count(&format!("activities WHERE {condition}"))
}

#[test]
fn a_saved_thread_keeps_its_comments_under_their_parents() {
    let world = World::new();
    let reply = json!({ "id": "c2", "author": "DELETED", "body": "Yes.", "created_utc": 1_700_000_200.0, "replies": [] });
    let comment = json!({
        "id": "c1", "author": "example_bo", "body": "Fog?", "submission": "p1", "parent_id": "t3_p1",
        "created_utc": 1_700_000_100.0, "replies": [reply],
    });
    let post = json!({
        "id": "p1", "author": "example_ada", "title": "No ferry", "permalink": "/r/Ferries/comments/p1/no_ferry/",
        "created_utc": 1_700_000_000.0, "comments": [comment],
    });
    assert_eq!(world.import_file("thread.json", post.to_string()).added, 3);
    assert_eq!(
        activities(
            &world,
            "reference = 't1_c2' AND parent = 't1_c1' AND thread = 't3_p1' AND identity_id IS NULL"
        ),
        1
    );
    assert_eq!(
        [world.count("communities"), world.count("communities WHERE name = 'Ferries'")],
        [1, 1]
    );
}

#[test]
fn reddits_csv_is_read_with_its_columns_in_any_order_and_is_the_same_as_its_dump() {
    let world = World::new();
    let comments = "body;Created_UTC;comment_id;post_id;author;subreddit\nFog?;1700000100.0;c1;p1;example_bo;ferries\n";
    let posts = "title,id,author,created_utc,permalink,selftext\nNo ferry,p1,example_ada,2023-11-14 22:13:20,/r/ferries/comments/p1/x/,Why?\n";
    assert_eq!(
        [world.import_file("c.csv", comments).added, world.import_file("p.csv", posts).added],
        [1, 1]
    );
    assert_eq!(
        activities(&world, "reference = 't1_c1' AND thread = 't3_p1' AND at_ms = 1700000100000"),
        1
    );
    let dump = json!({ "id": "p1", "author": "example_ada", "title": "No ferry", "subreddit": "ferries", "created_utc": 1_700_000_000 });
    assert_eq!(world.import_file("dump.json", dump.to_string()).duplicate, 1);
}

#[test]
fn an_accounts_own_export_is_by_the_account_that_its_statistics_name() {
    let world = World::new();
    let link = "https://www.reddit.com/r/ferries/comments/p1/x/";
    let posts = format!(
        "id,permalink,date,ip,subreddit,gildings,title,url,body\np1,{link},2025-01-02 08:00:00 UTC,,ferries,0,No ferry,{link},Why?\n"
    );
    let file = world.file("export/posts.csv", posts);
    let refused = Sources::open(std::slice::from_ref(&file)).err().unwrap().to_string();
    assert!(refused.contains("no statistics.csv beside it names an account"), "{refused}");

    world.file("export/statistics.csv", "statistic,value\naccount name,example_ada\n");
    world.file("export/messages.csv", "id,permalink,thread_id,date,ip,from,to,subject,body\nm1,,,2025-01-02 08:00:00 UTC,,a,b,Hi,Private\n");
    let folder = Sources::open(&[file.parent().unwrap().to_owned()]).unwrap();
    let report = world.engine.import(folder, ImportOptions::default(), &|_| {}).unwrap();
    assert_eq!((report.added, report.warnings.len()), (1, 1), "{:?}", report.warnings);
    assert_eq!(world.count("identities WHERE provider = 'reddit' AND name = 'example_ada'"), 1);
    assert_eq!(activities(&world, "text = 'No ferry\n\nWhy?'"), 1);
}

#[test]
fn a_polis_vote_is_the_same_in_a_later_download_and_in_either_unit() {
    let votes = |rows: &[(&str, i64)]| -> String {
        let rows: String = rows.iter().map(|(time, vote)| format!("{time},0,4,{vote}\n")).collect();
        format!("timestamp,comment-id,voter-id,vote\n{rows}")
    };
    let in_milliseconds = ("2025-01-02-0900-4quay-votes.csv", votes(&[("1700000000250", 1)]));
    let in_seconds = ("2025-02-03-1830-4quay-votes.csv", votes(&[("1700000000", 1)]));
    for [first, second] in [[&in_milliseconds, &in_seconds], [&in_seconds, &in_milliseconds]] {
        let world = World::new();
        assert_eq!([first, second].map(|(name, text)| world.import_file(name, text).added), [1, 0]);
        let changed = votes(&[("1700000000", 1), ("1700000050", -1)]);
        assert_eq!(world.import_file("2025-03-04-0700-4quay-votes.csv", &changed).added, 1);
        assert_eq!(world.import_file("2025-03-04-0700-9pier-votes.csv", &changed).added, 2);
        assert_eq!(world.count("communities WHERE name IN ('4quay', '9pier')"), 2);
    }
}
