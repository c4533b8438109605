//! Whether a pull request has landed on one of the project's branches: by a merge, a squash or a rebase.

use ludus_rules::{Duration, Time};
use rustc_hash::FxHashMap;

use super::project::Project;
use crate::git::graph::{Node, Position};

/// Two people's clocks may differ by this much.
const CLOCK_SLACK: Duration = Duration::days(1);

/// A way to know a project's commit for the landing of a pull request.
#[derive(PartialEq, Eq, Hash)]
enum Mark {
    /// Its message names the pull request.
    Number(u64),
    /// A rebase keeps a commit's author and date.
    Dated { author: usize, authored: Time },
    /// A maintainer who applies a patch keeps its author and title.
    Titled { author: usize, title: u64 },
}

fn marks_of_copy(node: &Node) -> [Mark; 2] {
    let Node { author, authored, title, .. } = *node;
    [Mark::Dated { author, authored }, Mark::Titled { author, title }]
}

pub(super) struct Landings<'a> {
    project: &'a Project<'a>,
    commits: FxHashMap<Mark, Vec<&'a Node>>,
    /// For each of the project's commits, the moment before anything was first built on it.
    built_on: Vec<Time>,
}

impl<'a> Landings<'a> {
    pub(super) fn in_project(project: &'a Project<'a>, now: Time) -> Self {
        let mut commits: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for node in project.nodes() {
            let as_copy = marks_of_copy(node).into_iter().filter(|_| !node.is_merge);
            for mark in node.lands.map(Mark::Number).into_iter().chain(as_copy) {
                commits.entry(mark).or_default().push(node);
            }
        }
        let mut built_on = vec![now; project.nodes().len()];
        for child in &project.graph.nodes {
            for parent in child.parents.iter().filter(|parent| project.holds(**parent)) {
                built_on[*parent] = built_on[*parent].min(child.committed - Duration(1));
            }
        }
        Self { project, commits, built_on }
    }

    /// When it landed, if it has. `own` holds its commits, parents first.
    pub(super) fn of(&self, number: u64, head: Position, own: &[Position]) -> Option<Time> {
        let nodes = &self.project.graph.nodes;
        let first = &nodes[*own.first()?];
        if self.project.holds(head) {
            let merge = nodes[head].merged_by.filter(|merge| self.project.holds(*merge));
            // A fast-forward leaves no date. All that is sure is that it had landed when work went on from it.
            return Some(merge.map_or(self.built_on[head], |merge| nodes[merge].committed));
        }
        // A history that was merged in from elsewhere has numbers of its own.
        let named = self.marked(Mark::Number(number)).map(|landing| landing.committed);
        let named = named.filter(|at| *at + CLOCK_SLACK >= first.authored).min();
        let last = own.iter().rev().map(|commit| &nodes[*commit]).find(|node| !node.is_merge);
        let last = last.unwrap_or(first);
        let copies = [first, last].into_iter().flat_map(marks_of_copy);
        let copied = copies.flat_map(|mark| self.marked(mark)).filter(|copy| {
            let has_only_its_title = ![first.authored, last.authored].contains(&copy.authored);
            let is_anothers =
                copy.lands.is_some() || (has_only_its_title && self.project.is_a_head(copy));
            !is_anothers && copy.committed >= last.authored
        });
        named.or(copied.map(|copy| copy.committed).min())
    }

    fn marked(&self, mark: Mark) -> impl Iterator<Item = &'a Node> {
        self.commits.get(&mark).into_iter().flatten().copied()
    }
}
