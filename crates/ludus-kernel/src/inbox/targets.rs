//! Webhook targets. The server calls whatever address is set here, so only the operator sets one.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use ludus_rules::{Refusal, Time};
use ludus_store::deliveries::{Channel, Delivery, WebhookTarget};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ureq::http::Uri;

use crate::notices::About;
use crate::{Context, Done, Operation, Record, Result, Spec};

pub(super) const SECRET_PREFIX: &str = "whsec_";
const LONGEST_URL: usize = 2000;

/// Send every notification to an address too, signed as Standard Webhooks specifies
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AddWebhook {
    /// An https:// or http:// address
    pub url: String,
    /// Also send jurors' notices, which tell who sits
    #[arg(long)]
    #[serde(default)]
    pub with_jury: bool,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct WebhookView {
    pub id: i64,
    /// Without its path, which often holds a secret.
    pub host: String,
    pub with_jury: bool,
    /// Shown once, when it is added.
    pub secret: Option<String>,
    pub waiting: u64,
    pub delivered_at: Option<Time>,
    /// Of the last attempt.
    pub error: Option<String>,
    pub disabled_at: Option<Time>,
}

pub(super) fn host(target: &WebhookTarget) -> String {
    target
        .url
        .parse::<Uri>()
        .ok()
        .and_then(|uri| Some(uri.authority()?.to_string()))
        .unwrap_or_default()
}

impl WebhookView {
    fn of(cx: &Context, target: &WebhookTarget) -> Result<Self> {
        Ok(Self {
            id: target.id,
            host: host(target),
            with_jury: target.with_jury,
            secret: None,
            waiting: cx.tx.waiting_deliveries(Channel::Webhook, target.id)?,
            delivered_at: target.delivered_ts,
            error: target.last_error.clone(),
            disabled_at: target.disabled_ts,
        })
    }

    pub fn state(&self) -> String {
        match (self.disabled_at, &self.error, self.delivered_at) {
            (Some(at), error, _) => {
                format!("disabled since {}: {}", at.minute(), error.as_deref().unwrap_or_default())
            }
            (_, Some(error), _) => format!("being retried: {error}"),
            (.., Some(at)) => format!("last delivered at {}", at.minute()),
            _ => "nothing delivered yet".into(),
        }
    }
}

impl Operation for AddWebhook {
    type Output = WebhookView;
    const SPEC: Spec = Spec::command("add_webhook", "/webhooks").for_operator().secret();

    fn run(&self, cx: &Context) -> Result<WebhookView> {
        let url = self.url.trim();
        let is_usable = |uri: Uri| {
            matches!(uri.scheme_str(), Some("https" | "http"))
                && uri
                    .authority()
                    .is_some_and(|part| !part.host().is_empty() && !part.as_str().contains('@'))
        };
        if url.len() > LONGEST_URL || !url.parse().is_ok_and(is_usable) {
            return Err(Refusal::invalid("bad_url", "that cannot be a webhook's address")
                .hint("Give an https:// or http:// address, with no user or password in it.")
                .into());
        }
        let mut key = [0; 32];
        cx.kernel.environment.entropy.fill(&mut key);
        let secret = format!("{SECRET_PREFIX}{}", STANDARD.encode(key));
        let mut target = WebhookTarget {
            url: url.into(),
            secret,
            with_jury: self.with_jury,
            added_ts: cx.now,
            ..WebhookTarget::default()
        };
        target.id = cx.tx.create_webhook_target(&target)?;
        cx.record(
            Record::new("webhook_added")
                .evidence("webhook", target.id)
                .fact("with_jury", self.with_jury)
                .hide("host", host(&target)),
        )?;
        Ok(WebhookView { secret: Some(target.secret.clone()), ..WebhookView::of(cx, &target)? })
    }
}

/// List the webhook targets, and how each is doing
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListWebhooks {}

impl Operation for ListWebhooks {
    type Output = Vec<WebhookView>;
    const SPEC: Spec = Spec::query("list_webhooks", "/webhooks").for_operator();

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        cx.tx.webhook_targets()?.iter().map(|target| WebhookView::of(cx, target)).collect()
    }
}

fn find(cx: &Context, id: i64) -> Result<WebhookTarget> {
    Ok(cx.tx.webhook_target(id)?.ok_or_else(|| Refusal::not_found(format!("webhook {id}")))?)
}

/// Have the server send a test notification to a target, and enable it again if it was disabled
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct TestWebhook {
    /// The target's number
    pub id: i64,
}

impl Operation for TestWebhook {
    type Output = Done;
    const SPEC: Spec = Spec::command("test_webhook", "/webhooks/{id}/test").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        cx.tx.save_webhook_target(&WebhookTarget { disabled_ts: None, ..find(cx, self.id)? })?;
        let notification = cx.store_notification(
            None,
            About::Page("/account"),
            &format!("A test of webhook {}", self.id),
            "The operator asked for it.",
        )?;
        cx.tx.queue_delivery(&Delivery {
            notification_id: Some(notification.id),
            target_id: Some(self.id),
            run_ts: cx.now,
            ..Delivery::default()
        })?;
        Done::saying(
            "It is queued, and a running server sends it within seconds. `ludus webhooks list` shows how it went.",
        )
    }
}

/// Remove a webhook target, with whatever still waits for it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct RemoveWebhook {
    /// The target's number
    pub id: i64,
}

impl Operation for RemoveWebhook {
    type Output = Done;
    const SPEC: Spec = Spec::command("remove_webhook", "/webhooks/{id}/remove").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let target = find(cx, self.id)?;
        cx.tx.remove_webhook_target(self.id)?;
        cx.record(Record::new("webhook_removed").evidence("webhook", self.id))?;
        Done::saying(format!("Nothing more is sent to {}.", host(&target)))
    }
}
