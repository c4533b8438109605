//! The command line. Most subcommands take their arguments from the engine's own operations.

use std::path::PathBuf;

use clap::{Parser, Subcommand};
use ludus_engine::{access, community, court, inbox, ledger, malice, people, rewards};

use crate::hosting::{Log, Serving, Working};
use crate::judging::{Check, Similar};
use crate::options::Options;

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

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Create the community if needed, import, analyse, print what was found, and serve the site
    Start {
        /// Git repositories (folders or URLs), or files or folders of GitHub events, Reddit dumps,
        /// Polis exports or tables; `-` is standard input
        #[arg(value_name = "SOURCE")]
        sources: Vec<PathBuf>,
        #[command(flatten)]
        forum: crate::forums::Reading,
        #[command(flatten)]
        serving: Serving,
        /// Stop after printing what was found
        #[arg(long)]
        no_serve: bool,
    },
    /// Serve the site and the API, and run jobs
    Serve(Serving),
    /// Run jobs, imports and analyses, with no site
    Worker(Working),
    #[command(flatten)]
    Upkeep(crate::upkeep::Command),
    /// Fill an empty folder (a temporary one by default) with a fictional community, and serve it
    Demo {
        #[command(flatten)]
        serving: Serving,
        /// Only create it
        #[arg(long)]
        no_serve: bool,
    },
    /// Import git history, GitHub events or a forum, creating the community if needed
    Import {
        /// Git repositories (folders or URLs), or files or folders of GitHub events, Reddit dumps,
        /// Polis exports or tables; `-` is standard input
        #[arg(value_name = "SOURCE", required = true)]
        sources: Vec<PathBuf>,
        /// Count each commit on its own date, even if an earlier import should have seen it
        #[arg(long)]
        history: bool,
        /// Take only this repository's events; can be repeated
        #[arg(long = "repo", value_name = "OWNER/REPO")]
        repositories: Vec<String>,
        #[command(flatten)]
        forum: crate::forums::Reading,
    },
    /// Bring in pull requests, reviews and issues from GitHub, and have `serve` keep them up to date
    SyncGithub(crate::github::sync::SyncArguments),
    /// Judge the pull request of a GitHub Actions run; `action.yml` calls this
    Action(crate::github::action::ActionArguments),
    /// Judge one change: its work, its quality, and any sign of malice; needs no community
    Check(Check),
    Queue(crate::queue::QueueArguments),
    /// Compare source files with one another; needs no community
    Similar(Similar),
    /// Manage the reference code that contributions are compared with
    #[command(subcommand)]
    Corpus(Corpus),
    /// Work out clusters, reputations, labels and narratives again, and look for malice and coordination
    Analyze,
    /// List open automatic findings, or act on one
    Flags {
        #[command(flatten)]
        list: malice::ListFlags,
        #[command(subcommand)]
        command: Option<Flags>,
    },
    Standings(crate::views::StandingsArguments),
    Credits(people::ShowCredits),
    Publish(people::PublishView),
    Leaderboard(people::Leaderboard),
    Status(people::ShowStatus),
    Rewards(rewards::ListRewards),
    Explain(rewards::Explain),
    Disown(rewards::Disown),
    Reweigh(rewards::Reweigh),
    #[command(flatten)]
    Incentives(crate::incentives::Command),
    #[command(flatten)]
    Forums(crate::forums::Command),
    #[command(flatten)]
    Moderation(crate::moderation::Command),
    #[command(flatten)]
    Offices(crate::offices::Command),
    #[command(flatten)]
    Discourse(crate::claims::Command),
    /// Name and dress your companion; naming and seeing it need no community
    Companion {
        #[command(subcommand)]
        command: Option<crate::companion::Command>,
    },
    /// File, follow and decide disputes
    #[command(subcommand)]
    Disputes(Disputes),
    /// Invite, verify and appoint people, link their accounts, and export or erase their data
    #[command(subcommand)]
    Members(Members),
    /// Give, withdraw or trace Masters' vouches, or exchange a VOUCHED.td
    #[command(subcommand)]
    Vouches(Vouches),
    /// Show or hand in attested builds
    #[command(subcommand)]
    Builds(Builds),
    /// Manage the builders whose attestations always count
    #[command(subcommand)]
    Builders(Builders),
    /// Show, check, try or apply the policy and the promotion documents
    #[command(subcommand)]
    Policy(crate::policy::Command),
    /// Try a policy on made-up jurors, farmers and sybil rings; needs no community
    Simulate(crate::simulate::SimulateArguments),
    Configure(community::Configure),
    /// Search the ledger, or act on one entry
    Ledger {
        #[command(flatten)]
        list: ledger::ShowLedger,
        #[command(subcommand)]
        command: Option<Ledger>,
    },
    /// Check the ledger's tree and signatures, and replay it against the stored state
    Verify(crate::verify::VerifyArguments),
    /// Check this binary, the database, your keys and the configuration
    Doctor,
    /// Register an SSH key, which then signs every command that you send with --server
    Login(crate::login::LoginArguments),
    /// Stop signing with that key on this machine
    Logout,
    /// Sign for a commit as yours, and learn what it pays. You can then no longer disown it
    Claim {
        /// A commit in this repository, or any commit's hash
        #[arg(default_value = "HEAD")]
        commit: String,
        /// Queue it for `ludus sync`, without trying the server
        #[arg(long)]
        offline: bool,
    },
    /// Run a build or test on a clean checkout, and sign that it passed
    Attest(crate::attest::AttestArguments),
    /// Send the claims and builds that were queued offline
    Sync,
    /// Show your notifications, newest first
    Inbox {
        #[command(flatten)]
        inbox: inbox::ShowInbox,
        /// Then mark them all as read
        #[arg(long)]
        mark_read: bool,
    },
    /// Have your notifications mailed too
    #[command(subcommand)]
    Email(Email),
    /// Manage the addresses that all notifications are posted to
    #[command(subcommand)]
    Webhooks(Webhooks),
    Join(access::Join),
    SignIn(access::SignInLink),
    Whoami(community::WhoAmI),
    /// Manage your API tokens
    #[command(subcommand)]
    Tokens(Tokens),
    /// Manage the SSH keys that sign your commands and commits
    #[command(subcommand)]
    Keys(Keys),
}

impl Command {
    pub(crate) fn log(&self) -> Log {
        match self {
            Self::Start { serving, .. } | Self::Demo { serving, .. } | Self::Serve(serving) => {
                serving.working.log
            }
            Self::Worker(working) => working.log,
            _ => Log::Text,
        }
    }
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
    Confirm(malice::ConfirmFlag),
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
    /// Add your own randomness to the draw, so that the server alone does not decide who sits
    Nonce {
        /// The dispute's number
        id: ludus_rules::ids::DisputeId,
        /// Any text that the operator could not have guessed [default: a random one]
        text: Option<String>,
    },
    Vote(court::CastVote),
    Ballot(court::ShowBallot),
    OpenNames(court::OpenNames),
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
    /// Propose git accounts that are probably one person; nothing is linked
    SuggestLinks {
        /// Print them as lines for .mailmap
        #[arg(long)]
        mailmap: bool,
    },
    DismissLink(people::DismissLink),
    ClearRecord(ludus_engine::queue::ClearRecord),
    Link(people::LinkAccount),
    Unlink(people::UnlinkAccount),
    SetKind(people::SetKind),
    Export(people::ExportData),
    Erase(people::ErasePerson),
}

#[derive(Subcommand)]
pub(crate) enum Vouches {
    Add(people::Vouch),
    Withdraw(people::WithdrawVouch),
    List(people::ListVouches),
    /// Take in a VOUCHED.td, in place of the last one
    Import {
        /// `-` reads standard input
        file: PathBuf,
    },
    Export(people::ExportVouches),
}

#[derive(Subcommand)]
pub(crate) enum Builds {
    List(rewards::ListBuilds),
    /// Hand in the files that `ludus attest` wrote
    Submit {
        /// The `.dsse.json` file
        attestation: PathBuf,
        /// Its log [default: the `.log` file beside it]
        #[arg(long, value_name = "FILE")]
        log: Option<PathBuf>,
    },
}

#[derive(Subcommand)]
pub(crate) enum Builders {
    /// Trust a builder's key, so that every build that it attests counts
    Add {
        /// It is public
        name: String,
        /// The key's `.pub` file
        file: PathBuf,
    },
    List(access::ListBuilders),
    Revoke(access::RevokeKey),
}

#[derive(Subcommand)]
pub(crate) enum Ledger {
    Show(ledger::ShowEntry),
    Receipt(ledger::ShowReceipt),
    Checkpoint(ledger::ShowCheckpoint),
    Erase(ledger::Erase),
}

#[derive(Subcommand)]
pub(crate) enum Tokens {
    Create(access::CreateToken),
    List(access::ListTokens),
    Revoke(access::RevokeToken),
}

#[derive(Subcommand)]
pub(crate) enum Keys {
    /// Register a further key, so that commits signed with it are verified as yours
    Add {
        /// A private key, or the `.pub` of one in the agent. Only the public half is sent
        file: PathBuf,
    },
    List(access::ListKeys),
    /// Replace the key that signs your commands, and revoke the old one
    Rotate(crate::signer::KeyChoice),
    Revoke(access::RevokeKey),
}

#[derive(Subcommand)]
pub(crate) enum Email {
    Show(inbox::ShowEmail),
    Set(inbox::SetEmail),
    Confirm(inbox::ConfirmEmail),
    Stop(inbox::StopEmail),
}

#[derive(Subcommand)]
pub(crate) enum Webhooks {
    Add(inbox::AddWebhook),
    List(inbox::ListWebhooks),
    Test(inbox::TestWebhook),
    Remove(inbox::RemoveWebhook),
}
