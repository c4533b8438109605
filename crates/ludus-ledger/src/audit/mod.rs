//! Checks a ledger's tree and signatures, replays it, and compares the result with the tables.
//! Entries are streamed: memory grows with people, grants and cases, and not with entries.

mod books;
mod cases;
mod draws;
mod juries;
mod replay;
mod tree;

pub use books::{Books, Holding, Movement, OpenCase, Records, Terms};

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::log::{Head, TILE_WIDTH, TileId, leaf_hash};
use crate::{Checked, LogEntry};
use replay::Replay;
use tree::Tree;

const BATCH: u64 = 16 * TILE_WIDTH;
const MOST_PROBLEMS: usize = 20;

/// Where the published entries and tiles are read from.
pub trait Log {
    type Error;

    /// Those at `count` positions from `first`, which begins a tile. Missing ones are left out.
    fn entries(&self, first: u64, count: u64) -> Result<Vec<LogEntry>, Self::Error>;

    /// Empty if it is missing.
    fn tile(&self, tile: TileId) -> Result<Vec<u8>, Self::Error>;
}

/// The ledger's head and the tables, at one moment.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Snapshot {
    pub key: String,
    pub checkpoint: String,
    /// Entries that the tables already reflect, and that the next checkpoint will cover.
    pub pending: Vec<LogEntry>,
    #[serde(flatten)]
    pub books: Books,
}

/// What the verifier knows from elsewhere.
#[derive(Default)]
pub struct Expected {
    pub key: Option<String>,
    /// Each with words for where it came from.
    pub checkpoints: Vec<(String, String)>,
    /// One that was asked for after the snapshot, and so must cover its pending entries.
    pub later: Option<String>,
}

#[derive(Debug, Default, Serialize)]
pub struct Report {
    pub ok: bool,
    pub entries: u64,
    /// The first difference comes first.
    pub problems: Vec<String>,
    pub key: String,
    pub checkpoint: String,
    /// Of `entries`, those that no checkpoint covers yet.
    pub pending: u64,
    /// How many earlier checkpoints the ledger was found to extend.
    pub extends: usize,
    pub balances: usize,
    /// Grants, verdicts, ballots and other records that were compared.
    pub records: usize,
    pub draws: u64,
    pub tallies: u64,
    /// People whom the server left out of a draw as no longer eligible.
    pub passed_over: u64,
    /// Pools that could seat no jury, and were widened when the draw could already be known.
    pub widened_pools: u64,
    pub erasures: u64,
}

/// Why an audit ended early.
enum Stop<E> {
    Problem(String),
    Unreadable(E),
}

impl<E> From<String> for Stop<E> {
    fn from(problem: String) -> Self {
        Self::Problem(problem)
    }
}

pub fn audit<L: Log>(log: &L, snapshot: Snapshot, expected: &Expected) -> Result<Report, L::Error> {
    let mut report = Report {
        key: snapshot.key.clone(),
        checkpoint: snapshot.checkpoint.clone(),
        ..Report::default()
    };
    match examine(log, snapshot, expected, &mut report) {
        Ok(()) => {}
        Err(Stop::Problem(problem)) => report.problems.push(problem),
        Err(Stop::Unreadable(error)) => return Err(error),
    }
    if report.problems.len() > MOST_PROBLEMS {
        let more = report.problems.split_off(MOST_PROBLEMS).len();
        report.problems.push(format!("and {more} more"));
    }
    Ok(Report { ok: report.problems.is_empty(), ..report })
}

fn heads(snapshot: &Snapshot, expected: &Expected) -> Checked<(Head, Vec<(String, Head)>)> {
    if let Some(key) = expected.key.as_ref().filter(|key| key.trim() != snapshot.key) {
        return Err(format!(
            "the ledger's key is {}, and not {}: this is another ledger, or it was rewritten",
            snapshot.key,
            key.trim()
        ));
    }
    let open = |name: &str, note| {
        Head::open(&snapshot.key, note).map_err(|why| format!("{name} does not hold: {why}"))
    };
    let earlier =
        expected.checkpoints.iter().map(|(name, note)| Ok((name.clone(), open(name, note)?)));
    Ok((open("the checkpoint", &snapshot.checkpoint)?, earlier.collect::<Checked<_>>()?))
}

fn examine<L: Log>(
    log: &L,
    snapshot: Snapshot,
    expected: &Expected,
    report: &mut Report,
) -> Result<(), Stop<L::Error>> {
    let (mut head, mut earlier) = heads(&snapshot, expected)?;
    let replayed_size = head.size;
    report.entries = head.size + snapshot.pending.len() as u64;
    report.extends = earlier.len();
    if let Some(later) = &expected.later {
        let later_head = Head::open(&snapshot.key, later)
            .map_err(|why| format!("the next checkpoint does not hold: {why}"))?;
        earlier
            .push(("the checkpoint just before".into(), std::mem::replace(&mut head, later_head)));
        report.checkpoint.clone_from(later);
    }
    let mut unsigned: Vec<_> = snapshot.pending.iter().map(|entry| &entry.leaf).collect();
    let mut tree = Tree::new(log, &head, &earlier)?;
    let mut replay = Replay::new(snapshot.books.complete);
    // Held back until the tree is known to be sound, since a broken tree explains a broken replay.
    let mut replayed = Ok(());
    let read = |first: u64| {
        (first < head.size)
            .then(|| log.entries(first, BATCH.min(head.size - first)))
            .transpose()
            .map_err(Stop::Unreadable)
    };
    let mut next = read(0);
    for first in (0..head.size).step_by(BATCH as usize) {
        let entries = next?.unwrap_or_default();
        let mut hashes = Vec::new();
        // The next batch is read while this one is hashed and replayed.
        next = rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                let leaves: Vec<_>;
                (hashes, leaves) = entries
                    .par_iter()
                    .map(|entry| (leaf_hash(entry.leaf.as_bytes()), entry.open()))
                    .unzip();
                let mut old = entries
                    .iter()
                    .zip(leaves)
                    .take_while(|(entry, _)| entry.position < Some(replayed_size));
                replayed = replayed
                    .clone()
                    .and_then(|()| old.try_for_each(|(entry, leaf)| replay.apply(entry, leaf)));
            });
            read(first + BATCH)
        });
        tree.grow(BATCH.min(head.size - first), &entries, &hashes)?;
        for entry in entries.iter().filter(|entry| entry.position >= Some(replayed_size)) {
            unsigned
                .iter()
                .position(|leaf| **leaf == entry.leaf)
                .map(|index| unsigned.swap_remove(index));
        }
    }
    tree.finish()?;
    report.pending = unsigned.len() as u64;
    if expected.later.is_some() && !unsigned.is_empty() {
        return Err(format!(
            "the stored state rests on entries that the server does not sign: {}",
            unsigned.len()
        )
        .into());
    }
    replayed?;
    snapshot.pending.iter().try_for_each(|entry| replay.apply(entry, entry.open()))?;
    replay.compare(snapshot.books, report);
    Ok(())
}
