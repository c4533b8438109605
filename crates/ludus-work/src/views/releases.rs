//! Finds the contributions between two revisions, by reading the repository again.

use std::collections::HashSet;
use std::path::Path;

use ludus_kernel::{Actor, Context, Result};
use ludus_rules::Refusal;
use ludus_rules::ids::{CommunityId, ContributionId};
use ludus_rules::people::Provider;
use ludus_sources::git::{Commit, Repository};
use ludus_store::activity::Community;

/// What `FROM..TO` holds.
pub(super) struct Release {
    pub(super) community: CommunityId,
    pub(super) contributions: HashSet<ContributionId>,
    /// Those that FROM holds already.
    pub(super) earlier: HashSet<ContributionId>,
    pub(super) not_imported: u64,
}

/// In the one imported repository that has both revisions, or in the one called `wanted`.
pub(super) fn find(cx: &Context, range: &str, wanted: Option<&str>) -> Result<Release> {
    let (from, to) = range.split_once("...").or(range.split_once("..")).unwrap_or((range, ""));
    let to = if to.is_empty() { "HEAD" } else { to };
    if cx.actor != Actor::Operator && ![from, to].into_iter().all(is_a_plain_name) {
        return Err(
            Refusal::invalid("bad_range", "give two tags or hashes, as in v1.0..v1.1").into()
        );
    }
    let mut communities = cx.tx.communities()?;
    communities.retain(|one| {
        one.provider == Provider::Git
            && wanted.is_none_or(|name| one.name.eq_ignore_ascii_case(name))
    });

    let mut found = Vec::new();
    let mut unreadable = None;
    for community in &communities {
        match open(cx, community) {
            Ok(repository) => found.extend(read(cx, community, &repository, from, to)?),
            Err(why) => unreadable = Some(why),
        }
    }
    if found.len() > 1 {
        let message = format!("`{range}` is in {} of the imported repositories", found.len());
        return Err(Refusal::invalid("ambiguous_range", message)
            .hint("Name one with --repo.")
            .into());
    }
    let hint = unreadable.unwrap_or_else(|| {
        "Give tags or commits, as in v1.0..v1.1. A clone may need `git fetch --tags`.".into()
    });
    let missing = || {
        Refusal::invalid("bad_range", format!("no imported repository has `{range}`")).hint(hint)
    };
    Ok(found.pop().ok_or_else(missing)?)
}

/// Git's other spellings can search the whole history, which a stranger must not set off.
fn is_a_plain_name(revision: &str) -> bool {
    revision.chars().all(|c| c.is_alphanumeric() || "._-/+@".contains(c))
}

/// The error is for whoever asked.
fn open(cx: &Context, community: &Community) -> std::result::Result<Repository, String> {
    let location = Path::new(&community.location);
    if cx.actor == Actor::Operator {
        return Repository::open(location).map_err(|error| {
            format!("{} cannot be read: {error}. Import it from where it is now.", community.name)
        });
    }
    // A URL would be cloned for each request.
    let kept_here = location.is_dir().then(|| Repository::open(location).ok());
    kept_here.flatten().ok_or_else(|| "Ask for a period, with `since` and `until`.".into())
}

fn read(
    cx: &Context,
    community: &Community,
    repository: &Repository,
    from: &str,
    to: &str,
) -> Result<Option<Release>> {
    let before =
        if from.is_empty() { Some(Default::default()) } else { repository.history_of(from)? };
    let Some((before, after)) = before.zip(repository.history_of(to)?) else { return Ok(None) };
    let is_new = |commit: &&Commit| commit.skip.is_none() && !before.contains(&commit.hash());
    let added: Vec<_> = after.commits.iter().filter(is_new).collect();
    let imported = contributions_of(cx, &added)?;
    let earlier: HashSet<_> =
        contributions_of(cx, &before.commits.iter().collect::<Vec<_>>())?.into_iter().collect();
    Ok(Some(Release {
        community: community.id,
        not_imported: (added.len() - imported.len()) as u64,
        // A change that was released before under another hash is not new.
        contributions: imported.into_iter().filter(|id| !earlier.contains(id)).collect(),
        earlier,
    }))
}

fn contributions_of(cx: &Context, commits: &[&Commit]) -> Result<Vec<ContributionId>> {
    let mut found = Vec::new();
    for commits in commits.chunks(512) {
        let keys: Vec<_> = commits.iter().map(|commit| commit.event_key()).collect();
        found.extend(cx.tx.claimed_events(&keys)?.into_iter().map(|(_, id)| id));
    }
    Ok(found)
}
