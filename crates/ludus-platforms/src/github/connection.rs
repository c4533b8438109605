//! The one GitHub host that this process talks to. Its token and its secrets are never used with another.

use ludus_kernel::{Actor, Clock, Context, Kernel, Result};
use ludus_rules::platforms::github::check_address;
use ludus_rules::platforms::{Platform, Provider, choose_host};
use ludus_rules::{Duration, Time};
use ludus_sources::github::oauth::Client as OauthClient;
use ludus_sources::github::{Api, Credentials, Pace, Secret};

const PUBLIC_API: &str = "https://api.github.com";

/// How this process reaches GitHub. It comes from the environment each time,
/// so no secret is ever in the database or a backup.
#[derive(Clone, Default)]
pub struct Settings {
    /// The API of the host that all these settings are for. By default that is the community's first host, or else github.com.
    pub url: Option<String>,
    /// If `url` is not known yet, it is that of a further host, and not a new address of the first.
    pub another_host: bool,
    pub credentials: Credentials,
    pub webhook_secret: Option<Secret>,
    pub oauth: Option<OauthClient>,
    /// Someone who never joined may be told of a case on their pull request.
    pub notices: bool,
    /// None for never.
    pub sync_every: Option<Duration>,
}

/// For when a person or a runner is waiting on us.
pub struct Impatient(pub Clock);

impl Pace for Impatient {
    fn now(&self) -> Time {
        self.0.now()
    }

    fn wait(&self, duration: Duration, _: &str) -> bool {
        let is_short = duration <= Duration(4);
        is_short.then(|| self.0.sleep(duration)).is_some()
    }
}

pub fn settings(kernel: &Kernel) -> &Settings {
    kernel.part()
}

/// The host of this process.
pub fn platform(cx: &Context) -> Result<Platform> {
    let settings = settings(cx.kernel);
    Ok(match &settings.url {
        Some(url) => choose_host(Provider::Github, &cx.tx.hosts()?, url, settings.another_host),
        None => Provider::Github.into(),
    })
}

/// The address of that host's API.
pub fn github_url(kernel: &Kernel) -> Result<String> {
    kernel.read(Actor::System, |cx| {
        let platform = platform(cx)?;
        let stored = cx.tx.host(&platform)?.map(|host| host.api_url);
        let Some(given) = &settings(kernel).url else {
            return Ok(stored.unwrap_or_else(|| PUBLIC_API.into()));
        };
        let has_targets = !cx.tx.targets(&platform)?.is_empty();
        check_address(stored.as_deref(), given, has_targets)?;
        Ok(given.clone())
    })
}

pub(super) fn github_api<'a>(kernel: &Kernel, pace: &'a dyn Pace) -> Result<Api<'a>> {
    Ok(Api::new(&github_url(kernel)?, settings(kernel).credentials.clone(), pace))
}
