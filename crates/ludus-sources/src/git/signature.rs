//! SSH signatures on commits.

use ssh_key::{HashAlg, PublicKey, SshSig};

use crate::{Result, SourceError};

/// The fingerprint of the key that signed `commit`, if the signature is good.
pub(super) fn valid_signer(commit: &gix::Commit) -> Option<String> {
    let (armored, signed) = commit.signature().ok()??;
    let signature = SshSig::from_pem(armored.trim_ascii()).ok()?;
    let key = PublicKey::from(signature.public_key().clone());
    key.verify("git", &signed.to_bstring(), &signature).ok()?;
    Some(key.fingerprint(HashAlg::Sha256).to_string())
}

/// The fingerprint of a public key in the form of an `id_ed25519.pub` file.
pub fn key_fingerprint(public_key: &str) -> Result<String> {
    let key = PublicKey::from_openssh(public_key.trim()).map_err(|error| {
        SourceError::new(format!("that is not an SSH public key: {error}"))
            .hint("Give the contents of a `.pub` file.")
    })?;
    Ok(key.fingerprint(HashAlg::Sha256).to_string())
}
