//! Phrases that suddenly spread, and outside pages that many people link to.

use ludus_rules::Time;
use ludus_rules::forum::NarrativeKind;
use ludus_rules::ids::{ActivityId, DomainId};
use rustc_hash::FxHashMap;

use super::corpus::{At, Forum};
use super::phrases::{LENGTH, Phrases, phrases_in};
use super::{distinct, grouped};
use crate::prose::{Word, site};
use crate::statistics::binomial_surprise;

const LEAST_CARRIERS: usize = 5;
const LEAST_THREADS: usize = 3;
/// Among millions of phrases, chance does not reach this.
const LEAST_SURPRISE: f64 = 18.0;
const MOST_OF_A_KIND: usize = 100;
const MOST_USES: usize = 2000;
const LONGEST_PHRASE: usize = 12;

pub struct Narrative {
    pub kind: NarrativeKind,
    pub text: String,
    /// The earliest first.
    pub uses: Vec<ActivityId>,
    pub carriers: usize,
    pub span: (Time, Time),
    pub domains: Vec<DomainId>,
    pub(super) items: Vec<At>,
}

pub(super) fn find(forum: &Forum, phrases: &Phrases) -> Vec<Narrative> {
    let spreads = |items: &[At]| {
        forum.authors(items).len() >= LEAST_CARRIERS
            && distinct(items.iter().map(|at| forum[*at].thread)).len() >= LEAST_THREADS
    };
    let narrative = |kind, text, mut items: Vec<At>| {
        let carriers = forum.authors(&items).len();
        items.truncate(MOST_USES);
        let span = (forum[items[0]].at, forum[items[items.len() - 1]].at);
        let domains = distinct(items.iter().map(|at| forum[*at].domain));
        Narrative {
            kind,
            text,
            span,
            domains,
            uses: items.iter().map(|at| forum[*at].id).collect(),
            carriers,
            items,
        }
    };
    let mut bursts = Vec::new();
    for (phrase, items) in phrases.each() {
        let items: Vec<_> = items.collect();
        let (surprise, peak) = burst(forum, &items);
        if surprise >= LEAST_SURPRISE && spreads(&peak) {
            bursts.push((surprise, phrase, peak, items));
        }
    }
    bursts.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut found: Vec<Narrative> = Vec::new();
    for (_, phrase, peak, items) in bursts {
        // A long phrase has many runs of three words.
        let is_part = |other: &Narrative| {
            2 * peak.iter().filter(|at| other.items.binary_search(at).is_ok()).count() > peak.len()
        };
        if found.len() < MOST_OF_A_KIND && !found.iter().any(is_part) {
            found.push(narrative(NarrativeKind::Phrase, spelling(forum, phrase, &items), items));
        }
    }
    let links = forum.signed().flat_map(|(at, _, item)| {
        item.reading
            .links
            .iter()
            .filter(|link| site(link).is_some())
            .map(move |link| (link.as_str(), at))
    });
    let mut links: Vec<_> = grouped(links.collect())
        .into_iter()
        .filter(|(_, items)| spreads(items))
        .map(|(link, items)| narrative(NarrativeKind::Link, link.into(), items))
        .collect();
    links.sort_by_key(|link| std::cmp::Reverse(link.carriers));
    found.extend(links.into_iter().take(MOST_OF_A_KIND));
    found
}

/// The stretch in which people took it up most out of proportion to all that was written, with their first uses in it.
fn burst(forum: &Forum, items: &[At]) -> (f64, Vec<At>) {
    let mut firsts = FxHashMap::default();
    for at in items {
        firsts.entry(forum[*at].author).or_insert(*at);
    }
    let firsts = distinct(firsts.into_values());
    let lengths = std::iter::successors(Some(LEAST_CARRIERS), |length| Some(length * 3 / 2))
        .take_while(|length| *length < firsts.len())
        .chain([firsts.len()]);
    let tightest = lengths
        .filter_map(|length| firsts.windows(length).min_by_key(|run| run[length - 1] - run[0]));
    let surprise = |run: &[At]| {
        binomial_surprise(
            run.len() - 1,
            firsts.len() - 1,
            f64::from(run[run.len() - 1] - run[0] + 1) / forum.items.len() as f64,
        )
    };
    tightest
        .map(|run| (surprise(run), run))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or((0.0, Vec::new()), |(surprise, run)| (surprise, run.to_vec()))
}

/// With the words around it that nearly all of its uses share.
fn spelling(forum: &Forum, phrase: u32, items: &[At]) -> String {
    let uses = items.iter().map(|at| &*forum[*at].reading.words).filter_map(|words| {
        Some((words, phrases_in(words).find(|(_, found)| *found == phrase)?.0))
    });
    let uses: Vec<_> = uses.take(100).collect();
    let shared = |offset: isize| -> Option<Word> {
        let words = uses.iter().filter_map(|(words, start)| {
            Some((*words.get(start.checked_add_signed(offset)?)?, ()))
        });
        grouped(words.collect())
            .into_iter()
            .find(|(_, times)| 10 * times.len() >= 9 * uses.len())
            .map(|(word, _)| word)
    };
    let before = (1..=(LONGEST_PHRASE - LENGTH) as isize)
        .take_while(|back| shared(-back).is_some())
        .count() as isize;
    (-before..)
        .map_while(shared)
        .take(LONGEST_PHRASE)
        .map(|word| &*forum.spellings[&word])
        .collect::<Vec<_>>()
        .join(" ")
}
