//! Telling people what concerns them. Nothing is done to a person silently.

use ludus_rules::ids::{DisputeId, FlagId, UserId};
use ludus_store::deliveries::Delivery;
use ludus_store::notifications::{Notification, Topic};

use crate::{Context, Result};

/// The record that a notification is about.
#[derive(Clone, Copy)]
pub enum About<'a> {
    Nothing,
    Dispute(DisputeId),
    Flag(FlagId),
    /// The person's part in judging a dispute, which is secret.
    Seat(DisputeId),
    /// Their pay or record as a juror, which is secret too.
    Juror,
    /// A confidential report, with the path of its page. Such a notice is never posted to a webhook.
    Report(&'a str),
    /// The page at this path.
    Page(&'a str),
}

impl Context<'_> {
    /// Someone who has not joined finds it waiting when they do.
    pub fn notify(&self, user: UserId, subject: &str, body: &str) -> Result<()> {
        self.send(Some(user), About::Nothing, subject, body)
    }

    /// Notifies a member, or the operator if there is no `user`. The notice is also queued for mail and webhooks.
    pub fn send(
        &self,
        user: Option<UserId>,
        about: About,
        subject: &str,
        body: &str,
    ) -> Result<()> {
        let notification = self.store_notification(user, about, subject, body)?;
        let delivery = Delivery {
            notification_id: Some(notification.id),
            run_ts: self.now,
            ..Delivery::default()
        };
        if let Some(address) = self.tx.mail_address_of(user)?.filter(|address| address.confirmed) {
            self.tx.queue_delivery(&Delivery { address_id: Some(address.id), ..delivery })?;
        }
        if notification.topic == Topic::Report {
            return Ok(());
        }
        let mut targets = self.tx.webhook_targets()?;
        targets.retain(|target| {
            target.disabled_ts.is_none() && (target.with_jury || notification.topic != Topic::Jury)
        });
        // The name of someone who has not joined does not leave the server.
        let dispute = notification.dispute_id.map(|id| self.tx.dispute(id)).transpose()?.flatten();
        let accused = dispute.map(|dispute| dispute.accused_id);
        for named in user.into_iter().chain(accused) {
            if self.tx.user(named)?.joined_ts.is_none() {
                return Ok(());
            }
        }
        for target in targets {
            self.tx.queue_delivery(&Delivery { target_id: Some(target.id), ..delivery })?;
        }
        Ok(())
    }

    pub(crate) fn store_notification(
        &self,
        user: Option<UserId>,
        about: About,
        subject: &str,
        body: &str,
    ) -> Result<Notification> {
        let (topic, page) = match about {
            About::Nothing => (Topic::General, None),
            About::Dispute(id) => (Topic::Dispute, Some(format!("/disputes/{id}"))),
            About::Flag(id) => (Topic::Flag, Some(format!("/flags/{id}"))),
            About::Seat(id) => (Topic::Jury, Some(format!("/disputes/{id}"))),
            About::Juror => (Topic::Jury, Some("/jurors".into())),
            About::Report(path) => (Topic::Report, Some(path.into())),
            About::Page(path) => (Topic::General, Some(path.into())),
        };
        let notification = Notification {
            id: 0,
            user_id: user,
            subject: subject.into(),
            body: body.into(),
            dispute_id: if let About::Dispute(id) | About::Seat(id) = about {
                Some(id)
            } else {
                None
            },
            flag_id: if let About::Flag(id) = about { Some(id) } else { None },
            topic,
            page,
            sent_ts: self.now,
            read_ts: None,
        };
        Ok(Notification { id: self.tx.add_notification(&notification)?, ..notification })
    }

    /// Where a notification leads, for a reader who is not on the site.
    pub(crate) fn link_of(&self, notification: &Notification) -> String {
        format!("{}{}", self.instance.public_url, notification.page.as_deref().unwrap_or("/inbox"))
    }
}
