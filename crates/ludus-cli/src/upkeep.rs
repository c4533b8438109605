//! Backups, shell completions and the manual page.

use std::io::Write;
use std::path::PathBuf;

use clap::Subcommand;
use ludus_engine::backup::Copied;
use ludus_rules::wording::grouped;

use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::output::{Render, Text};
use crate::session::{open_at, open_engine, prepare_location, refuse_server};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Write the whole community to one file, while it runs. The file holds the ledger's key
    Backup {
        /// A new file
        file: PathBuf,
    },
    /// Fill an empty database, of either kind, from a backup
    Restore {
        /// What `ludus backup` wrote
        file: PathBuf,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man {
        /// Write a page for each command into this folder instead
        #[arg(long, value_name = "DIR")]
        to: Option<PathBuf>,
    },
}

impl Render for Copied {
    fn render(&self, out: &mut Text) {
        let verdict = if self.problems.is_empty() { ", and the copy verifies" } else { "" };
        out.line(&format!("{} rows are copied{verdict}.", grouped(self.rows as i64)));
    }
}

fn report(options: &Options, copied: &Copied) -> Result<()> {
    copied.print(options.json)?;
    match &copied.problems[..] {
        [] => Ok(()),
        problems => Err(Failure::new("not_verified", problems.join("\n"))
            .hint("The copy was made, and does not verify.")),
    }
}

/// `describe` gives the whole command line, from which the completions and the manual are made.
pub(crate) fn run(
    options: &Options,
    command: Command,
    describe: fn() -> clap::Command,
) -> Result<()> {
    match command {
        Command::Backup { file } => {
            refuse_server(options)?;
            report(options, &open_engine(options)?.back_up(&file)?)
        }
        Command::Restore { file } => {
            refuse_server(options)?;
            report(options, &open_at(options, &prepare_location(options)?)?.restore(&file)?)
        }
        Command::Completions { shell } => {
            // Written to a closed pipe, it would panic.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut describe(), "ludus", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
        Command::Man { to: None } => {
            Ok(clap_mangen::Man::new(describe()).render(&mut std::io::stdout())?)
        }
        Command::Man { to: Some(folder) } => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(describe(), &folder))
            .map_err(|error| Failure::from(error).in_file(&folder)),
    }
}
