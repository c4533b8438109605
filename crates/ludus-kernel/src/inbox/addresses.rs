//! The address that a person's notifications are mailed to. Nothing but a confirmation goes to it
//! until it is confirmed, since a summons tells who sits on a jury.

use ludus_ledger::sha256;
use ludus_rules::Refusal;
use ludus_rules::access::may_set_address;
use ludus_store::deliveries::{Channel, Delivery, MailAddress};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::mailer::mailbox;
use crate::{Actor, Context, Done, Operation, Result, Spec};

/// Show where your notifications are mailed
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowEmail {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct EmailView {
    pub address: Option<String>,
    pub confirmed: bool,
    /// False where the server has no mail set up.
    pub available: bool,
    pub message: String,
}

fn is_available(cx: &Context) -> bool {
    // The operator may be at the database, where no server is in sight.
    cx.kernel.sends_mail || cx.actor == Actor::Operator
}

impl Operation for ShowEmail {
    type Output = EmailView;
    const SPEC: Spec = Spec::query("show_email", "/email");

    fn run(&self, cx: &Context) -> Result<EmailView> {
        let MailAddress { address, confirmed, .. } =
            cx.tx.mail_address_of(cx.actor.member())?.unwrap_or_default();
        let message = match &address {
            _ if !is_available(cx) => {
                "This server sends no mail, so notifications are only in your inbox.".into()
            }
            Some(address) if confirmed => {
                format!("Your notifications are also mailed to {address}.")
            }
            Some(address) => format!(
                "The server mails a link to {address}. Notifications follow once you have confirmed it."
            ),
            None => "Your notifications are only in your inbox.".into(),
        };
        Ok(EmailView { address, confirmed, available: is_available(cx), message })
    }
}

/// Have your notifications mailed to an address too, once you confirm it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SetEmail {
    /// It is shown to nobody else
    pub address: String,
}

impl Operation for SetEmail {
    type Output = EmailView;
    const SPEC: Spec = Spec::command("set_email", "/email");

    fn run(&self, cx: &Context) -> Result<EmailView> {
        if !is_available(cx) {
            return Err(Refusal::conflict("no_mail", "this server sends no mail")
                .hint("Its operator can set that up.")
                .into());
        }
        let address = mailbox(self.address.trim());
        let address = address.ok_or_else(|| {
            Refusal::invalid("bad_address", format!("`{}` is not an e-mail address", self.address))
        })?;
        let earlier = cx.tx.mail_address_of(cx.actor.member())?;
        let asked = 1 + earlier
            .as_ref()
            .filter(|earlier| earlier.set_ts.day() == cx.now.day())
            .map_or(0, |earlier| earlier.asked);
        may_set_address(asked)?;
        let mut row = MailAddress {
            user_id: cx.actor.member(),
            address: Some(address.to_string()),
            asked,
            set_ts: cx.now,
            ..MailAddress::default()
        };
        row.id =
            earlier.map_or_else(|| cx.tx.create_mail_address(&row), |earlier| Ok(earlier.id))?;
        cx.tx.save_mail_address(&row)?;
        cx.tx.drop_deliveries(Channel::Mail, row.id)?;
        cx.tx.queue_delivery(&Delivery {
            address_id: Some(row.id),
            run_ts: cx.now,
            ..Delivery::default()
        })?;
        ShowEmail {}.run(cx)
    }
}

/// Confirm an address with the link that was mailed to it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ConfirmEmail {
    /// The link, or its last part
    pub code: String,
}

impl Operation for ConfirmEmail {
    type Output = Done;
    const SPEC: Spec = Spec::command("confirm_email", "/email/confirm");

    fn run(&self, cx: &Context) -> Result<Done> {
        let row = cx.tx.mail_address_by_code(&sha256(
            self.code.trim().rsplit('/').next().unwrap_or_default(),
        ))?;
        let Some(row) = row.filter(|row| cx.now < row.set_ts + cx.policy().limits.invitation)
        else {
            return Err(Refusal::invalid("bad_code", "this link is unknown, used or expired")
                .hint("Set the address again for a new one.")
                .into());
        };
        cx.tx.save_mail_address(&MailAddress { confirmed: true, code_hash: None, ..row })?;
        Done::saying("The address is confirmed, and notifications are mailed to it from now on.")
    }
}

/// Stop mailing your notifications, and forget the address
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct StopEmail {}

impl Operation for StopEmail {
    type Output = EmailView;
    const SPEC: Spec = Spec::command("stop_email", "/email/stop");

    fn run(&self, cx: &Context) -> Result<EmailView> {
        if let Some(row) = cx.tx.mail_address_of(cx.actor.member())? {
            cx.tx.drop_deliveries(Channel::Mail, row.id)?;
            cx.tx.save_mail_address(&MailAddress {
                address: None,
                confirmed: false,
                code_hash: None,
                ..row
            })?;
        }
        ShowEmail {}.run(cx)
    }
}
