//! Reads forums into memory, for an analysis.

use std::collections::BTreeMap;

use ludus_kernel::{Actor, Context, Error, Kernel, Result};
use ludus_rules::activity::Author;
use ludus_rules::forum::Activity;
use ludus_rules::ids::{ActivityId, CommunityId, DomainId, UserId};
use ludus_rules::people::{Handle, PersonKind, Provider};
use ludus_signals::forum::{Collector, Forum};
use rustc_hash::FxHashMap;

use super::intake;
use super::records::Holders;
use super::volumes::Volumes;

const PAGE: u32 = 20_000;
/// Unknown targets of votes are people, in a community where this share of them are known people.
const KNOWN_TARGETS: f64 = 0.3;

/// Reads the forums of one domain into memory, or with None those of all domains.
pub(super) fn gather(
    kernel: &Kernel,
    holders: &Holders,
    domain: Option<DomainId>,
) -> Result<(Forum, Volumes)> {
    let (collector, volumes) = kernel.read(Actor::System, |cx| collect(cx, holders, domain))?;
    let targets = collector.unknown_targets();
    let people = if targets.is_empty() {
        BTreeMap::new()
    } else {
        kernel.write(Actor::System, |cx| people_among(cx, &targets))?
    };
    Ok((collector.finish(&people), volumes))
}

/// Gives `visit` the activities of one domain or of all, a page at a time.
fn each_page(
    cx: &Context,
    domain: Option<DomainId>,
    mut visit: impl FnMut(Vec<Activity>) -> Result<()>,
) -> Result<()> {
    let Some(domain) = domain else {
        let mut after = ActivityId(0);
        loop {
            let page = cx.tx.activities_after(after, PAGE)?;
            let Some(last) = page.last() else { return Ok(()) };
            after = last.id;
            visit(page)?;
        }
    };
    for community in cx.tx.communities()?.iter().filter(|one| one.domain_id == domain) {
        let mut after = None;
        loop {
            let page = cx.tx.activities_in(community.id, after.as_deref(), PAGE)?;
            let Some(last) = page.last() else { break };
            after = Some(last.reference.clone());
            visit(page)?;
        }
    }
    Ok(())
}

/// Feeds the activities to a collector, which works on a thread of its own while the next page is read.
/// What bots did counts toward a domain's volume, but is not analysed.
fn collect(
    cx: &Context,
    holders: &Holders,
    only: Option<DomainId>,
) -> Result<(Collector, Volumes)> {
    let domains: FxHashMap<_, _> =
        cx.tx.communities()?.iter().map(|community| (community.id, community.domain_id)).collect();
    let mut collector = Collector::default();
    let mut volumes = Volumes::new();
    std::thread::scope(|scope| {
        let (sender, pages) = std::sync::mpsc::sync_channel::<Vec<_>>(1);
        let collector = &mut collector;
        scope.spawn(move || {
            for page in pages {
                collector.add(&page);
            }
        });
        each_page(cx, only, |page| {
            let mut placed = Vec::with_capacity(page.len());
            for activity in page {
                let domain = domains[&activity.community_id];
                volumes.entry(domain).or_default().count(&activity);
                let author = activity.identity_id.and_then(|account| holders.person(account));
                let is_by_bot = activity.identity_id.is_some() && author.is_none();
                if !is_by_bot {
                    placed.push((activity, domain, author));
                }
            }
            sender.send(placed).map_err(Error::internal)
        })
    })?;
    Ok((collector, volumes))
}

/// A table can name someone who is only ever voted on.
fn people_among(
    cx: &Context,
    targets: &[(CommunityId, String)],
) -> Result<BTreeMap<(CommunityId, String), UserId>> {
    let chosen = cx.tx.chosen_names()?;
    let author = |(_, name): &(CommunityId, String)| Author {
        handle: chosen.handle_in_table(name),
        name: name.strip_prefix("member:").unwrap_or(name).into(),
        kind: PersonKind::Person,
    };
    let mut people = BTreeMap::new();
    for targets in targets.chunk_by(|a, b| a.0 == b.0) {
        if cx.tx.community(targets[0].0)?.provider != Provider::Member {
            continue;
        }
        let authors: Vec<_> = targets.iter().map(author).collect();
        if holders_of(cx, &authors)?.len() as f64 >= KNOWN_TARGETS * authors.len() as f64 {
            let named =
                authors.iter().filter(|author| ludus_sources::forum::is_a_name(&author.name));
            intake::accounts_of(cx, named.map(|author| (author, None)))?;
        }
        let known = holders_of(cx, &authors)?;
        for (target, author) in targets.iter().zip(&authors) {
            if let Some(holder) = known.get(&author.handle) {
                people.insert(target.clone(), *holder);
            }
        }
    }
    Ok(people)
}

/// Who holds the account of each of these people from a table, for those that have one.
fn holders_of(cx: &Context, authors: &[Author]) -> Result<FxHashMap<Handle, UserId>> {
    let mut holders = FxHashMap::default();
    for provider in [Provider::Member, Provider::Table] {
        let handles = authors
            .iter()
            .map(|author| &author.handle)
            .filter(|handle| handle.provider == provider);
        let names: Vec<_> = handles.map(|handle| handle.name.as_str()).collect();
        for account in cx.tx.identities_by_stable_id(&provider.into(), &names)? {
            holders.insert(account.handle(), account.user_id);
        }
    }
    Ok(holders)
}
