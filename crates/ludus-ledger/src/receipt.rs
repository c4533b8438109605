//! One entry with all that is needed to show, offline, that the ledger held it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::log::{Head, Proof, check_inclusion};
use crate::signing::SignedCommand;
use crate::{Checked, Leaf, LogEntry, fields};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Receipt {
    /// The ledger's public key.
    pub key: String,
    pub checkpoint: String,
    #[serde(flatten)]
    pub entry: LogEntry,
    /// From the leaf to the checkpoint's root.
    pub proof: Proof,
}

impl Receipt {
    /// The checkpoint and the leaf, if everything holds under the key that the receipt names.
    pub fn check(&self) -> Checked<(Head, Leaf)> {
        let head = Head::open(&self.key, &self.checkpoint)
            .map_err(|why| format!("its checkpoint does not hold: {why}"))?;
        if !self
            .entry
            .position
            .is_some_and(|position| check_inclusion(&head, position, &self.entry.leaf, &self.proof))
        {
            return Err("its proof does not lead from the entry to the checkpoint".into());
        }
        let leaf = self.entry.open()?;
        self.signer()?;
        Ok((head, leaf))
    }

    /// The fingerprint of the key that signed the command behind it, if the receipt shows one.
    pub fn signer(&self) -> Checked<Option<String>> {
        let signer = |_| self.entry.parsed::<SignedCommand>(fields::REQUEST)?.signer();
        self.entry.value(fields::REQUEST).map(signer).transpose()
    }
}
