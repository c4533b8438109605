//! The Merkle log of RFC 6962, published as C2SP checkpoints and tiles.

mod checkpoint;
mod proofs;
mod tiles;

pub(crate) use checkpoint::open_note;
pub use checkpoint::{Head, LogKey, is_key, is_note};
pub(crate) use proofs::check_inclusion;
pub use proofs::{Proof, check_consistency, prove_consistency, prove_inclusion};
pub use tiles::{Edge, LARGEST_LEAF, TILE_WIDTH, TileId, TilePath, bundle, unbundle};
pub use tlog_tiles::record_hash as leaf_hash;
