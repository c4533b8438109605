//! Tells a pull request's own commits from those of the project that it builds on.

use std::collections::BTreeSet;

use ludus_rules::activity::Author;
use ludus_rules::{Duration, Time};
use rustc_hash::FxHashSet;

use crate::git::graph::{Graph, Node, Position};

/// A longer run of commits is another branch, which the pull request was aimed at or opened from by mistake.
const MOST_COMMITS: usize = 250;
/// Where no merge shows the start of a pull request, a longer pause between its author's commits does.
const LONGEST_PAUSE: Duration = Duration::days(3);

pub(super) struct Project<'a> {
    pub(super) graph: &'a Graph<'a>,
    /// The commits on the project's own branches are the graph's first.
    size: usize,
    /// The author and date of each pull request's head, which a rebased copy of it has too.
    heads: FxHashSet<(usize, Time)>,
}

impl<'a> Project<'a> {
    pub(super) fn new(
        graph: &'a Graph<'a>,
        size: usize,
        heads: impl Iterator<Item = Position>,
    ) -> Self {
        let heads =
            heads.map(|head| (graph.nodes[head].author, graph.nodes[head].authored)).collect();
        Self { graph, size, heads }
    }

    pub(super) fn nodes(&self) -> &'a [Node] {
        &self.graph.nodes[..self.size]
    }

    /// Whether it is the head of a pull request, or a rebased copy of one.
    pub(super) fn is_a_head(&self, node: &Node) -> bool {
        self.heads.contains(&(node.author, node.authored))
    }

    pub(super) fn holds(&self, commit: Position) -> bool {
        commit < self.size
    }

    /// The commits that were written for pull request `number`, parents first.
    pub(super) fn own_commits(
        &self,
        number: u64,
        head: Position,
        offered_before: &FxHashSet<Position>,
    ) -> Vec<Position> {
        let node = &self.graph.nodes[head];
        // It may be aimed at a branch that is gone, which is known only by the other pull requests that landed there.
        let is_foreign = |node: &Node| node.lands.is_some_and(|landed| landed != number);
        let first = match node.merged_by {
            _ if !self.holds(head) => self.size,
            Some(merge) if self.holds(merge) => node.brings_from,
            _ if node.is_merge || is_foreign(node) => return Vec::new(),
            _ => return self.run_of_one_author(head),
        };
        let is_own = |at: Position| {
            let other = &self.graph.nodes[at];
            // People also end a title with the number of the issue that they fix.
            let is_by_the_same = other.author == node.author && !other.is_merge;
            // It may also be stacked on someone else's pull request.
            at >= first && (is_by_the_same || !(is_foreign(other) || offered_before.contains(&at)))
        };
        self.walk(head, is_own).unwrap_or_else(|| self.run_of_one_author(head))
    }

    /// Whatever a merge would bring in. Unlike `own`, no message can hide a commit from this.
    pub(super) fn all_commits(&self, head: Position, own: &[Position]) -> Vec<Position> {
        if self.holds(head) {
            return own.to_vec();
        }
        self.walk(head, |at| !self.holds(at)).unwrap_or_else(|| own.to_vec())
    }

    /// `head` and those of its ancestors that can be reached through commits for which `is_own` holds.
    fn walk(&self, head: Position, is_own: impl Fn(Position) -> bool) -> Option<Vec<Position>> {
        let mut found = BTreeSet::from([head]);
        let mut pending = vec![head];
        while let Some(commit) = pending.pop() {
            for parent in &self.graph.nodes[commit].parents {
                if is_own(*parent) && found.insert(*parent) {
                    pending.push(*parent);
                }
            }
            if found.len() > MOST_COMMITS {
                return None;
            }
        }
        Some(found.into_iter().collect())
    }

    fn run_of_one_author(&self, head: Position) -> Vec<Position> {
        let nodes = &self.graph.nodes;
        let earlier = |child: &Position| {
            let at = *nodes[*child].parents.first()?;
            let parent = &nodes[at];
            let goes_on = parent.author == nodes[head].author
                && nodes[*child].committed <= parent.committed + LONGEST_PAUSE;
            let ends_other_work =
                parent.is_merge || parent.lands.is_some() || self.is_a_head(parent);
            (goes_on && !ends_other_work && !parent.parents.is_empty()).then_some(at)
        };
        let mut run: Vec<_> =
            std::iter::successors(Some(head), earlier).take(MOST_COMMITS).collect();
        run.reverse();
        run
    }

    /// Whoever wrote most of `commits`, or the first of those who wrote equally many.
    pub(super) fn main_author(&self, commits: &[Position]) -> Option<&'a Author> {
        let authors = || commits.iter().map(|commit| self.graph.nodes[*commit].author);
        let most = authors().rev().max_by_key(|one| authors().filter(|other| other == one).count());
        Some(&self.graph.authors[most?])
    }
}
