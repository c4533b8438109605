//! Registering, rotating and dropping the key that signs a member's commands.

use std::path::Path;

use ludus_engine::Done;
use ludus_engine::access::{AddKey, Key, Login};
use ludus_engine::community::WhoAmI;
use ludus_ledger::signing::key_proof;

use crate::failure::{Failure, Result};
use crate::github;
use crate::home::{Account, write_json};
use crate::options::Options;
use crate::output::{Render, warn};
use crate::remote::{Remote, UNREACHABLE};
use crate::signer::{KeyChoice, Signer};

#[derive(clap::Args)]
pub(crate) struct LoginArguments {
    /// The one-time link that you were sent. Without one, give --server with --github or --token
    link: Option<String>,
    /// Log in with GitHub: by a code in the browser, or with =LOGIN by a key that you have published there
    #[arg(long, value_name = "LOGIN", conflicts_with = "link")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "")]
    github: Option<String>,
    /// Your public name, if the invitation does not set one
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    key: KeyChoice,
}

pub(crate) fn login(options: &Options, asked: &LoginArguments) -> Result<()> {
    let link = asked.link.as_deref().map(str::trim);
    let server = link.and_then(|link| Some(link.split_once("/join/")?.0));
    let missing = || {
        Failure::usage("there is no server to log in to")
            .hint("Give the whole link that you were sent, or --server with --github or --token.")
    };
    let server = options.server.as_deref().or(server).ok_or_else(missing)?;
    let account = match link.and_then(|link| link.rsplit('/').next()) {
        Some(invitation) => {
            let remote = Remote::anonymous(server)?;
            adopt(&remote, &asked.key, |signer, origin| {
                let proof = signer.sign(&key_proof(origin, invitation))?;
                remote.run(&Login {
                    invitation: invitation.into(),
                    name: asked.name.clone(),
                    public_key: signer.public.to_string(),
                    proof,
                })
            })?
        }
        None if let Some(login) = &asked.github => {
            // As who you are already, if anyone, so that the account is connected to you.
            let remote = Remote::new(server, options.token.clone())?;
            let remote =
                if remote.run(&WhoAmI {}).is_ok() { remote } else { Remote::anonymous(server)? };
            adopt(&remote, &asked.key, |signer, origin| {
                github::login::register_key(&remote, signer, origin, login, asked.name.clone())
            })?
        }
        None => {
            let remote = Remote::new(server, options.token.clone())?;
            adopt(&remote, &asked.key, |signer, _| add(&remote, signer, None))?
        }
    };
    if options.token.is_some() {
        warn("a token is used in place of your key for as long as --token or LUDUS_TOKEN is set")?;
    }
    account.print(options.json)
}

pub(crate) fn rotate(options: &Options, choice: &KeyChoice) -> Result<()> {
    let old = Account::chosen(options)?;
    let remote = Remote::signing(&old)?;
    adopt(&remote, choice, |signer, _| add(&remote, signer, Some(old.fingerprint.clone())))?
        .print(options.json)
}

/// Has `register` send the chosen key, and signs with that key from then on.
fn adopt(
    remote: &Remote,
    choice: &KeyChoice,
    register: impl FnOnce(&Signer, &str) -> Result<Key>,
) -> Result<Account> {
    let origin = Remote::anonymous(&remote.url)?.run(&WhoAmI {})?.origin;
    // The folder is made first, so that a one-time link is not spent on a login that cannot be kept.
    crate::home::create_private_folder(&crate::home::server_folder(&remote.url)?)?;
    let signer = choice.signer()?;
    let key = register(&signer, &origin).inspect_err(|failure| {
        // If only the reply was lost, the key may be registered.
        if choice.is_new() && failure.code != UNREACHABLE {
            let _ = std::fs::remove_file(&signer.file);
        }
    })?;
    let account = Account {
        server: remote.url.clone(),
        origin,
        handle: key.holder,
        key: signer.file,
        fingerprint: key.fingerprint,
    };
    write_json(&account.file()?, &account)?;
    Ok(account)
}

fn add(remote: &Remote, signer: &Signer, replaces: Option<String>) -> Result<Key> {
    let viewer = remote.run(&WhoAmI {})?;
    let no_member = || {
        Failure::new("not_a_member", "only a member can register a key")
            .hint("Give your one-time link, or your API token with --token.")
    };
    let handle = viewer.member.and_then(|member| member.handle).ok_or_else(no_member)?;
    remote.run(&AddKey {
        public_key: signer.public.to_string(),
        proof: signer.sign(&key_proof(&viewer.origin, &handle))?,
        replaces,
    })
}

pub(crate) fn add_key(options: &Options, file: &Path) -> Result<()> {
    let server = Account::chosen_server(options)?;
    add(&Remote::new(&server, options.token.clone())?, &Signer::load(file)?, None)?
        .print(options.json)
}

pub(crate) fn logout(options: &Options) -> Result<()> {
    let account = Account::chosen(options)?;
    std::fs::remove_file(account.file()?)?;
    let message = format!(
        "You are logged out of {}. The key {} works until you revoke it.",
        account.server, account.fingerprint
    );
    Done { message }.print(options.json)
}
