//! Whether a domain's sanctions fall evenly on its camps, told without giving away anyone's camp.

use std::collections::{BTreeMap, BTreeSet};

use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::forum::wilson;
use ludus_rules::ids::{ClusterId, DomainId, UserId};
use ludus_rules::offices::Act;
use ludus_store::domains::Cluster;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_records::subject_of;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Share {
    pub count: usize,
    pub of: usize,
    pub rate: f64,
    /// The ends of a 90% interval.
    pub low: f64,
    pub high: f64,
}

impl Share {
    pub(super) fn of(count: usize, of: usize) -> Option<Self> {
        let rate = count as f64 / of as f64;
        let [low, high] = wilson(rate, of as f64).map(|end| end.clamp(0.0, 1.0));
        (of > 0).then_some(Self { count, of, rate, low, high })
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{} of {}, {:.0}% ({:.0} to {:.0})",
            self.count,
            self.of,
            100.0 * self.rate,
            100.0 * self.low,
            100.0 * self.high
        )
    }
}

pub(super) struct Evenness {
    /// For each cluster, those of its people who were acted against. None where that is hidden.
    pub(super) shares: Vec<(ClusterId, Option<Share>)>,
    /// It says nothing of which cluster, so it can be told where the shares cannot.
    pub(super) is_uneven: bool,
}

fn coexisted(one: &Cluster, other: &Cluster) -> bool {
    let end = |cluster: &Cluster| cluster.dissolved_ts.unwrap_or(Time(i64::MAX));
    one.found_ts < end(other) && other.found_ts < end(one) || end(one) == end(other)
}

/// Whom `acts` punished in each cluster. A person counts where they were at the time, even if that cluster has dissolved since.
fn punished(
    cx: &Context,
    domain: DomainId,
    clusters: &[Cluster],
    acts: &[Act],
) -> Result<BTreeMap<ClusterId, BTreeSet<UserId>>> {
    let mut punished = BTreeMap::<_, BTreeSet<_>>::new();
    for act in acts.iter().filter(|act| act.kind.punishes() && act.domain_id == Some(domain)) {
        let Some(subject) = subject_of(cx, act)? else { continue };
        let then = act.cluster_id.filter(|id| clusters.iter().any(|cluster| cluster.id == *id));
        let now = cx.tx.cluster_of(domain, subject)?.map(|membership| membership.cluster_id);
        if let Some(cluster) = then.or(now) {
            punished.entry(cluster).or_default().insert(subject);
        }
    }
    Ok(punished)
}

pub(super) fn of(cx: &Context, domain: DomainId, acts: &[Act]) -> Result<Evenness> {
    let mut clusters = cx.tx.all_clusters(domain)?;
    // The first release kept no size for a cluster that had dissolved.
    clusters.retain(|cluster| cluster.people > 0);
    let punished = punished(cx, domain, &clusters, acts)?;
    let hit: Vec<_> =
        clusters.iter().filter(|cluster| punished.contains_key(&cluster.id)).cloned().collect();
    clusters.retain(|cluster| {
        cluster.dissolved_ts.is_none() || hit.iter().any(|other| coexisted(cluster, other))
    });

    let mut shares = Vec::new();
    for cluster in &clusters {
        let count = punished.get(&cluster.id).map_or(0, BTreeSet::len);
        shares.extend(
            Share::of(count, count.max(cluster.people as usize)).map(|share| (cluster, share)),
        );
    }
    let least = cx.policy().governance.small_group as usize;
    let is_uneven = shares.iter().any(|(cluster, share)| {
        let is_far_below = |(other, theirs): &(&Cluster, Share)| {
            coexisted(cluster, other) && theirs.high < share.low
        };
        share.count >= least && shares.iter().any(is_far_below)
    });
    let shares = shares.into_iter().map(|(cluster, share)| (cluster.id, share)).collect();
    Ok(Evenness { shares: hide_small(shares, least), is_uneven })
}

/// Acts are public, so a small count would tell a person's cluster. One hidden count could be worked out from the rest, so two are.
fn hide_small(shares: Vec<(ClusterId, Share)>, least: usize) -> Vec<(ClusterId, Option<Share>)> {
    let is_large = |share: &Share| share.count >= least && share.of >= 2 * least;
    let mut shown: Vec<_> =
        shares.into_iter().map(|(id, share)| (id, Some(share).filter(is_large))).collect();
    if shown.iter().filter(|(_, share)| share.is_none()).count() == 1 {
        let others = shown.iter_mut().filter(|(_, share)| share.is_some());
        if let Some((_, smallest)) =
            others.min_by_key(|(_, share)| share.as_ref().map(|share| share.count))
        {
            *smallest = None;
        }
    }
    shown
}
