//! The commits of a clone as a graph, with just enough of each to tell what became of a pull request.

use gix::ObjectId;
use gix::bstr::BString;
use gix::mailmap::Snapshot;
use ludus_rules::Time;
use ludus_rules::activity::Author;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::{authors, messages};

/// A commit's place in [`Graph::nodes`]. Parents come before their children, and the commits that a merge brings
/// in lie together, just before it.
pub(super) type Position = usize;

pub(super) struct Node {
    pub(super) id: ObjectId,
    /// Without those that a shallow or damaged clone lacks.
    pub(super) parents: Vec<Position>,
    pub(super) is_merge: bool,
    pub(super) authored: Time,
    pub(super) committed: Time,
    /// A place in [`Graph::authors`].
    pub(super) author: usize,
    /// A hash of its title.
    pub(super) title: u64,
    /// The pull request that its message says it lands.
    pub(super) lands: Option<u64>,
    /// The first of the commits that only this one had led to when it was added.
    pub(super) brings_from: Position,
    /// The merge that first brought it in, if it is that merge's second parent.
    pub(super) merged_by: Option<Position>,
}

pub(super) struct Graph<'a> {
    pub(super) nodes: Vec<Node>,
    pub(super) authors: Vec<Author>,
    positions: FxHashMap<ObjectId, Position>,
    signatures: FxHashMap<(BString, BString), usize>,
    repository: &'a gix::Repository,
    mailmap: &'a Snapshot,
    is_shallow: bool,
    horizon: Time,
    buffer: Vec<u8>,
}

/// A commit that waits for its parents to be added.
struct Pending {
    node: Node,
    parents: Vec<ObjectId>,
    parents_seen: usize,
}

impl<'a> Graph<'a> {
    /// A date after `horizon` is forged or mistaken. It is read as the start of 1970, before all that is known.
    pub(super) fn new(
        repository: &'a gix::Repository,
        mailmap: &'a Snapshot,
        horizon: Time,
    ) -> Self {
        Self {
            nodes: Vec::new(),
            authors: Vec::new(),
            positions: FxHashMap::default(),
            signatures: FxHashMap::default(),
            repository,
            mailmap,
            is_shallow: repository.shallow_commits().is_ok_and(|boundary| boundary.is_some()),
            horizon,
            buffer: Vec::new(),
        }
    }

    pub(super) fn position(&self, id: ObjectId) -> Option<Position> {
        self.positions.get(&id).copied()
    }

    pub(super) fn is_shallow(&self) -> bool {
        self.is_shallow
    }

    /// Adds `tip` and all that it leads to. None if it cannot be read.
    pub(super) fn add(&mut self, tip: ObjectId) -> Option<Position> {
        if let Some(known) = self.position(tip) {
            return Some(known);
        }
        let mut stack = vec![self.read(tip)?];
        while let Some(mut pending) = stack.pop() {
            let Some(parent) = pending.parents.get(pending.parents_seen).copied() else {
                self.place(pending);
                continue;
            };
            pending.parents_seen += 1;
            stack.push(pending);
            if !self.positions.contains_key(&parent) {
                stack.extend(self.read(parent));
            }
        }
        self.position(tip)
    }

    fn place(&mut self, Pending { mut node, parents, .. }: Pending) {
        let position = self.nodes.len();
        node.parents = parents.into_iter().filter_map(|parent| self.position(parent)).collect();
        for side in node.parents.iter().skip(1).filter(|side| **side > node.parents[0]) {
            if *side >= node.brings_from {
                self.nodes[*side].merged_by = Some(position);
            }
        }
        self.positions.insert(node.id, position);
        self.nodes.push(node);
    }

    fn read(&mut self, id: ObjectId) -> Option<Pending> {
        use gix::objs::FindExt;
        let commit = self.repository.objects.find_commit(&id, &mut self.buffer).ok()?;
        let signature = commit.author().ok()?;
        let key = (signature.name.to_owned(), signature.email.to_owned());
        let author = *self.signatures.entry(key).or_insert_with(|| {
            let encoding = commit.encoding.map(|label| &**label);
            self.authors.push(authors::author(self.mailmap, signature, encoding));
            self.authors.len() - 1
        });
        let parents: Vec<_> = commit.parents().collect();
        let believed =
            |seconds: i64| Time(if (0..=self.horizon.0).contains(&seconds) { seconds } else { 0 });
        let node = Node {
            id,
            parents: Vec::new(),
            is_merge: parents.len() > 1,
            authored: believed(signature.seconds()),
            committed: believed(commit.committer().map_or(0, |committer| committer.seconds())),
            author,
            title: xxh3_64(messages::title(commit.message)),
            lands: messages::pull_number(commit.message),
            brings_from: self.nodes.len(),
            merged_by: None,
        };
        Some(Pending { node, parents, parents_seen: 0 })
    }
}
