//! The repositories that a queue is made of.

use std::collections::BTreeMap;
use std::path::Path;

use ludus_kernel::{Actor, Context, Result};
use ludus_rules::people::Provider;
use ludus_rules::policy::Queue;
use ludus_rules::wording::list;
use ludus_rules::{Refusal, Time};
use ludus_sources::git::{Repository, is_repository_root};
use ludus_store::activity::Community;

use super::people::People;
use super::project::Project;
use super::{clones, forges};
use crate::malice::projects;

const MOST_NAME_PARTS: usize = 12;
const HEADS_TRIED: usize = 200;

/// One project: a clone, the same repository on a forge, or both.
#[derive(Default)]
pub(super) struct Source {
    /// No other has the same.
    pub(super) name: String,
    /// A folder or a URL.
    pub(super) clone: Option<String>,
    /// The community's own records of it.
    pub(super) communities: Vec<Community>,
    /// Someone asked for it by name, so a failure to read it is an error.
    pub(super) is_named: bool,
}

impl Source {
    pub(super) fn of_clone(location: &str) -> Self {
        let clone = Some(location.to_owned());
        Self { name: ending(location, 1), clone, communities: Vec::new(), is_named: true }
    }

    pub(super) fn on_forge(&self) -> Option<&Community> {
        self.communities.iter().find(|one| one.provider != Provider::Git)
    }

    /// By its name, with or without its owner, or by where its clone is.
    fn is_called(&self, typed: &str) -> bool {
        let folder =
            Path::new(typed).canonicalize().ok().filter(|folder| is_repository_root(folder));
        let is_there =
            |location: &str| location == typed || folder.as_deref() == Some(Path::new(location));
        let is_its_name = |one: &Community| {
            let names =
                [one.full_name(), one.name.rsplit('/').next().unwrap_or_default().to_owned()];
            names.iter().any(|name| name.eq_ignore_ascii_case(typed))
        };
        let is_same_clone = self.clone.as_deref().is_some_and(is_there);
        is_same_clone || (folder.is_none() && self.communities.iter().any(is_its_name))
    }

    pub(super) fn read(
        &self,
        cx: Option<&Context>,
        people: &People,
        policy: &Queue,
        now: Time,
    ) -> Result<Project> {
        let mut problems = Vec::new();
        let mut project = Project::default();
        match self.clone.as_deref().map(Repository::open_with_pulls) {
            Some(Ok((repository, warning))) => {
                problems.extend(warning.map(|why| format!("An older copy is shown: {why}.")));
                project = clones::read(repository, people, policy, now)?;
            }
            Some(Err(error)) if self.is_named && self.on_forge().is_none() => {
                return Err(error.into());
            }
            Some(Err(error)) => problems.push(format!("The clone was not read: {error}.")),
            None => {}
        }
        if let Some(cx) = cx.filter(|_| !self.communities.is_empty()) {
            if let Some(community) = self.on_forge() {
                forges::add(cx, people, community, &mut project)?;
            }
            if project.clone.is_none() {
                let ids: Vec<_> = self.communities.iter().map(|one| one.id).collect();
                project.merged_work = forges::merged_work(cx, people, &ids)?;
            }
        }
        project.name.clone_from(&self.name);
        project.notes.extend(problems);
        Ok(project)
    }
}

/// Each of the community's repositories.
pub(super) fn all(cx: &Context) -> Result<Vec<Source>> {
    let mut communities = cx.tx.communities()?;
    communities.retain(|one| !one.provider.is_forum());
    let mut project_of = projects(&communities);
    for community in communities.iter().filter(|one| one.same_as.is_none()) {
        let namesake = communities
            .iter()
            .find(|one| one.id != community.id && one.id == project_of[&community.id]);
        if namesake.map_or(Ok(false), |clone| is_unrelated(cx, community, clone))? {
            project_of.insert(community.id, community.id);
        }
    }
    let mut sources: BTreeMap<_, Source> = BTreeMap::new();
    for community in communities {
        let project = project_of[&community.id];
        // A fork may share a project's commits, but its pull requests have numbers of their own.
        let is_second = community.provider != Provider::Git
            && sources.get(&project).is_some_and(|source| source.on_forge().is_some());
        let source = sources.entry(if is_second { community.id } else { project }).or_default();
        if community.provider == Provider::Git {
            source.clone = Some(community.location.clone());
        }
        if community.provider != Provider::Git || source.name.is_empty() {
            source.name = community.full_name();
        }
        source.communities.push(community);
    }
    let mut sources: Vec<_> = sources.into_values().collect();
    name_apart(&mut sources);
    Ok(sources)
}

/// A clone that has a forge repository's name may be another project, whose numbers must not be mixed with its own.
fn is_unrelated(cx: &Context, on_forge: &Community, clone: &Community) -> Result<bool> {
    if !Path::new(&clone.location).exists() {
        return Ok(!ending(&clone.location, 2).eq_ignore_ascii_case(&on_forge.name));
    }
    let Ok(repository) = Repository::open(Path::new(&clone.location)) else { return Ok(true) };
    let heads = cx.tx.topics_in(on_forge.id)?.into_iter().filter_map(|topic| topic.head);
    Ok(!heads.rev().take(HEADS_TRIED).any(|head| repository.has_commit(&head)))
}

/// The last `parts` of a folder's path or of a URL, such as `acme/widgets`.
fn ending(location: &str, parts: usize) -> String {
    let folder = Path::new(location).canonicalize().ok();
    let location = folder.as_deref().map_or(location.into(), Path::to_string_lossy);
    let all = location.split(['/', '\\', ':', '@']).map(|part| part.trim_end_matches(".git"));
    let all: Vec<_> = all.filter(|part| !part.is_empty()).collect();
    all[all.len().saturating_sub(parts)..].join("/")
}

/// Where clones lie in folders of the same name, each is named with the folders above it.
fn name_apart(sources: &mut [Source]) {
    for parts in 2..=MOST_NAME_PARTS {
        let names: Vec<_> = sources.iter().map(|source| source.name.clone()).collect();
        for source in sources.iter_mut().filter(|source| source.on_forge().is_none()) {
            let is_shared = names.iter().filter(|name| **name == source.name).count() > 1;
            if let Some(location) = source.clone.as_ref().filter(|_| is_shared) {
                source.name = ending(location, parts);
            }
        }
    }
}

/// Marks the one of `sources` that `typed` means, and returns its position. With `may_add`, it may be a further clone.
pub(super) fn choose(sources: &mut Vec<Source>, typed: &str, may_add: bool) -> Result<usize> {
    let exact = sources.iter().position(|source| source.name == typed);
    // A project often has a folder of its own name in it, which is not what is meant.
    let is_a_folder = may_add && is_repository_root(Path::new(typed));
    let by_name = exact.filter(|_| !is_a_folder);
    let position = by_name.or_else(|| sources.iter().position(|source| source.is_called(typed)));
    let is_a_clone = Path::new(typed).exists() || typed.contains(':') || sources.is_empty();
    let position = match position {
        Some(position) => position,
        None if may_add && is_a_clone => {
            // A folder inside a clone stands for the clone.
            let root = Path::new(typed)
                .exists()
                .then(|| Repository::open(Path::new(typed)))
                .transpose()?;
            let location = root.as_ref().map_or(typed, Repository::location);
            if !sources.iter().any(|source| source.clone.as_deref() == Some(location)) {
                sources.push(Source::of_clone(location));
            }
            name_apart(sources);
            sources
                .iter()
                .position(|source| source.clone.as_deref() == Some(location))
                .unwrap_or_default()
        }
        None => {
            let names: Vec<_> = sources.iter().map(|source| source.name.clone()).collect();
            let hint = format!(
                "This community has {}.",
                if names.is_empty() { "none".into() } else { list(&names) }
            );
            return Err(Refusal::not_found(format!("the repository `{typed}`")).hint(hint).into());
        }
    };
    sources[position].is_named = true;
    Ok(position)
}

/// Where the operator's clones lie, and what is wrong with them, is not a member's business.
pub(super) fn is_operator(cx: Option<&Context>) -> bool {
    cx.is_none_or(|cx| cx.actor == Actor::Operator)
}
