//! The list of what is synced with each host.

use ludus_kernel::{Context, Record, Result};
use ludus_rules::Refusal;
use ludus_rules::platforms::{Platform, Provider};
use ludus_store::jobs::JobKind;
use ludus_store::syncing::Target;

/// Remembers the target and the address of its host, so that a server syncs it again.
pub(crate) fn keep(
    cx: &Context,
    platform: &Platform,
    api_url: &str,
    target: &Target,
) -> Result<()> {
    let has_this_address = cx.tx.host(platform)?.is_some_and(|host| host.api_url == api_url);
    if has_this_address && cx.tx.has_target(platform, target)? {
        return Ok(());
    }
    let host = cx.tx.save_host(platform, api_url)?;
    cx.tx.save_target(platform, target)?;
    cx.tx.schedule(JobKind::SyncHost, host, cx.now)?;
    cx.record(
        Record::new("sync_added")
            .fact("kind", target.kind)
            .hide("name", &target.name)
            .hide("url", api_url),
    )
}

/// What the target brought in stays.
pub(crate) fn forget(cx: &Context, platform: &Platform, target: &Target) -> Result<()> {
    let name = platform.qualify(&target.name);
    if !cx.tx.has_target(platform, target)? {
        return Err(Refusal::not_found(format!("a synced {} `{name}`", target.kind)).into());
    }
    cx.tx.delete_target(platform, target)?;
    cx.record(Record::new("sync_removed").fact("kind", target.kind).hide("name", &name))
}

/// For the operator: what is synced with the hosts of one kind, and what became of their webhooks.
pub fn describe_syncing(cx: &Context, provider: Provider) -> Result<String> {
    let mut targets = Vec::new();
    for host in cx.tx.hosts()?.iter().filter(|host| host.provider == provider) {
        let platform = host.platform();
        for target in cx.tx.targets(&platform)? {
            let synced = target.synced_ts.map_or("unfinished".into(), |at| at.minute());
            targets.push(format!("{} ({synced})", platform.qualify(&target.name)));
        }
    }
    let outcomes = cx.tx.delivery_outcomes(provider)?;
    let deliveries: Vec<_> =
        outcomes.iter().map(|(outcome, number)| format!("{number} {outcome}")).collect();
    let listed = |items: &[String]| if items.is_empty() { "none".into() } else { items.join(", ") };
    Ok(format!("Synced: {}. Webhooks: {}.", listed(&targets), listed(&deliveries)))
}
