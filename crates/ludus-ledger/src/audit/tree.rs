//! Rebuilds the tree from its leaves, against the published tiles and each checkpoint.

use tlog_tiles::{HASH_SIZE, Hash};

use super::{Log, Stop};
use crate::LogEntry;
use crate::log::{Edge, Head, TILE_WIDTH, TileId, TilePath};

pub(super) struct Tree<'a, L> {
    log: &'a L,
    head: &'a Head,
    earlier: &'a [(String, Head)],
    edge: Edge,
}

impl<'a, L: Log> Tree<'a, L> {
    pub(super) fn new(
        log: &'a L,
        head: &'a Head,
        earlier: &'a [(String, Head)],
    ) -> Result<Self, String> {
        match earlier.iter().find(|(_, earlier)| earlier.size > head.size) {
            Some((name, earlier)) => Err(format!(
                "history was rewritten: {name} signed {} entries, and the tail was cut off at {}",
                earlier.size, head.size
            )),
            None => Ok(Self { log, head, earlier, edge: Edge::default() }),
        }
    }

    /// Adds the next `count` entries, which `entries` should hold in order, with their `hashes`.
    pub(super) fn grow(
        &mut self,
        count: u64,
        entries: &[LogEntry],
        hashes: &[Hash],
    ) -> Result<(), Stop<L::Error>> {
        self.require_all(count, entries)?;
        for hash in &hashes[..count as usize] {
            for (tile, hashes) in self.edge.push(*hash) {
                self.compare(tile, &hashes)?;
            }
            self.compare_with_earlier_checkpoints()?;
        }
        Ok(())
    }

    fn require_all(&self, count: u64, entries: &[LogEntry]) -> Result<(), String> {
        let first = self.edge.size();
        let present = (first..)
            .zip(entries)
            .take_while(|(position, entry)| entry.position == Some(*position))
            .count() as u64;
        if present >= count {
            return Ok(());
        }
        let missing = first + present;
        let size = self.head.size;
        let others_follow = present < entries.len() as u64 || first + count < size;
        if others_follow {
            return Err(format!("entry {missing} is missing"));
        }
        Err(format!(
            "the tail was cut off: entry {missing} and all after it are missing, \
             of the {size} that were signed"
        ))
    }

    fn compare_with_earlier_checkpoints(&self) -> Result<(), Stop<L::Error>> {
        let size = self.edge.size();
        for (name, earlier) in self.earlier {
            if earlier.size == size && self.edge.root()? != earlier.root {
                // If only the entries were changed, a tile can still tell which.
                self.compare_unfinished_tiles()?;
                return Err(Stop::Problem(format!(
                    "history was rewritten: the first {size} entries are not those that {name} signed"
                )));
            }
        }
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<(), Stop<L::Error>> {
        self.compare_unfinished_tiles()?;
        if self.edge.root()? != self.head.root {
            let problem = "the entries and tiles are not those that the checkpoint signed";
            return Err(Stop::Problem(problem.into()));
        }
        Ok(())
    }

    fn compare_unfinished_tiles(&self) -> Result<(), Stop<L::Error>> {
        self.edge.tiles().iter().try_for_each(|(tile, hashes)| self.compare(*tile, hashes))
    }

    fn compare(&self, tile: TileId, computed: &[u8]) -> Result<(), Stop<L::Error>> {
        let published = self.log.tile(tile).map_err(Stop::Unreadable)?;
        if published == computed {
            return Ok(());
        }
        let pairs = computed.chunks(HASH_SIZE).zip(published.chunks(HASH_SIZE));
        let differing =
            (0..).zip(pairs).find(|(_, (ours, theirs))| ours != theirs).filter(|_| tile.level == 0);
        let Some((offset, (hash, _))) = differing else {
            return Err(format!(
                "tile {} is missing or does not fit the entries",
                TilePath::Hashes(tile)
            )
            .into());
        };
        let first = tile.index * TILE_WIDTH;
        Err(Stop::Problem(match published.chunks(HASH_SIZE).position(|other| other == hash) {
            Some(other) => format!(
                "entry {} is out of order: it was published as entry {}",
                first + offset,
                first + other as u64
            ),
            None => format!("entry {} is not the one that was published there", first + offset),
        }))
    }
}
