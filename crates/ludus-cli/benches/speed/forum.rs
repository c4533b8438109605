//! Importing and analysing Reddit dumps, against reading them with `zstd` and `jq`.

use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Cost, Result, command, ludus, measure, race};

const COPIES: usize = 10;
const LARGE_THREAD: usize = 100_000;

fn peer(dumps: &[&str]) -> Result<Cost> {
    measure(&mut command(
        "sh",
        &[&["-c", "zstd -dc --long=31 \"$@\" | jq -c '[.id,.author,.parent_id]'", "sh"], dumps]
            .concat(),
    ))
}

/// Only the analysis is timed.
fn analyze(dumps: &[&str]) -> Result<Cost> {
    let data = tempfile::tempdir()?;
    let run = |arguments: &[&str]| {
        measure(
            command(env!("CARGO_BIN_EXE_ludus"), arguments)
                .env_clear()
                .env("LUDUS_DATA", data.path()),
        )
    };
    run(&[&["import"], dumps].concat())?;
    run(&["analyze"])
}

fn import(dumps: &[&str]) -> Result<Cost> {
    ludus(&[&["import"], dumps].concat())
}

pub(crate) fn against_jq(dumps: &[&str]) -> Result<()> {
    race(3, [("ludus import", &|| import(dumps)), ("zstd | jq", &|| peer(dumps))])?;
    race(3, [("ludus analyze", &|| analyze(dumps)), ("zstd | jq", &|| peer(dumps))])
}

/// Both sizes are compressed alike, because a decoder's memory follows the archive's window.
pub(crate) fn at_scale(dumps: &[&str], scratch: &Path) -> Result<()> {
    let files = [1, COPIES]
        .map(|copies| scratch.join(format!("{copies}.zst")).to_string_lossy().into_owned());
    multiply(dumps, 1, &files[0])?;
    multiply(dumps, COPIES, &files[1])?;
    let [once, many] = [[&*files[0]], [&*files[1]]];
    race(1, [("import, 10 times", &|| import(&many)), ("import, once", &|| import(&once))])?;
    race(1, [("analyze, 10 times", &|| analyze(&many)), ("analyze, once", &|| analyze(&once))])
}

/// Each copy has other ids, authors, subreddits and letters. The last of several has one very large thread.
fn multiply(dumps: &[&str], copies: usize, target: &str) -> Result<()> {
    let mut zstd = command("zstd", &["-q", "-1", "-o", target]).stdin(Stdio::piped()).spawn()?;
    let mut out = BufWriter::new(zstd.stdin.take().ok_or("zstd has no input")?);
    let mut gathered = 0;
    for copy in 0..copies {
        let mut source = command("zstd", &[&["-dc", "--long=31"], dumps].concat())
            .stdout(Stdio::piped())
            .spawn()?;
        for line in BufReader::new(source.stdout.take().ok_or("zstd has no output")?).lines() {
            let mut row: Value = serde_json::from_str(&line?)?;
            for (field, value) in row.as_object_mut().into_iter().flatten() {
                let shifted = |c: char| {
                    if c.is_ascii_lowercase() {
                        char::from(b'a' + (c as u8 - b'a' + copy as u8) % 26)
                    } else {
                        c
                    }
                };
                match (
                    field.as_str(),
                    value
                        .as_str()
                        .filter(|text| copy > 0 && !["[deleted]", "AutoModerator"].contains(text)),
                ) {
                    ("id" | "author" | "subreddit" | "link_id" | "parent_id", Some(text)) => {
                        *value = json!(format!("{text}x{copy}"))
                    }
                    ("body" | "title" | "selftext", Some(text)) => {
                        *value = json!(text.chars().map(shifted).collect::<String>())
                    }
                    _ => {}
                }
            }
            if copy == COPIES - 1 && gathered < LARGE_THREAD && row.get("body").is_some() {
                gathered += 1;
                (row["link_id"], row["subreddit"], row["created_utc"]) =
                    (json!("t3_large"), json!("large"), json!(1_600_000_000 + gathered));
            }
            writeln!(out, "{row}")?;
        }
        source.wait()?;
    }
    drop(out.into_inner()?);
    if zstd.wait()?.success() { Ok(()) } else { Err("zstd failed".into()) }
}
