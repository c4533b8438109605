//! A subreddit for the stories of moderation and of earned governance.
//!
//! It is synthetic, unless `LUDUS_TEST_FORUM` names a folder of real dumps and `LUDUS_TEST_DOMAIN` a subreddit in them.

use std::path::{Path, PathBuf};

use ludus_rules::{Duration, Time};
use serde_json::json;

const CIRCLES: usize = 5;
const CIRCLE_SIZE: usize = 30;
const DAYS: usize = 300;

pub(crate) fn domain() -> String {
    std::env::var("LUDUS_TEST_DOMAIN").unwrap_or_else(|_| "lighthouse".into())
}

/// The files to import. The synthetic one is written to `scratch`, and ends at `now`.
pub(crate) fn dumps(scratch: &Path, now: Time) -> Vec<PathBuf> {
    let Some(folder) = std::env::var_os("LUDUS_TEST_FORUM") else {
        std::fs::write(scratch, synthetic(now)).unwrap();
        return vec![scratch.to_owned()];
    };
    let files = Path::new(&folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|kind| kind == "zst")).collect()
}

/// Nobody disagrees, so it has no camps to speak of. Each day someone in each circle asks, and its keeper answers.
/// Six other accounts paste one text.
fn synthetic(now: Time) -> String {
    let mut rows = Vec::new();
    for day in 0..DAYS {
        let at = (now - Duration::days((DAYS - day) as i64)).0;
        let circle = day % CIRCLES;
        let person = |seat: usize| format!("gull_{circle}_{}", seat % CIRCLE_SIZE);
        let turn = day / CIRCLES;
        let thread = format!("q{day}");
        rows.push(json!({
            "id": thread, "author": person(turn), "subreddit": "lighthouse", "created_utc": at, "title": "Which lamp?",
        }));
        for (place, author) in [person(0), person(turn * 7 + 3)].into_iter().enumerate() {
            rows.push(json!({
                "id": format!("a{day}x{place}"), "author": author, "subreddit": "lighthouse", "score": 3,
                "link_id": format!("t3_{thread}"), "parent_id": format!("t3_{thread}"),
                "created_utc": at + 3600 * (place as i64 + 1), "body": "Thank you.",
            }));
        }
    }
    for number in 0..6 {
        rows.push(json!({
            "id": format!("r{number}"), "author": format!("wrecker_{number}"), "subreddit": "lighthouse",
            "link_id": format!("t3_q{}", 290 + number), "created_utc": now.0 - 900 + number,
            "body": "Sell the old tower today to those who know its real worth",
        }));
    }
    rows.iter().map(|row| format!("{row}\n")).collect()
}
