//! GitHub. Every channel ends in `intake`, which merges facts; what they pay is then a function of
//! all that is known, so neither the order nor the number of reports can matter.

mod accounts;

mod background;
mod details;
mod files;
mod intake;
mod paying;
mod pull_check;
mod pulls;
mod reviews;
mod sign_in;
mod sync;
mod webhooks;

pub use accounts::numbered;
pub use background::{RequestSync, tend_github};
pub use files::import_events;
pub use ludus_sources::github::oauth::Client as OauthClient;
pub use ludus_sources::github::{App, Credentials, Pace, Secret, api_url};
pub use ludus_store::syncing::{Target, TargetKind};
pub use pull_check::{Judged, check_pull, own_comment};
pub use pulls::{note_commit_change, note_person_change, settle_forge_work};
pub use sign_in::{DeviceCode, GithubLogin, GithubSignIn, StartDeviceFlow, begin_github_sign_in};
pub use sync::{SyncReport, forget_github_targets, github_targets, sync_github, target};
pub use webhooks::{process_delivery, receive_webhook, takes_webhooks};

use ludus_kernel::{Actor, Clock, Kernel, Result};
use ludus_rules::{Duration, Refusal, Time};
use ludus_sources::github::Api;

const PUBLIC_API: &str = "https://api.github.com";

/// It comes from the environment each time, so no secret is ever in the database or a backup.
#[derive(Clone, Default)]
pub struct Settings {
    /// By default the one that was last synced with, or else github.com's.
    pub url: Option<String>,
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

pub fn github_url(kernel: &Kernel) -> Result<String> {
    let (stored, targets) =
        kernel.read(Actor::System, |cx| Ok((cx.instance.github_url.clone(), cx.tx.targets()?)))?;
    // Another host gives the same account numbers to other people.
    if let Some((given, stored)) = settings(kernel).url.as_ref().zip(stored.as_ref())
        && given != stored
        && !targets.is_empty()
    {
        let hint = "A community has one host. If that host has moved, `sync-github --forget` its targets first.";
        return Err(Refusal::conflict(
            "other_github_host",
            format!("this community syncs with {stored}, not {given}"),
        )
        .hint(hint)
        .into());
    }
    Ok(settings(kernel).url.clone().or(stored).unwrap_or_else(|| PUBLIC_API.into()))
}

fn github_api<'a>(kernel: &Kernel, pace: &'a dyn Pace) -> Result<Api<'a>> {
    Ok(Api::new(&github_url(kernel)?, settings(kernel).credentials.clone(), pace))
}

/// How this process reaches GitHub.
pub fn settings(kernel: &Kernel) -> &Settings {
    kernel.part()
}
