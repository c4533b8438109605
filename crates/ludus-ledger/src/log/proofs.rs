//! Inclusion and consistency proofs, made from tiles.

use tlog_tiles::{Error, Hash, HashReader, Tile};

use super::tiles::HEIGHT;
use super::{Head, TileId, leaf_hash};
use crate::Checked;

/// Hashes in base64, in the order of RFC 6962.
pub type Proof = Vec<String>;

/// Reads hashes through a function that gives at least the asked width of a tile.
pub(super) struct Tiles<F>(pub(super) F);

impl<F: Fn(TileId) -> Checked<Vec<u8>>> HashReader for Tiles<F> {
    fn read_hashes(&self, indexes: &[u64]) -> Result<Vec<Hash>, Error> {
        let read = |index: &u64| {
            let tile = Tile::from_index(HEIGHT, *index);
            let id = TileId {
                level: tile.level(),
                index: tile.level_index(),
                width: tile.width().into(),
            };
            tile.hash_at_index(&self.0(id).map_err(|_| Error::InvalidTile)?, *index)
        };
        indexes.iter().map(read).collect()
    }
}

fn encode(proof: Result<Vec<Hash>, Error>) -> Checked<Proof> {
    Ok(proof
        .map_err(|error| format!("the tiles give no proof: {error}"))?
        .iter()
        .map(Hash::to_string)
        .collect())
}

fn decode(proof: &[String]) -> Result<Vec<Hash>, Error> {
    proof.iter().map(|hash| Hash::parse_hash(hash)).collect()
}

pub fn prove_inclusion(
    size: u64,
    position: u64,
    tile: impl Fn(TileId) -> Checked<Vec<u8>>,
) -> Checked<Proof> {
    encode(tlog_tiles::prove_record(size, position, &Tiles(tile)))
}

pub fn prove_consistency(
    from: u64,
    to: u64,
    tile: impl Fn(TileId) -> Checked<Vec<u8>>,
) -> Checked<Proof> {
    encode(tlog_tiles::prove_tree(to, from, &Tiles(tile)))
}

pub(crate) fn check_inclusion(head: &Head, position: u64, leaf: &str, proof: &[String]) -> bool {
    let check = |proof| {
        tlog_tiles::check_record(&proof, head.size, head.root, position, leaf_hash(leaf.as_bytes()))
    };
    decode(proof).and_then(check).is_ok()
}

pub fn check_consistency(earlier: &Head, later: &Head, proof: &[String]) -> bool {
    let check =
        |proof| tlog_tiles::check_tree(&proof, later.size, later.root, earlier.size, earlier.root);
    decode(proof).and_then(check).is_ok()
}
