//! A pull request's duplicates and reviewers, found through the API alone and with few requests.

use std::collections::BTreeMap;

use ludus_kernel::Result;
use ludus_rules::Time;
use ludus_rules::activity::FileChange;
use ludus_rules::policy::Queue;
use ludus_rules::queue::{Knowledge, Touch};
use ludus_sources::github::{Api, payloads};
use ludus_work::queue::{Neighbourhood, Reviewer, Rival};
use serde_json::Value;

/// So many of the latest pull requests are compared by their titles and descriptions.
const MOST_LISTED: usize = 300;
/// Diffs are fetched of the most alike of those, and of this many that came just before.
const JUST_BEFORE: usize = 5;
const MOST_PATHS: usize = 4;

/// `pull` is the whole pull request, and `files` its diff.
pub(super) fn find_duplicates(
    api: &Api,
    policy: &Queue,
    repository: &str,
    pull: &Value,
    files: &[FileChange],
    found: &mut Neighbourhood,
) -> Result<()> {
    let home = ludus_rules::forge::Repository { id: 0, name: repository.to_owned() };
    let mut listed = BTreeMap::new();
    let path = format!("/repos/{repository}/pulls?state=all&sort=created&direction=desc");
    for object in api.first(&path, MOST_LISTED)?.into_iter().chain([pull.clone()]) {
        let sighting = payloads::topic(&home, &object, Time::default());
        let sighting = sighting.filter(|sighting| Some(sighting.number) <= pull["number"].as_i64());
        listed.extend(sighting.map(|sighting| (sighting.number, (sighting, object))));
    }
    let as_rival = |(sighting, object)| (Rival { sighting, files: Vec::new() }, object);
    let (mut rivals, objects): (Vec<_>, Vec<_>) = listed.into_values().map(as_rival).unzip();

    // Nothing was compared, which is not the same as having found no duplicate.
    if rivals.len() < 2 {
        return Ok(());
    }
    let mut by_words = Neighbourhood::default();
    by_words.compare_with(policy, &rivals);
    let alike: Vec<_> = by_words.similar.iter().flatten().map(|other| other.number).collect();
    let own = rivals.len().saturating_sub(1);
    for (position, (rival, object)) in rivals.iter_mut().zip(&objects).enumerate() {
        let is_alike =
            u64::try_from(rival.sighting.number).is_ok_and(|number| alike.contains(&number));
        if position == own {
            rival.files = files.to_vec();
        } else if is_alike || position + JUST_BEFORE >= own {
            rival.files = api.first_files(repository, &object["number"])?;
        }
    }
    found.compare_with(policy, &rivals);
    Ok(())
}

/// By who has lately committed to the first few of `paths`.
pub(super) fn find_reviewers(
    api: &Api,
    policy: &Queue,
    repository: &str,
    pull: &Value,
    paths: &[String],
) -> Result<Vec<Reviewer>> {
    let paths = &paths[..paths.len().min(MOST_PATHS)];
    let since = payloads::time(&pull["updated_at"]).unwrap_or_default() - policy.reviewers_active;
    let mut touches = Vec::new();
    for path in paths.chunks(1) {
        let commits = api.committers_of(repository, &path[0], since)?.into_iter();
        let by_people = commits.filter(|(account, _)| !account.bot);
        touches.extend(by_people.map(|(account, at)| Touch {
            person: account.login,
            at,
            paths: path,
        }));
    }
    let logins =
        Knowledge::new(policy, &touches).reviewers(paths, |login| pull["user"]["login"] == *login);
    let reviewer =
        |name: String| Reviewer { handle: format!("github:{}", name.to_lowercase()), name };
    Ok(logins.into_iter().map(reviewer).collect())
}
