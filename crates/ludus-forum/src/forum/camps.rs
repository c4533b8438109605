//! Stores a domain's clusters, so that each keeps its number while it keeps its people.

use std::collections::{BTreeMap, HashMap};

use ludus_kernel::{Context, Result};
use ludus_rules::forum::{Basis, Remark, Structure};
use ludus_rules::ids::{ClusterId, DomainId};
use ludus_signals::forum::{Clustering, Member};
use ludus_store::domains::{Cluster, Domain, Membership, Survey};

use super::volumes::{Volume, Volumes};

/// Stores a domain's clusters in place of its last ones, or with None dissolves them.
/// A domain that was surveyed before keeps its old counts until [`count`] renews them.
pub(super) fn store(
    cx: &Context,
    id: DomainId,
    clustering: Option<&Clustering>,
    volume: &Volume,
) -> Result<()> {
    let domain = cx.tx.domain(id)?;
    let people = clustering.map_or(0, |one| one.members.len() as u64);
    let counts =
        domain.survey_json.clone().unwrap_or_else(|| unclustered(&Volume { people, ..*volume }));
    let survey = match clustering {
        Some(clustering) => {
            let fault_lines = replace(cx, clustering)?;
            Survey {
                basis: clustering.basis,
                structure: clustering.structure,
                fault_lines,
                ..counts
            }
        }
        None => {
            dissolve(cx, id)?;
            Survey {
                basis: Basis::Votes,
                structure: Structure::TooLittle,
                fault_lines: Vec::new(),
                ..counts
            }
        }
    };
    Ok(cx.tx.save_domain(&Domain { survey_json: Some(survey), ..domain })?)
}

/// The survey of a domain that has these counts and no clusters.
fn unclustered(&Volume { texts, votes, forecasts, forecasters, people, .. }: &Volume) -> Survey {
    Survey {
        people,
        texts,
        votes,
        forecasts,
        forecasters,
        basis: Basis::Votes,
        structure: Structure::TooLittle,
        fault_lines: Vec::new(),
    }
}

/// Notes how much each domain holds, and forgets what was found in those that now hold nothing.
pub(super) fn count(cx: &Context, volumes: &Volumes) -> Result<()> {
    for id in cx.tx.surveyed_domains()? {
        if volumes.get(&id).is_none_or(|volume| volume.texts + volume.votes == 0) {
            dissolve(cx, id)?;
            cx.tx.save_domain(&Domain {
                archive_lag: 0,
                survey_json: None,
                ..cx.tx.domain(id)?
            })?;
        }
    }
    for (&id, volume) in volumes {
        let domain = cx.tx.domain(id)?;
        let Survey { basis, structure, fault_lines, .. } =
            domain.survey_json.unwrap_or_else(|| unclustered(volume));
        let survey = Survey { basis, structure, fault_lines, ..unclustered(volume) };
        cx.tx.save_domain(&Domain {
            archive_lag: volume.lag,
            survey_json: Some(survey),
            ..domain
        })?;
    }
    Ok(())
}

/// Reads back who is in which cluster, for the survey that follows. It has no use for their descriptions, so those are left empty.
pub(super) fn stored(cx: &Context) -> Result<Vec<Clustering>> {
    let mut clusterings = Vec::new();
    for domain in cx.tx.domains()? {
        let Some(Survey { basis, structure, .. }) = domain.survey_json else { continue };
        let member = |one: Membership| Member {
            user: one.user_id,
            cluster: one.cluster_id.0 as usize,
            confidence: one.confidence,
            place: [one.x, one.y],
            bridge: one.bridge,
        };
        let members = cx.tx.cluster_memberships(domain.id)?.into_iter().map(member).collect();
        clusterings.push(Clustering {
            domain: domain.id,
            basis,
            structure,
            members,
            remarks: Vec::new(),
            fault_lines: Vec::new(),
        });
    }
    Ok(clusterings)
}

fn dissolve(cx: &Context, domain: DomainId) -> Result<()> {
    cx.tx.replace_cluster_memberships(domain, &[])?;
    dissolve_all_but(cx, domain, &[])
}

fn dissolve_all_but(cx: &Context, domain: DomainId, kept: &[ClusterId]) -> Result<()> {
    for cluster in cx.tx.clusters(domain)? {
        if !kept.contains(&cluster.id) {
            cx.tx.save_cluster(&Cluster { dissolved_ts: Some(cx.now), ..cluster })?;
        }
    }
    Ok(())
}

/// Two clusters, and the remarks on what divides them.
type FaultLine = ([ClusterId; 2], Vec<Remark>);

/// Stores the clusters and their members, and returns the fault lines in terms of the stored ids.
fn replace(cx: &Context, clustering: &Clustering) -> Result<Vec<FaultLine>> {
    let domain_id = clustering.domain;
    let ids = save_clusters(cx, clustering)?;
    let mut memberships = Vec::new();
    for member in &clustering.members {
        let [x, y] = member.place.map(|value| (value * 1000.0).round() / 1000.0);
        memberships.push(Membership {
            domain_id,
            user_id: member.user,
            cluster_id: ids[member.cluster],
            confidence: member.confidence,
            x,
            y,
            bridge: member.bridge,
        });
    }
    cx.tx.replace_cluster_memberships(domain_id, &memberships)?;
    dissolve_all_but(cx, domain_id, &ids)?;

    let mut fault_lines = Vec::new();
    for line in &clustering.fault_lines {
        let between = line.between.map(|index| ids[index]);
        fault_lines.push((between, line.remarks.clone()));
    }
    Ok(fault_lines)
}

/// Saves each cluster under the id of the one that it continues, or else under a new id. Returns the ids in order.
fn save_clusters(cx: &Context, clustering: &Clustering) -> Result<Vec<ClusterId>> {
    let domain_id = clustering.domain;
    let standing = cx.tx.clusters(domain_id)?;
    let heirs = heirs(clustering, &cx.tx.cluster_memberships(domain_id)?);
    let mut ids = Vec::new();
    for (index, remarks) in clustering.remarks.iter().enumerate() {
        let new = Cluster {
            id: ClusterId(0),
            domain_id,
            remarks_json: remarks.clone(),
            found_ts: cx.now,
            dissolved_ts: None,
            people: clustering.members.iter().filter(|member| member.cluster == index).count()
                as u64,
        };
        if let Some(old) = standing.iter().find(|old| heirs.get(&index) == Some(&old.id)) {
            cx.tx.save_cluster(&Cluster { id: old.id, found_ts: old.found_ts, ..new })?;
            ids.push(old.id);
        } else {
            ids.push(cx.tx.create_cluster(&new)?);
        }
    }
    Ok(ids)
}

/// Decides which old cluster each new one continues. The pairs that share most people are matched first,
/// and a pair must share at least half of the smaller of the two. Only people who are in both analyses count.
fn heirs(clustering: &Clustering, before: &[Membership]) -> HashMap<usize, ClusterId> {
    let old_clusters: HashMap<_, _> =
        before.iter().map(|one| (one.user_id, one.cluster_id)).collect();
    let mut overlaps = BTreeMap::<(usize, ClusterId), usize>::new();
    let mut new_sizes = HashMap::<usize, usize>::new();
    let mut old_sizes = HashMap::<ClusterId, usize>::new();
    for member in &clustering.members {
        let Some(&old) = old_clusters.get(&member.user) else { continue };
        *overlaps.entry((member.cluster, old)).or_default() += 1;
        *new_sizes.entry(member.cluster).or_default() += 1;
        *old_sizes.entry(old).or_default() += 1;
    }

    let mut ranked = Vec::from_iter(overlaps);
    ranked.sort_by_key(|(_, shared)| std::cmp::Reverse(*shared));
    let mut heirs = HashMap::new();
    for ((new, old), shared) in ranked {
        let smaller = new_sizes[&new].min(old_sizes[&old]);
        let is_taken = heirs.values().any(|taken| *taken == old);
        if 2 * shared >= smaller && !is_taken {
            heirs.entry(new).or_insert(old);
        }
    }
    heirs
}
