//! The ledger: writing entries, publishing them, reading them back and checking them.

mod claim_states;
mod proofs;
mod publish;
mod reading;
mod states;
mod visibility;

pub use proofs::{Checkpoint, Consistency, ProveConsistency, ShowCheckpoint, ShowReceipt, receipt};
pub use publish::publish_all;
pub use reading::{EntryDetail, LedgerRow, ShowEntry, ShowLedger};
pub use states::{Stated, enter_all};

use ludus_ledger::log::{Head, LogKey};
use ludus_rules::Refusal;
use ludus_store::ledger::StoredEntry;

use crate::{Context, Error, Result};

impl Context<'_> {
    pub fn log_key(&self) -> Result<LogKey> {
        LogKey::new(&self.instance.origin, &self.instance.ledger_seed).map_err(Error::Internal)
    }

    pub fn ledger_head(&self) -> Result<Head> {
        Head::open(self.log_key()?.public(), &self.tx.checkpoint()?).map_err(damaged)
    }
}

pub fn damaged(why: String) -> Error {
    Error::Internal(format!("the ledger is damaged ({why}); run `ludus verify`"))
}

pub fn entry_at(cx: &Context, position: u64) -> Result<StoredEntry> {
    Ok(cx
        .tx
        .entries_at(position, 1)?
        .pop()
        .ok_or_else(|| Refusal::not_found(format!("entry {position}")))?)
}

pub const ERASED: &str = "[erased]";
