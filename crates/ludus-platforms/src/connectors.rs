//! The forges that Ludus can talk to. This is the one place that leads from a kind of platform to its folder.

use ludus_kernel::{Context, Error, Result};
use ludus_rules::Time;
use ludus_rules::platforms::{Platform, Provider};
use ludus_store::jobs::JobKind;

use crate::github;

pub struct Connector {
    pub provider: Provider,
    /// Takes in the body of a webhook that came at the given time, and returns the name of the outcome.
    take_in_delivery: fn(&Context, &Platform, &[u8], Time) -> Result<&'static str>,
}

pub const CONNECTORS: &[Connector] =
    &[Connector { provider: Provider::Github, take_in_delivery: github::take_in_delivery }];

/// The job that deals with one stored webhook.
pub fn process_delivery(cx: &Context, id: i64) -> Result<()> {
    if let Some(delivery) = cx.tx.waiting_delivery(id)? {
        let platform = Platform::new(delivery.provider, &delivery.host);
        let connector = CONNECTORS.iter().find(|connector| connector.provider == platform.provider);
        let connector = connector.ok_or_else(|| {
            Error::internal(format!("no connector reads webhooks of {}", platform.provider))
        })?;
        let body = zstd::decode_all(&delivery.body_zstd.0[..]).map_err(Error::internal)?;
        let outcome = (connector.take_in_delivery)(cx, &platform, &body, delivery.received_ts)?;
        cx.tx.finish_delivery(id, outcome)?;
    }
    Ok(cx.tx.finish_job(JobKind::ProcessDelivery, id)?)
}
