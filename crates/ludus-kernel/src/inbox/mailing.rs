//! Delivers notifications by SMTP.

use lettre::Message;
use ludus_ledger::sha256;
use ludus_rules::Duration;
use ludus_store::deliveries::{Channel, Delivery, MailAddress};

use super::mailer;
use super::mailer::Mailer;
use super::retries::{Courier, Failure};
use crate::notices::About;
use crate::{Context, Kernel, Result};

impl Kernel {
    /// Mails the notifications that are due. It stops early once `go_on` returns false.
    pub fn mail_notifications(&self, mailer: &Mailer, go_on: &dyn Fn() -> bool) -> Result<()> {
        self.deliver_due(mailer, go_on)
    }
}

impl Courier for Mailer {
    const CHANNEL: Channel = Channel::Mail;
    type Parcel = Message;

    fn prepare(&self, cx: &Context, delivery: &Delivery) -> Result<Option<Message>> {
        let row = cx.tx.mail_address(delivery.address_id.unwrap_or_default())?;
        let Some(to) = row.address.as_ref().and_then(|address| mailer::mailbox(address)) else {
            return Ok(None);
        };
        let community = &cx.instance.name;
        let url = &cx.instance.public_url;
        let (subject, body) = match delivery
            .notification_id
            .map(|id| cx.tx.notification(id))
            .transpose()?
        {
            Some(notice) => (
                notice.subject.clone(),
                format!(
                    "{}\n\n{}\n\nYou can turn this mail off at {url}/account\n",
                    notice.body,
                    cx.link_of(&notice)
                ),
            ),
            None if row.confirmed => return Ok(None),
            None => {
                let code = cx.random_hex(20);
                cx.tx.save_mail_address(&MailAddress { code_hash: Some(sha256(&code)), ..row })?;
                let body = format!(
                    "Someone has asked {community} to mail their notifications to this address.\nIf that was you, confirm it:\n\n\
                     {url}/email/confirm/{code}\n\nIf not, do nothing, and no notification is sent.\n"
                );
                ("Confirm your address".into(), body)
            }
        };
        self.compose(to, &format!("[{community}] {subject}"), body).map(Some)
    }

    fn carry(&self, message: Message) -> std::result::Result<(), Failure> {
        // Only "no such mailbox" and its like are final. A refused login is the operator's to mend.
        let is_unknown_mailbox = |error: &lettre::transport::smtp::Error| {
            error.status().is_some_and(|code| matches!(u16::from(code), 550 | 551 | 553))
        };
        self.send(&message).map_err(|error| Failure {
            is_permanent: is_unknown_mailbox(&error),
            why: error.to_string(),
            asked_wait: Duration(0),
        })
    }

    fn report(
        &self,
        cx: &Context,
        delivery: &Delivery,
        failure: Option<&Failure>,
        is_last: bool,
    ) -> Result<()> {
        let Some(failure) = failure else { return Ok(()) };
        tracing::warn!("a notification could not be mailed: {}", failure.why);
        if is_last {
            let owner = cx.tx.mail_address(delivery.address_id.unwrap_or_default())?.user_id;
            // To the inbox alone, or it would fail in turn.
            let body =
                format!("Nothing is lost from this inbox. The mail server said: {}", failure.why);
            cx.store_notification(
                owner,
                About::Page("/account"),
                "A mail to you could not be delivered",
                &body,
            )?;
        }
        Ok(())
    }
}
