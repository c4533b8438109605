//! Delivers notifications to webhook targets, as Standard Webhooks 1.0.0 specifies.

use aws_lc_rs::hmac;
use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use ludus_ledger::sha256;
use ludus_rules::Duration;
use ludus_store::deliveries::{Channel, Delivery, WebhookTarget};
use serde_json::json;
use ureq::http::{Request, StatusCode};

use super::retries::{Courier, Failure};
use super::targets::{SECRET_PREFIX, host};
use crate::notices::About;
use crate::{Context, Error, Kernel, Result};

const TIMEOUT: std::time::Duration = std::time::Duration::from_secs(15);

impl Kernel {
    /// Posts the notifications that are due to their webhooks. It stops early once `go_on` returns false.
    pub fn post_notifications(&self, go_on: &dyn Fn() -> bool) -> Result<()> {
        self.deliver_due(&Poster, go_on)
    }
}

struct Poster;

fn signature(secret: &str, id: &str, timestamp: i64, body: &str) -> Result<String> {
    let key = STANDARD.decode(secret.trim_start_matches(SECRET_PREFIX)).map_err(Error::internal)?;
    let tag = hmac::sign(
        &hmac::Key::new(hmac::HMAC_SHA256, &key),
        format!("{id}.{timestamp}.{body}").as_bytes(),
    );
    Ok(format!("v1,{}", STANDARD.encode(tag)))
}

fn target_of(cx: &Context, delivery: &Delivery) -> Result<Option<WebhookTarget>> {
    Ok(cx
        .tx
        .webhook_target(delivery.target_id.unwrap_or_default())?
        .filter(|target| target.disabled_ts.is_none()))
}

impl Courier for Poster {
    const CHANNEL: Channel = Channel::Webhook;
    type Parcel = Request<String>;

    fn prepare(&self, cx: &Context, delivery: &Delivery) -> Result<Option<Self::Parcel>> {
        let Some((target, id)) = target_of(cx, delivery)?.zip(delivery.notification_id) else {
            return Ok(None);
        };
        let notification = cx.tx.notification(id)?;
        let recipient = notification
            .user_id
            .map(|user| cx.tx.user(user))
            .transpose()?
            .map_or("operator".into(), |user| user.handle);
        let data = json!({
            "community": cx.instance.name,
            "recipient": recipient,
            "subject": notification.subject,
            "body": notification.body,
            "link": cx.link_of(&notification),
            "dispute": notification.dispute_id,
            "flag": notification.flag_id,
        });
        let kind = format!("notification.{}", notification.topic);
        let body = json!({ "type": kind, "timestamp": notification.sent_ts, "data": data });
        let body = body.to_string();
        // Hashed, since gaps between numbers would count the jurors' notices that a target is not sent.
        let id = format!("msg_{:.32}", sha256(format!("{}\n{id}", target.secret)));
        // A demo's clock runs ahead, and a receiver compares with the real one.
        let timestamp = cx.kernel.environment.clock.now().0;
        let request = Request::post(&target.url)
            .header("content-type", "application/json")
            .header("webhook-signature", signature(&target.secret, &id, timestamp, &body)?)
            .header("webhook-id", id)
            .header("webhook-timestamp", timestamp);
        request.body(body).map(Some).map_err(Error::internal)
    }

    fn carry(&self, request: Self::Parcel) -> std::result::Result<(), Failure> {
        let config = ludus_sources::http::client(TIMEOUT);
        // A proxy's own loopback is another machine's.
        let is_local = matches!(request.uri().host(), Some("127.0.0.1" | "localhost" | "[::1]"));
        let agent = if is_local { config.proxy(None) } else { config }.build().new_agent();
        let reply = agent.run(request).map_err(|error| Failure {
            why: error.to_string(),
            is_permanent: false,
            asked_wait: Duration(0),
        })?;
        if reply.status().is_success() {
            return Ok(());
        }
        let asked = reply
            .headers()
            .get("retry-after")
            .and_then(|seconds| seconds.to_str().ok()?.parse().ok());
        Err(Failure {
            why: format!("it answered {}", reply.status()),
            is_permanent: reply.status() == StatusCode::GONE,
            asked_wait: Duration(asked.unwrap_or(0)),
        })
    }

    fn report(
        &self,
        cx: &Context,
        delivery: &Delivery,
        failure: Option<&Failure>,
        is_last: bool,
    ) -> Result<()> {
        let Some(mut target) = target_of(cx, delivery)? else { return Ok(()) };
        target.last_error = failure.map(|failure| failure.why.clone());
        target.delivered_ts = if failure.is_none() { Some(cx.now) } else { target.delivered_ts };
        // One message that it keeps refusing is no reason to stop those that it takes.
        let sent = delivery
            .notification_id
            .map(|id| cx.tx.notification(id))
            .transpose()?
            .map(|notification| notification.sent_ts);
        let fatal = failure
            .filter(|failure| is_last && (failure.is_permanent || target.delivered_ts < sent));
        target.disabled_ts = fatal.map(|_| cx.now);
        cx.tx.save_webhook_target(&target)?;
        let Some(failure) = fatal else { return Ok(()) };
        cx.tx.drop_deliveries(Channel::Webhook, target.id)?;
        let body = format!(
            "Sending to {} failed for good: {}. Once it is mended, run `ludus webhooks test {}`.",
            host(&target),
            failure.why,
            target.id
        );
        cx.send(None, About::Page("/account"), &format!("Webhook {} is disabled", target.id), &body)
    }
}
