//! Measures detection on labelled public sets, mostly through the release binary.
//!
//! `cargo bench --bench accuracy -- conplag FOLDER | irplag FOLDER | jamspam CSV CLONES | histories REPOSITORY… | jurors FOLDER
//! | planted FOLDER | polis FOLDER | polblogs FOLDER | forecasts CSV | sentences CSV [MODEL] | feed EXPORT
//! | duplicates CSV CLONES | doubt FOLDER CLONES | risks REPOSITORY…`

use std::collections::{BTreeSet, HashMap};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

mod claims;
mod forums;
mod jurors;
mod queue;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn ludus<T: DeserializeOwned>(data: &Path, arguments: &[&str]) -> Result<T> {
    let output = Command::new(env!("CARGO_BIN_EXE_ludus"))
        .env_clear()
        .env("LUDUS_DATA", data)
        .args(arguments)
        .arg("--json")
        .output()?;
    if !output.status.success() {
        return Err(format!("{arguments:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// Prints the chance that a positive scores above a negative, with ties as a half.
fn report(name: &str, scored: impl Iterator<Item = (f64, bool)>) {
    let (positive, negative): (Vec<_>, Vec<_>) = scored.partition(|(_, label)| *label);
    let wins = |(score, _): &(f64, bool)| {
        negative
            .iter()
            .map(|(other, _)| f64::from(score.total_cmp(other) as i8 + 1) / 2.0)
            .sum::<f64>()
    };
    let auroc = positive.iter().map(wins).sum::<f64>() / (positive.len() * negative.len()) as f64;
    println!(
        "{name:<44} AUROC {auroc:.3} ({} positive, {} negative)",
        positive.len(),
        negative.len()
    );
}

/// Compares everything under `folder` at once. A pair that is not listed scores 0.
fn similarity(data: &Path, folder: &Path) -> Result<impl Fn(&Path, &Path) -> f64> {
    #[derive(Deserialize)]
    struct Pair {
        a: PathBuf,
        b: PathBuf,
        score: f64,
    }
    let pairs: Vec<Pair> =
        ludus(data, &["similar", &folder.to_string_lossy(), "--min-score", "0"])?;
    let scores: HashMap<_, _> =
        pairs.into_iter().map(|pair| ((pair.a, pair.b), pair.score)).collect();
    Ok(move |a: &Path, b: &Path| {
        scores.get(&(a.min(b).to_owned(), a.max(b).to_owned())).copied().unwrap_or(0.0)
    })
}

/// `folder` holds `labels.csv` and `version_1`.
fn conplag(data: &Path, folder: &Path) -> Result<()> {
    let files = folder.join("version_1");
    let score = similarity(data, &files)?;
    let mut scored = Vec::new();
    for row in csv::Reader::from_path(folder.join("labels.csv"))?.deserialize() {
        let (a, b, _problem, verdict): (String, String, String, u8) = row?;
        let [first, second] = [&a, &b].map(|id| files.join(format!("{a}_{b}/{id}.java")));
        scored.push((score(&first, &second), verdict == 1));
    }
    report("ConPlag", scored.into_iter());
    Ok(())
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        files.extend(if path.is_dir() { files_under(&path)? } else { vec![path] });
    }
    Ok(files)
}

/// `folder` holds `case-01` to `case-07`. Each submission is paired with its case's original.
fn irplag(data: &Path, folder: &Path) -> Result<()> {
    let score = similarity(data, folder)?;
    let mut scored = Vec::new();
    for number in 1..=7 {
        let case = folder.join(format!("case-{number:02}"));
        let original =
            files_under(&case.join("original"))?.pop().ok_or("a case has no original")?;
        for (kind, label) in [("plagiarized", true), ("non-plagiarized", false)] {
            scored.extend(
                files_under(&case.join(kind))?.iter().map(|file| (score(&original, file), label)),
            );
        }
    }
    report("IR-Plag", scored.into_iter());
    Ok(())
}

/// `clones` holds each repository as `OWNER/NAME`, with its `refs/pull/*/head`.
fn jamspam(data: &Path, list: &Path, clones: &Path) -> Result<()> {
    let mut rows = Vec::new();
    for row in csv::Reader::from_path(list)?.deserialize() {
        let (repository, _number, label, base, head): (String, String, String, String, String) =
            row?;
        let clone = clones.join(&repository).to_string_lossy().into_owned();
        let range = format!("{base}...{head}");
        let patch = data.join("patch");
        std::fs::write(
            &patch,
            Command::new("git").args(["-C", &clone, "diff", "--no-color", &range]).output()?.stdout,
        )?;
        let checks: [Value; 2] = [
            ludus(data, &["check", "--repo", &clone, &range])?,
            ludus(data, &["check", "--patch", &patch.to_string_lossy()])?,
        ];
        rows.push((repository, label == "spam", checks));
    }
    let number = |check: &Value, field: &str| check[field].as_f64().unwrap_or_default();
    report(
        "JamSpam, from the range",
        rows.iter().map(|(_, spam, [range, _])| (number(range, "spam_score"), *spam)),
    );
    report(
        "  from the bare patch",
        rows.iter().map(|(_, spam, [_, patch])| (number(patch, "spam_score"), *spam)),
    );
    report(
        "  by fewness of changed lines",
        rows.iter().map(|(_, spam, [range, _])| (-number(range, "lines_changed"), *spam)),
    );
    let has_both = |repository: &String| {
        [true, false]
            .iter()
            .all(|label| rows.iter().any(|row| row.0 == *repository && row.1 == *label))
    };
    report(
        "  within the repository that has both classes",
        rows.iter()
            .filter(|row| has_both(&row.0))
            .map(|(_, spam, [range, _])| (number(range, "spam_score"), *spam)),
    );
    println!(
        "Merged pull requests judged suspect: {}",
        rows.iter().filter(|(_, spam, [range, _])| !spam && range["verdict"] == "suspect").count()
    );
    Ok(())
}

/// Imports them into one community, so that each is also a source for the others.
fn histories(data: &Path, repositories: &[&str]) -> Result<()> {
    ludus::<Value>(data, &[&["import"], repositories].concat())?;
    let standings: Vec<Value> = ludus(data, &["standings"])?;
    let flags: Vec<Value> = ludus(data, &["flags"])?;
    flags.iter().for_each(|flag| {
        println!("{} {} {} {}", flag["kind"], flag["score"], flag["title"], flag["reasons"])
    });
    let authors = standings.iter().filter(|row| row["kind"] == "person").count();
    let flagged =
        flags.iter().map(|flag| flag["people"].to_string()).collect::<BTreeSet<_>>().len();
    println!(
        "{flagged} of {authors} authors are flagged: {:.2}%",
        100.0 * flagged as f64 / authors as f64
    );
    Ok(())
}

fn main() -> Result<()> {
    let arguments: Vec<_> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let data = tempfile::tempdir()?;
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["jurors", folder] => jurors::compare(Path::new(folder)),
        ["planted", folder] => forums::planted(Path::new(folder)),
        ["polis", folder] => forums::polis(Path::new(folder)),
        ["polblogs", folder] => forums::polblogs(Path::new(folder)),
        ["forecasts", file] => forums::forecasts(Path::new(file)),
        ["sentences", file, ref model @ ..] => {
            claims::likeness(data.path(), file, model.first().copied())
        }
        ["feed", export] => claims::feed(data.path(), export),
        ["duplicates", list, clones] => {
            queue::duplicates(data.path(), Path::new(list), Path::new(clones))
        }
        ["doubt", folder, clones] => {
            queue::doubt(data.path(), Path::new(folder), Path::new(clones))
        }
        ["risks", ref repositories @ ..] => queue::risks(data.path(), repositories),
        ["conplag", folder] => conplag(data.path(), Path::new(folder)),
        ["irplag", folder] => irplag(data.path(), Path::new(folder)),
        ["jamspam", list, clones] => jamspam(data.path(), Path::new(list), Path::new(clones)),
        ["histories", ref repositories @ ..] => histories(data.path(), repositories),
        _ => Err("give `conplag FOLDER`, `irplag FOLDER`, `jamspam CSV CLONES`, `histories \
            REPOSITORY…`, `jurors FOLDER`, `planted FOLDER`, `polis FOLDER`, `polblogs FOLDER`, \
            `forecasts CSV`, `sentences CSV [MODEL]`, `feed EXPORT`, `duplicates CSV CLONES`, \
            `doubt FOLDER CLONES` or `risks REPOSITORY…`, with absolute paths"
            .into()),
    }
}
