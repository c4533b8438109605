//! What members and builders sign with their SSH keys, each under a namespace of its own.

mod attestation;
mod command;
mod ssh;

pub use attestation::{Artifact, Build, Envelope};
pub use command::{Command, SignedCommand, key_proof};
pub use ssh::{Message, PublicKey, SecretKey};
