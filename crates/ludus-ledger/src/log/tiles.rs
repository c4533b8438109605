//! Tiles: the tree's hashes in runs of 256, at every eighth level.

use std::fmt;
use std::str::FromStr;

use tlog_tiles::{HASH_SIZE, Hash, Tile};

use super::proofs::Tiles;
use crate::Checked;

pub(super) const HEIGHT: u8 = 8;
pub const TILE_WIDTH: u64 = 1 << HEIGHT;
pub const LARGEST_LEAF: usize = u16::MAX as usize;
/// Enough for any size that fits 64 bits.
const LEVELS: u8 = 64 / HEIGHT;

/// The first `width` hashes of a tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TileId {
    pub level: u8,
    pub index: u64,
    pub width: u64,
}

impl TileId {
    pub fn bytes(self) -> usize {
        self.width as usize * HASH_SIZE
    }
}

/// What follows `tile/` in a URL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TilePath {
    Hashes(TileId),
    /// The leaves behind a tile of level 0.
    Entries(TileId),
}

impl fmt::Display for TilePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Hashes(tile) | Self::Entries(tile)) = *self;
        // C2SP paths are Go's without the height, and with `entries` for `data`.
        let path = Tile::new(
            HEIGHT,
            tile.level,
            tile.index,
            tile.width as u32,
            matches!(self, Self::Entries(_)),
        )
        .path();
        f.write_str(&path.replacen("tile/8/", "", 1).replacen("data", "entries", 1))
    }
}

impl FromStr for TilePath {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (level, rest) = text.split_once('/').ok_or(())?;
        let (index, width) = rest
            .split_once(".p/")
            .map_or((rest, Ok(TILE_WIDTH)), |(index, width)| (index, width.parse()));
        // With no more than this, the position of a tile's first leaf fits the database.
        let index =
            index.replace(['x', '/'], "").parse().ok().filter(|index| *index < 1 << 54).ok_or(())?;
        let width = width.ok().filter(|width| (1..=TILE_WIDTH).contains(width)).ok_or(())?;
        let path = match level {
            "entries" => Self::Entries(TileId { level: 0, index, width }),
            _ => Self::Hashes(TileId {
                level: level.parse().ok().filter(|level| *level < LEVELS).ok_or(())?,
                index,
                width,
            }),
        };
        if path.to_string() == text { Ok(path) } else { Err(()) }
    }
}

/// The partial tiles on the right of a tree, which are all that growing it or finding its root needs.
#[derive(Default)]
pub struct Edge {
    size: u64,
    levels: [Vec<u8>; LEVELS as usize],
}

impl Edge {
    /// The partial tiles of a tree of `size`.
    pub fn tile_ids(size: u64) -> impl Iterator<Item = TileId> {
        let tile = move |level| {
            let hashes = size >> (level * HEIGHT);
            TileId { level, index: hashes / TILE_WIDTH, width: hashes % TILE_WIDTH }
        };
        (0..LEVELS).map(tile).filter(|tile| tile.width > 0)
    }

    pub fn resume(size: u64, tiles: Vec<(TileId, Vec<u8>)>) -> Self {
        let mut edge = Self { size, ..Self::default() };
        for (tile, hashes) in tiles {
            edge.levels[usize::from(tile.level)] = hashes;
        }
        edge
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// Adds a leaf's hash, and returns the tiles that it fills.
    pub fn push(&mut self, mut hash: Hash) -> Vec<(TileId, Vec<u8>)> {
        let mut filled = Vec::new();
        for (level, hashes) in (0..).zip(&mut self.levels) {
            hashes.extend(hash.0);
            let tile = TileId {
                level,
                index: (self.size >> (level * HEIGHT)) / TILE_WIDTH,
                width: TILE_WIDTH,
            };
            if hashes.len() < tile.bytes() {
                break;
            }
            hash = Tile::subtree_hash(hashes);
            filled.push((tile, std::mem::take(hashes)));
        }
        self.size += 1;
        filled
    }

    pub fn tiles(&self) -> Vec<(TileId, Vec<u8>)> {
        Self::tile_ids(self.size)
            .map(|tile| (tile, self.levels[usize::from(tile.level)].clone()))
            .collect()
    }

    pub fn root(&self) -> Checked<Hash> {
        let tiles = Tiles(|tile: TileId| Ok(self.levels[usize::from(tile.level)].clone()));
        tlog_tiles::tree_hash(self.size, &tiles).map_err(|_| "a tile is cut short".into())
    }
}

/// Each leaf after its length. None is longer than [`LARGEST_LEAF`].
pub fn bundle<'a>(leaves: impl Iterator<Item = &'a str>) -> Vec<u8> {
    leaves
        .flat_map(|leaf| (leaf.len() as u16).to_be_bytes().into_iter().chain(leaf.bytes()))
        .collect()
}

/// The leaves, as far as they can be read.
pub fn unbundle(mut bytes: &[u8]) -> Vec<String> {
    let mut leaves = Vec::new();
    while let Some((length, rest)) = bytes.split_first_chunk()
        && let Some((leaf, rest)) = rest.split_at_checked(u16::from_be_bytes(*length).into())
    {
        leaves.push(String::from_utf8_lossy(leaf).into_owned());
        bytes = rest;
    }
    leaves
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::log::{
        Head, check_consistency, check_inclusion, leaf_hash, prove_consistency, prove_inclusion,
    };

    /// RFC 6962's definition.
    fn plain_root(leaves: &[Hash]) -> Hash {
        if let [only] = leaves {
            return *only;
        }
        let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
        tlog_tiles::node_hash(plain_root(left), plain_root(right))
    }

    #[test]
    fn roots_and_proofs_hold_across_three_levels_of_tiles() {
        let leaves: Vec<_> =
            (0..70_000).map(|number| leaf_hash(number.to_string().as_bytes())).collect();
        let mut edge = Edge::default();
        let mut stored = HashMap::new();
        let mut heads = Vec::new();
        for hash in &leaves {
            stored.extend(
                edge.push(*hash)
                    .into_iter()
                    .map(|(tile, hashes)| ((tile.level, tile.index), hashes)),
            );
            if [1, 7, 255, 256, 257, 65_536, 70_000].contains(&edge.size()) {
                edge = Edge::resume(edge.size(), edge.tiles());
                heads.push(Head {
                    origin: String::new(),
                    size: edge.size(),
                    root: edge.root().unwrap(),
                });
                assert_eq!(edge.root().unwrap(), plain_root(&leaves[..edge.size() as usize]));
            }
        }
        let paths: Vec<_> =
            Edge::tile_ids(70_000).map(|tile| TilePath::Hashes(tile).to_string()).collect();
        assert_eq!(paths, ["0/273.p/112", "1/001.p/17", "2/000.p/1"]);

        stored.extend(
            edge.tiles().into_iter().map(|(tile, hashes)| ((tile.level, tile.index), hashes)),
        );
        let read = |tile: TileId| Ok(stored[&(tile.level, tile.index)].clone());
        let last = &heads[6];
        for head in &heads {
            let position = head.size - 1;
            let proof = prove_inclusion(last.size, position, read).unwrap();
            assert!(check_inclusion(last, position, &position.to_string(), &proof));
            assert!(!check_inclusion(last, position, "forged", &proof));
            let proof = prove_consistency(head.size, last.size, read).unwrap();
            assert!(check_consistency(head, last, &proof));
            assert!(!check_consistency(&Head { root: leaves[9], ..head.clone() }, last, &proof));
        }
    }

    #[test]
    fn a_tile_has_one_path() {
        let tile = TileId { level: 0, index: 1_234_067, width: 8 };
        assert_eq!("entries/x001/x234/067.p/8".parse(), Ok(TilePath::Entries(tile)));
        for wrong in [
            "0/67",
            "00/067",
            "0/067.p/256",
            "0/067.p/0",
            "0/x000/067",
            "data/000",
            "0/",
            "64/000",
            "300/000",
        ] {
            assert_eq!(wrong.parse::<TilePath>(), Err(()), "{wrong}");
        }
    }
}
