//! The commits of a repository, parents before children.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gix::ObjectId;
use ludus_rules::Time;
use rustc_hash::{FxHashMap, FxHashSet};

use super::messages;
use crate::text::decode_path;
use crate::{Doing, Result};

/// Why a commit is not weighed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    Merge,
    /// Its parent is missing, so it would seem to have written the whole project.
    ShallowBoundary,
}

pub struct Commit {
    pub(super) id: ObjectId,
    pub(super) parent: Option<ObjectId>,
    pub skip: Option<Skip>,
    pub authored: Time,
    pub(super) committed: Time,
    /// The folder, if it is another project's files as `git subtree --squash` brings them.
    pub(super) subtree: Option<String>,
    /// Its title says that it merges the main line, whatever its parents say.
    is_titled_as_merge: bool,
    /// The pull request whose ref leads to it.
    pub(super) pull: Option<u64>,
    /// It has been imported before.
    pub known: bool,
    pub(super) precedes_known: bool,
    /// The merge that brought it into the first-parent line, unless it is on that line.
    pub(super) merge: Option<ObjectId>,
    pub(super) parents: Vec<ObjectId>,
}

impl Commit {
    /// `is_boundary` says that a shallow clone lacks its parents.
    fn read(object: &gix::Commit, is_boundary: bool) -> Self {
        let mut parents: Vec<_> = object.parent_ids().map(gix::Id::detach).collect();
        let skip = match parents.len() {
            2.. => Some(Skip::Merge),
            1 if is_boundary => Some(Skip::ShallowBoundary),
            _ => None,
        };
        if is_boundary {
            parents.clear();
        }
        let message = object.message_raw_sloppy();
        Self {
            id: object.id,
            parent: parents.first().copied(),
            skip,
            authored: Time(object.author().map_or(0, |author| author.seconds())),
            committed: Time(object.committer().map_or(0, |committer| committer.seconds())),
            subtree: messages::squashed_subtree(message).map(decode_path),
            is_titled_as_merge: messages::merges_the_main_line(message),
            pull: None,
            known: false,
            precedes_known: false,
            merge: None,
            parents,
        }
    }

    pub fn hash(&self) -> String {
        self.id.to_string()
    }

    pub fn event_key(&self) -> String {
        format!("git:commit:{}", self.id)
    }
}

#[derive(Default)]
pub struct History {
    pub commits: Vec<Commit>,
    /// It goes back further than the clone does.
    pub is_shallow: bool,
    positions: FxHashMap<ObjectId, usize>,
}

impl History {
    /// What `tips` lead to, stopping at the commits for which `is_outside` holds.
    pub(super) fn of(
        repository: &gix::Repository,
        tips: &[ObjectId],
        is_outside: impl Fn(&gix::Commit) -> bool,
    ) -> Result<Self> {
        let shallow = repository.shallow_commits().doing("read the shallow clone's boundary")?;
        let shallow: FxHashSet<ObjectId> =
            shallow.iter().flat_map(|commits| commits.iter().copied()).collect();

        let mut found: FxHashMap<ObjectId, Commit> = FxHashMap::default();
        let mut children: FxHashMap<ObjectId, usize> = FxHashMap::default();
        let mut pending = tips.to_vec();
        while let Some(id) = pending.pop() {
            if found.contains_key(&id) {
                continue;
            }
            let object = repository.find_commit(id).doing(&format!("read commit {id}"));
            let object =
                object.map_err(|error| error.hint("The repository is damaged: see `git fsck`."))?;
            if is_outside(&object) {
                continue;
            }
            let commit = Commit::read(&object, shallow.contains(&id));
            for parent in &commit.parents {
                *children.entry(*parent).or_default() += 1;
            }
            pending.extend(&commit.parents);
            found.insert(id, commit);
        }

        // Newest first among those whose children are all placed; then turned around.
        let mut commits = Vec::with_capacity(found.len());
        let childless = found.iter().filter(|(id, _)| !children.contains_key(*id));
        let mut ready: BinaryHeap<_> =
            childless.map(|(id, commit)| (commit.committed, Reverse(*id))).collect();
        while let Some(commit) = ready.pop().and_then(|(_, Reverse(id))| found.remove(&id)) {
            for parent in &commit.parents {
                let unplaced = children.entry(*parent).and_modify(|count| *count -= 1).or_default();
                if *unplaced == 0 {
                    ready
                        .extend(found.get(parent).map(|found| (found.committed, Reverse(*parent))));
                }
            }
            commits.push(commit);
        }
        commits.reverse();
        let positions =
            commits.iter().enumerate().map(|(position, commit)| (commit.id, position)).collect();
        let is_shallow = commits.iter().any(|commit| shallow.contains(&commit.id));
        let mut history = Self { commits, is_shallow, positions };
        history.mark_merges();
        history.skip_flattened_merges();
        Ok(history)
    }

    fn mark_merges(&mut self) {
        let position = |id: &ObjectId| self.positions.get(id).copied();
        let first_parent = |child: &usize| self.commits[*child].parent.as_ref().and_then(position);
        let main_line: Vec<_> =
            std::iter::successors(self.commits.len().checked_sub(1), first_parent).collect();
        let mut seen = vec![false; self.commits.len()];
        for on_line in main_line.into_iter().rev() {
            let merge = self.commits[on_line].id;
            let mut pending = vec![on_line];
            while let Some(next) = pending.pop() {
                if !std::mem::replace(&mut seen[next], true) {
                    self.commits[next].merge = (next != on_line).then_some(merge);
                    pending.extend(self.commits[next].parents.iter().filter_map(position));
                }
            }
        }
    }

    /// A merge of the main line into a branch can lose its second parent, as when it is interrupted or rebased.
    /// It then seems to write everything that others did meanwhile.
    fn skip_flattened_merges(&mut self) {
        let on_side_branches = self.commits.iter_mut().filter(|commit| commit.merge.is_some());
        for commit in on_side_branches.filter(|commit| commit.is_titled_as_merge) {
            commit.skip = Some(Skip::Merge);
        }
    }

    /// Notes the number of each pull request in `heads` on the commits that it brought.
    pub(super) fn number_pulls(&mut self, heads: &FxHashMap<ObjectId, u64>) {
        let merged_head = |merge: &Commit| Some((merge.id, *heads.get(merge.parents.get(1)?)?));
        let by_merge: FxHashMap<_, _> = self.commits.iter().filter_map(merged_head).collect();
        for commit in &mut self.commits {
            let of_its_merge = commit.merge.and_then(|merge| by_merge.get(&merge));
            commit.pull = of_its_merge.or(heads.get(&commit.id)).copied();
        }
    }

    pub(super) fn get(&self, id: ObjectId) -> Option<&Commit> {
        self.positions.get(&id).map(|position| &self.commits[*position])
    }

    fn position(&self, hash: &str) -> Option<usize> {
        self.positions.get(&ObjectId::from_hex(hash.as_bytes()).ok()?).copied()
    }

    pub fn contains(&self, hash: &str) -> bool {
        self.position(hash).is_some()
    }

    pub fn is_ancestor(&self, earlier: &str, later: &str) -> bool {
        let Some((earlier, later)) = self.position(earlier).zip(self.position(later)) else {
            return false;
        };
        // Parents come before children, so only the commits between the two need a look.
        let mut reached = FxHashSet::from_iter([later]);
        for position in (earlier..=later).rev() {
            if reached.contains(&position) {
                reached.extend(
                    self.commits[position]
                        .parents
                        .iter()
                        .filter_map(|parent| self.positions.get(parent)),
                );
            }
        }
        reached.contains(&earlier)
    }

    /// Marks the commits imported before, and those that they build on.
    pub fn mark_known(&mut self, is_known: impl Fn(&Commit) -> bool) {
        for position in (0..self.commits.len()).rev() {
            let commit = &mut self.commits[position];
            commit.known = is_known(commit);
            if commit.known || commit.precedes_known {
                for parent in commit.parents.clone() {
                    self.commits[self.positions[&parent]].precedes_known = true;
                }
            }
        }
    }
}
