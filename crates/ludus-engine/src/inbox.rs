//! Notifications: nothing is done to a person silently.

use ludus_rules::Time;
use ludus_rules::ids::{DisputeId, FlagId, UserId};
use ludus_store::notifications::Notification;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::pipeline::Context;
use crate::{Done, Operation, Page, Paging, Result, Spec};

/// The record that a notification is about.
#[derive(Clone, Copy)]
pub(crate) enum About {
    Nothing,
    Dispute(DisputeId),
    Flag(FlagId),
}

impl Context<'_> {
    /// Someone who has not joined finds it waiting when they do.
    pub(crate) fn notify(&self, user: UserId, subject: &str, body: &str) -> Result<()> {
        self.send(Some(user), About::Nothing, subject, body)
    }

    /// To a member, or with no `user` to the operator.
    pub(crate) fn send(
        &self,
        user: Option<UserId>,
        about: About,
        subject: &str,
        body: &str,
    ) -> Result<()> {
        let (dispute_id, flag_id) = match about {
            About::Nothing => (None, None),
            About::Dispute(id) => (Some(id), None),
            About::Flag(id) => (None, Some(id)),
        };
        let (subject, body) = (subject.into(), body.into());
        self.tx.add_notification(&Notification {
            id: 0,
            user_id: user,
            subject,
            body,
            dispute_id,
            flag_id,
            sent_ts: self.now,
            read_ts: None,
        })?;
        Ok(())
    }
}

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
