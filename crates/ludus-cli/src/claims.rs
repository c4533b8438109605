//! The subcommands for claims, their edits, event pages and the sentence model.

use std::path::PathBuf;

use clap::Subcommand;
use ludus_engine::Done;
use ludus_engine::claims::{self, pull_model, score_pairs};

use crate::failure::{Failure, Result};
use crate::input::read_text;
use crate::options::Options;
use crate::output::Render;
use crate::session::{
    community_if_any, create_data_folder, data_folder, model_folder, refuse_server,
};
use crate::show::{fresh, list, list_fresh, subcommands};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Post, find, discuss and try claims
    #[command(subcommand)]
    Claims(Claims),
    /// List edits to claims and event pages, propose one, or decide one
    Edits {
        #[command(flatten)]
        list: claims::ListEdits,
        #[command(subcommand)]
        command: Option<Edits>,
    },
    /// Read, write and lock event pages
    #[command(subcommand)]
    Events(Events),
    /// Manage the sentence model, which suggests duplicates by their meaning
    #[command(subcommand)]
    Model(Model),
}

#[derive(Subcommand)]
pub(crate) enum Claims {
    Feed(claims::Feed),
    Search(claims::SearchClaims),
    #[command(flatten)]
    OnOne(OnOne),
    /// Send a claim to trial, or take your step in one
    #[command(subcommand)]
    Trial(Trial),
    /// Score how alike pairs of sentences are, from 0 to 1; needs no community
    Similar {
        /// A table with a sentence in each of its first two columns; `-` reads standard input
        #[arg(long, value_name = "FILE")]
        pairs: PathBuf,
        /// Go by words, even if the sentence model has been pulled
        #[arg(long)]
        lexical: bool,
    },
}

subcommands!(OnOne {
    Show(claims::ShowClaim),
    Overview(claims::ShowDiscourse),
    Suggest(claims::Suggest),
    Post(claims::PostClaim),
    Lift(claims::LiftClaim),
    Stance(claims::TakeStance),
    Vote(claims::VoteOnClaim),
    Reply(claims::Reply),
    Annotate(claims::AnnotateClaim),
    Evidence(claims::AttachEvidence),
    Flag(claims::FlagClaim),
    Withdraw(claims::WithdrawNote),
    Link(claims::LinkClaims),
    Unlink(claims::UnlinkClaims),
    Pin(claims::PinEvidence),
    Certify(claims::CertifyEvidence),
    Correct(claims::CorrectClaim),
    Delete(claims::DeleteClaim),
});

subcommands!(Trial {
    Open(claims::OpenTrial),
    Rewrite(claims::RewriteForTrial),
    Context(claims::GiveContext),
    Outcome(claims::GiveOutcome),
    Recheck(claims::OrderRecheck),
});

subcommands!(Edits {
    Show(claims::ShowEdit),
    Rewrite(claims::ProposeRewrite),
    Merge(claims::ProposeMerge),
    Split(claims::ProposeSplit),
    Disambiguate(claims::ProposeDisambiguation),
    SourceNote(claims::ProposeSourceNote),
    Decide(claims::DecideEdit),
});

subcommands!(Events {
    List(claims::ListEvents),
    Show(claims::ShowEvent),
    Create(claims::CreateEvent),
    Revise(claims::ReviseEvent),
    Lock(claims::LockSnapshot),
});

#[derive(Subcommand)]
pub(crate) enum Model {
    /// Fetch sentence-transformers/all-MiniLM-L6-v2 (91 MB) into the data folder
    Pull {
        /// A folder with config.json, tokenizer.json and model.safetensors, in place of the download
        folder: Option<PathBuf>,
        /// Hugging Face, or a mirror of it
        #[arg(
            long,
            env = "HF_ENDPOINT",
            hide_env_values = true,
            value_name = "URL",
            default_value = "https://huggingface.co"
        )]
        hub: String,
    },
}

pub(crate) fn run(options: &Options, command: Command) -> Result<()> {
    match command {
        Command::Claims(Claims::Feed(asked)) => list_fresh(options, &asked),
        Command::Claims(Claims::Search(asked)) => list_fresh(options, &asked),
        Command::Claims(Claims::OnOne(command)) => {
            fresh(options).and_then(|_| command.run(options))
        }
        Command::Claims(Claims::Trial(command)) => command.run(options),
        Command::Claims(Claims::Similar { pairs, lexical }) => {
            let model = (!lexical).then(|| model_folder(options));
            let scores = score_pairs(&read_text(&pairs)?, model.as_deref()).map_err(|error| {
                let failure = Failure::from(error);
                if failure.code == "unreadable_input" { failure.in_file(&pairs) } else { failure }
            })?;
            scores.print(options.json)
        }
        Command::Edits { list: asked, command } => {
            command.map_or_else(|| list(options, &asked), |command| command.run(options))
        }
        Command::Events(command) => command.run(options),
        Command::Model(Model::Pull { folder, hub }) => pull(options, folder, &hub),
    }
}

fn pull(options: &Options, from: Option<PathBuf>, hub: &str) -> Result<()> {
    refuse_server(options)?;
    let data = data_folder(options);
    let to = model_folder(options);
    create_data_folder(&data).map_err(|error| Failure::from(error).in_file(&data))?;
    pull_model(from.as_deref(), hub, &to)?;
    if let Some(engine) = community_if_any(options)? {
        engine.embed_claims(&|| true)?;
    }
    Done {
        message: format!("The model is in {}. Suggestions now go by meaning too.", to.display()),
    }
    .print(options.json)
}
