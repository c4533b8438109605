//! Coordination, clusters and forecasts, against labelled public sets.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use ludus_signals::statistics::spearman;
use serde_json::Value;

use crate::{Result, ludus};

fn table(file: &Path) -> Result<Vec<HashMap<String, String>>> {
    Ok(csv::Reader::from_path(file)?.deserialize().collect::<csv::Result<_>>()?)
}

/// The last part of a handle.
fn name(handle: &Value) -> String {
    handle.as_str().unwrap_or_default().rsplit([':', '/']).next().unwrap_or_default().to_owned()
}

/// Imports `source` into a new community, and lists `what`.
fn listed(source: &Path, what: &str) -> Result<(tempfile::TempDir, Vec<Value>)> {
    let data = tempfile::tempdir()?;
    ludus::<Value>(data.path(), &["import", &source.to_string_lossy()])?;
    let rows = ludus(data.path(), &[what])?;
    Ok((data, rows))
}

/// `folder` holds the dumps, and `planted.csv` (group, kind, author).
pub(crate) fn planted(folder: &Path) -> Result<()> {
    let (data, flags) = listed(folder, "flags")?;
    let planted = table(&folder.join("planted.csv"))?;
    let mut flagged: BTreeSet<_> =
        flags.iter().filter_map(|flag| flag["people"].as_array()).flatten().map(name).collect();
    let mut kinds = BTreeMap::<_, [usize; 2]>::new();
    for row in &planted {
        let found = usize::from(flagged.remove(&row["author"]));
        for kind in [&*row["kind"], "all planted"] {
            let count = kinds.entry(kind).or_default();
            *count = [count[0] + found, count[1] + 1];
        }
    }
    let people = ludus::<Vec<Value>>(data.path(), &["standings"])?
        .iter()
        .filter(|row| row["kind"] == "person")
        .count();
    for (kind, [found, all]) in
        kinds.into_iter().chain([("others", [flagged.len(), people - planted.len()])])
    {
        println!("{kind:<12} {found} of {all} flagged: {:.2}%", 100.0 * found as f64 / all as f64);
    }
    Ok(())
}

fn clusters(source: &Path) -> Result<HashMap<String, Option<i64>>> {
    Ok(listed(source, "clusters")?
        .1
        .iter()
        .map(|row| (name(&row["handle"]), row["cluster"].as_i64()))
        .collect())
}

fn adjusted_rand<A: Ord + Clone, B: Ord + Clone>(labels: &[(A, B)]) -> f64 {
    fn pairs<T: Ord>(mut labels: Vec<T>) -> f64 {
        labels.sort();
        labels.chunk_by(|a, b| a == b).map(|same| (same.len() * (same.len() - 1) / 2) as f64).sum()
    }
    let (one, other): (Vec<_>, Vec<_>) = labels.iter().cloned().unzip();
    let one = pairs(one);
    let other = pairs(other);
    let expected = one * other / pairs(vec![(); labels.len()]);
    (pairs(labels.to_vec()) - expected) / ((one + other) / 2.0 - expected)
}

/// `folder` holds each export as `NAME`, with `NAME.groups.csv` (participant, group-id). The unplaced count as one more cluster.
pub(crate) fn polis(folder: &Path) -> Result<()> {
    let mut scores = Vec::new();
    for export in folder
        .read_dir()?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<BTreeSet<_>>>()?
        .iter()
        .filter(|path| path.is_dir())
    {
        let found = clusters(export)?;
        let groups = table(Path::new(&format!("{}.groups.csv", export.display())))?;
        let labels: Vec<_> = groups
            .iter()
            .filter(|row| !row["group-id"].is_empty())
            .map(|row| (&row["group-id"], found.get(&row["participant"])))
            .collect();
        scores.push(adjusted_rand(&labels));
        println!(
            "{:<24} adjusted Rand index {:.3}",
            export.file_name().unwrap_or_default().display(),
            adjusted_rand(&labels)
        );
    }
    println!("The mean is {:.3}.", scores.iter().sum::<f64>() / scores.len() as f64);
    Ok(())
}

/// `folder` holds `links.csv` and `leaning.csv`. Only the two largest clusters can be right.
pub(crate) fn polblogs(folder: &Path) -> Result<()> {
    let found = clusters(&folder.join("links.csv"))?;
    let links = table(&folder.join("links.csv"))?;
    let mut connected = BTreeSet::from([&links[0]["person"]]);
    let mut size = 0;
    while std::mem::replace(&mut size, connected.len()) < connected.len() {
        let touching = links
            .iter()
            .map(|link| [&link["person"], &link["target"]])
            .filter(|ends| ends.iter().any(|end| connected.contains(end)));
        connected.extend(touching.flatten().collect::<Vec<_>>());
    }
    let mut counts = BTreeMap::new();
    for row in
        table(&folder.join("leaning.csv"))?.iter().filter(|row| connected.contains(&row["person"]))
    {
        found.get(&row["person"]).into_iter().for_each(|cluster| {
            *counts.entry((row["leaning"].clone(), *cluster)).or_insert(0) += 1
        });
    }
    let matchings = counts.iter().flat_map(|(one, right)| {
        counts
            .iter()
            .filter(move |(other, _)| one.0 != other.0 && one.1 != other.1)
            .map(move |(_, more)| right + more)
    });
    let right: usize = matchings.max().unwrap_or(0);
    println!(
        "{right} of {size} connected blogs are on their side: {:.1}%",
        100.0 * right as f64 / size as f64
    );
    Ok(())
}

/// Checks each Brier score, and asks how well the first half of a record predicts that of the second.
pub(crate) fn forecasts(file: &Path) -> Result<()> {
    const LEAST: usize = 20;
    let mut rows = table(file)?;
    let mut records = BTreeMap::<_, Vec<_>>::new();
    rows.sort_by(|a, b| a["at"].cmp(&b["at"]));
    for row in rows.iter().filter(|row| !row["outcome"].is_empty()) {
        records.entry((&row["person"], &row["domain"])).or_default().push((
            row,
            (row["probability"].parse::<f64>()? - row["outcome"].parse::<f64>()?).powi(2),
        ));
    }
    let brier = |record: &[(_, f64)]| {
        record.iter().map(|(_, error)| error).sum::<f64>() / record.len() as f64
    };
    let by_person = |file| {
        Ok::<_, Box<dyn std::error::Error>>(
            listed(file, "reputation")?
                .1
                .into_iter()
                .map(|row| ((name(&row["handle"]), name(&row["domain"])), row))
                .collect::<HashMap<_, _>>(),
        )
    };
    let of = |found: &HashMap<_, Value>, (person, domain): &(&String, &String), path: &str| {
        found
            .get(&((*person).clone(), (*domain).clone()))
            .and_then(|row| row.pointer(path)?.as_f64())
            .unwrap_or(f64::NAN)
    };
    let whole = by_person(file)?;
    let equal = records
        .iter()
        .filter(|(key, record)| (of(&whole, key, "/brier") - brier(record)).abs() < 1e-9)
        .count();
    println!("{equal} of {} Brier scores equal those computed here.", records.len());
    for (office, least) in [("a curator", 0.3), ("an admin", 0.4)] {
        let passing = records.keys().filter(|key| of(&whole, key, "/accuracy/low") >= least);
        println!("{} have the accuracy that {office} needs.", passing.count());
    }

    records.retain(|_, record| record.len() >= LEAST);
    let halves = tempfile::NamedTempFile::new()?;
    let columns = ["person", "domain", "claim", "probability", "at", "outcome"];
    let mut writer = csv::Writer::from_path(halves.path())?;
    writer.write_record(columns)?;
    records
        .values()
        .flat_map(|record| &record[..record.len() / 2])
        .try_for_each(|(row, _)| writer.write_record(columns.map(|column| &row[column])))?;
    writer.flush()?;
    let first = by_person(halves.path())?;
    let skill =
        records.values().map(|record| -brier(&record[record.len() / 2..])).collect::<Vec<_>>();
    println!(
        "For {} records of at least {LEAST}, Spearman with the second half's skill:",
        records.len()
    );
    for (predictor, path, sign) in [
        ("Brier score", "/brier", -1.0),
        ("accuracy", "/accuracy/value", 1.0),
        ("calibration", "/calibration/value", 1.0),
        ("volume", "/accuracy/evidence", 1.0),
    ] {
        println!(
            "  {predictor:<12} {:.2}",
            spearman(
                &records.keys().map(|key| sign * of(&first, key, path)).collect::<Vec<_>>(),
                &skill
            )
        );
    }
    Ok(())
}
