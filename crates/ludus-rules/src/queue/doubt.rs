//! How likely a pull request is to waste a reviewer's time, from its author's conduct up to its opening.
//!
//! Each thing that is known adds points or takes some away, and the sum is read as log-odds. The weights are those of a
//! logistic regression that predicts which pull requests are never merged; `docs/measurements.md` has the method.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::policy::Queue;
use crate::wording::count;
use crate::{Duration, Time};

/// The doubt about someone of whom nothing is known.
pub const NEUTRAL: f64 = 0.5;

const UNMERGED_SHARE: f64 = 2.1;
const MERGED_HERE: f64 = -0.4;
const BURST: f64 = 0.4;
const BREADTH: f64 = 0.2;
const EARLIER_DUPLICATES: f64 = 0.2;
const IS_DUPLICATE: f64 = 1.0;
const CAME_BACK: f64 = -1.1;

/// A younger pull request has not had its chance yet, and an unanswered review is not yet ignored.
const FAIR_CHANCE: Duration = Duration::days(7);
const BREADTH_WINDOW: Duration = Duration::days(90);
/// A likeness counts for nothing this far below the mark for a duplicate, and in full as far above it.
const LIKENESS_RAMP: f64 = 0.15;

/// What passed between a pull request's reviewers and its author.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Response {
    /// When someone else first reviewed it or commented. A plain clone never shows that.
    pub reviewed: Option<Time>,
    /// When its author then first replied or added a commit.
    pub came_back: Option<Time>,
}

/// Another pull request by the same author.
#[derive(Clone, Copy, Debug)]
pub struct Earlier<'a> {
    pub repository: &'a str,
    pub opened: Time,
    pub merged: Option<Time>,
    /// It made the same change as one before it.
    pub was_duplicate: bool,
    pub response: Response,
}

/// A pull request in a repository outside the community, as a forge's search shows it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PublicPull {
    /// `owner/name`
    pub repository: String,
    pub opened: Time,
    pub merged: Option<Time>,
}

/// An author's record at one moment.
#[derive(Debug, Default, PartialEq)]
pub struct Conduct {
    pub merged: u32,
    /// In this repository, however long ago.
    pub merged_here: u32,
    /// Not merged, though they have had a fair chance.
    pub unmerged: u32,
    /// Not merged, and too young to judge.
    pub waiting: u32,
    pub other_repositories: u32,
    pub duplicates: u32,
    pub came_back: u32,
    pub ignored_reviews: u32,
}

impl Conduct {
    /// Uses nothing that happened from `at` on, even where `record` tells of it.
    pub fn at<'a>(
        policy: &Queue,
        at: Time,
        repository: &str,
        record: impl Iterator<Item = Earlier<'a>>,
    ) -> Self {
        let mut conduct = Self::default();
        let mut repositories = BTreeSet::new();
        let by_then = |time: Option<Time>| time.is_some_and(|time| time < at);
        for pull in record.filter(|pull| pull.opened <= at) {
            let is_merged = by_then(pull.merged);
            conduct.merged_here += u32::from(is_merged && pull.repository == repository);
            if pull.opened + policy.record_window < at {
                continue;
            }
            if pull.repository != repository && at < pull.opened + BREADTH_WINDOW {
                repositories.insert(pull.repository);
            }
            let came_back = by_then(pull.response.came_back);
            conduct.came_back += u32::from(came_back);
            if is_merged {
                conduct.merged += 1;
                continue;
            }
            conduct.duplicates += u32::from(pull.was_duplicate);
            let answer_due = pull.response.reviewed.map(|reviewed| reviewed + FAIR_CHANCE);
            conduct.ignored_reviews += u32::from(by_then(answer_due) && !came_back);
            if pull.opened + FAIR_CHANCE < at {
                conduct.unmerged += 1;
            } else {
                conduct.waiting += 1;
            }
        }
        conduct.other_repositories = repositories.len() as u32;
        conduct
    }

    /// Whether nothing of theirs has been merged here yet.
    pub fn is_newcomer(&self) -> bool {
        self.merged_here == 0
    }

    fn all(&self) -> u32 {
        self.merged + self.unmerged + self.waiting
    }
}

/// One thing that is known, and how far it moves the doubt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Factor {
    pub fact: String,
    /// In log-odds. Above 0 it adds to the doubt.
    pub points: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    /// From 0 to 1.
    pub value: f64,
    /// The weightiest first.
    pub factors: Vec<Factor>,
}

/// `closest` is the number of the earlier pull request that this one is most like, with their likeness.
pub fn doubt(policy: &Queue, conduct: &Conduct, closest: Option<(u64, f64)>) -> Doubt {
    let mut factors = conduct_factors(conduct);
    if let Some((number, likeness)) = closest {
        let ramp = (likeness - policy.duplicate_score + LIKENESS_RAMP) / (2.0 * LIKENESS_RAMP);
        let verb = if likeness >= policy.duplicate_score { "repeats" } else { "resembles" };
        let fact = format!("It {verb} #{number}.");
        factors.push(Factor { fact, points: IS_DUPLICATE * ramp.clamp(0.0, 1.0) });
    }
    for factor in &mut factors {
        factor.points = (100.0 * factor.points).round() / 100.0;
    }
    factors.retain(|factor| factor.points != 0.0);
    factors.sort_by(|a, b| b.points.abs().total_cmp(&a.points.abs()));
    let sum: f64 = factors.iter().map(|factor| factor.points).sum();
    let value = 1.0 / (1.0 + (-sum).exp());
    Doubt { value: (1000.0 * value).round() / 1000.0, factors }
}

fn conduct_factors(conduct: &Conduct) -> Vec<Factor> {
    let pulls = |number: u32| count(number, "pull request");
    let growing = |number: u32| f64::from(number).ln_1p();
    // One imagined case of each kind keeps a short record close to neutral.
    let decided = conduct.merged + conduct.unmerged;
    let unmerged_share = f64::from(conduct.unmerged + 1) / f64::from(decided + 2);
    let of_all = |number: u32| f64::from(number) / f64::from(conduct.all() + 2);
    let others = match conduct.other_repositories {
        1 => "1 other repository".to_owned(),
        several => format!("{several} other repositories"),
    };
    [
        (
            UNMERGED_SHARE * (unmerged_share - 0.5),
            format!(
                "The author got {} of {} merged.",
                conduct.merged,
                count(decided, "earlier pull request")
            ),
        ),
        (
            MERGED_HERE * growing(conduct.merged_here),
            format!("This repository had merged {} of theirs.", pulls(conduct.merged_here)),
        ),
        (
            BURST * growing(conduct.waiting),
            format!("They had {} waiting from the week before.", pulls(conduct.waiting)),
        ),
        (
            BREADTH * growing(conduct.other_repositories),
            format!("They had lately opened pull requests in {others}."),
        ),
        (
            EARLIER_DUPLICATES * growing(conduct.duplicates),
            format!("{} of theirs had repeated someone else's.", pulls(conduct.duplicates)),
        ),
        (
            CAME_BACK * of_all(conduct.came_back),
            format!("They had come back to work on {}.", pulls(conduct.came_back)),
        ),
        (
            -CAME_BACK * of_all(conduct.ignored_reviews),
            format!("They had left a review unanswered on {}.", pulls(conduct.ignored_reviews)),
        ),
    ]
    .into_iter()
    .map(|(points, fact)| Factor { fact, points })
    .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::Policy;

    const NOW: Time = Time(1_800_000_000);

    fn days_ago(days: i64) -> Time {
        NOW - Duration::days(days)
    }

    fn opened(days: i64) -> Earlier<'static> {
        Earlier {
            repository: "farm",
            opened: days_ago(days),
            merged: None,
            was_duplicate: false,
            response: Response::default(),
        }
    }

    fn doubt_after(record: &[Earlier]) -> f64 {
        let policy = Policy::default().queue;
        doubt(&policy, &Conduct::at(&policy, NOW, "farm", record.iter().copied()), None).value
    }

    #[test]
    fn no_record_is_neutral_and_so_is_one_that_has_lapsed() {
        assert_eq!(doubt_after(&[]), NEUTRAL);
        assert_eq!(doubt_after(&[opened(400), opened(500)]), NEUTRAL);
    }

    #[test]
    fn each_kind_of_conduct_moves_the_doubt_its_own_way() {
        let plain = opened(30);
        let with = |response| Earlier { response, ..plain };
        let reviewed = Some(days_ago(29));
        let worse = [
            Earlier { was_duplicate: true, ..plain },
            Earlier { repository: "mill", ..plain },
            with(Response { reviewed, came_back: None }),
        ];
        let better = [
            Earlier { merged: Some(days_ago(20)), ..plain },
            with(Response { reviewed, came_back: Some(days_ago(28)) }),
        ];
        assert!(doubt_after(&[plain]) > NEUTRAL && doubt_after(&[opened(1); 5]) > NEUTRAL);
        for pull in worse {
            assert!(doubt_after(&[pull]) > doubt_after(&[plain]), "{pull:?}");
        }
        for pull in better {
            assert!(doubt_after(&[pull]) < doubt_after(&[plain]), "{pull:?}");
        }
    }

    #[test]
    fn what_happened_later_is_not_used() {
        let later = Some(days_ago(-1));
        let in_hindsight = Earlier {
            merged: later,
            response: Response { reviewed: later, came_back: later },
            ..opened(30)
        };
        assert_eq!(doubt_after(&[in_hindsight, opened(-2)]), doubt_after(&[opened(30)]));
    }
}
