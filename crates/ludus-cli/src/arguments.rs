//! The command line. Most subcommands take their arguments from the engine's own operations.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use ludus_engine::{access, community, court, inbox, ledger, people, policy, rewards};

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
    /// Weigh one change; needs no community
    Check(Check),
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
    /// BASE..HEAD, or one commit [default: HEAD]
    pub(crate) range: Option<String>,
    /// The repository [default: the one you are in]
    #[arg(long, value_name = "DIR")]
    pub(crate) repo: Option<PathBuf>,
    /// A unified diff in place of a range; `-` reads standard input
    #[arg(long, value_name = "FILE", conflicts_with = "range")]
    pub(crate) patch: Option<PathBuf>,
    /// Weigh by this policy and not by the default one
    #[arg(long, value_name = "FILE")]
    pub(crate) policy: Option<PathBuf>,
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
