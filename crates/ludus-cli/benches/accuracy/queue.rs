//! The review queue, against pull requests whose fate or label is known. `clones` holds each repository as `OWNER/NAME`.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use ludus_engine::queue::QueuedPull;
use ludus_rules::forge::TopicState;

use super::{Result, ludus, report};

fn whole_queue(data: &Path, clones: &[String]) -> Result<Vec<QueuedPull>> {
    let clones = clones.iter().map(String::as_str);
    ludus(data, &["queue", "--all"].into_iter().chain(clones).collect::<Vec<_>>())
}

fn percent(hits: impl Iterator<Item = bool>) -> String {
    let (yes, all) = hits.fold((0, 0), |(yes, all), hit| (yes + u32::from(hit), all + 1));
    format!("{:.1}% of {all}", 100.0 * f64::from(yes) / f64::from(all))
}

pub(super) fn duplicates(data: &Path, list: &Path, clones: &Path) -> Result<()> {
    let mut pairs: BTreeMap<String, Vec<(u64, u64)>> = BTreeMap::new();
    for row in csv::Reader::from_path(list)?.deserialize() {
        let (repository, a, b): (String, u64, u64) = row?;
        pairs.entry(repository).or_default().push((a.min(b), a.max(b)));
    }
    for (repository, pairs) in pairs {
        let queue = whole_queue(data, &[clones.join(&repository).display().to_string()])?;
        let by_number: HashMap<_, _> = queue.iter().map(|pull| (pull.number, pull)).collect();
        let find = |(original, later): &(u64, u64)| {
            let similar = by_number.get(later)?.similar.iter();
            similar.enumerate().find(|(_, other)| other.number == *original)
        };
        let found: Vec<_> = pairs.iter().map(find).collect();
        let is_marked = |pull: &QueuedPull| pull.similar.iter().any(|other| other.duplicate);
        println!("{repository}");
        println!(
            "  first        {}",
            percent(found.iter().map(|it| it.is_some_and(|(rank, _)| rank == 0)))
        );
        println!("  among five   {}", percent(found.iter().map(Option::is_some)));
        println!(
            "  pairs marked {}",
            percent(found.iter().map(|it| it.is_some_and(|(_, other)| other.duplicate)))
        );
        println!("  all marked   {}", percent(queue.iter().map(is_marked)));
    }
    Ok(())
}

/// `folder` holds `recent.csv` and `recent-repos.txt`.
pub(super) fn doubt(data: &Path, folder: &Path, clones: &Path) -> Result<()> {
    let names = std::fs::read_to_string(folder.join("recent-repos.txt"))?;
    let clones: Vec<_> =
        names.lines().map(|name| clones.join(name).display().to_string()).collect();
    let queue = whole_queue(data, &clones)?;
    let by_head: HashMap<_, _> =
        queue.iter().map(|pull| ((pull.head.as_str(), pull.number), pull)).collect();
    let mut labelled = Vec::new();
    for row in csv::Reader::from_path(folder.join("recent.csv"))?.deserialize() {
        let (_, number, label, _, head, _): (String, u64, u8, String, String, String) = row?;
        labelled
            .push((*by_head.get(&(&head, number)).ok_or("a pull request is missing")?, label == 1));
    }
    report("Doubt", labelled.iter().map(|(pull, label)| (pull.doubt, *label)));

    let mut accounts: BTreeMap<_, Vec<&QueuedPull>> = BTreeMap::new();
    for (pull, label) in &labelled {
        accounts.entry((&pull.author, *label)).or_default().push(pull);
    }
    let mean = |pulls: &[&QueuedPull]| {
        pulls.iter().map(|pull| pull.doubt).sum::<f64>() / pulls.len() as f64
    };
    let first = |pulls: &[&QueuedPull]| {
        pulls.iter().min_by_key(|pull| pull.opened).map_or(0.0, |pull| pull.doubt)
    };
    report(
        "  each account once, by its mean",
        accounts.iter().map(|((_, label), pulls)| (mean(pulls), *label)),
    );
    report(
        "  each account once, by its first",
        accounts.iter().map(|((_, label), pulls)| (first(pulls), *label)),
    );

    let since = labelled.iter().map(|(pull, _)| pull.opened).min().unwrap_or_default();
    count_first_contributions(&queue, since);
    Ok(())
}

/// How many of the first pull requests that people got merged in a repository are among the most doubted tenth of all.
fn count_first_contributions(queue: &[QueuedPull], since: ludus_rules::Time) {
    let mut doubts: Vec<_> =
        queue.iter().filter(|pull| pull.opened >= since).map(|pull| pull.doubt).collect();
    doubts.sort_by(f64::total_cmp);
    let bar = doubts[doubts.len() * 9 / 10];
    let mut merged: Vec<_> = queue.iter().filter(|pull| pull.state == TopicState::Merged).collect();
    merged.sort_by_key(|pull| pull.opened);
    let mut seen = HashSet::new();
    merged.retain(|pull| pull.author.is_some() && seen.insert((&pull.repository, &pull.author)));
    let firsts = merged.iter().filter(|pull| pull.opened >= since);
    println!(
        "Merged first contributions from doubt {bar:.2} on: {}",
        percent(firsts.map(|pull| pull.doubt >= bar))
    );
}

pub(super) fn risks(data: &Path, repositories: &[&str]) -> Result<()> {
    for repository in repositories {
        let queue = whole_queue(data, &[(*repository).to_owned()])?;
        let merged = queue.iter().filter(|pull| pull.state == TopicState::Merged);
        println!(
            "{repository}: {} merged have risk notes",
            percent(merged.map(|pull| !pull.risks.is_empty()))
        );
    }
    Ok(())
}
