//! Which pull requests of a project make the same change.

use std::collections::BTreeMap;

use ludus_rules::Duration;
use ludus_rules::policy::Queue;
use ludus_signals::review::{Likeness, Shelf};
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::project::Pull;

const MOST_SIMILAR: usize = 5;
/// Below this, two pull requests share nothing worth a look.
const LEAST_SCORE: f64 = 0.05;
/// What builds on a merged change is a follow-up to it, however alike the two look.
const FOLLOW_UP: f64 = 0.4;
/// One person's changes are often alike: in a series, as backports, or as a second attempt.
const SAME_AUTHOR: f64 = 0.35;
/// From this likeness, one person's unmerged change is the same one offered again.
const OFFERED_AGAIN: f64 = 0.8;
/// A likeness fades by up to this share with the time between the two, and by half of that after `FADING_TIME`.
const MOST_FADING: f64 = 0.25;
const FADING_TIME: Duration = Duration::days(60);

/// An earlier pull request that another is like.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SimilarPull {
    pub number: u64,
    /// From 0 to 1.
    pub score: f64,
    /// Someone else offered the same change there.
    pub duplicate: bool,
    /// The same author offered the same change there, and it was not merged.
    pub again: bool,
    pub title: String,
}

impl SimilarPull {
    pub fn is_same_change(&self) -> bool {
        self.duplicate || self.again
    }
}

/// For each of `pulls` from `first` on, the earlier ones that it is most like, best first.
pub(super) fn similar(policy: &Queue, pulls: &[Pull], first: usize) -> Vec<Vec<SimilarPull>> {
    let mut shelf = Shelf::default();
    for pull in pulls {
        shelf.add(&pull.gist);
    }
    let of = |position: usize| {
        let judged =
            |found: Likeness| judge(policy, &pulls[position], &pulls[found.position], found.score);
        let mut all: Vec<_> = shelf.alike(position).into_iter().map(judged).collect();
        all.retain(|(_, similar)| similar.score >= LEAST_SCORE);
        all.sort_by(|(_, a), (_, b)| b.score.total_cmp(&a.score).then(a.number.cmp(&b.number)));
        let titled = |(earlier, similar): (&Pull, SimilarPull)| SimilarPull {
            title: earlier.title.clone(),
            ..similar
        };
        all.into_iter().take(MOST_SIMILAR).map(titled).collect()
    };
    (first..pulls.len()).into_par_iter().map(of).collect()
}

/// Weighs how alike two changes look by what was known of them when the later one opened.
fn judge<'a>(
    policy: &Queue,
    pull: &Pull,
    earlier: &'a Pull,
    likeness: f64,
) -> (&'a Pull, SimilarPull) {
    let authors = pull.author.as_ref().zip(earlier.author.as_ref());
    let is_own = authors.is_some_and(|(author, other)| author.seems_to_be(other));
    let was_merged = earlier.merged.is_some_and(|merged| merged < pull.opened);
    let builds_on_it = was_merged && earlier.merged.is_some_and(|merged| merged <= pull.based);
    let between = (pull.opened.0 - earlier.opened.0).max(0) as f64;

    let mut score = likeness * (1.0 - MOST_FADING * between / (between + FADING_TIME.0 as f64));
    if builds_on_it {
        score *= FOLLOW_UP;
    }
    if is_own {
        score *= SAME_AUTHOR;
    }
    // A bot raises the same version week after week.
    let are_by_people = !pull.is_by_bot() && !earlier.is_by_bot();
    let score = (1000.0 * score).round() / 1000.0;
    let similar = SimilarPull {
        number: earlier.number,
        score,
        duplicate: are_by_people && !is_own && score >= policy.duplicate_score,
        again: are_by_people && is_own && !was_merged && likeness >= OFFERED_AGAIN,
        title: String::new(),
    };
    (earlier, similar)
}

/// For each pull request that makes the same change as another, the numbers of all that make it, the earliest first.
///
/// Each joins only the one that it is most like. Otherwise one large pull request would tie unrelated groups together.
pub(super) fn groups(pulls: &[Pull], similar: &[Vec<SimilarPull>]) -> BTreeMap<u64, Vec<u64>> {
    let mut earliest: BTreeMap<u64, u64> = BTreeMap::new();
    let mut members: BTreeMap<u64, Vec<u64>> = BTreeMap::new();
    for (pull, similar) in pulls.iter().zip(similar) {
        let Some(closest) = similar.iter().find(|other| other.is_same_change()) else { continue };
        let first = *earliest.entry(closest.number).or_insert(closest.number);
        earliest.insert(pull.number, first);
        members.entry(first).or_insert_with(|| vec![first]).push(pull.number);
    }
    earliest.into_iter().map(|(number, first)| (number, members[&first].clone())).collect()
}
