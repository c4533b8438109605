//! Reddit's posts and comments as CSV: a dump's fields as columns, or Reddit's own export of one account.

use std::path::Path;

use serde_json::json;

use super::cells::{Cells, column_name};
use super::{Outcome, reddit};
use crate::text::decode;

/// The file of an export that names its account.
pub(super) const STATISTICS: &str = "statistics.csv";

/// Scripts keep different fields, and some give them other names. These are tried in order.
const IDS: &[&str] = &["id", "commentid", "name", "postid", "submissionid"];
const TIMES: &[&str] = &["createdutc", "created", "date"];
const AUTHORS: &[&str] = &["author", "authorname", "username"];
const TEXTS: &[&str] = &["body", "title"];
const THREADS: &[&str] = &["linkid", "submissionid", "postid", "submission"];
/// A table needs one of these, or it could be from anywhere.
const SIGNS: &[&str] = &["createdutc", "subreddit", "linkid"];

fn has_any(columns: &[String], names: &[&str]) -> bool {
    columns.iter().any(|column| names.contains(&column.as_str()))
}

/// Whose rows they are, if there is no column for that. The error says what a table that seems to be Reddit's lacks.
pub(super) fn recognise(columns: &[String], path: &Path) -> Result<Option<String>, Option<String>> {
    if !has_any(columns, SIGNS) || !has_any(columns, TEXTS) {
        return Err(None);
    }
    let lacks =
        |column: &str| Some(format!("it looks like Reddit's, but has no `{column}` column"));
    if !has_any(columns, IDS) && !has_any(columns, &["permalink"]) {
        return Err(lacks("id"));
    }
    if !has_any(columns, TIMES) {
        return Err(lacks("created_utc"));
    }
    if has_any(columns, AUTHORS) {
        return Ok(None);
    }
    let no_author = || {
        lacks("author").map(|why| format!("{why}, and no {STATISTICS} beside it names an account"))
    };
    exported_account(path).map(Some).ok_or_else(no_author)
}

fn exported_account(path: &Path) -> Option<String> {
    let bytes = std::fs::read(path.with_file_name(STATISTICS)).ok()?;
    let account = |line: &str| {
        let (statistic, value) = line.split_once([',', ';', '\t'])?;
        let name = value.trim_matches(|c: char| c.is_whitespace() || "\",;".contains(c));
        (column_name(statistic) == "accountname" && !name.is_empty()).then(|| name.to_owned())
    };
    decode(&bytes).split(['\n', '\r']).find_map(account)
}

/// `account` wrote every row, if it is given. `subreddit` is for rows that name none.
pub(super) fn row(cells: &Cells, account: Option<&str>, subreddit: Option<&str>) -> Outcome {
    let first_of = |names: &[&str]| names.iter().find_map(|name| cells.get(name));
    let title = cells.get("title");
    let time = TIMES.iter().find(|name| cells.get(name).is_some()).unwrap_or(&TIMES[0]);
    let permalink = cells.get("permalink").or(cells.get("link"));
    let thread = first_of(THREADS).or_else(|| reddit::after_in_link(permalink?, "comments"));
    let own_in_link = || match title {
        Some(_) => thread,
        None => cells.get("permalink")?.trim_end_matches('/').rsplit('/').next(),
    };
    // An export leaves the parent out where it is the post.
    let parent = first_of(&["parentid", "parent"]).or(thread.filter(|_| account.is_some()));
    let url = cells.get("url");
    let is_self = cells.get("isself").is_some_and(|cell| cell.eq_ignore_ascii_case("true"));
    let is_comment = title.is_none();
    let thing = json!({
        "id": first_of(IDS).or_else(own_in_link),
        // Python's `str` writes a deleted author this way.
        "author": account.or(first_of(AUTHORS)).filter(|name| *name != "None"),
        "subreddit": cells.get("subreddit").or_else(|| reddit::after_in_link(permalink?, "r")).or(subreddit),
        "created_utc": cells.time(time)? as f64 / 1000.0,
        "link_id": thread.filter(|_| is_comment),
        "parent_id": parent.filter(|_| is_comment),
        "score": cells.get("score").map(|score| score.trim_end_matches(".0")),
        "title": title,
        "selftext": cells.get("selftext"),
        "body": cells.get("body").unwrap_or_default(),
        "url": url.filter(|_| !is_comment),
        "is_self": is_self,
    });
    reddit::single_row(&thing)
}
