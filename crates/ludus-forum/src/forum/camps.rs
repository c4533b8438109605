//! Stores a domain's clusters, so that each keeps its number while it keeps its people.

use std::collections::{BTreeMap, HashMap};

use ludus_kernel::{Context, Result};
use ludus_rules::forum::{Basis, Remark, Structure};
use ludus_rules::ids::{ClusterId, DomainId};
use ludus_signals::forum::{Clustering, Member};
use ludus_store::domains::{Cluster, Domain, Membership, Survey};

use super::gathering::{Volume, Volumes};

/// In place of the domain's last. Its counts stay until [`count`], if it has any.
pub(super) fn store(
    cx: &Context,
    id: DomainId,
    clustering: Option<&Clustering>,
    volume: &Volume,
) -> Result<()> {
    let domain = cx.tx.domain(id)?;
    let (basis, structure) =
        clustering.map_or((Basis::Votes, Structure::TooLittle), |one| (one.basis, one.structure));
    let fault_lines = match clustering {
        Some(clustering) => replace(cx, clustering)?,
        None => dissolve(cx, id).map(|()| Vec::new())?,
    };
    let people = clustering.map_or(0, |one| one.members.len() as u64);
    let before =
        domain.survey_json.clone().unwrap_or_else(|| unclustered(&Volume { people, ..*volume }));
    Ok(cx.tx.save_domain(&Domain {
        survey_json: Some(Survey { basis, structure, fault_lines, ..before }),
        ..domain
    })?)
}

fn unclustered(&Volume { texts, votes, forecasts, people, .. }: &Volume) -> Survey {
    Survey {
        people,
        texts,
        votes,
        forecasts,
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

/// Who is in which cluster, without the descriptions.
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
    let mut gone =
        cx.tx.clusters(domain)?.into_iter().filter(|cluster| !kept.contains(&cluster.id));
    Ok(gone.try_for_each(|cluster| {
        cx.tx.save_cluster(&Cluster { dissolved_ts: Some(cx.now), ..cluster })
    })?)
}

/// Returns its fault lines.
fn replace(cx: &Context, clustering: &Clustering) -> Result<Vec<([ClusterId; 2], Vec<Remark>)>> {
    let domain_id = clustering.domain;
    let mut ids = Vec::new();
    let standing = cx.tx.clusters(domain_id)?;
    let heirs = heirs(clustering, &cx.tx.cluster_memberships(domain_id)?);
    for (index, remarks) in clustering.remarks.iter().enumerate() {
        let new = Cluster {
            id: ClusterId(0),
            domain_id,
            remarks_json: remarks.clone(),
            found_ts: cx.now,
            dissolved_ts: None,
        };
        ids.push(match standing.iter().find(|old| heirs.get(&index) == Some(&old.id)) {
            Some(old) => cx
                .tx
                .save_cluster(&Cluster { id: old.id, found_ts: old.found_ts, ..new })
                .map(|()| old.id)?,
            None => cx.tx.create_cluster(&new)?,
        });
    }
    let memberships = clustering.members.iter().map(|member| {
        let [x, y] = member.place.map(|value| (value * 1000.0).round() / 1000.0);
        Membership {
            domain_id,
            user_id: member.user,
            cluster_id: ids[member.cluster],
            confidence: member.confidence,
            x,
            y,
            bridge: member.bridge,
        }
    });
    cx.tx.replace_cluster_memberships(domain_id, &memberships.collect::<Vec<_>>())?;
    dissolve_all_but(cx, domain_id, &ids)?;
    Ok(clustering
        .fault_lines
        .iter()
        .map(|line| (line.between.map(|index| ids[index]), line.remarks.clone()))
        .collect())
}

/// Which old cluster each new one continues: the largest overlaps first, where they are most of either.
fn heirs(clustering: &Clustering, before: &[Membership]) -> HashMap<usize, ClusterId> {
    let old: HashMap<_, _> = before.iter().map(|one| (one.user_id, one.cluster_id)).collect();
    let mut overlaps = BTreeMap::new();
    for pair in clustering
        .members
        .iter()
        .filter_map(|member| Some((member.cluster, *old.get(&member.user)?)))
    {
        *overlaps.entry(pair).or_insert(0) += 1;
    }
    let total = |belongs: &dyn Fn(&(usize, ClusterId)) -> bool| {
        overlaps.iter().filter(|(pair, _)| belongs(pair)).map(|(_, people)| people).sum::<usize>()
    };
    let mut ranked = overlaps.iter().collect::<Vec<_>>();
    let mut heirs = HashMap::new();
    ranked.sort_by_key(|(_, people)| std::cmp::Reverse(**people));
    for (&(new, old), people) in ranked {
        if 2 * people >= total(&|pair| pair.0 == new).min(total(&|pair| pair.1 == old))
            && !heirs.values().any(|taken| *taken == old)
        {
            heirs.entry(new).or_insert(old);
        }
    }
    heirs
}
