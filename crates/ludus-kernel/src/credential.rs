//! What a caller shows to say who they are.

use ludus_ledger::signing::SignedCommand;

#[derive(Clone, Debug)]
pub enum Credential {
    /// Whoever can open the database.
    Operator,
    /// An API token or a session.
    Token(String),
    /// The request that the operation was read from, with a member's signature.
    Signed(Box<SignedCommand>),
    Anonymous,
}

impl Credential {
    pub(crate) fn token_hash(&self) -> Option<String> {
        if let Self::Token(secret) = self { Some(hash(secret)) } else { None }
    }
}

/// Only this is stored of a token's secret.
pub(crate) fn hash(secret: &str) -> String {
    ludus_ledger::sha256(secret.trim())
}
