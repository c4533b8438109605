//! All the pull requests of a plain clone. A ref gives only a number and a head, so the rest is inferred from commits:
//! who opened it and when, where it began, and whether it has landed.

mod landings;
mod pieces;
mod project;

pub use pieces::{Piece, PieceText};

use std::collections::BTreeMap;

use gix::ObjectId;
use ludus_rules::activity::Author;
use ludus_rules::{Duration, Time};
use rustc_hash::FxHashSet;

use super::graph::{Graph, Position};
use super::{Repository, branches, refs};
use crate::Result;
use landings::Landings;
use project::Project;

/// Commits up to this long after the opening are taken for part of what was first offered.
const OPENING_DAY: Duration = Duration::days(1);
/// Numbers are given out in order, so this many before a pull request show how late it must at least have opened.
const NEIGHBOURS: usize = 7;
/// Until the end of 2018, GitHub kept its trial merge after a pull request was closed.
const TRIAL_MERGES_TIDIED: Time = Time(1_546_300_800);

pub struct ClonedPull {
    pub number: u64,
    pub head: String,
    /// Whoever its first commits name. None if it has no commits of its own.
    pub author: Option<Author>,
    /// It depends on no later pull request.
    pub opened: Time,
    /// When its last commit was made or rebased.
    pub updated: Time,
    /// When its author first added a commit after the opening day.
    pub followed_up: Option<Time>,
    pub landed: Option<Time>,
    /// The forge keeps a trial merge for it, as GitHub does only while a pull request is open.
    pub has_trial_merge: bool,
    /// The date of the project's commit that it grew from.
    pub based: Time,
    /// What it changed on its opening day. None if it has no commits of its own.
    pub as_opened: Option<Piece>,
    /// All that it changes now.
    pub whole: Option<Piece>,
}

/// A commit on the default branch.
pub struct LandedCommit {
    pub piece: Piece,
    pub author: Author,
    pub at: Time,
}

#[derive(Default)]
pub struct Offered {
    /// By number.
    pub pulls: Vec<ClonedPull>,
    /// The tip of the default branch.
    pub default_tip: Option<String>,
    /// Its refs are GitLab's.
    pub has_merge_requests: bool,
    /// The newest first, without merges.
    pub recent_commits: Vec<LandedCommit>,
}

impl Repository {
    /// With at most `most_commits` of the default branch's own commits.
    pub fn offered(&self, most_commits: usize, now: Time) -> Result<Offered> {
        let mut repository = self.shared.to_thread_local();
        // Each commit is read once.
        repository.object_cache_size(None);
        let all = refs::all(&repository)?;
        let heads = heads(&all);
        let mut graph = Graph::new(&repository, &self.mailmap, now + OPENING_DAY);
        let tips = branches::project_tips(&repository, &all)?;
        let Some(default_tip) = tips.first().and_then(|tip| graph.add(*tip)) else {
            return Ok(Offered::default());
        };
        for tip in tips {
            graph.add(tip);
        }
        let size = graph.nodes.len();
        let heads: BTreeMap<_, _> =
            heads.into_iter().filter_map(|(number, id)| Some((number, graph.add(id)?))).collect();
        let project = Project::new(&graph, size, heads.values().copied());
        let landings = Landings::in_project(&project, now);
        let mut offered_before = FxHashSet::default();
        let trial_merges = trial_merges(&repository, &all);

        let mut pulls: Vec<ClonedPull> = Vec::with_capacity(heads.len());
        let mut first_dates = Vec::new();
        for (number, head) in heads {
            let own = project.own_commits(number, head, &offered_before);
            offered_before.extend(own.iter().copied());
            let dates = own.iter().map(|commit| graph.nodes[*commit].authored);
            let first_date = dates.filter(|date| date.0 > 0).min();
            // With no date of its own to believe, it is at least as late as the pull request before it.
            let before = pulls.last().map_or(graph.nodes[head].committed, |pull| pull.opened);
            let opened = first_date
                .max(typical(&first_dates))
                .filter(|_| first_date.is_some())
                .unwrap_or(before);
            first_dates.extend(first_date);
            let landed = landings.of(number, head, &own).map(|landed| landed.max(opened));
            // What has landed hides nothing any more, and may build on a branch that has since been rewritten.
            let all = if landed.is_some() { own.clone() } else { project.all_commits(head, &own) };
            pulls.push(ClonedPull {
                landed,
                has_trial_merge: trial_merges.contains(&number),
                whole: Piece::of(&graph, &all),
                ..describe(&project, number, head, &own, opened)
            });
        }
        Ok(Offered {
            pulls,
            has_merge_requests: all.iter().any(|(name, _)| name.contains("/merge-requests/")),
            default_tip: Some(graph.nodes[default_tip].id.to_string()),
            recent_commits: recent_commits(&graph, default_tip, most_commits),
        })
    }
}

/// Where several remotes have a pull request of one number, the first ref counts.
fn heads(all: &[(String, ObjectId)]) -> BTreeMap<u64, ObjectId> {
    let numbered = all.iter().rev().filter_map(|(name, id)| Some((refs::pull_number(name)?, *id)));
    numbered.collect()
}

fn trial_merges(repository: &gix::Repository, all: &[(String, ObjectId)]) -> FxHashSet<u64> {
    let current = |(name, id): &(String, ObjectId)| {
        let pull = name.strip_suffix("/merge").filter(|pull| !pull.contains("merge-requests"))?;
        let number = refs::pull_number(pull)?;
        let made = repository.find_commit(*id).ok()?.committer().ok()?.seconds();
        (Time(made) >= TRIAL_MERGES_TIDIED).then_some(number)
    };
    all.iter().filter_map(current).collect()
}

/// The median of the last few, so that one forged date moves nothing.
fn typical(dates: &[Time]) -> Option<Time> {
    let mut last = dates[dates.len().saturating_sub(NEIGHBOURS)..].to_vec();
    last.sort();
    last.get(last.len().checked_sub(1)? / 2).copied().filter(|_| last.len() > 2)
}

/// All but its fate and its present state. `own` holds its commits, parents first.
fn describe(
    project: &Project,
    number: u64,
    head: Position,
    own: &[Position],
    opened: Time,
) -> ClonedPull {
    let nodes = &project.graph.nodes;
    let is_early = |commit: &&Position| nodes[**commit].authored <= opened + OPENING_DAY;
    let (early, later) =
        own.split_at(own.iter().take_while(is_early).count().max(1).min(own.len()));
    let author = project.main_author(early);
    let by_author = later.iter().map(|commit| &nodes[*commit]).filter(|node| {
        author.is_some_and(|author| project.graph.authors[node.author].name == author.name)
    });
    let as_opened = Piece::of(project.graph, early);
    ClonedPull {
        number,
        head: nodes[head].id.to_string(),
        author: author.cloned(),
        opened,
        updated: nodes[head].committed.max(opened),
        followed_up: by_author.map(|node| node.authored).find(|at| *at > opened + OPENING_DAY),
        landed: None,
        has_trial_merge: false,
        based: as_opened.as_ref().map_or(opened, |piece| piece.based),
        as_opened,
        whole: None,
    }
}

fn recent_commits(graph: &Graph, tip: Position, most: usize) -> Vec<LandedCommit> {
    let is_whole = |at: &Position| {
        let node = &graph.nodes[*at];
        // The oldest commit of a shallow clone would seem to have written every file.
        !node.is_merge && (!node.parents.is_empty() || !graph.is_shallow())
    };
    let landed = |at: Position| {
        let node = &graph.nodes[at];
        let author = graph.authors[node.author].clone();
        Some(LandedCommit { piece: Piece::of(graph, &[at])?, author, at: node.committed })
    };
    (0..=tip).rev().filter(is_whole).filter_map(landed).take(most).collect()
}
