//! Reading one's inbox.

use ludus_rules::Time;
use ludus_rules::ids::{DisputeId, FlagId};
use ludus_store::notifications::Notification;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Context, Done, Operation, Page, Paging, Result, Spec};

/// Show your notifications, newest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowInbox {
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Message {
    pub sent_at: Time,
    pub subject: String,
    pub body: String,
    pub dispute: Option<DisputeId>,
    pub flag: Option<FlagId>,
    /// The path of the page that it is about.
    pub page: Option<String>,
    pub read: bool,
}

impl Operation for ShowInbox {
    type Output = Page<Message>;
    const SPEC: Spec = Spec::query("show_inbox", "/inbox");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let [before] = self.paging.position([i64::MAX])?;
        let rows = cx.tx.notifications(cx.actor.member(), before, self.paging.rows_to_fetch())?;
        let message = |row: Notification| {
            Ok(Message {
                sent_at: row.sent_ts,
                subject: row.subject,
                body: row.body,
                dispute: row.dispute_id,
                flag: row.flag_id,
                page: row.page,
                read: row.read_ts.is_some(),
            })
        };
        self.paging.page(rows, |row| [row.id], message)
    }
}

/// Mark all your notifications as read
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct MarkRead {}

impl Operation for MarkRead {
    type Output = Done;
    const SPEC: Spec = Spec::command("mark_read", "/inbox/read");

    fn run(&self, cx: &Context) -> Result<Done> {
        cx.tx.mark_notifications_read(cx.actor.member(), cx.now)?;
        Done::saying("Everything is marked as read.")
    }
}
