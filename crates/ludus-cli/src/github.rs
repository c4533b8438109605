//! The settings for GitHub, and `sync-github`. Secrets come only from the environment or a file,
//! since other users can see a command's arguments.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use indicatif::{ProgressBar, ProgressFinish};
use ludus_engine::github::{
    App, Credentials, OauthClient, Pace, RequestSync, Secret, Settings, api_url, target,
};
use ludus_engine::{Clock, Done, Engine};
use ludus_rules::{Duration, Time};

use crate::failure::{Failure, Result};
use crate::input::read_text;
use crate::options::Options;
use crate::output::{Render, printable, warn};
use crate::session::{Session, found_community, open_engine, refuse_server};

#[derive(clap::Args)]
#[command(next_help_heading = "GitHub")]
pub(crate) struct Connection {
    /// The API's address, such as https://HOST/api/v3 for Enterprise [default: the last one used, or github.com's]
    #[arg(
        long,
        visible_alias = "api-url",
        env = "LUDUS_GITHUB_URL",
        hide_env_values = true,
        value_name = "URL"
    )]
    github_url: Option<String>,
    /// Act as this GitHub App, and not with GH_TOKEN, GITHUB_TOKEN or `gh`'s token
    #[arg(
        long,
        env = "LUDUS_GITHUB_APP_ID",
        hide_env_values = true,
        value_name = "ID",
        requires = "github_app_key"
    )]
    github_app_id: Option<String>,
    /// The App's private key
    #[arg(
        long,
        env = "LUDUS_GITHUB_APP_KEY",
        hide_env_values = true,
        value_name = "FILE",
        requires = "github_app_id"
    )]
    github_app_key: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct ServerArguments {
    #[command(flatten)]
    connection: Connection,
    /// Offer signing in with GitHub through this App; its secret is in LUDUS_GITHUB_CLIENT_SECRET
    #[arg(long, env = "LUDUS_GITHUB_CLIENT_ID", hide_env_values = true, value_name = "ID")]
    github_client_id: Option<String>,
    /// Tell an accused person who never joined of their case, in a comment on their pull request
    #[arg(long)]
    github_notices: bool,
    /// How often to repeat `sync-github`; 0s for never
    #[arg(long, value_name = "DURATION", default_value = "15m", value_parser = |text: &str| Duration::try_from(text.to_owned()))]
    sync_every: Duration,
}

pub(crate) fn secret(variable: &str) -> Option<Secret> {
    Secret::new(&std::env::var(variable).ok()?)
}

impl Connection {
    pub(crate) fn settings(&self) -> Result<Settings> {
        let url = self
            .github_url
            .clone()
            .or_else(|| std::env::var("GITHUB_API_URL").ok())
            .filter(|url| !url.is_empty());
        let url = url.map(|url| api_url(&url)).transpose().map_err(ludus_engine::Error::from)?;
        let credentials = match self.github_app_id.as_ref().zip(self.github_app_key.as_ref()) {
            Some((id, file)) => {
                Credentials::App(App::new(id, &read_text(file)?).map_err(|error| {
                    Failure::from(ludus_engine::Error::from(error)).in_file(file)
                })?)
            }
            None => secret("GH_TOKEN")
                .or_else(|| secret("GITHUB_TOKEN"))
                .map(Credentials::Token)
                .unwrap_or_default(),
        };
        Ok(Settings { url, credentials, ..Settings::default() })
    }
}

impl ServerArguments {
    pub(crate) fn settings(&self) -> Result<Settings> {
        Ok(Settings {
            webhook_secret: secret("LUDUS_WEBHOOK_SECRET"),
            oauth: self
                .github_client_id
                .clone()
                .map(|id| OauthClient { id, secret: secret("LUDUS_GITHUB_CLIENT_SECRET") }),
            notices: self.github_notices,
            sync_every: Some(self.sync_every).filter(|every| every.0 > 0),
            ..self.connection.settings()?
        })
    }
}

/// Falls back on the token that `gh` has for this very host.
pub(crate) fn ask_gh(settings: &mut Settings, engine: &Engine) -> Result<()> {
    if matches!(settings.credentials, Credentials::Anonymous) {
        let url = settings.url.clone().map_or_else(|| engine.github_url(), Ok)?;
        let host = url.split('/').nth(2).unwrap_or_default().trim_start_matches("api.");
        let output = Command::new("gh")
            .args(["auth", "token", "--hostname", host])
            .stdin(Stdio::null())
            .output();
        let token = output
            .ok()
            .filter(|output| output.status.success())
            .and_then(|output| Secret::new(&String::from_utf8_lossy(&output.stdout)));
        settings.credentials = token.map(Credentials::Token).unwrap_or_default();
    }
    Ok(())
}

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

pub(crate) fn sync(options: &Options, asked: &SyncArguments) -> Result<()> {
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
    let mut settings = asked.connection.settings()?;
    let engine = match named.first().filter(|_| !asked.forget) {
        Some(first) => found_community(options, first.name.rsplit('/').next())?,
        None => open_engine(options)?,
    };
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
