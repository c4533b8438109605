//! Checkpoints, receipts and consistency proofs.

use ludus_ledger::log::{Proof, TileId, prove_consistency, prove_inclusion};
use ludus_ledger::{Checked, Leaf, Receipt, fields};
use ludus_rules::Refusal;
use ludus_store::ledger::StoredEntry;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{damaged, entry_at, visibility};
use crate::{Context, Operation, Result, Spec};

fn tiles(cx: &Context) -> impl Fn(TileId) -> Checked<Vec<u8>> {
    |tile| cx.tx.tile(tile).map_err(|error| error.to_string())
}

/// Print the signed checkpoint, for others to keep and compare
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowCheckpoint {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Checkpoint {
    /// A signed-note verifier key.
    pub key: String,
    /// A C2SP checkpoint.
    pub checkpoint: String,
    pub size: u64,
}

impl Operation for ShowCheckpoint {
    type Output = Checkpoint;
    const SPEC: Spec = Spec::query("show_checkpoint", "/ledger/checkpoint").published();

    fn run(&self, cx: &Context) -> Result<Checkpoint> {
        Ok(Checkpoint {
            key: cx.log_key()?.public().into(),
            checkpoint: cx.tx.checkpoint()?,
            size: cx.ledger_head()?.size,
        })
    }
}

/// Print an entry's receipt, which `ludus verify --receipt` checks offline
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowReceipt {
    /// The entry's number
    pub position: u64,
}

impl Operation for ShowReceipt {
    type Output = Receipt;
    const SPEC: Spec =
        Spec::query("show_receipt", "/ledger/entries/{position}/receipt").published();

    fn run(&self, cx: &Context) -> Result<Receipt> {
        receipt(cx, &entry_at(cx, self.position)?)
    }
}

/// The proof that a published entry is in the log, with the openings that the actor may read whole.
pub fn receipt(cx: &Context, stored: &StoredEntry) -> Result<Receipt> {
    let mut entry = stored.to_log_entry();
    let audience =
        visibility::audience(cx, stored, &entry, &Leaf::parse(&entry.leaf).map_err(damaged)?)?;
    entry.openings.retain(|opening| {
        let is_whole =
            audience.is_some_and(|audience| audience.text(&opening.value) == opening.value);
        is_whole || opening.is_erased() || fields::is_disclosed(&opening.field)
    });
    let proof =
        prove_inclusion(cx.ledger_head()?.size, entry.position.unwrap_or(u64::MAX), tiles(cx))
            .map_err(damaged)?;
    Ok(Receipt {
        key: cx.log_key()?.public().into(),
        checkpoint: cx.tx.checkpoint()?,
        entry,
        proof,
    })
}

/// Prove that the ledger at one size extends the ledger at an earlier one
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ProveConsistency {
    pub from: u64,
    pub to: u64,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Consistency {
    /// Hashes in base64, as RFC 6962 orders them.
    pub proof: Proof,
}

impl Operation for ProveConsistency {
    type Output = Consistency;
    const SPEC: Spec = Spec::query("prove_consistency", "/ledger/consistency");

    fn run(&self, cx: &Context) -> Result<Consistency> {
        let size = cx.ledger_head()?.size;
        if self.from == 0 || self.from > self.to || self.to > size {
            return Err(Refusal::invalid(
                "bad_sizes",
                format!("`from` and `to` must be in order, and from 1 to {size}"),
            )
            .into());
        }
        Ok(Consistency {
            proof: prove_consistency(self.from, self.to, tiles(cx)).map_err(damaged)?,
        })
    }
}
