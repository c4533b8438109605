//! The `ludus` command.

mod arguments;
mod attest;
mod ballots;
mod claims;
mod commands;
mod companion;
mod digest;
mod doctor;
mod failure;
mod forums;
mod git;
mod github;
mod home;
mod hosting;
mod incentives;
mod input;
mod judging;
mod login;
mod moderation;
mod offices;
mod options;
mod outbox;
mod output;
mod policy;
mod queue;
mod remote;
mod render;
mod session;
mod show;
mod signer;
mod simulate;
mod upkeep;
mod verify;
mod views;

use std::process::ExitCode;

use clap::Parser;
use tracing_subscriber::filter::LevelFilter;

use arguments::Cli;
use hosting::Log;

/// An audit hands millions of small values between threads, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let log = tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false);
    match cli.command.log() {
        Log::Text => log.with_max_level(LevelFilter::WARN).init(),
        Log::Json => log.with_max_level(LevelFilter::INFO).json().flatten_event(true).init(),
    }
    match commands::run(&cli.options, cli.command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) if failure.is_closed_pipe() => ExitCode::SUCCESS,
        Err(failure) => {
            output::print_failure(&failure, cli.options.json);
            failure.exit_code()
        }
    }
}
