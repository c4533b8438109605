//! Gives committed entries their positions, and signs a checkpoint over them.

use ludus_ledger::log::{Edge, TILE_WIDTH, TilePath, bundle, leaf_hash};

use super::damaged;
use crate::{Actor, Context, Error, Kernel, Result};

const BATCH: u32 = 4096;

impl Kernel {
    /// Afterwards the checkpoint covers every entry that was committed before the call.
    pub fn publish(&self) -> Result<()> {
        if !self.read(Actor::System, |cx| Ok(cx.tx.pending_entries(1)?.is_empty()))? {
            while self.write(Actor::System, publish_batch)? == BATCH as usize {}
        }
        Ok(())
    }

    /// None beyond the checkpoint. Tiles are public, and never change.
    pub fn tile(&self, path: TilePath) -> Result<Option<Vec<u8>>> {
        self.read(Actor::Visitor, |cx| {
            Ok(match path {
                TilePath::Hashes(tile) => {
                    Some(cx.tx.tile(tile)?).filter(|hashes| hashes.len() == tile.bytes())
                }
                TilePath::Entries(tile) => {
                    let entries = cx.tx.entries_at(tile.index * TILE_WIDTH, tile.width)?;
                    (entries.len() as u64 == tile.width)
                        .then(|| bundle(entries.iter().map(|entry| entry.leaf_json.as_str())))
                }
            })
        })
    }
}

/// Publishes every entry inside the caller's transaction, including those that it has just written.
pub fn publish_all(cx: &Context) -> Result<()> {
    while publish_batch(cx)? == BATCH as usize {}
    Ok(())
}

/// Adds the next batch of entries to the log, and returns how many there were.
fn publish_batch(cx: &Context) -> Result<usize> {
    let head = cx.ledger_head()?;
    let tiles = Edge::tile_ids(head.size)
        .map(|tile| Ok((tile, cx.tx.tile(tile)?)))
        .collect::<Result<_>>()?;
    let mut edge = Edge::resume(head.size, tiles);
    // Signing on top of altered tiles would make a fork of our own.
    if edge.root().map_err(damaged)? != head.root {
        return Err(damaged("its tiles do not fit its checkpoint".into()));
    }
    let entries = cx.tx.pending_entries(BATCH)?;
    let mut tiles = Vec::new();
    for entry in &entries {
        cx.tx.place_entry(entry.id, edge.size())?;
        tiles.extend(edge.push(leaf_hash(entry.leaf_json.as_bytes())));
    }
    for (tile, hashes) in tiles.into_iter().chain(edge.tiles()) {
        cx.tx.save_tile(tile, hashes)?;
    }
    cx.sign_checkpoint(&edge)?;
    Ok(entries.len())
}

impl Context<'_> {
    pub(crate) fn sign_checkpoint(&self, edge: &Edge) -> Result<()> {
        let note = self.log_key()?.checkpoint(edge.size(), edge.root().map_err(damaged)?);
        Ok(self.tx.save_checkpoint(&note.map_err(Error::Internal)?)?)
    }
}
