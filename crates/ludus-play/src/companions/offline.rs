//! A companion that knows only the repository it is in.

use std::path::Path;

use ludus_kernel::Result;
use ludus_rules::companion::{Look, Meal, RECENT};
use ludus_rules::policy::Policy;
use ludus_rules::{Time, Work};
use ludus_signals::work::weigh;
use ludus_sources::git::Repository;
use ludus_work::check::{Change, CheckRequest};

use super::{CompanionView, MOST_HINTS};

const MOST_COMMITS: usize = 30;

/// Builds a companion from the repository in `folder`. Its look follows the commits of whoever git says is working there,
/// and its hints are about the latest of them. Outside a repository it is an egg.
pub fn offline(name: String, folder: &Path, now: Time) -> Result<CompanionView> {
    let policy = Policy::default();
    let mut meals = Vec::new();
    let mut hints = Vec::new();
    if let Ok(repository) = Repository::open(folder) {
        for (hash, at) in repository.own_commits(MOST_COMMITS)? {
            // The oldest commit of a shallow clone has no change to show.
            let Ok(files) = repository.range(&hash).and_then(|range| range.change()) else {
                continue;
            };
            if meals.is_empty() && at > now - RECENT {
                let change = Change::Range { repository: folder.into(), range: hash };
                let request = CheckRequest {
                    change,
                    policy: None,
                    corpora: Vec::new(),
                    authors: Vec::new(),
                    vouched: None,
                };
                hints = request.run(None)?.hints;
            }
            let work = weigh(&files, &policy.work).weight.work_by_kind;
            meals.push(Meal { at, work, discussion: Work::ZERO });
        }
    }
    hints.truncate(MOST_HINTS);
    Ok(CompanionView { name, look: Look::of(&meals, now), wearing: Vec::new(), hints })
}
