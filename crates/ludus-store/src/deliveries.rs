//! Mail addresses, webhook targets, and what has yet to reach them.

use ludus_rules::Time;
use ludus_rules::ids::UserId;
use serde::{Deserialize, Serialize};

use crate::access::owned_by;
use crate::{Result, Tx};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct MailAddress {
    pub id: i64,
    /// None for the operator.
    pub user_id: Option<UserId>,
    pub address: Option<String>,
    pub confirmed: bool,
    pub code_hash: Option<String>,
    /// How many confirmations were asked for on the day of `set_ts`.
    pub asked: u32,
    pub set_ts: Time,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct WebhookTarget {
    pub id: i64,
    pub url: String,
    pub secret: String,
    pub with_jury: bool,
    pub added_ts: Time,
    pub delivered_ts: Option<Time>,
    pub last_error: Option<String>,
    pub disabled_ts: Option<Time>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Delivery {
    pub id: i64,
    /// None for the mail that confirms an address.
    pub notification_id: Option<i64>,
    pub address_id: Option<i64>,
    pub target_id: Option<i64>,
    pub attempts: u32,
    pub run_ts: Time,
}

#[derive(Clone, Copy)]
pub enum Channel {
    Mail,
    Webhook,
}

impl Channel {
    fn column(self) -> &'static str {
        match self {
            Self::Mail => "address_id",
            Self::Webhook => "target_id",
        }
    }
}

impl Tx {
    pub fn create_mail_address(&self, address: &MailAddress) -> Result<i64> {
        self.create("mail_addresses", address, vec![])
    }

    pub fn save_mail_address(&self, address: &MailAddress) -> Result<()> {
        self.update("mail_addresses", &["id"], address)
    }

    pub fn mail_address(&self, id: i64) -> Result<MailAddress> {
        self.get("mail_addresses WHERE id = $1", args![id])
    }

    pub fn mail_address_of(&self, user: Option<UserId>) -> Result<Option<MailAddress>> {
        self.find(&format!("mail_addresses WHERE {}", owned_by(user)), args![user])
    }

    pub fn mail_address_by_code(&self, hash: &str) -> Result<Option<MailAddress>> {
        self.find("mail_addresses WHERE code_hash = $1", args![hash])
    }

    pub fn create_webhook_target(&self, target: &WebhookTarget) -> Result<i64> {
        self.create("webhook_targets", target, vec![])
    }

    pub fn save_webhook_target(&self, target: &WebhookTarget) -> Result<()> {
        self.update("webhook_targets", &["id"], target)
    }

    pub fn webhook_targets(&self) -> Result<Vec<WebhookTarget>> {
        self.select("webhook_targets ORDER BY id", args![])
    }

    pub fn webhook_target(&self, id: i64) -> Result<Option<WebhookTarget>> {
        self.find("webhook_targets WHERE id = $1", args![id])
    }

    pub fn remove_webhook_target(&self, id: i64) -> Result<()> {
        self.drop_deliveries(Channel::Webhook, id)?;
        self.execute("DELETE FROM webhook_targets WHERE id = $1", args![id])
    }

    pub fn queue_delivery(&self, delivery: &Delivery) -> Result<()> {
        self.create::<i64>("deliveries", delivery, vec![]).map(drop)
    }

    pub fn save_attempt(&self, delivery: &Delivery) -> Result<()> {
        self.update("deliveries", &["id"], delivery)
    }

    /// The one that has been due longest, of those for other recipients than the `skipped`.
    pub fn due_delivery(
        &self,
        channel: Channel,
        skipped: &[i64],
        now: Time,
    ) -> Result<Option<Delivery>> {
        let skipped: String = skipped.iter().map(|id| format!(", {id}")).collect();
        let from = format!(
            "deliveries WHERE run_ts <= $1 AND {} NOT IN (0{skipped}) ORDER BY run_ts, id LIMIT 1",
            channel.column()
        );
        self.find(&from, args![now])
    }

    pub fn waiting_deliveries(&self, channel: Channel, recipient: i64) -> Result<u64> {
        self.scalar(
            &format!("SELECT COUNT(*) FROM deliveries WHERE {} = $1", channel.column()),
            args![recipient],
        )
    }

    pub fn end_delivery(&self, id: i64) -> Result<()> {
        self.execute("DELETE FROM deliveries WHERE id = $1", args![id])
    }

    pub fn drop_deliveries(&self, channel: Channel, recipient: i64) -> Result<()> {
        self.execute(
            &format!("DELETE FROM deliveries WHERE {} = $1", channel.column()),
            args![recipient],
        )
    }
}
