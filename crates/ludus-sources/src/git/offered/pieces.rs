//! A run of commits, read as the one change that they make together.

use gix::ObjectId;
use ludus_rules::Time;
use ludus_rules::activity::FileChange;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_128;

use crate::git::attributes::Attributes;
use crate::git::graph::{Graph, Position};
use crate::git::{RUN_LENGTH, Repository, changes, small_blob};
use crate::text::{decode, decode_path};
use crate::{Doing, Result};

const MOST_MESSAGES: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    base: Option<ObjectId>,
    tip: ObjectId,
    /// The first few that are no merges.
    commits: Vec<ObjectId>,
    /// The date of `base`.
    pub(super) based: Time,
}

pub struct PieceText {
    /// The oldest first.
    pub messages: Vec<String>,
    pub files: Vec<FileChange>,
    /// The paths of the files that were not asked for, or were too many.
    pub unread: Vec<String>,
    /// Some are unread only because a partial clone lacks them.
    pub lacks_files: bool,
}

impl Piece {
    /// `commits` is sorted. The base is the latest commit outside them that they build on.
    pub(super) fn of(graph: &Graph, commits: &[Position]) -> Option<Self> {
        let tip = &graph.nodes[*commits.last()?];
        let nodes = || commits.iter().map(|commit| &graph.nodes[*commit]);
        let parents = nodes().flat_map(|node| &node.parents);
        let outside = parents.filter(|parent| commits.binary_search(parent).is_err());
        let base = outside.max_by_key(|at| (graph.nodes[**at].committed, **at));
        let base = base.map(|at| &graph.nodes[*at]);
        let written = nodes().filter(|node| !node.is_merge).map(|node| node.id);
        Some(Self {
            base: base.map(|base| base.id),
            tip: tip.id,
            commits: written.take(MOST_MESSAGES).collect(),
            based: base.map_or(Time(0), |base| base.committed),
        })
    }

    /// The same for the same commits, in any clone.
    pub fn key(&self) -> u128 {
        let ids = self.base.iter().chain([&self.tip]);
        xxh3_128(&ids.flat_map(|id| id.as_bytes()).copied().collect::<Vec<_>>())
    }
}

impl Repository {
    /// Reads `pieces` in parallel, each with at most `most_files` of the files for whose path `wanted` holds.
    pub fn read_pieces<T: Send>(
        &self,
        pieces: &[&Piece],
        most_files: usize,
        wanted: &(dyn Fn(&str) -> bool + Sync),
        digest: impl Fn(PieceText) -> T + Sync,
    ) -> Vec<Result<T>> {
        let read = |repository: &mut gix::Repository, piece: &&Piece| {
            let mut pairs = Vec::new();
            let mut unread = Vec::new();
            let mut lacks_files = false;
            for pair in changes::changed_files(repository, piece.base, piece.tip)? {
                let Some(version) = pair.1.as_ref().or(pair.0.as_ref()) else { continue };
                let path = decode_path(&version.path);
                let is_wanted = pairs.len() < most_files && wanted(&path);
                let is_here = || pair.0.iter().chain(&pair.1).all(|it| !it.is_missing(repository));
                if is_wanted && is_here() {
                    pairs.push(pair);
                } else {
                    lacks_files |= is_wanted;
                    unread.push(path);
                }
            }
            let files = changes::read_pairs(repository, pairs, &Attributes::default())?;
            let message = |id: &ObjectId| {
                let commit = repository.find_commit(*id).doing("read the commit")?;
                Ok(decode(commit.message_raw_sloppy()).into_owned())
            };
            let messages = piece.commits.iter().map(message).collect::<Result<_>>()?;
            Ok(digest(PieceText { messages, files, unread, lacks_files }))
        };
        pieces.par_iter().with_min_len(RUN_LENGTH).map_init(|| self.local(), read).collect()
    }

    pub fn has_commit(&self, hash: &str) -> bool {
        ObjectId::from_hex(hash.as_bytes()).is_ok_and(|id| self.local().has_object(id))
    }

    /// Gives `digest` the text of each of `paths` at the commit with this hash. That of a missing file is empty.
    pub fn read_files_at<T: Send>(
        &self,
        hash: &str,
        paths: &[&str],
        digest: impl Fn(&[u8]) -> T + Sync,
    ) -> Vec<T> {
        let commit = ObjectId::from_hex(hash.as_bytes()).ok();
        let text = |repository: &gix::Repository, path: &str| {
            let tree = repository.find_commit(commit?).ok()?.tree().ok()?;
            small_blob(repository, tree.lookup_entry_by_path(path).ok()??.object_id())
        };
        let read = |repository: &mut gix::Repository, path: &&str| {
            digest(&text(repository, path).unwrap_or_default())
        };
        paths.par_iter().with_min_len(RUN_LENGTH).map_init(|| self.local(), read).collect()
    }
}
