//! `sync-github`.

use indicatif::{ProgressBar, ProgressFinish};
use ludus_engine::github::{Credentials, Pace, RequestSync, Settings, SyncReport, target};
use ludus_engine::{Clock, Done};
use ludus_rules::platforms::github::check_host;
use ludus_rules::wording::count;
use ludus_rules::{Duration, Time};

use super::settings::{Connection, ask_gh};
use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::output::{Render, Text, printable, warn};
use crate::session::{Session, found_community, open_engine, refuse_server};

#[derive(clap::Args)]
pub(crate) struct SyncArguments {
    /// OWNER/REPO, or an organisation for all its public repositories [default: those synced before]
    #[arg(value_name = "TARGET")]
    targets: Vec<String>,
    /// This person's pull requests, in any public repository but their own; can be repeated
    #[arg(long = "user", value_name = "LOGIN")]
    users: Vec<String>,
    /// Stop syncing these. What they brought in stays
    #[arg(long)]
    forget: bool,
    /// Add the host of --github-url beside those that the community has. Its handles read github:HOST/LOGIN
    #[arg(long, requires = "github_url", conflicts_with = "forget")]
    another_host: bool,
    #[command(flatten)]
    connection: Connection,
}

struct Waiting<'a>(&'a ProgressBar);

impl Pace for Waiting<'_> {
    fn now(&self) -> Time {
        Clock::default().now()
    }

    fn wait(&self, duration: Duration, why: &str) -> bool {
        let until = if duration > Duration(60) {
            format!(", until {}. Stopping now loses nothing", (self.now() + duration).minute())
        } else {
            String::new()
        };
        // With nowhere to warn, it can still wait.
        let _ = self.0.suspend(|| warn(&format!("{why}; waiting {}{until}", duration.in_words())));
        Clock::default().sleep(duration);
        true
    }
}

pub(crate) fn run(options: &Options, asked: &SyncArguments) -> Result<()> {
    let named = asked
        .targets
        .iter()
        .map(|name| target(name, false))
        .chain(asked.users.iter().map(|login| target(login, true)));
    let named = named.collect::<ludus_engine::Result<Vec<_>>>()?;
    if options.server.is_some() && named.is_empty() {
        return Session::open(options)?.run(&RequestSync {})?.print(options.json);
    }
    refuse_server(options)?;
    let mut settings =
        Settings { another_host: asked.another_host, ..asked.connection.settings()? };
    // Before a community is created for it.
    let known = || open_engine(options).ok()?.github_url().ok();
    let api = settings.url.clone().or_else(known);
    for typed in asked.targets.iter().chain(&asked.users) {
        check_host(typed, api.as_deref()).map_err(ludus_engine::Error::from)?;
    }
    let engine = match named.first().filter(|_| !asked.forget) {
        Some(first) => found_community(options, first.name.rsplit('/').next())?,
        None => open_engine(options)?,
    };
    let engine = engine.with_github(settings.clone());
    let targets = if named.is_empty() && !asked.forget { engine.github_targets()? } else { named };
    if targets.is_empty() {
        return Err(Failure::usage("nothing is named")
            .hint("Give OWNER/REPO, an organisation, or --user LOGIN."));
    }
    if asked.forget {
        engine.forget_github_targets(&targets)?;
        return Done { message: "It is no longer synced.".into() }.print(options.json);
    }
    ask_gh(&mut settings, &engine)?;
    if matches!(settings.credentials, Credentials::Anonymous) {
        warn(
            "there is no token, so GitHub allows only 60 requests an hour; set GH_TOKEN, or run `gh auth login`",
        )?;
    }
    let progress = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    progress.enable_steady_tick(std::time::Duration::from_millis(100));
    let report =
        engine.with_github(settings).sync_github(&targets, &Waiting(&progress), &|doing| {
            progress.set_message(printable(&doing));
            true
        })?;
    progress.finish_and_clear();
    report.items.problems.iter().try_for_each(|problem| warn(problem))?;
    report.print(options.json)?;
    if report.items.rejected == 0 {
        Ok(())
    } else {
        Err(Failure::new("rejected", "some of it could not be read")
            .hint("The rest is kept. Run this again to go on."))
    }
}

impl Render for SyncReport {
    fn render(&self, out: &mut Text) {
        self.items.render(out);
        out.line(&format!(
            "Fetched {} and {} in {}.",
            count(self.pull_requests, "pull request"),
            count(self.accounts, "account"),
            count(self.requests, "request")
        ));
    }
}
