//! The outside sites that a group links to far more than others do.

use ludus_rules::ids::UserId;
use rustc_hash::FxHashMap;

use crate::forum::corpus::Forum;
use crate::forum::{distinct, grouped, share};
use crate::prose::site;

const MOST_SITES: usize = 5;
/// Of all links to a site, the share that must be the group's.
const LEAST_SHARE: f64 = 0.3;

#[derive(Default)]
pub(super) struct Links<'a> {
    /// The site of each of their links.
    by_author: FxHashMap<UserId, Vec<&'a str>>,
    totals: FxHashMap<&'a str, usize>,
}

impl<'a> Links<'a> {
    pub(super) fn of(forum: &'a Forum) -> Self {
        let mut links = Self::default();
        for (_, author, item) in forum.signed() {
            for site in item.reading.links.iter().filter_map(|link| site(link)) {
                links.by_author.entry(author).or_default().push(site);
                *links.totals.entry(site).or_default() += 1;
            }
        }
        links
    }

    pub(super) fn amplified_by(&self, people: &[UserId]) -> Vec<String> {
        let theirs = people.iter().flat_map(|person| {
            self.by_author.get(person).into_iter().flatten().map(move |site| (*site, *person))
        });
        let mut sites = grouped(theirs.collect());
        sites.retain(|(site, authors)| {
            distinct(authors).len() >= 2 && share(authors.len(), self.totals[site]) >= LEAST_SHARE
        });
        sites.sort_by_key(|(_, authors)| std::cmp::Reverse(authors.len()));
        sites.iter().take(MOST_SITES).map(|(site, _)| (*site).to_owned()).collect()
    }
}
