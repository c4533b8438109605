//! What `ludus doctor` finds in a community's database.

use ludus_court::court::Bench;
use ludus_kernel::inbox::ListWebhooks;
use ludus_kernel::{Actor, Context, Operation, Result};
use ludus_platforms::connectors::CONNECTORS;
use ludus_platforms::forge::describe_syncing;
use ludus_rules::named_enum;
use ludus_rules::wording::count;
use serde::Serialize;

use crate::Engine;

named_enum! {
    pub enum Health {
        Ok = "ok",
        Warning = "warning",
        Failed = "failed",
    }
}

#[derive(Debug, Serialize)]
pub struct Finding {
    pub check: &'static str,
    pub status: Health,
    pub detail: String,
}

impl Health {
    pub fn of(self, check: &'static str, detail: impl Into<String>) -> Finding {
        Finding { check, status: self, detail: detail.into() }
    }
}

impl Engine {
    /// The figures for `/metrics`, each with its name and its meaning.
    pub fn gauges(&self) -> Result<[(&'static str, &'static str, u64); 3]> {
        self.read(Actor::System, |cx| {
            let [due, failing] = cx.tx.count_jobs(cx.now)?;
            Ok([
                (
                    "ledger_entries",
                    "Entries that the checkpoint covers",
                    cx.tx.last_position()?.map_or(0, |last| last + 1),
                ),
                ("jobs_due", "Jobs whose time has come", due),
                (
                    "jobs_unfinished",
                    "Jobs that are under way, or have failed and will be tried again",
                    failing,
                ),
            ])
        })
    }

    /// Looks for what is wrong with the community. It writes nothing.
    pub fn diagnose(&self) -> Result<Vec<Finding>> {
        self.read(Actor::Operator, |cx| {
            let mut findings = vec![
                database(cx)?,
                ledger_key(cx),
                address(cx),
                court(cx)?,
                builders(cx)?,
                jobs(cx)?,
            ];
            for connector in CONNECTORS {
                findings.push(
                    Health::Ok
                        .of(connector.provider.as_str(), describe_syncing(cx, connector.provider)?),
                );
            }
            findings.push(webhooks(cx)?);
            Ok(findings)
        })
    }
}

fn database(cx: &Context) -> Result<Finding> {
    let copy = cx.kernel.database.safety_copies().pop();
    Ok(match cx.tx.damage()?.first() {
        Some(damage) => {
            Health::Failed.of("database", format!("It is damaged: {damage}. Restore a backup."))
        }
        None if let Some(copy) = copy => Health::Warning.of(
            "database",
            format!("{} is a copy from before an upgrade, which no erasure reaches. Delete it once this Ludus works.", copy.display()),
        ),
        None => Health::Ok.of(
            "database",
            format!(
                "It holds {}, under version {} of its policy.",
                cx.instance.name, cx.policy_version
            ),
        ),
    })
}

fn ledger_key(cx: &Context) -> Finding {
    match cx.ledger_head() {
        Ok(head) => Health::Ok.of(
            "ledger key",
            format!("It signed the checkpoint of {} at size {}.", head.origin, head.size),
        ),
        Err(error) => Health::Failed.of("ledger key", error.to_string()),
    }
}

fn address(cx: &Context) -> Finding {
    let url = &cx.instance.public_url;
    if ["https://", "http://127.", "http://[::1]", "http://localhost"]
        .iter()
        .any(|start| url.starts_with(start))
    {
        Health::Ok.of("address", format!("Links begin with {url}."))
    } else {
        Health::Warning
            .of("address", format!("{url} has no TLS, so links and sessions travel in the clear."))
    }
}

fn court(cx: &Context) -> Result<Finding> {
    let Bench { masters, reviewers, can_hear } = Bench::of(cx)?;
    let bench =
        format!("It has {} and {}.", count(masters, "Master"), count(reviewers, "reviewer"));
    Ok(if can_hear {
        Health::Ok.of("court", bench)
    } else {
        Health::Warning
            .of("court", format!("{bench} No dispute can be heard; see `ludus members appoint`."))
    })
}

fn builders(cx: &Context) -> Result<Finding> {
    Ok(match cx.tx.keys_of(None)?.iter().filter(|key| key.revoked_ts.is_none()).count() {
        0 => Health::Warning.of(
            "builders",
            "None is trusted, so only members' own builds earn lumens; see `ludus builders add`.",
        ),
        trusted => {
            Health::Ok.of("builders", format!("The community trusts {}.", count(trusted, "key")))
        }
    })
}

fn jobs(cx: &Context) -> Result<Finding> {
    Ok(match cx.tx.failing_jobs()?.first() {
        Some(job) => Health::Warning.of(
            "jobs",
            format!(
                "{} {} is being retried: {}",
                job.kind,
                job.subject,
                job.last_error.as_deref().unwrap_or_default()
            ),
        ),
        None => Health::Ok.of("jobs", "None is failing."),
    })
}

fn webhooks(cx: &Context) -> Result<Finding> {
    let targets = ListWebhooks {}.run(cx)?;
    Ok(match targets.iter().find(|target| target.error.is_some()) {
        Some(target) => Health::Warning
            .of("notifications", format!("Webhook {} is {}.", target.id, target.state())),
        None => Health::Ok
            .of("notifications", format!("They go to {}.", count(targets.len(), "webhook"))),
    })
}
