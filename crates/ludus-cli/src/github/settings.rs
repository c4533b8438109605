//! The settings for GitHub. Secrets come only from the environment or a file, since other users can see a command's arguments.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use ludus_engine::Engine;
use ludus_engine::github::{App, Credentials, OauthClient, Secret, Settings, api_url};
use ludus_rules::Duration;

use crate::failure::{Failure, Result};
use crate::input::{read_text, secret};

#[derive(clap::Args)]
#[command(next_help_heading = "GitHub")]
pub(crate) struct Connection {
    /// The API's address, such as https://HOST/api/v3 for Enterprise [default: the community's first host, or github.com's]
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
pub(super) fn ask_gh(settings: &mut Settings, engine: &Engine) -> Result<()> {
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

/// Gives a server or a worker its settings. `gh` is asked for a token only if there is something to sync.
pub(crate) fn with_github(engine: Engine, mut settings: Settings) -> Result<Engine> {
    let engine = engine.with_github(settings.clone());
    if !engine.github_targets()?.is_empty() {
        ask_gh(&mut settings, &engine)?;
    }
    Ok(engine.with_github(settings))
}
