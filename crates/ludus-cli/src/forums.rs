//! The options and subcommands for forums.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use ludus_engine::forum::{
    self, DateOrder, Feeds, Filter, Hints, ListDomains, Polling, RedditApplication, ShowDomain,
    Watch,
};
use ludus_rules::{Duration, Time};

use crate::digest::Digest;
use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::output::Render;
use crate::render::Analyzed;
use crate::session::{found_community, open_engine, refuse_server};
use crate::show::{list_fresh, show, show_fresh};

#[derive(Args)]
#[command(next_help_heading = "Forums")]
pub(crate) struct Reading {
    /// Take only this subreddit, or this community of a table; can be repeated
    #[arg(
        long = "subreddit",
        visible_alias = "community",
        value_name = "NAME",
        value_delimiter = ','
    )]
    communities: Vec<String>,
    /// Take only what is from this date on
    #[arg(long, value_name = "DATE", value_parser = Time::typed, help_heading = None::<&str>)]
    since: Option<Time>,
    /// Take only what is up to and including this date
    #[arg(long, value_name = "DATE", value_parser = Time::end_of, help_heading = None::<&str>)]
    until: Option<Time>,
    /// How to read a date such as 01/02/2026: `dmy` or `mdy` [default: refuse it]
    #[arg(long, value_name = "ORDER")]
    dates: Option<DateOrder>,
    /// The code page of a table, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What to call a Polis conversation, or the community of a table that names none [default: the folder's name, or `general`]
    #[arg(long)]
    name: Option<String>,
}

impl Reading {
    pub(crate) fn hints(&self) -> Hints {
        Hints { dates: self.dates, encoding: self.encoding.clone(), name: self.name.clone() }
    }

    pub(crate) fn filter(&self) -> Filter<'_> {
        Filter { communities: &self.communities, since: self.since, until: self.until }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Staying current")]
pub(crate) struct Following {
    /// Import each file that appears or changes in this folder
    #[arg(long, env = "LUDUS_WATCH", hide_env_values = true, value_name = "DIR")]
    watch: Option<PathBuf>,
    /// Poll this subreddit through Reddit's API; can be repeated
    #[arg(long, env = "LUDUS_POLL", hide_env_values = true, value_name = "SUBREDDIT")]
    #[arg(value_delimiter = ',', requires_all = ["reddit_client_id", "reddit_user"])]
    poll: Vec<String>,
    /// How often
    #[arg(long, value_name = "DURATION", default_value = "2m", value_parser = |text: &str| Duration::try_from(text.to_owned()))]
    poll_every: Duration,
    /// Your Reddit application; its secret is in LUDUS_REDDIT_CLIENT_SECRET
    #[arg(long, env = "LUDUS_REDDIT_CLIENT_ID", hide_env_values = true, value_name = "ID")]
    reddit_client_id: Option<String>,
    /// Your name on Reddit, which it wants as a contact
    #[arg(long, env = "LUDUS_REDDIT_USER", hide_env_values = true, value_name = "NAME")]
    reddit_user: Option<String>,
    /// An address in place of Reddit's own, as for a proxy
    #[arg(long, env = "LUDUS_REDDIT_URL", hide_env_values = true, value_name = "URL")]
    reddit_url: Option<String>,
}

impl Following {
    pub(crate) fn feeds(&self) -> Result<Feeds> {
        let poll = |(id, owner): (String, String)| {
            let missing = || {
                Failure::usage("--poll needs your Reddit application's secret")
                    .hint("Set LUDUS_REDDIT_CLIENT_SECRET.")
            };
            let secret = crate::input::secret("LUDUS_REDDIT_CLIENT_SECRET").ok_or_else(missing)?;
            let url = self.reddit_url.as_ref().map(|url| url.trim_end_matches('/').to_owned());
            Ok::<_, Failure>(Polling::new(
                RedditApplication { id, secret, owner, url },
                &self.poll,
                self.poll_every,
            )?)
        };
        Ok(Feeds {
            folder: self.watch.clone().map(Watch::new).transpose()?,
            reddit: self
                .reddit_client_id
                .clone()
                .zip(self.reddit_user.clone())
                .filter(|_| !self.poll.is_empty())
                .map(poll)
                .transpose()?,
        })
    }
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// List the domains, show one's camps, put a community in one, or open one for claims
    Domains {
        #[command(flatten)]
        list: ListDomains,
        #[command(subcommand)]
        command: Option<Domains>,
    },
    Clusters(forum::ListClusters),
    Reputation(forum::ListReputations),
    /// Show the evidence behind one person's reputation and labels
    Evidence(forum::ShowReputation),
    /// List memetic labels, or contest one
    Labels {
        #[command(flatten)]
        list: forum::ListLabels,
        #[command(subcommand)]
        command: Option<Labels>,
    },
    /// List the phrases and links that have spread, or follow one
    Narratives {
        #[command(flatten)]
        list: forum::ListNarratives,
        #[command(subcommand)]
        command: Option<Narratives>,
    },
    /// Prove that a Reddit account is yours
    #[command(subcommand)]
    Reddit(Reddit),
}

#[derive(Subcommand)]
pub(crate) enum Domains {
    Show(ShowDomain),
    Map(forum::MapCommunity),
    Open(ludus_engine::claims::OpenDomain),
}

#[derive(Subcommand)]
pub(crate) enum Labels {
    Contest(forum::ContestLabel),
    Decide(forum::DecideLabel),
}

#[derive(Subcommand)]
pub(crate) enum Narratives {
    Show(forum::ShowNarrative),
    Trace(forum::TraceNarrative),
}

#[derive(Subcommand)]
pub(crate) enum Reddit {
    Claim(forum::ClaimRedditAccount),
}

pub(crate) fn run(options: &Options, command: Command) -> Result<()> {
    match command {
        Command::Domains { list, command: None } => list_fresh(options, &list),
        Command::Domains { command: Some(Domains::Show(asked)), .. } => show_fresh(options, &asked),
        Command::Domains { command: Some(Domains::Map(asked)), .. } => show(options, &asked),
        Command::Domains { command: Some(Domains::Open(asked)), .. } => {
            if options.server.is_none() {
                found_community(options, None)?;
            }
            show(options, &asked)
        }
        Command::Clusters(asked) => list_fresh(options, &asked),
        Command::Reputation(asked) => list_fresh(options, &asked),
        Command::Evidence(asked) => show_fresh(options, &asked),
        Command::Labels { list, command: None } => list_fresh(options, &list),
        Command::Labels { command: Some(Labels::Contest(asked)), .. } => show(options, &asked),
        Command::Labels { command: Some(Labels::Decide(asked)), .. } => show(options, &asked),
        Command::Narratives { list, command: None } => list_fresh(options, &list),
        Command::Narratives { command: Some(Narratives::Show(asked)), .. } => {
            show_fresh(options, &asked)
        }
        Command::Narratives { command: Some(Narratives::Trace(asked)), .. } => {
            show_fresh(options, &asked)
        }
        Command::Reddit(Reddit::Claim(asked)) => show(options, &asked),
    }
}

pub(crate) fn analyze(options: &Options) -> Result<()> {
    refuse_server(options)?;
    let engine = open_engine(options)?;
    Analyzed { analysis: engine.analyze()?, digest: Digest::of(&engine)? }.print(options.json)?;
    Ok(engine.publish()?)
}
