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

    /// `entries` should be the next `count`.
    pub(super) fn grow(
        &mut self,
        count: u64,
        entries: &[LogEntry],
        hashes: &[Hash],
    ) -> Result<(), Stop<L::Error>> {
        let first = self.edge.size();
        let present = (first..)
            .zip(entries)
            .take_while(|(position, entry)| entry.position == Some(*position))
            .count() as u64;
        if present < count {
            let missing = first + present;
            let size = self.head.size;
            return Err(Stop::Problem(
                match present < entries.len() as u64 || first + count < size {
                    true => format!("entry {missing} is missing"),
                    false => format!(
                        "the tail was cut off: entry {missing} and all after it are missing, of the {size} that were signed"
                    ),
                },
            ));
        }
        for hash in &hashes[..count as usize] {
            self.edge
                .push(*hash)
                .iter()
                .try_for_each(|(tile, hashes)| self.compare(*tile, hashes))?;
            for (name, earlier) in
                self.earlier.iter().filter(|(_, earlier)| earlier.size == self.edge.size())
            {
                if self.edge.root()? != earlier.root {
                    // If only the entries were changed, the tile can still tell which.
                    self.edge
                        .tiles()
                        .iter()
                        .try_for_each(|(tile, hashes)| self.compare(*tile, hashes))?;
                    return Err(format!("history was rewritten: the first {} entries are not those that {name} signed", earlier.size).into());
                }
            }
        }
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<(), Stop<L::Error>> {
        self.edge.tiles().iter().try_for_each(|(tile, hashes)| self.compare(*tile, hashes))?;
        if self.edge.root()? != self.head.root {
            return Err(String::from(
                "the entries and tiles are not those that the checkpoint signed",
            )
            .into());
        }
        Ok(())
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
