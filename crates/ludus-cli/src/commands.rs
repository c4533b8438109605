//! From a parsed command line to the operation it names, and its printed result.

use std::path::{Path, PathBuf};

use clap::CommandFactory;
use ludus_engine::Entropy;
use ludus_engine::access::{AddBuilder, Join};
use ludus_engine::court::{AddNonce, AppealDispute};
use ludus_engine::import::ImportOptions;
use ludus_engine::inbox::MarkRead;
use ludus_engine::people::ImportVouches;
use ludus_engine::rewards::SubmitBuild;

use crate::arguments::{
    Builders, Builds, Cli, Command, Corpus, Disputes, Email, Flags, Keys, Ledger, Members, Tokens,
    Vouches, Webhooks,
};
use crate::failure::{Failure, Result};
use crate::input::{read_json, read_text};
use crate::options::Options;
use crate::output::{Render, print_json};
use crate::remote::Remote;
use crate::render::{Joined, WithEvidence};
use crate::session::Session;
use crate::show::{list, list_fresh, show};
use crate::{
    attest, ballots, claims, companion, doctor, forums, github, hosting, incentives, judging,
    login, moderation, offices, outbox, policy, queue, simulate, upkeep, verify, views,
};

pub(crate) fn run(options: &Options, command: Command) -> Result<()> {
    match command {
        Command::Start { sources, forum, serving, no_serve } => {
            hosting::start(options, &sources, &forum, (!no_serve).then_some(&serving))
        }
        Command::Serve(serving) => hosting::serve(options, &serving),
        Command::Worker(working) => hosting::work(options, &working),
        Command::Upkeep(command) => upkeep::run(options, command, Cli::command),
        Command::Demo { serving, no_serve } => {
            hosting::demo(options, (!no_serve).then_some(&serving))
        }
        Command::Import { sources, history, repositories, forum } => hosting::import(
            options,
            &sources,
            &forum,
            ImportOptions {
                as_history: history,
                repositories: &repositories,
                ..ImportOptions::default()
            },
        ),
        Command::SyncGithub(asked) => github::sync::run(options, &asked),
        Command::Action(asked) => github::action::run(options, &asked),
        Command::Vouches(Vouches::Import { file }) => {
            show(options, &ImportVouches { text: read_text(&file)? }).map_err(|failure| {
                if failure.code == "unreadable_input" { failure.in_file(&file) } else { failure }
            })
        }
        Command::Vouches(Vouches::Export(query)) => show(options, &query),
        Command::Check(asked) => judging::check(options, asked),
        Command::Queue(asked) => queue::run(options, asked),
        Command::Similar(asked) => judging::similar(options, &asked),
        Command::Corpus(Corpus::Add { source, name, authors }) => {
            judging::add_corpus(options, &source, name.as_deref(), &authors)
        }
        Command::Corpus(Corpus::List(query)) => show(options, &query),
        Command::Corpus(Corpus::Remove(command)) => show(options, &command),
        Command::Analyze => forums::analyze(options),
        Command::Forums(command) => forums::run(options, command),
        Command::Flags { list: query, command } => match command {
            None => list_fresh(options, &query),
            Some(Flags::Confirm(command)) => show(options, &command),
            Some(Flags::Show(query)) => show(options, &query),
            Some(Flags::Appeal(command)) => show(options, &command),
            Some(Flags::Dismiss(command)) => show(options, &command),
            Some(Flags::Escalate(command)) => show(options, &command),
        },
        Command::Standings(asked) => views::standings(options, asked),
        Command::Credits(query) => views::credits(options, &query),
        Command::Publish(command) => show(options, &command),
        Command::Reweigh(command) => views::reweigh(options, &command),
        Command::Leaderboard(query) => list(options, &query),
        Command::Status(query) => companion::status(options, &query),
        Command::Incentives(command) => incentives::run(options, command),
        Command::Companion { command } => companion::run(options, command),
        Command::Simulate(asked) => simulate::simulate(options, &asked),
        Command::Vouches(Vouches::List(query)) => show(options, &query),
        Command::Rewards(query) => list(options, &query),
        Command::Explain(query) => show(options, &query),
        Command::Disown(command) => show(options, &command),
        Command::Disputes(command) => disputes(options, command),
        Command::Members(command) => members(options, command),
        Command::Vouches(Vouches::Add(command)) => show(options, &command),
        Command::Vouches(Vouches::Withdraw(command)) => show(options, &command),
        Command::Builds(Builds::List(query)) => show(options, &query),
        Command::Builds(Builds::Submit { attestation, log }) => {
            submit_build(options, &attestation, log)
        }
        Command::Builders(Builders::Add { name, file }) => add_builder(options, name, &file),
        Command::Builders(Builders::List(query)) => show(options, &query),
        Command::Builders(Builders::Revoke(command)) | Command::Keys(Keys::Revoke(command)) => {
            show(options, &command)
        }
        Command::Policy(command) => policy::run(options, command),
        Command::Moderation(command) => moderation::run(options, command),
        Command::Offices(command) => offices::run(options, command),
        Command::Discourse(command) => claims::run(options, command),
        Command::Configure(command) => show(options, &command),
        Command::Ledger { list: query, command } => match command {
            None => list(options, &query),
            Some(Ledger::Show(query)) => show(options, &query),
            // Always JSON: making it printable would change what its hashes cover.
            Some(Ledger::Receipt(query)) => print_json(&Session::open(options)?.run(&query)?),
            Some(Ledger::Checkpoint(query)) => show(options, &query),
            Some(Ledger::Erase(command)) => show(options, &command),
        },
        Command::Verify(asked) => verify::verify(options, &asked),
        Command::Doctor => doctor::doctor(options),
        Command::Login(asked) => login::login(options, &asked).map(|()| companion::introduce()),
        Command::Logout => login::logout(options),
        Command::Claim { commit, offline } => outbox::claim(options, &commit, offline),
        Command::Attest(asked) => attest::attest(options, &asked),
        Command::Sync => outbox::sync(options).map(|()| companion::introduce()),
        Command::Inbox { inbox, mark_read } => {
            list(options, &inbox)?;
            if mark_read { Session::open(options)?.run(&MarkRead {}).map(drop) } else { Ok(()) }
        }
        Command::Email(Email::Show(query)) => show(options, &query),
        Command::Email(Email::Set(command)) => show(options, &command),
        Command::Email(Email::Confirm(command)) => show(options, &command),
        Command::Email(Email::Stop(command)) => show(options, &command),
        Command::Webhooks(Webhooks::Add(command)) => show(options, &command),
        Command::Webhooks(Webhooks::List(query)) => show(options, &query),
        Command::Webhooks(Webhooks::Test(command)) => show(options, &command),
        Command::Webhooks(Webhooks::Remove(command)) => show(options, &command),
        Command::Join(command) => join(options, &command),
        Command::SignIn(command) => show(options, &command),
        Command::Whoami(query) => show(options, &query),
        Command::Tokens(Tokens::Create(command)) => show(options, &command),
        Command::Tokens(Tokens::List(query)) => show(options, &query),
        Command::Tokens(Tokens::Revoke(command)) => show(options, &command),
        Command::Keys(Keys::Add { file }) => login::add_key(options, &file),
        Command::Keys(Keys::Rotate(choice)) => login::rotate(options, &choice),
        Command::Keys(Keys::List(query)) => show(options, &query),
    }
}

fn disputes(options: &Options, command: Disputes) -> Result<()> {
    match command {
        Disputes::File(command) => show(options, &command),
        Disputes::List(query) => list(options, &query),
        Disputes::Status { dispute, evidence: false } => show(options, &dispute),
        Disputes::Status { dispute, evidence: true } => {
            WithEvidence(Session::open(options)?.run(&dispute)?).print(options.json)
        }
        Disputes::Defend(command) => show(options, &command),
        Disputes::Nonce { id, text } => {
            show(options, &AddNonce { id, nonce: text.unwrap_or_else(random_nonce) })
        }
        Disputes::Vote(command) => ballots::vote(options, &command),
        Disputes::Ballot(query) => ballots::confirm(options, &query),
        Disputes::OpenNames(command) => show(options, &command),
        Disputes::Recuse(command) => show(options, &command),
        Disputes::Appeal(command) => show(
            options,
            &AppealDispute { nonce: command.nonce.or_else(|| Some(random_nonce())), ..command },
        ),
        Disputes::Withdraw(command) => show(options, &command),
    }
}

fn members(options: &Options, command: Members) -> Result<()> {
    match command {
        Members::Invite(command) => show(options, &command),
        Members::Verify(command) => show(options, &command),
        Members::Appoint(command) => show(options, &command),
        Members::Revoke(command) => show(options, &command),
        Members::Appointments(query) => show(options, &query),
        Members::SuggestLinks { mailmap } => views::suggest_links(options, mailmap),
        Members::DismissLink(command) => show(options, &command),
        Members::ClearRecord(command) => show(options, &command),
        Members::Link(command) => show(options, &command),
        Members::Unlink(command) => show(options, &command),
        Members::SetKind(command) => show(options, &command),
        Members::Export(query) => print_json(&Session::open(options)?.run(&query)?),
        Members::Erase(command) => show(options, &command),
    }
}

/// A link names its own server, so joining needs no --server.
fn join(options: &Options, command: &Join) -> Result<()> {
    let server = options
        .server
        .clone()
        .or_else(|| command.invitation.split_once("/join/").map(|(server, _)| server.to_owned()));
    let token = match &server {
        Some(url) => Remote::anonymous(url)?.run(command)?,
        None => Session::open(options)?.run(command)?,
    };
    Joined { token, server }.print(options.json)
}

fn random_nonce() -> String {
    Entropy::default().hex(16)
}

fn add_builder(options: &Options, name: String, file: &Path) -> Result<()> {
    let public_key = read_text(file)?;
    if public_key.contains("PRIVATE KEY") {
        return Err(Failure::new("private_key", "this is a private key, and it was not sent")
            .hint("Give the `.pub` file beside it.")
            .in_file(file));
    }
    show(options, &AddBuilder { name, public_key })
}

fn submit_build(options: &Options, file: &Path, log: Option<PathBuf>) -> Result<()> {
    let attestation = read_json(file)?;
    let log = log.unwrap_or_else(|| file.with_extension("").with_extension("log"));
    // Byte for byte, since its hash is signed.
    let log = String::from_utf8(crate::input::read_bytes(&log)?)
        .map_err(|_| Failure::new("io", "it is not UTF-8").in_file(&log))?;
    show(options, &SubmitBuild { attestation, log })
}
