//! The repositories that a queue is made of.

use std::collections::BTreeMap;
use std::path::Path;

use ludus_kernel::{Actor, Context, Result};
use ludus_rules::people::Provider;
use ludus_rules::policy::Queue;
use ludus_rules::wording::list;
use ludus_rules::{Refusal, Time};
use ludus_sources::git::Repository;
use ludus_store::activity::Community;

use super::people::People;
use super::project::Project;
use super::{clones, forges};
use crate::malice::projects;

/// One project: a clone, the same repository on a forge, or both.
#[derive(Default)]
pub(super) struct Source {
    /// A folder or a URL.
    pub(super) clone: Option<String>,
    /// The community's own records of it.
    pub(super) communities: Vec<Community>,
    /// Someone asked for it by name, so a failure to read it is an error.
    pub(super) is_named: bool,
}

impl Source {
    pub(super) fn of_clone(location: &str) -> Self {
        Self { clone: Some(location.to_owned()), communities: Vec::new(), is_named: true }
    }

    pub(super) fn name(&self) -> String {
        let on_forge = self.on_forge().map(Community::full_name);
        on_forge.or(self.communities.first().map(|one| one.name.clone())).unwrap_or_default()
    }

    pub(super) fn on_forge(&self) -> Option<&Community> {
        self.communities.iter().find(|one| one.provider != Provider::Git)
    }

    /// By its name, with or without its owner, or by where its clone is.
    fn is_called(&self, typed: &str) -> bool {
        let folder = Path::new(typed).canonicalize().ok();
        let is_there =
            |location: &str| location == typed || folder.as_deref() == Some(Path::new(location));
        let is_its_name = |one: &Community| {
            let names =
                [one.full_name(), one.name.rsplit('/').next().unwrap_or_default().to_owned()];
            names.iter().any(|name| name.eq_ignore_ascii_case(typed))
        };
        self.clone.as_deref().is_some_and(is_there) || self.communities.iter().any(is_its_name)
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
            project.name = self.name();
            if let Some(community) = self.on_forge() {
                forges::add(cx, people, community, &mut project)?;
            }
            if project.clone.is_none() {
                let ids: Vec<_> = self.communities.iter().map(|one| one.id).collect();
                project.merged_work = forges::merged_work(cx, people, &ids)?;
            }
        }
        project.notes.extend(problems);
        Ok(project)
    }
}

/// Each of the community's repositories.
pub(super) fn all(cx: &Context) -> Result<Vec<Source>> {
    let mut communities = cx.tx.communities()?;
    communities.retain(|one| !one.provider.is_forum());
    let project_of = projects(&communities);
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
        source.communities.push(community);
    }
    Ok(sources.into_values().collect())
}

/// Marks the one of `sources` that `typed` means, and returns its position. With `may_add`, it may be a further clone.
pub(super) fn choose(sources: &mut Vec<Source>, typed: &str, may_add: bool) -> Result<usize> {
    let position = sources.iter().position(|source| source.is_called(typed));
    let is_a_clone = Path::new(typed).exists() || typed.contains(':') || sources.is_empty();
    let position = match position {
        Some(position) => position,
        None if may_add && is_a_clone => {
            sources.push(Source::of_clone(typed));
            sources.len() - 1
        }
        None => {
            let names: Vec<_> = sources.iter().map(Source::name).collect();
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
