//! `ludus queue`.

use clap::Args;
use ludus_engine::queue::{ComparePulls, Queue, ShowQueue, queue_of_clones};

use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::output::{DIM, Render, Text, print_json};
use crate::session::{Session, community_if_any};

/// A morning's worth. JSON has them all.
const SHOWN_BY_DEFAULT: u32 = 20;

/// List open pull requests in the order to review them; needs no community
#[derive(Args)]
pub(crate) struct QueueArguments {
    /// Clones that have their pull requests fetched, URLs, or names of imported repositories [default: the
    /// community's repositories, or else the one you are in]
    #[arg(value_name = "REPO")]
    repositories: Vec<String>,
    /// Add those that are merged or closed
    #[arg(long)]
    all: bool,
    /// At most this many [default: 20, and all of them with --json]
    #[arg(long)]
    limit: Option<u32>,
    /// Print the diffs of two pull requests instead
    #[arg(long, num_args = 2, value_names = ["NUMBER", "NUMBER"], conflicts_with_all = ["all", "limit"])]
    compare: Option<Vec<u64>>,
}

pub(crate) fn run(options: &Options, asked: QueueArguments) -> Result<()> {
    let community = community_if_any(options)?;
    let mut repositories = asked.repositories;
    if repositories.is_empty() && community.is_none() && options.server.is_none() {
        repositories.push(".".into());
    }
    if repositories.len() > 1 && (options.server.is_some() || asked.compare.is_some()) {
        return Err(Failure::usage("--server and --compare take one repository at most"));
    }
    let repository = repositories.first().cloned();
    if let Some(&[a, b]) = asked.compare.as_deref() {
        let query = ComparePulls { repository, a, b };
        let comparison = match options.server {
            Some(_) => Session::open(options)?.run(&query)?,
            None => ludus_engine::queue::compare_in_clone(community.as_ref(), &query)?,
        };
        return comparison.print(options.json);
    }
    let limit = asked.limit.or((!options.json).then_some(SHOWN_BY_DEFAULT));
    let query = ShowQueue { repository, all: asked.all, limit };
    let queue = match options.server {
        Some(_) => Session::open(options)?.run(&query)?,
        None => queue_of_clones(community.as_ref(), &repositories, &query)?,
    };
    print(&queue, options.json)
}

fn print(queue: &Queue, json: bool) -> Result<()> {
    if json {
        print_json(&queue.pulls)?
    } else {
        queue.print(false)?
    }
    let mut notes = Text::default();
    for note in &queue.notes {
        notes.styled(DIM, &format!("note: {note}"));
    }
    notes.warn()
}
