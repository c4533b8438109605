//! Finds each domain's circles, from its forums and its repositories together.

use std::collections::BTreeMap;

use ludus_kernel::{Context, Result};
use ludus_rules::ids::{CommunityId, DomainId};
use ludus_rules::work::FileShare;
use ludus_signals::circles::{Dealing, Other, place};
use ludus_store::circles::CircleMembership;
use rayon::prelude::*;

use super::records::Holders;

/// So many of the latest contributions are enough to tell who works where.
const LATEST_CHANGES: u32 = 50_000;
/// People work in the same place if their files share this many folders from the top.
const FOLDER_DEPTH: usize = 3;

pub(super) type Dealings = BTreeMap<DomainId, Vec<Dealing>>;

/// Adds who reviews or answers whom on a forge, and who works in which folder.
pub(super) fn add_work(cx: &Context, holders: &Holders, dealings: &mut Dealings) -> Result<()> {
    // A repository's git history and its pages on a forge are one community.
    let mut places = BTreeMap::<CommunityId, (DomainId, CommunityId)>::new();
    for community in cx.tx.communities()? {
        places
            .insert(community.id, (community.domain_id, community.same_as.unwrap_or(community.id)));
    }
    for exchange in cx.tx.exchanges_on_forges()? {
        let (domain, community) = places[&exchange.community];
        if let Some((user, other)) = holders.person(exchange.from).zip(holders.person(exchange.to))
            && user != other
        {
            let dealing = Dealing {
                user,
                other: Other::Person(other),
                community,
                helped: exchange.is_review,
            };
            dealings.entry(domain).or_default().push(dealing);
        }
    }
    let mut folders = BTreeMap::new();
    for (source, author, files) in cx.tx.latest_changes(LATEST_CHANGES)? {
        let (domain, community) = places[&source];
        let (Some(user), Some(folder)) = (holders.person(author), main_folder(&files)) else {
            continue;
        };
        // Counting down keeps these numbers apart from those of a forum's texts.
        let next = u64::MAX - folders.len() as u64;
        let other = Other::Thing(*folders.entry((community, folder)).or_insert(next));
        dealings.entry(domain).or_default().push(Dealing { user, other, community, helped: false });
    }
    Ok(())
}

/// Where the file with the most work is. A project with few folders is told apart by its files.
fn main_folder(files: &[FileShare]) -> Option<String> {
    let weightiest = files.iter().max_by_key(|file| file.work)?;
    Some(weightiest.path.split('/').take(FOLDER_DEPTH).collect::<Vec<_>>().join("/"))
}

pub(super) fn find(dealings: Dealings) -> Vec<CircleMembership> {
    let in_domain = |(domain_id, dealings)| {
        place(dealings).into_iter().map(move |placement| CircleMembership {
            domain_id,
            user_id: placement.user,
            community_id: placement.community,
            circle: placement.circle,
            helped: placement.helped,
            crossings: placement.crossings,
        })
    };
    dealings.into_par_iter().flat_map_iter(in_domain).collect()
}
