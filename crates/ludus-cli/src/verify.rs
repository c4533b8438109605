//! `ludus verify`: on the database, on a server as an outsider, or on one receipt.

use std::path::{Path, PathBuf};

use ludus_engine::ledger::{ShowCheckpoint, ShowOpenings, ShowSnapshot};
use ludus_ledger::audit::{Expected, Log, Report, audit};
use ludus_ledger::log::{TILE_WIDTH, TileId, TilePath, is_key, is_note, unbundle};
use ludus_ledger::{LogEntry, Receipt, sha256};
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result};
use crate::home::{self, home, server_folder, write_json};
use crate::input::{read_json, read_text};
use crate::options::Options;
use crate::output::{Render, Text, warn};
use crate::remote::Remote;
use crate::session::{data_folder, open_engine};

#[derive(clap::Args)]
pub(crate) struct VerifyArguments {
    /// Check this receipt offline; with --server, also that the ledger still holds it
    #[arg(long, value_name = "FILE")]
    receipt: Option<PathBuf>,
    /// A checkpoint that someone else saw, which the ledger must extend; can be repeated
    #[arg(long = "checkpoint", value_name = "FILE")]
    checkpoints: Vec<PathBuf>,
    /// The ledger's public key, from somewhere that you trust [default: the one seen first]
    #[arg(long, value_name = "KEY")]
    key: Option<String>,
    /// Accept the ledger as it is now in place of the remembered checkpoint, as after a restore
    #[arg(long)]
    forget: bool,
}

#[derive(Serialize, Deserialize)]
struct Seen {
    key: String,
    checkpoint: String,
}

pub(crate) fn verify(options: &Options, asked: &VerifyArguments) -> Result<()> {
    if asked.key.as_ref().is_some_and(|key| !is_key(key)) {
        return Err(Failure::usage("--key is not a ledger's key")
            .hint("Give the whole line from /ledger/key."));
    }
    let mut expected = Expected { key: asked.key.clone(), ..Expected::default() };
    for file in &asked.checkpoints {
        let note = format!("{}\n", read_text(file)?.replace('\r', "").trim());
        if !is_note(&note) {
            return Err(Failure::new("bad_checkpoint", "it is not a signed checkpoint")
                .hint("`ludus ledger checkpoint` prints one.")
                .in_file(file));
        }
        expected.checkpoints.push((format!("the checkpoint in {}", file.display()), note));
    }
    if let Some(file) = &asked.receipt {
        let receipt: Receipt = read_json(file)?;
        let checked = CheckedReceipt::of(&receipt, asked.key.as_deref(), options.server.is_none());
        if options.server.is_none() || !checked.ok {
            checked.print(options.json)?;
            return if checked.ok {
                Ok(())
            } else {
                Err(Failure::new("not_verified", "the receipt does not hold"))
            };
        }
        (!options.json).then(|| checked.print(false)).transpose()?;
        expected.checkpoints.push(("the receipt's checkpoint".into(), receipt.checkpoint));
    }

    let memory = memory_file(options);
    let seen: Option<Seen> = memory
        .as_ref()
        .ok()
        .filter(|_| !asked.forget)
        .map(|file| home::read_json(file))
        .transpose()?
        .flatten();
    if let Some(seen) = &seen {
        expected.key.get_or_insert(seen.key.clone());
        expected
            .checkpoints
            .push(("the checkpoint seen last time".into(), seen.checkpoint.clone()));
    }
    let report = match &options.server {
        Some(url) => {
            let remote = Remote::anonymous(url)?;
            let snapshot = remote.run(&ShowSnapshot {})?;
            expected.later = (!snapshot.pending.is_empty())
                .then(|| remote.run(&ShowCheckpoint {}))
                .transpose()?
                .map(|later| later.checkpoint);
            audit(&remote, snapshot, &expected)?
        }
        None => open_engine(options)?.verify(&expected)?,
    };
    let remembered = memory.and_then(|file| remember(&file, &report).map(|()| file));
    report.print(options.json)?;
    match remembered {
        Ok(_) if report.ok => Ok(()),
        Err(failure) if report.ok => {
            warn(&format!("the checkpoint is not remembered: {}", failure.detail))
        }
        Ok(file) if seen.is_some() => Err(not_verified().hint(format!(
            "The last good checkpoint is in {}, with this one beside it. \
             If the community was knowingly restored or made anew, pass --forget.",
            file.display()
        ))),
        _ => Err(not_verified()),
    }
}

fn not_verified() -> Failure {
    Failure::new("not_verified", "the ledger does not verify")
}

/// Outside the database, whose history it vouches for.
fn memory_file(options: &Options) -> Result<PathBuf> {
    Ok(match (&options.server, &options.database) {
        (Some(url), _) => server_folder(url)?,
        (None, Some(url)) => home()?.join("databases").join(format!("{:.16}", sha256(url))),
        (None, None) => data_folder(options),
    }
    .join("verified.json"))
}

/// Two signed checkpoints that conflict are proof, so a bad one never replaces a good one.
fn remember(file: &Path, report: &Report) -> Result<()> {
    let file = if report.ok { file.to_owned() } else { file.with_file_name("disputed.json") };
    write_json(&file, &Seen { key: report.key.clone(), checkpoint: report.checkpoint.clone() })
}

impl Remote {
    fn published(&self, path: TilePath) -> Result<Vec<u8>> {
        self.get(format!("/ledger/tile/{path}")).or_else(|failure| {
            if failure.code == "not_found" { Ok(Vec::new()) } else { Err(failure) }
        })
    }
}

impl Log for Remote {
    type Error = Failure;

    fn entries(&self, first: u64, count: u64) -> Result<Vec<LogEntry>> {
        let mut entries = Vec::new();
        for start in (first..first + count).step_by(TILE_WIDTH as usize) {
            let index = start / TILE_WIDTH;
            let mut disclosed = self.run(&ShowOpenings { bundle: index as u32 })?;
            disclosed.retain(|entry| entry.position < Some(first + count));
            // A bundle with a gap is not served, so ask only as far as the gap, and let the audit name it.
            let width = (start..)
                .zip(&disclosed)
                .take_while(|(position, entry)| entry.position == Some(*position))
                .count() as u64;
            let bundle = (width > 0)
                .then(|| self.published(TilePath::Entries(TileId { level: 0, index, width })))
                .transpose()?;
            let leaves = unbundle(&bundle.unwrap_or_default())
                .into_iter()
                .chain(std::iter::repeat(String::new()));
            entries.extend(disclosed.into_iter().zip(leaves).map(|(entry, leaf)| LogEntry {
                position: entry.position,
                leaf,
                openings: entry.openings,
                filed_under: None,
            }));
        }
        Ok(entries)
    }

    fn tile(&self, tile: TileId) -> Result<Vec<u8>> {
        self.published(TilePath::Hashes(tile))
    }
}

#[derive(Serialize)]
pub(crate) struct CheckedReceipt {
    ok: bool,
    entries: u64,
    pub(crate) problems: Vec<String>,
    /// What it proves, in plain words.
    pub(crate) findings: Vec<String>,
}

impl Render for CheckedReceipt {
    fn render(&self, out: &mut Text) {
        crate::render::problems(out, &self.problems);
        self.findings.iter().fold(out, |out, finding| out.line(finding));
    }
}

impl CheckedReceipt {
    fn of(receipt: &Receipt, key: Option<&str>, offline: bool) -> Self {
        let findings = || {
            if key.is_some_and(|key| key.trim() != receipt.key) {
                return Err("it is from a ledger with another key".to_owned());
            }
            let (head, leaf) = receipt.check()?;
            let position = receipt.entry.position.unwrap_or_default();
            let about =
                leaf.evidence.map(|evidence| format!(" for {evidence}")).unwrap_or_default();
            let mut findings = vec![
                format!(
                    "Entry {position} is `{}`{about}, of {}.",
                    leaf.reason_code,
                    leaf.at.minute()
                ),
                format!(
                    "It is in a checkpoint of size {}, signed by the ledger's key {}.",
                    head.size, receipt.key
                ),
            ];
            findings.extend(
                receipt
                    .signer()?
                    .map(|signer| format!("The command behind it was signed by {signer}.")),
            );
            findings.extend((offline && key.is_none()).then(|| {
                "Compare the ledger's key with the one that the community publishes, or give it with --key.".to_owned()
            }));
            Ok(findings)
        };
        match findings() {
            Ok(findings) => Self { ok: true, entries: 1, problems: Vec::new(), findings },
            Err(problem) => {
                Self { ok: false, entries: 1, problems: vec![problem], findings: Vec::new() }
            }
        }
    }
}
