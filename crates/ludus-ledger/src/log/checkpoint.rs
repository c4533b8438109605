//! The log's key, and the notes that it signs.

use base64::prelude::*;
use signed_note::{Note, Signer, StandardSigner, StandardVerifier, VerifierList};
use tlog_tiles::{Checkpoint, Hash};

use crate::Checked;

const ED25519: u8 = 1;

pub struct LogKey {
    signer: StandardSigner,
    public: String,
}

/// What a checkpoint says.
#[derive(Clone, Debug, PartialEq)]
pub struct Head {
    pub origin: String,
    pub size: u64,
    pub root: Hash,
}

impl LogKey {
    /// `seed` is 32 bytes in hex.
    pub fn new(origin: &str, seed: &str) -> Checked<Self> {
        let damaged = || "the ledger's key is damaged".to_owned();
        let seed: [u8; 32] = const_hex::decode(seed)
            .ok()
            .and_then(|seed| seed.try_into().ok())
            .ok_or_else(damaged)?;
        let verifying = ed25519_dalek::SigningKey::from_bytes(&seed).verifying_key();
        let id = signed_note::key_id(origin, &[&[ED25519], &verifying.as_bytes()[..]].concat());
        let secret = BASE64_STANDARD.encode([&[ED25519], &seed[..]].concat());
        let signer = StandardSigner::new(&format!("PRIVATE+KEY+{origin}+{id:08x}+{secret}"))
            .map_err(|_| damaged())?;
        Ok(Self { signer, public: signed_note::new_ed25519_verifier_key(origin, &verifying) })
    }

    /// As a signed-note verifier key.
    pub fn public(&self) -> &str {
        &self.public
    }

    pub(crate) fn origin(&self) -> &str {
        self.signer.name()
    }

    pub(crate) fn sign(&self, text: &[u8]) -> Checked<String> {
        let mut note = Note::new(text, &[]).map_err(|error| error.to_string())?;
        note.add_sigs(&[&self.signer]).map_err(|error| error.to_string())?;
        Ok(String::from_utf8_lossy(&note.to_bytes()).into_owned())
    }

    pub fn checkpoint(&self, size: u64, root: Hash) -> Checked<String> {
        self.sign(
            &Checkpoint::new(self.origin(), size, root, "")
                .map_err(|error| error.to_string())?
                .to_bytes(),
        )
    }
}

/// The text of a note that `key` signed.
pub(crate) fn open_note(key: &str, note: &str) -> Checked<String> {
    let verifier =
        StandardVerifier::new(key.trim()).map_err(|_| "the ledger's key cannot be read")?;
    let note = Note::from_bytes(note.as_bytes()).map_err(|_| "it is not a signed note")?;
    note.verify(&VerifierList::new(vec![Box::new(verifier)]))
        .map_err(|_| "it is not signed by the ledger's key")?;
    Ok(String::from_utf8_lossy(note.text()).into_owned())
}

pub fn is_key(text: &str) -> bool {
    StandardVerifier::new(text.trim()).is_ok()
}

pub fn is_note(text: &str) -> bool {
    Note::from_bytes(text.as_bytes()).is_ok()
}

impl Head {
    pub fn open(key: &str, checkpoint: &str) -> Checked<Self> {
        let read = Checkpoint::from_bytes(open_note(key, checkpoint)?.as_bytes())
            .map_err(|_| "it is not a checkpoint")?;
        if key.trim().split('+').next() != Some(read.origin()) {
            return Err("it is of another ledger than its key".into());
        }
        Ok(Self { origin: read.origin().to_owned(), size: read.size(), root: *read.hash() })
    }
}
