//! `ludus doctor`: the binary, the database, the keys and the configuration.

use std::path::Path;

use ludus_engine::Clock;
use ludus_engine::community::WhoAmI;
use ludus_engine::doctor::{Finding, Health};
use ludus_rules::policy::integrity::Client;
use ludus_rules::wording::count;
use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::home::{Account, files_in};
use crate::options::Options;
use crate::outbox::queue_folder;
use crate::output::{Render, Text};
use crate::remote::Remote;
use crate::session::{NO_COMMUNITY, data_folder, open_engine_as_is};
use crate::signer::Signer;

/// How many seconds the clock may be off. By default, a signed command is refused at five times this.
const TOLERABLE_SKEW: i64 = 60;

#[derive(Serialize)]
pub(crate) struct Diagnosis {
    ok: bool,
    #[serde(flatten)]
    client: Client,
    pub(crate) checks: Vec<Finding>,
}

impl Render for Diagnosis {
    fn render(&self, out: &mut Text) {
        out.table(
            ["CHECK", "STATUS", ""],
            self.checks.iter().map(|finding| {
                [finding.check.into(), finding.status.to_string(), finding.detail.clone()]
            }),
        );
    }
}

pub(crate) fn doctor(options: &Options) -> Result<()> {
    let client = Client::this();
    let mut checks = vec![constants(&client)];
    let accounts = match &options.server {
        Some(url) => {
            checks.extend(server(url, options.token.clone(), &client));
            Account::on(url).map(Vec::from_iter)
        }
        None => {
            checks.extend(community(options));
            Account::all()
        }
    };
    match accounts {
        Ok(accounts) => checks.extend(accounts.iter().flat_map(login)),
        Err(failure) => checks.push(Health::Failed.of("login", failure.detail)),
    }
    let ok = checks.iter().all(|finding| finding.status != Health::Failed);
    Diagnosis { ok, client, checks }.print(options.json)?;
    if ok { Ok(()) } else { Err(Failure::new("unhealthy", "a check failed")) }
}

fn constants(client: &Client) -> Finding {
    let Client { version, digest } = client;
    let check = "reward constants";
    if !client.is_as_built() {
        return Health::Failed
            .of(check, "They have changed since this binary was built. Install Ludus again.");
    }
    if client.is_altered() {
        let detail = format!(
            "It was built with others than those of Ludus {version}. Its claims would be flagged."
        );
        return Health::Failed.of(check, detail);
    }
    Health::Ok
        .of(check, format!("They are those of Ludus {version}, with the digest {digest:.16}."))
}

fn community(options: &Options) -> Vec<Finding> {
    match open_engine_as_is(options).and_then(|engine| Ok(engine.diagnose()?)) {
        Ok(mut findings) => {
            if options.database.is_none() {
                findings.push(privacy("data folder", &data_folder(options)));
            }
            findings
        }
        Err(failure) if failure.code == NO_COMMUNITY => {
            vec![Health::Warning.of(
                "database",
                "There is no community here. Point to one with --data or --server.",
            )]
        }
        Err(failure) => vec![Health::Failed.of("database", failure.detail)],
    }
}

fn server(url: &str, token: Option<String>, client: &Client) -> Vec<Finding> {
    let viewer = match Remote::anonymous(url).and_then(|remote| remote.run(&WhoAmI {})) {
        Ok(viewer) => viewer,
        Err(failure) => return vec![Health::Failed.of("server", failure.detail)],
    };
    let health = if viewer.version == client.version { Health::Ok } else { Health::Warning };
    let mut findings =
        vec![health.of("server", format!("{} runs Ludus {}.", viewer.community, viewer.version))];
    let skew = (viewer.now.0 - Clock::default().now().0).abs();
    let health = if skew <= TOLERABLE_SKEW { Health::Ok } else { Health::Warning };
    // The demo's clock is moved on purpose.
    if !viewer.demo {
        findings.push(
            health.of("clock", format!("It is {} from the server's.", count(skew, "second"))),
        );
    }
    findings.push(match Remote::new(url, token).and_then(|remote| remote.run(&WhoAmI {})) {
        Ok(viewer) => Health::Ok.of(
            "identity",
            format!(
                "The server knows you as: {}.",
                viewer.member.map_or(viewer.role.to_string(), |member| member.name)
            ),
        ),
        Err(failure) => Health::Failed.of("identity", failure.detail),
    });
    findings
}

fn login(account: &Account) -> Vec<Finding> {
    let key = match Signer::load(&account.key) {
        Ok(signer) if signer.public.fingerprint() != account.fingerprint => Health::Failed
            .of("key", format!("{} is not the key that was registered.", account.key.display())),
        Ok(_) if account.key.extension().is_some_and(|extension| extension == "pub") => {
            Health::Ok.of("key", format!("{} is used through ssh-keygen.", account.fingerprint))
        }
        Ok(_) => privacy("key", &account.key),
        Err(failure) => Health::Failed.of("key", failure.detail),
    };
    let queued = queue_folder(&account.server)
        .and_then(|folder| files_in(&folder))
        .map_or(0, |files| files.len());
    let mut findings = vec![key];
    if queued > 0 {
        let detail =
            format!("For {}: {}. Run `ludus sync`.", account.server, count(queued, "item"));
        findings.push(Health::Warning.of("queue", detail));
    }
    findings
}

fn privacy(check: &'static str, path: &Path) -> Finding {
    #[cfg(unix)]
    if path
        .metadata()
        .is_ok_and(|metadata| std::os::unix::fs::MetadataExt::mode(&metadata) & 0o077 != 0)
    {
        return Health::Warning
            .of(check, format!("Other users can read it. Run `chmod go-rwx {}`.", path.display()));
    }
    Health::Ok.of(check, format!("{} is private.", path.display()))
}
