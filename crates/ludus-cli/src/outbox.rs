//! Claims and builds, which wait on this machine while the server is out of reach.

use std::path::{Path, PathBuf};

use ludus_engine::rewards::{ClaimReward, SubmitBuild};
use ludus_ledger::sha256;
use ludus_rules::policy::integrity::Client;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::git::git;
use crate::home::{Account, files_in, server_folder, write_json};
use crate::input::read_json;
use crate::options::Options;
use crate::output::{Render, Text};
use crate::remote::{Remote, UNREACHABLE};

/// Refusals that are about the item itself. After any other, it is tried again next time.
const FINAL: [&str; 5] =
    ["not_author", "not_found", "ambiguous_hash", "bad_attestation", "bad_json"];

/// A claim is signed only when it is sent, since a signature goes stale.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Item {
    Claim { commit: String },
    Build(SubmitBuild),
}

#[derive(Serialize)]
pub(crate) struct Delivery {
    /// `sent`, `queued` or `refused`.
    status: &'static str,
    pub(crate) message: String,
    /// The server's reply.
    reply: Value,
}

impl Render for Delivery {
    fn render(&self, out: &mut Text) {
        out.line(&self.message);
    }
}

impl Render for Vec<Delivery> {
    fn render(&self, out: &mut Text) {
        if self.is_empty() {
            out.line("Nothing is queued.");
        }
        for delivery in self.iter() {
            delivery.render(out);
        }
    }
}

pub(crate) fn queue_folder(server: &str) -> Result<PathBuf> {
    Ok(server_folder(server)?.join("queue"))
}

impl Item {
    fn name(&self) -> String {
        match self {
            Self::Claim { commit } => format!("The claim of {commit:.10}"),
            Self::Build(build) => {
                build.attestation.open().map_or("A build".into(), |(build, _)| {
                    format!("The build of {:.10}", build.commit)
                })
            }
        }
    }

    fn send(&self, server: &str) -> Result<Delivery> {
        let reply = match self {
            Self::Build(build) => json!(Remote::anonymous(server)?.run(build)?),
            Self::Claim { commit } => json!(
                Remote::new(server, None)?
                    .run(&ClaimReward { commit: commit.clone(), client: Client::this() })?
            ),
        };
        let about =
            if let Self::Build(_) = self { format!("{}: ", self.name()) } else { String::new() };
        Ok(Delivery {
            status: "sent",
            message: about + reply["message"].as_str().unwrap_or_default(),
            reply,
        })
    }

    /// Sends it, or queues it if that is asked for or the server cannot be reached.
    pub(crate) fn deliver(&self, server: &str, offline: bool) -> Result<Delivery> {
        let mut why = String::new();
        if !offline {
            match self.send(server) {
                Err(failure) if failure.code == UNREACHABLE => {
                    why = format!("{server} cannot be reached. ")
                }
                sent => return sent,
            }
        }
        // The file is named by its content, so that what is queued twice is sent once.
        let name = format!("{:.16}.json", sha256(json!(self).to_string()));
        write_json(&queue_folder(server)?.join(name), self)?;
        Ok(Delivery {
            status: "queued",
            message: format!("{why}It is queued; send it with `ludus sync`."),
            reply: Value::Null,
        })
    }
}

pub(crate) fn claim(options: &Options, revision: &str, offline: bool) -> Result<()> {
    let server = Account::chosen(options)?.server;
    let commit = match git(&[
        "rev-parse",
        "--verify",
        "--quiet",
        "--end-of-options",
        &format!("{revision}^{{commit}}"),
    ]) {
        Ok(hash) => hash,
        Err(_) if revision.len() >= 7 && revision.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            revision.to_owned()
        }
        Err(_) => {
            return Err(Failure::new("not_found", format!("`{revision}` is not a commit here"))
                .hint("Run this in the repository, or give the commit's hash."));
        }
    };
    Item::Claim { commit }.deliver(&server, offline)?.print(options.json)
}

pub(crate) fn sync(options: &Options) -> Result<()> {
    let server = Account::chosen_server(options)?;
    let mut deliveries = Vec::new();
    let mut stopped = None;
    for file in files_in(&queue_folder(&server)?)?
        .iter()
        .filter(|file| file.extension().is_some_and(|extension| extension == "json"))
    {
        match read_json::<Item>(file).and_then(|item| item.send(&server)) {
            Ok(delivery) => {
                std::fs::remove_file(file)?;
                deliveries.push(delivery);
            }
            Err(failure) if FINAL.contains(&failure.code.as_str()) => {
                deliveries.push(set_aside(&server, file, &failure)?)
            }
            Err(failure) => {
                stopped = Some(Failure {
                    detail: format!("{}\nwhat was not sent is still queued", failure.detail),
                    ..failure
                });
                break;
            }
        }
    }
    if stopped.is_none() || !deliveries.is_empty() {
        deliveries.print(options.json)?;
    }
    if let Some(failure) = stopped {
        return Err(failure);
    }
    if deliveries.iter().any(|delivery| delivery.status == "refused") {
        return Err(Failure::new("refused", "some of the queue was refused"));
    }
    Ok(())
}

fn set_aside(server: &str, file: &Path, failure: &Failure) -> Result<Delivery> {
    let name = read_json::<Item>(file).map_or("An item".into(), |item| item.name());
    let folder = server_folder(server)?.join("refused");
    let kept = folder.join(file.file_name().unwrap_or_default());
    crate::home::create_private_folder(&folder).and_then(|()| std::fs::rename(file, &kept))?;
    Ok(Delivery {
        status: "refused",
        message: format!(
            "{name} is refused: {}. It is kept in {}.",
            failure.detail,
            kept.display()
        ),
        reply: json!(failure),
    })
}
