//! The subcommands for a moderator's daily work.

use ludus_engine::moderation::{self, Search};

use crate::failure::Result;
use crate::options::Options;
use crate::show::{list, show, show_fresh};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Desk(moderation::ShowDesk),
    /// Report someone's conduct in confidence, or as a moderator read and close reports
    #[command(subcommand)]
    Reports(Reports),
    /// Find people by a part of their name. As a moderator, also find texts that hold all of the words
    Search {
        /// Case does not matter. A link to a text finds that text
        #[arg(required = true)]
        words: Vec<String>,
        /// At most this many texts [default: 50]
        #[arg(long, value_parser = clap::value_parser!(u32).range(1..=500))]
        limit: Option<u32>,
    },
    History(moderation::ShowRecord),
    Thread(moderation::ShowThread),
}

#[derive(clap::Subcommand)]
pub(crate) enum Reports {
    File(moderation::FileReport),
    List(moderation::ListReports),
    Show(moderation::ShowReport),
    Close(moderation::CloseReport),
    Note(moderation::AddNote),
}

pub(crate) fn run(options: &Options, command: Command) -> Result<()> {
    match command {
        Command::Desk(query) => show_fresh(options, &query),
        Command::Reports(Reports::File(command)) => show(options, &command),
        Command::Reports(Reports::List(query)) => list(options, &query),
        Command::Reports(Reports::Show(query)) => show(options, &query),
        Command::Reports(Reports::Close(command)) => show(options, &command),
        Command::Reports(Reports::Note(command)) => show(options, &command),
        Command::Search { words, limit } => {
            show(options, &Search { words: words.join(" "), limit })
        }
        Command::History(query) => show_fresh(options, &query),
        Command::Thread(query) => show(options, &query),
    }
}
