//! A request to a server, bound to one community, time and nonce.

use ludus_rules::Time;
use serde::{Deserialize, Serialize};

use super::Message;
use crate::Checked;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Command {
    /// The origin of its ledger.
    pub community: String,
    pub time: Time,
    pub nonce: String,
    pub method: String,
    /// The path from `/api`, with any query.
    pub target: String,
    pub body: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SignedCommand {
    #[serde(flatten)]
    pub command: Command,
    /// Armored.
    pub signature: String,
}

impl Command {
    pub fn message(&self) -> Message {
        let Self { community, time, nonce, method, target, body } = self;
        Message {
            namespace: "ludus-command",
            bytes: format!("{community}\n{time}\n{nonce}\n{method} {target}\n{body}").into(),
        }
    }
}

impl SignedCommand {
    /// The fingerprint of the key that signed it.
    pub fn signer(&self) -> Checked<String> {
        self.command.message().signer(&self.signature)
    }
}

/// Signed to show that one holds a key. `holder` is a member's handle, or an invitation's secret.
pub fn key_proof(community: &str, holder: &str) -> Message {
    Message { namespace: "ludus-key", bytes: format!("{community}\n{holder}\n").into() }
}
