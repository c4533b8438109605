//! `ludus verify`: on the database, on a server as an outsider, or on one receipt.

use std::path::{Path, PathBuf};

use ludus_engine::ledger::{ShowCheckpoint, ShowOpenings, ShowSnapshot};
use ludus_ledger::audit::{Expected, Log, Report, audit};
use ludus_ledger::log::{TILE_WIDTH, TileId, TilePath, is_key, is_note, unbundle};
use ludus_ledger::{Checked, LogEntry, Receipt, sha256};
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
    let mut expected = expectations(asked)?;
    if let Some(file) = &asked.receipt {
        let receipt: Receipt = read_json(file)?;
        let is_offline = options.server.is_none();
        let checked = CheckedReceipt::of(&receipt, asked.key.as_deref(), is_offline);
        let is_last_step = is_offline || !checked.ok;
        // As JSON only one result is printed, which is the last.
        if is_last_step || !options.json {
            checked.print(options.json)?;
        }
        if !checked.ok {
            return Err(Failure::new("not_verified", "the receipt does not hold"));
        }
        if is_offline {
            return Ok(());
        }
        expected.checkpoints.push(("the receipt's checkpoint".into(), receipt.checkpoint));
    }

    let memory = memory_file(options);
    let seen: Option<Seen> = match &memory {
        Ok(file) if !asked.forget => home::read_json(file)?,
        _ => None,
    };
    if let Some(seen) = &seen {
        expected.key.get_or_insert(seen.key.clone());
        expected
            .checkpoints
            .push(("the checkpoint seen last time".into(), seen.checkpoint.clone()));
    }
    let report = match &options.server {
        Some(url) => audit_as_outsider(url, expected)?,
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

/// The key and the checkpoints that the command line gives.
fn expectations(asked: &VerifyArguments) -> Result<Expected> {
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
    Ok(expected)
}

fn audit_as_outsider(url: &str, mut expected: Expected) -> Result<Report> {
    let remote = Remote::anonymous(url)?;
    let snapshot = remote.run(&ShowSnapshot {})?;
    // Entries that no checkpoint covers yet must turn up in the next one.
    if !snapshot.pending.is_empty() {
        expected.later = Some(remote.run(&ShowCheckpoint {})?.checkpoint);
    }
    audit(&remote, snapshot, &expected)
}

fn not_verified() -> Failure {
    Failure::new("not_verified", "the ledger does not verify")
}

/// Where the last good checkpoint is kept. It vouches for the database's history, so it cannot be in the database.
fn memory_file(options: &Options) -> Result<PathBuf> {
    let folder = match (&options.server, &options.database) {
        (Some(url), _) => server_folder(url)?,
        (None, Some(url)) => home()?.join("databases").join(format!("{:.16}", sha256(url))),
        (None, None) => data_folder(options),
    };
    Ok(folder.join("verified.json"))
}

/// Two signed checkpoints that conflict prove that history was rewritten, so a bad one never replaces a good one.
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
            let bundle = match width {
                0 => Vec::new(),
                _ => self.published(TilePath::Entries(TileId { level: 0, index, width }))?,
            };
            let leaves = unbundle(&bundle).into_iter().chain(std::iter::repeat(String::new()));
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
struct CheckedReceipt {
    ok: bool,
    entries: u64,
    problems: Vec<String>,
    /// What it proves, in plain words.
    findings: Vec<String>,
}

impl Render for CheckedReceipt {
    fn render(&self, out: &mut Text) {
        crate::render::problems(out, &self.problems);
        for finding in &self.findings {
            out.line(finding);
        }
    }
}

impl CheckedReceipt {
    fn of(receipt: &Receipt, key: Option<&str>, is_offline: bool) -> Self {
        match findings(receipt, key, is_offline) {
            Ok(findings) => Self { ok: true, entries: 1, problems: Vec::new(), findings },
            Err(problem) => {
                Self { ok: false, entries: 1, problems: vec![problem], findings: Vec::new() }
            }
        }
    }
}

fn findings(receipt: &Receipt, key: Option<&str>, is_offline: bool) -> Checked<Vec<String>> {
    if key.is_some_and(|key| key.trim() != receipt.key) {
        return Err("it is from a ledger with another key".to_owned());
    }
    let (head, leaf) = receipt.check()?;
    let position = receipt.entry.position.unwrap_or_default();
    let about = leaf.evidence.map(|evidence| format!(" for {evidence}")).unwrap_or_default();
    let mut findings = vec![
        format!("Entry {position} is `{}`{about}, of {}.", leaf.reason_code, leaf.at.minute()),
        format!(
            "It is in a checkpoint of size {}, signed by the ledger's key {}.",
            head.size, receipt.key
        ),
    ];
    if let Some(signer) = receipt.signer()? {
        findings.push(format!("The command behind it was signed by {signer}."));
    }
    if is_offline && key.is_none() {
        let advice = "Compare the ledger's key with the one that the community publishes, \
                      or give it with --key.";
        findings.push(advice.to_owned());
    }
    Ok(findings)
}
