//! Where in a project each contribution's work lies.

use std::collections::{HashMap, HashSet};

use globset::{GlobBuilder, GlobMatcher};
use ludus_kernel::{Context, Result};
use ludus_rules::ids::{CommunityId, ContributionId};
use ludus_rules::work::FileShare;
use ludus_rules::{Refusal, Work};
use ludus_signals::work::weigh;
use ludus_store::credit::{ChangedFiles, Credit};

use crate::malice::{projects, stored_diff};

/// One file's part in one contribution.
pub(super) struct Touch {
    /// Its path then.
    pub(super) path: String,
    /// Its path after all later renames. None if it has been deleted.
    pub(super) path_now: Option<String>,
    pub(super) work: Work,
}

pub(super) struct Files {
    touches: HashMap<ContributionId, Vec<Touch>>,
    /// For a repository on a forge, the git history that is the same project.
    pub(super) projects: HashMap<CommunityId, CommunityId>,
}

impl Files {
    pub(super) fn load(cx: &Context, credits: &[Credit]) -> Result<Self> {
        let projects = projects(&cx.tx.communities()?);
        let mut touches = HashMap::new();
        // Going back in time, this is what has become of each path.
        let mut fates: HashMap<(CommunityId, String), Option<String>> = HashMap::new();
        for ChangedFiles { contribution: id, community, files } in
            cx.tx.files_of_all()?.into_iter().rev()
        {
            let files = files.map_or_else(|| from_stored_diff(cx, id), Ok)?;
            let key = |path: &str| (projects[&community], path.to_owned());
            let touch = |file: &FileShare| Touch {
                path: file.path.clone(),
                path_now: match fates.get(&key(&file.path)) {
                    _ if file.deleted => None,
                    Some(fate) => fate.clone(),
                    None => Some(file.path.clone()),
                },
                work: file.work,
            };
            let own: Vec<_> = files.iter().map(touch).collect();
            for (file, touch) in files.iter().zip(&own) {
                let path_before = file.renamed_from.as_ref().unwrap_or(&file.path);
                // A file that is deleted and later written again is still that file.
                if file.renamed_from.is_some() || !fates.contains_key(&key(path_before)) {
                    fates.insert(key(path_before), touch.path_now.clone());
                }
            }
            touches.insert(id, own);
        }
        // A pull request that pays for its commits lies where they do. Those follow later renames more surely.
        let mut replaced = HashSet::new();
        for (commit, pull) in
            credits.iter().filter_map(|credit| Some((credit.contribution, credit.superseded_by?)))
        {
            let copy = |touch: &Touch| Touch {
                path: touch.path.clone(),
                path_now: touch.path_now.clone(),
                work: touch.work,
            };
            let of_commit: Vec<_> = touches.get(&commit).into_iter().flatten().map(copy).collect();
            let of_pull = touches.entry(pull).or_default();
            if replaced.insert(pull) {
                of_pull.clear();
            }
            of_pull.extend(of_commit);
        }
        Ok(Self { touches, projects })
    }

    pub(super) fn of(&self, contribution: ContributionId) -> &[Touch] {
        self.touches.get(&contribution).map_or(&[], Vec::as_slice)
    }

    /// How much of the contribution lies in `place`, from 0 to 1. None if it changes nothing there.
    pub(super) fn share_in(&self, contribution: ContributionId, place: &Place) -> Option<f64> {
        let touches = self.of(contribution);
        let inside = touches.iter().filter(|touch| place.holds(touch));
        let work = inside.map(|touch| touch.work).reduce(|a, b| a + b)?;
        let all: Work = touches.iter().map(|touch| touch.work).sum();
        Some(if all.is_zero() { 0.0 } else { work.value() / all.value() })
    }

    /// What `typed` means: a file, a folder or a pattern, from the top folder on. If nothing is there today, or if it is
    /// only a pattern for names such as `*.md`, it is looked for in every folder.
    pub(super) fn place(&self, typed: &str) -> Result<Place> {
        let typed = typed.trim().replace('\\', "/");
        let pattern = typed.trim_start_matches("./").trim_matches('/');
        let from_top = Place::new(if ["", "."].contains(&pattern) { "**" } else { pattern })?;
        let is_for_names = !pattern.contains('/') && pattern.contains(['*', '?', '[']);
        let paths_now =
            || self.touches.values().flatten().filter_map(|touch| touch.path_now.as_ref());
        let is_there = || paths_now().any(|path| from_top.holds_path(path));
        let is_anchored = typed.starts_with('/') || typed.starts_with("./") || typed == ".";
        if is_anchored || (!is_for_names && is_there()) {
            return Ok(from_top);
        }
        Place::new(&format!("**/{pattern}"))
    }
}

/// An earlier Ludus kept only the diff.
fn from_stored_diff(cx: &Context, contribution: ContributionId) -> Result<Vec<FileShare>> {
    let files = ludus_sources::patch::parse(&stored_diff(cx, contribution)?.0).unwrap_or_default();
    Ok(weigh(&files, &cx.policy().work).shares())
}

pub(super) struct Place {
    pattern: GlobMatcher,
    /// A real path may have brackets in it, which a pattern would misread.
    as_typed: String,
}

impl Place {
    fn new(pattern: &str) -> Result<Self> {
        let glob = GlobBuilder::new(pattern).literal_separator(true).build().map_err(|error| {
            Refusal::invalid(
                "bad_path",
                format!("`{pattern}` is no pattern for paths: {}", error.kind()),
            )
            .hint("Give a folder such as src/net, or a pattern such as '*.md'.")
        })?;
        Ok(Self { pattern: glob.compile_matcher(), as_typed: pattern.to_owned() })
    }

    /// By where the file is now, or where it was then.
    fn holds(&self, touch: &Touch) -> bool {
        self.holds_path(&touch.path)
            || touch.path_now.as_ref().is_some_and(|path| self.holds_path(path))
    }

    pub(super) fn holds_path(&self, path: &str) -> bool {
        let folders = path.match_indices('/').map(|(slash, _)| &path[..slash]);
        folders.chain([path]).any(|part| part == self.as_typed || self.pattern.is_match(part))
    }
}
