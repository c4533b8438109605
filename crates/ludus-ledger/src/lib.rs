//! The ledger's formats, signatures and proofs, and the audit that checks them. Needs no database.
//! Internal to the `ludus` binary, with no stable Rust API.

pub mod audit;
mod draw;
mod jury;
mod leaf;
pub mod log;
mod receipt;
pub mod signing;
mod texts;

pub use draw::{DrawRecord, PANEL_DRAWN, SEAT_REFILLED};
pub use jury::{BallotSeal, Holder, PanelRecord};
pub use leaf::{ActorKind, Index, Leaf, LogEntry, Opening, fields};
pub use receipt::Receipt;
pub use texts::{Place, TextKind};

use sha2::{Digest, Sha256};

/// What does not hold, in words.
pub type Checked<T> = Result<T, String>;

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    const_hex::encode(Sha256::digest(bytes))
}
