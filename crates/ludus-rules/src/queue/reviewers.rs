//! Who knows the files of a change, and is still active.

use std::collections::{BTreeMap, HashMap};

use crate::policy::Queue;
use crate::{Duration, Time};

const MOST_REVIEWERS: usize = 3;
/// A commit counts half as much after this time.
const HALF_LIFE: Duration = Duration::days(180);
/// Knowing the other files of a folder counts this much against knowing the file itself.
const FOLDER_WEIGHT: f64 = 0.3;
/// A commit that touches more files than this sweeps over them, and shows less of each.
const FOCUSED_FILES: f64 = 10.0;
/// Someone who has passed by once or twice is not asked to review, unless nobody has done more.
const REGULAR_COMMITS: usize = 5;
/// Nobody is named who knows less than this share of what the first one does.
const LEAST_SHARE: f64 = 0.15;

/// One landed commit, or one merged pull request.
pub struct Touch<'a, Person> {
    pub person: Person,
    pub at: Time,
    pub paths: &'a [String],
}

/// How well each of a project's active people knows each file and folder.
pub struct Knowledge<Person> {
    /// A folder's name ends with a slash.
    places: HashMap<String, BTreeMap<Person, f64>>,
}

fn folder_of(path: &str) -> &str {
    path.rfind('/').map_or("/", |slash| &path[..=slash])
}

impl<Person: Ord + Clone> Knowledge<Person> {
    pub fn new(policy: &Queue, touches: &[Touch<Person>]) -> Self {
        let now = touches.iter().map(|touch| touch.at).max().unwrap_or_default();
        let mut activity: BTreeMap<&Person, (usize, Time)> = BTreeMap::new();
        for touch in touches {
            let (commits, last) = activity.entry(&touch.person).or_default();
            *commits += 1;
            *last = touch.at.max(*last);
        }
        activity.retain(|_, (_, last)| now <= *last + policy.reviewers_active);
        let most = activity.values().map(|(commits, _)| *commits).max().unwrap_or(0);
        // In a young project nobody has many commits yet.
        activity.retain(|_, (commits, _)| *commits >= REGULAR_COMMITS.min(most.div_ceil(10)));

        let mut places: HashMap<String, BTreeMap<Person, f64>> = HashMap::new();
        for touch in touches.iter().filter(|touch| activity.contains_key(&touch.person)) {
            let age = (now.0 - touch.at.0) as f64 / HALF_LIFE.0 as f64;
            let weight = 0.5_f64.powf(age) * (FOCUSED_FILES / touch.paths.len() as f64).min(1.0);
            for place in touch.paths.iter().flat_map(|path| [path, folder_of(path)]) {
                let known = places.entry(place.to_owned()).or_default();
                *known.entry(touch.person.clone()).or_default() += weight;
            }
        }
        Self { places }
    }

    /// The best first, without those for whom `is_author` holds.
    pub fn reviewers(&self, paths: &[String], is_author: impl Fn(&Person) -> bool) -> Vec<Person> {
        let mut scores: BTreeMap<&Person, f64> = BTreeMap::new();
        for path in paths {
            for (place, weight) in [(path.as_str(), 1.0), (folder_of(path), FOLDER_WEIGHT)] {
                let Some(known) = self.places.get(place) else { continue };
                let all: f64 = known.values().sum();
                for (person, own) in known.iter().filter(|(person, _)| !is_author(person)) {
                    *scores.entry(person).or_default() += weight * own / all;
                }
            }
        }
        let mut ranked: Vec<_> = scores.into_iter().collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let least = ranked.first().map_or(0.0, |(_, best)| best * LEAST_SHARE);
        let worth_asking = ranked.into_iter().take_while(|(_, score)| *score >= least);
        worth_asking.take(MOST_REVIEWERS).map(|(person, _)| person.clone()).collect()
    }
}
