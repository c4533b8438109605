//! Runs a build on a clean checkout, and signs what happened.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use ludus_engine::rewards::SubmitBuild;
use ludus_ledger::sha256;
use ludus_ledger::signing::{Artifact, Build};
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::failure::{Failure, Result};
use crate::git::git;
use crate::home::{Account, files_in};
use crate::options::Options;
use crate::outbox::{Delivery, Item};
use crate::output::{Render, Text};
use crate::signer::Signer;

#[derive(clap::Args)]
pub(crate) struct AttestArguments {
    /// A file or folder that the command makes, to hash into the attestation; can be repeated
    #[arg(long = "artifact", value_name = "PATH")]
    artifacts: Vec<PathBuf>,
    /// Sign with this key, such as a builder's [default: the key of `ludus login`]
    #[arg(long, value_name = "FILE", env = "LUDUS_ATTEST_KEY", hide_env_values = true)]
    key: Option<PathBuf>,
    /// Where to write the attestation and the log [default: ludus/ in the git folder]
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Queue it for `ludus sync`, without trying the server
    #[arg(long)]
    offline: bool,
    /// The build or test to run
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Attested {
    pub(crate) commit: String,
    pub(crate) attestation: PathBuf,
    pub(crate) log: PathBuf,
    /// None where there is no server to send it to.
    pub(crate) delivery: Option<Delivery>,
}

impl Render for Attested {
    fn render(&self, out: &mut Text) {
        out.line(&format!("Attested {:.10}, in {}.", self.commit, self.attestation.display()));
        out.line(
            self.delivery
                .as_ref()
                .map_or("Hand it in with `ludus builds submit FILE`.", |delivery| {
                    &delivery.message
                }),
        );
    }
}

pub(crate) fn attest(options: &Options, asked: &AttestArguments) -> Result<()> {
    // The key is loaded first, so that a missing key is not found out only after a long build.
    let (key, server) = match &asked.key {
        Some(key) => (key.clone(), options.server.clone()),
        None => Account::chosen(options).map(|account| (account.key, Some(account.server)))?,
    };
    let signer = Signer::load(&key)?;
    let commit = clean_commit("normal", "the checkout is not clean")?;
    let log = run(&asked.command)?;
    if clean_commit("no", "the command changed the checkout")? != commit {
        return Err(Failure::new("not_clean", "the command moved HEAD, so nothing is attested"));
    }
    let mut artifacts = Vec::new();
    asked.artifacts.iter().try_for_each(|path| hash_artifacts(path, &mut artifacts))?;
    let tree = git(&["rev-parse", "HEAD^{tree}"])?;
    let build = Build {
        commit: commit.clone(),
        tree,
        command: asked.command.clone(),
        artifacts,
        log_sha256: sha256(&log),
    };
    let envelope = build.seal(signer.public.fingerprint(), |message| signer.sign(message))?;

    let folder = match &asked.output {
        Some(folder) => folder.clone(),
        None => git(&["rev-parse", "--git-path", "ludus"])?.into(),
    };
    let attestation = folder.join(format!("{commit}.dsse.json"));
    let log_file = folder.join(format!("{commit}.log"));
    let json = serde_json::to_string_pretty(&envelope)? + "\n";
    let written = std::fs::create_dir_all(&folder)
        .and_then(|()| std::fs::write(&attestation, json))
        .and_then(|()| std::fs::write(&log_file, &log));
    written.map_err(|error| Failure::from(error).in_file(&folder))?;

    let item = Item::Build(SubmitBuild { attestation: envelope, log });
    let kept = |failure: Failure| Failure {
        detail: format!("{}\nthe attestation is kept in {}", failure.detail, attestation.display()),
        ..failure
    };
    let delivery =
        server.map(|server| item.deliver(&server, asked.offline)).transpose().map_err(kept)?;
    Attested { commit, attestation, log: log_file, delivery }.print(options.json)
}

/// HEAD, if the files are exactly those of HEAD. `untracked` is git's mode for showing those.
fn clean_commit(untracked: &str, otherwise: &str) -> Result<String> {
    let commit = git(&["rev-parse", "--verify", "HEAD"])?;
    let untracked = format!("--untracked-files={untracked}");
    let changes = git(&["status", "--porcelain", &untracked, "--ignore-submodules=none"])?;
    match changes.lines().next() {
        None => Ok(commit),
        Some(change) => Err(Failure::new("not_clean", format!("{otherwise}: {}", change.trim()))
            .hint("Commit, stash or ignore what `git status` shows.")),
    }
}

/// Shows its output as it comes, and returns the end of it.
fn run(command: &[String]) -> Result<String> {
    let (mut output, writer) = std::io::pipe()?;
    let child = Command::new(&command[0])
        .args(&command[1..])
        .stdin(Stdio::null())
        .stdout(writer.try_clone()?)
        .stderr(writer)
        .spawn();
    let mut child = child.map_err(|error| {
        Failure::new("build_failed", format!("cannot run `{}`: {error}", command[0]))
    })?;
    let mut log = Vec::new();
    let mut chunk = [0; 8192];
    while let length @ 1.. = output.read(&mut chunk)? {
        // The build goes on if nobody is watching.
        let _ = std::io::stderr().write_all(&chunk[..length]);
        log.extend(&chunk[..length]);
        if log.len() > 2 * SubmitBuild::LONGEST_LOG {
            log.drain(..log.len() - SubmitBuild::LONGEST_LOG);
        }
    }
    match child.wait()? {
        status if status.success() => Ok(SubmitBuild::log_of(&log)),
        status => Err(Failure::new(
            "build_failed",
            format!("`{}` failed ({status}), so nothing is attested", command[0]),
        )),
    }
}

fn hash_artifacts(path: &Path, artifacts: &mut Vec<Artifact>) -> Result<()> {
    if path.is_dir() {
        // A link to a folder could lead in a circle.
        let mut inside =
            files_in(path)?.into_iter().filter(|path| !(path.is_symlink() && path.is_dir()));
        return inside.try_for_each(|path| hash_artifacts(&path, artifacts));
    }
    let hash = || -> std::io::Result<String> {
        let mut file = std::fs::File::open(path)?;
        let mut hasher = Sha256::new();
        let mut chunk = [0; 1 << 16];
        while let length @ 1.. = file.read(&mut chunk)? {
            hasher.update(&chunk[..length]);
        }
        Ok(hex::encode(hasher.finalize()))
    };
    let name = path.to_string_lossy().replace('\\', "/");
    if artifacts.iter().all(|artifact| artifact.name != name) {
        artifacts.push(Artifact {
            name,
            sha256: hash().map_err(|error| Failure::from(error).in_file(path))?,
        });
    }
    Ok(())
}
