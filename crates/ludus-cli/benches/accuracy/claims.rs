//! Likeness of sentences against people's ratings, and a feed against a conversation's votes.

use std::path::Path;

use ludus_signals::statistics::spearman;
use serde_json::Value;

use crate::{Result, ludus};

/// `file` has two sentences and a rating on each row. `model` is a folder.
pub(crate) fn likeness(data: &Path, file: &str, model: Option<&str>) -> Result<()> {
    let rows = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_path(file)?
        .into_deserialize::<(String, String, f64)>();
    let ratings = rows.map(|row| Ok(row?.2)).collect::<Result<Vec<_>>>()?;
    let report = |name| {
        let scores: Vec<f64> = ludus(data, &["claims", "similar", "--pairs", file])?;
        println!(
            "{name:<10} Spearman {:.3} on {} pairs",
            spearman(&scores, &ratings),
            scores.len()
        );
        Ok(())
    };
    report("By words")?;
    model.map_or(Ok(()), |folder| {
        ludus::<Value>(data, &["model", "pull", folder]).and_then(|_| report("By model"))
    })
}

/// Prints the feed of a Polis export, with each statement's votes, to set its order against popularity.
pub(crate) fn feed(data: &Path, export: &str) -> Result<()> {
    ludus::<Value>(data, &["import", export, "--name", "poll"])?;
    let mut rows = Vec::new();
    for item in ludus::<Vec<Value>>(data, &["claims", "feed", "poll"])? {
        let claim: Value = ludus(data, &["claims", "show", &item["id"].to_string()])?;
        let tallies: Vec<ludus_rules::claims::Tally> =
            serde_json::from_value(claim["votes"].clone())?;
        let shares: Vec<_> = tallies
            .iter()
            .filter(|tally| tally.cluster.is_some())
            .map(|tally| tally.agree / tally.all)
            .collect();
        let agreeing: f64 = tallies.iter().map(|tally| tally.agree).sum();
        println!(
            "{:>3} {agreeing:>6.1} {shares:.2?} {:.70}",
            rows.len() + 1,
            item["claim"].as_str().unwrap_or_default()
        );
        rows.push((agreeing, shares.iter().filter(|share| **share > 0.5).count(), shares.len()));
    }
    let mut above = 0;
    let mut all = 0;
    for (place, shared) in rows.iter().enumerate().filter(|(_, row)| row.1 == row.2) {
        for (other, _) in
            rows.iter().enumerate().filter(|(_, row)| row.1 == 1 && row.2 > 1 && row.0 > shared.0)
        {
            above += usize::from(place < other);
            all += 1;
        }
    }
    println!(
        "In {above} of {all} pairs, what every cluster accepts ranks above what has more votes and only one accepts."
    );
    Ok(())
}
