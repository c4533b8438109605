//! GitHub. A status reaches into every feature, so the look-up by account is here.

pub mod action;
mod effects;

pub use ludus_platforms::github::*;

use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_platforms::{forge, github};

use ludus_rules::Refusal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Engine;
use crate::people::{ShowStatus, Status};

/// Show the standing of the member who has signed in with this GitHub account
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ShowGithubAccount {
    /// The account's number
    pub id: i64,
}

impl Operation for ShowGithubAccount {
    type Output = Status;
    const SPEC: Spec = Spec::query("show_github_account", "/github/accounts/{id}");

    fn run(&self, cx: &Context) -> Result<Status> {
        let account = cx
            .tx
            .identity_by_handle(&forge::numbered(&platform(cx)?, self.id))?
            .filter(|account| account.verified_ts.is_some());
        let member = account
            .map(|account| cx.tx.user(account.user_id))
            .transpose()?
            .filter(|user| user.joined_ts.is_some());
        ShowStatus {
            handle: member.ok_or_else(|| Refusal::not_found("a member with this account"))?.handle,
        }
        .run(cx)
    }
}

impl Engine {
    /// The address of the API in use.
    pub fn github_url(&self) -> Result<String> {
        github::github_url(self)
    }

    /// Where to send a browser, and the secret state that it must come back with.
    pub fn begin_github_sign_in(&self) -> Result<(String, String)> {
        github::begin_github_sign_in(self)
    }

    pub fn github_targets(&self) -> Result<Vec<Target>> {
        github::github_targets(self)
    }

    /// What they brought in stays.
    pub fn forget_github_targets(&self, targets: &[Target]) -> Result<()> {
        github::forget_github_targets(self, targets)
    }

    /// `progress` is told what is being done, and returns whether to go on.
    pub fn sync_github(
        &self,
        targets: &[Target],
        pace: &dyn Pace,
        progress: &dyn Fn(String) -> bool,
    ) -> Result<SyncReport> {
        github::sync_github(self, targets, pace, progress)
    }

    /// Does what is due. `go_on` returns false once the server is stopping.
    pub fn tend_github(&self, pace: &dyn Pace, go_on: &dyn Fn() -> bool) -> Result<()> {
        github::tend_github(self, pace, go_on)
    }

    pub fn takes_webhooks(&self) -> bool {
        github::takes_webhooks(self)
    }

    /// Returns whether it is new. When this returns, the delivery is on disk.
    pub fn receive_webhook(
        &self,
        guid: Option<&str>,
        signature: Option<&str>,
        body: &[u8],
    ) -> Result<bool> {
        github::receive_webhook(self, guid, signature, body)
    }
}
