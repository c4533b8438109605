//! Inboxes.

use ludus_rules::ids::{DisputeId, FlagId, UserId};
use ludus_rules::{Time, named_enum};
use serde::{Deserialize, Serialize};

use crate::access::owned_by;
use crate::{Result, Tx};

named_enum! {
    pub enum Topic {
        General = "general",
        Dispute = "dispute",
        Flag = "flag",
        /// It tells who sits, or how someone has voted.
        Jury = "jury",
        /// It tells that someone was reported, or who reported them.
        Report = "report",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Notification {
    pub id: i64,
    /// None for the operator.
    pub user_id: Option<UserId>,
    pub subject: String,
    pub body: String,
    pub dispute_id: Option<DisputeId>,
    pub flag_id: Option<FlagId>,
    pub topic: Topic,
    pub page: Option<String>,
    pub sent_ts: Time,
    pub read_ts: Option<Time>,
}

impl Tx {
    pub fn add_notification(&self, notification: &Notification) -> Result<i64> {
        self.create("notifications", notification, vec![])
    }

    pub fn notification(&self, id: i64) -> Result<Notification> {
        self.get("notifications WHERE id = $1", args![id])
    }

    /// The newest first.
    pub fn notifications(
        &self,
        user: Option<UserId>,
        before: i64,
        limit: u32,
    ) -> Result<Vec<Notification>> {
        let from =
            format!("notifications WHERE {} AND id < $2 ORDER BY id DESC LIMIT $3", owned_by(user));
        self.select(&from, args![user, before, limit])
    }

    pub fn pass_notifications(&self, from: UserId, to: UserId) -> Result<()> {
        self.execute("UPDATE notifications SET user_id = $2 WHERE user_id = $1", args![from, to])
    }

    pub fn unread_notifications(&self, user: Option<UserId>) -> Result<u64> {
        self.scalar(
            &format!(
                "SELECT COUNT(*) FROM notifications WHERE {} AND read_ts IS NULL",
                owned_by(user)
            ),
            args![user],
        )
    }

    pub fn mark_notifications_read(&self, user: Option<UserId>, now: Time) -> Result<()> {
        self.execute(
            &format!(
                "UPDATE notifications SET read_ts = $2 WHERE {} AND read_ts IS NULL",
                owned_by(user)
            ),
            args![user, now],
        )
    }
}
