//! A juror keeps the seal of their ballot, and later checks the ledger against it.

use std::path::PathBuf;

use ludus_engine::court::{CastVote, OwnBallot, ShowBallot};

use crate::failure::{Failure, Result};
use crate::home::{server_folder, write_private};
use crate::input::read_text;
use crate::options::Options;
use crate::output::{Render, warn};
use crate::render::Voted;
use crate::session::Session;

fn seal_file(options: &Options, ballot: &OwnBallot) -> Result<PathBuf> {
    let ledger = ludus_ledger::sha256(&ballot.key);
    Ok(server_folder(options.server.as_deref().unwrap_or_default())?
        .join(format!("ballots/{ledger:.8}-{}-{}.note", ballot.dispute, ballot.person)))
}

fn altered(why: String) -> Failure {
    Failure::new("ballot_altered", format!("your ballot does not check out: {why}"))
        .hint("Show the note that the server signed when you voted to an Auditor.")
}

pub(crate) fn vote(options: &Options, vote: &CastVote) -> Result<()> {
    let session = Session::open(options)?;
    Voted(session.run(vote)?).print(options.json)?;
    let ballot = session.run(&ShowBallot { id: vote.id })?;
    if ballot.verdict != Some(vote.verdict) {
        return Err(altered("the server holds another than you cast".into()));
    }
    ballot.confirm().map_err(altered)?;
    let kept = seal_file(options, &ballot)
        .and_then(|file| write_private(&file, ballot.seal.as_deref().unwrap_or_default()));
    kept.or_else(|failure| warn(&format!("your ballot's seal was not kept: {}", failure.detail)))
}

pub(crate) fn confirm(options: &Options, query: &ShowBallot) -> Result<()> {
    let ballot = Session::open(options)?.run(query)?;
    ballot.confirm().map_err(altered)?;
    if let Some(file) = seal_file(options, &ballot).ok().filter(|file| file.exists())
        && ballot.seal != Some(read_text(&file)?)
    {
        return Err(altered(format!("it is not the one sealed in {}", file.display())));
    }
    ballot.print(options.json)
}
