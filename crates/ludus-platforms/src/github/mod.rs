//! GitHub: its REST API, its webhooks, its archives and its sign-in. What they report is handed to [`crate::forge`].

mod background;
mod check_runs;
mod connection;
mod details;
mod files;
mod neighbours;
mod notices;
mod public_records;
mod pull_check;
mod sign_in;
mod sync;
mod webhooks;

pub use background::{RequestSync, tend_github};
pub use connection::{Impatient, Settings, github_url, platform, settings};
pub use files::import_events;
pub use ludus_sources::github::oauth::Client as OauthClient;
pub use ludus_sources::github::{App, Credentials, Pace, Secret, api_url};
pub use ludus_store::syncing::{Target, TargetKind};
pub use pull_check::{Judged, PullCheck, check_pull, own_comment};
pub use sign_in::{DeviceCode, GithubLogin, GithubSignIn, StartDeviceFlow, begin_github_sign_in};
pub use sync::{SyncReport, forget_github_targets, github_targets, sync_github, target};
pub(crate) use webhooks::take_in_delivery;
pub use webhooks::{receive_webhook, takes_webhooks};
