//! The command line. Most subcommands take their arguments from the engine's own operations.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use ludus_engine::{access, community, court, inbox, ledger, malice, people, policy, rewards};

use crate::judging::Gate;

/// Reputation and due process for open-source projects and online communities
#[derive(Parser)]
#[command(name = "ludus", version, max_term_width = 100)]
#[command(
    after_help = "Begin with `ludus start .` in a git repository, or look around with `ludus demo`."
)]
pub(crate) struct Cli {
    #[command(flatten)]
    pub(crate) options: Options,
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Options {
    /// The community's folder [default: .ludus, here or in a parent folder]
    #[arg(long, global = true, env = "LUDUS_DATA", hide_env_values = true, value_name = "DIR")]
    pub(crate) data: Option<PathBuf>,
    /// A postgres:// or sqlite: URL, in place of the database in that folder
    #[arg(
        long,
        global = true,
        env = "LUDUS_DATABASE_URL",
        hide_env_values = true,
        value_name = "URL"
    )]
    pub(crate) database: Option<String>,
    /// Act on this server as a member. Without it you are the operator
    #[arg(long, global = true, env = "LUDUS_SERVER", hide_env_values = true, value_name = "URL")]
    pub(crate) server: Option<String>,
    /// Your API token for --server
    #[arg(long, global = true, env = "LUDUS_TOKEN", hide_env_values = true)]
    pub(crate) token: Option<String>,
    /// Print JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Create the community if needed, import, print the standings and serve the site
    Start {
        /// Git repositories: folders or URLs
        #[arg(value_name = "SOURCE")]
        sources: Vec<PathBuf>,
        #[command(flatten)]
        serving: Serving,
        /// Stop after printing the standings
        #[arg(long)]
        no_serve: bool,
    },
    /// Serve the site and the API, and run jobs
    Serve(Serving),
    /// Fill an empty folder (a temporary one by default) with a fictional community, and serve it
    Demo {
        #[command(flatten)]
        serving: Serving,
        /// Only create it
        #[arg(long)]
        no_serve: bool,
    },
    /// Import git history, creating the community if needed
    Import {
        /// Git repositories: folders or URLs
        #[arg(value_name = "SOURCE", required = true)]
        sources: Vec<PathBuf>,
        /// Count each commit on its own date, even if an earlier import should have seen it
        #[arg(long)]
        history: bool,
    },
    /// Judge one change: its work, its quality, and any sign of malice; needs no community
    Check(Check),
    /// Compare source files with one another; needs no community
    Similar(Similar),
    /// Manage the reference code that contributions are compared with
    #[command(subcommand)]
    Corpus(Corpus),
    /// Look for malice in all imported work again
    Analyze,
    /// List open automatic findings, or act on one
    Flags {
        #[command(flatten)]
        list: malice::ListFlags,
        #[command(subcommand)]
        command: Option<Flags>,
    },
    Standings(people::Standings),
    Leaderboard(people::Leaderboard),
    Status(people::ShowStatus),
    Rewards(rewards::ListRewards),
    Explain(rewards::Explain),
    Disown(rewards::Disown),
    /// File, follow and decide disputes
    #[command(subcommand)]
    Disputes(Disputes),
    /// Invite, verify and appoint people, and link their accounts
    #[command(subcommand)]
    Members(Members),
    /// Give or withdraw a Master's vouch
    #[command(subcommand)]
    Vouches(Vouches),
    /// Record verified builds
    #[command(subcommand)]
    Builds(Builds),
    /// Show, check or apply the policy
    #[command(subcommand)]
    Policy(Policy),
    Configure(community::Configure),
    Ledger(ledger::ShowLedger),
    /// Show your notifications, newest first
    Inbox {
        #[command(flatten)]
        inbox: inbox::ShowInbox,
        /// Then mark them all as read
        #[arg(long)]
        mark_read: bool,
    },
    Join(access::Join),
    SignIn(access::SignInLink),
    Whoami(community::WhoAmI),
    /// Manage your API tokens
    #[command(subcommand)]
    Tokens(Tokens),
    /// Manage the SSH keys that you sign commits with
    #[command(subcommand)]
    Keys(Keys),
}

#[derive(Args)]
pub(crate) struct Serving {
    /// The address to serve on
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:7700", value_parser = socket_address)]
    pub(crate) listen: SocketAddr,
    /// A mail server for invitations, such as smtps://user:password@mail.example.org
    #[arg(
        long,
        env = "LUDUS_SMTP_URL",
        hide_env_values = true,
        value_name = "URL",
        requires = "mail_from"
    )]
    pub(crate) smtp: Option<String>,
    /// The sender of that mail
    #[arg(long, env = "LUDUS_MAIL_FROM", hide_env_values = true, value_name = "ADDRESS")]
    pub(crate) mail_from: Option<String>,
}

fn socket_address(text: &str) -> Result<SocketAddr, &'static str> {
    let text = if text.parse::<u16>().is_ok() {
        format!("127.0.0.1:{text}")
    } else {
        text.replacen("localhost:", "127.0.0.1:", 1)
    };
    text.parse().map_err(|_| "expected a port, or an address such as 127.0.0.1:7700")
}

#[derive(Args)]
pub(crate) struct Check {
    /// BASE..HEAD, or one commit [default: a patch on standard input, or else HEAD]
    pub(crate) range: Option<String>,
    /// The repository [default: the one you are in]. A patch is judged by its habits only if this is given
    #[arg(long, value_name = "DIR")]
    pub(crate) repo: Option<PathBuf>,
    /// A unified diff in place of a range; `-` reads standard input
    #[arg(long, value_name = "FILE", conflicts_with = "range")]
    pub(crate) patch: Option<PathBuf>,
    /// Code to compare with, besides the community's: a file, a folder or a repository; can be repeated
    #[arg(long = "corpus", value_name = "SOURCE")]
    pub(crate) corpora: Vec<PathBuf>,
    /// The author's address, if the change does not name it; their own code is no copy
    #[arg(long = "author", value_name = "ADDRESS")]
    pub(crate) authors: Vec<String>,
    /// Judge by this policy, and not by the community's or the default one
    #[arg(long, value_name = "FILE")]
    pub(crate) policy: Option<PathBuf>,
    /// How to print the result
    #[arg(long, default_value = "table")]
    pub(crate) format: Format,
    /// Exit with status 3 at `suspect`, at `low_quality` or worse, or from a spam score such as 0.8
    #[arg(long, value_name = "THRESHOLD", value_delimiter = ',')]
    pub(crate) fail_on: Vec<Gate>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Markdown,
}

#[derive(Args)]
pub(crate) struct Similar {
    /// Files, or folders to search for source files
    #[arg(value_name = "PATH", required = true)]
    pub(crate) paths: Vec<PathBuf>,
    /// Leave out pairs that score less
    #[arg(long, value_name = "X", default_value = "0.5", value_parser = score)]
    pub(crate) min_score: f32,
    /// Code that everyone was given, which counts for nothing; can be repeated
    #[arg(long = "template", value_name = "PATH")]
    pub(crate) templates: Vec<PathBuf>,
    /// Also write a side-by-side report
    #[arg(long, value_name = "FILE")]
    pub(crate) html: Option<PathBuf>,
    /// At most this many pairs
    #[arg(long)]
    pub(crate) limit: Option<usize>,
}

fn score(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|score| (0.0..=1.0).contains(score))
        .ok_or("expected a number from 0 to 1")
}

#[derive(Subcommand)]
pub(crate) enum Corpus {
    /// Add reference code, or refresh it, and compare all imported work with it
    Add {
        /// A file, a folder, or a git repository or its URL
        source: PathBuf,
        /// What to call it [default: its own name]
        #[arg(long)]
        name: Option<String>,
        /// Someone whose own code it is; a repository's history tells this by itself
        #[arg(long = "author", value_name = "ADDRESS")]
        authors: Vec<String>,
    },
    List(malice::ListCorpora),
    Remove(malice::RemoveCorpus),
}

#[derive(Subcommand)]
pub(crate) enum Flags {
    Show(malice::ShowFlag),
    Appeal(malice::AppealFlag),
    Dismiss(malice::DismissFlag),
    Escalate(malice::EscalateFlag),
}

#[derive(Subcommand)]
pub(crate) enum Disputes {
    File(court::FileDispute),
    List(court::ListDisputes),
    /// Show a dispute with its evidence and timeline
    Status {
        #[command(flatten)]
        dispute: court::ShowDispute,
        /// Also print the diff and the build logs
        #[arg(long)]
        evidence: bool,
    },
    Defend(court::Defend),
    Vote(court::CastVote),
    Recuse(court::Recuse),
    Appeal(court::AppealDispute),
    Withdraw(court::WithdrawDispute),
}

#[derive(Subcommand)]
pub(crate) enum Members {
    Invite(access::Invite),
    Verify(people::Verify),
    Appoint(people::Appoint),
    Revoke(people::Revoke),
    Appointments(people::ListAppointments),
    Link(people::LinkAccount),
    Unlink(people::UnlinkAccount),
    SetKind(people::SetKind),
}

#[derive(Subcommand)]
pub(crate) enum Vouches {
    Add(people::Vouch),
    Withdraw(people::WithdrawVouch),
}

#[derive(Subcommand)]
pub(crate) enum Builds {
    /// Record that you have seen a contribution build and pass its tests
    Record {
        /// A commit's hash, or a reward's number
        contribution: String,
        /// The build's output, kept as evidence; `-` reads standard input
        #[arg(long, value_name = "FILE")]
        log: PathBuf,
    },
}

#[derive(Subcommand)]
pub(crate) enum Policy {
    Show(policy::ShowPolicy),
    /// Say what is wrong with a policy file; needs no community
    Check {
        /// `-` reads standard input
        file: PathBuf,
    },
    /// Put a policy file in force. Keys that it leaves out take their defaults
    Apply {
        /// `-` reads standard input
        file: PathBuf,
    },
}

#[derive(Subcommand)]
pub(crate) enum Tokens {
    Create(access::CreateToken),
    List(access::ListTokens),
    Revoke(access::RevokeToken),
}

#[derive(Subcommand)]
pub(crate) enum Keys {
    /// Register a public key, so that commits signed with it are verified as yours
    Add {
        /// Such as ~/.ssh/id_ed25519.pub
        file: PathBuf,
    },
    List(people::ListKeys),
}
