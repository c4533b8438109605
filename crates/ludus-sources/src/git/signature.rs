//! SSH signatures on commits.

use ssh_key::{HashAlg, PublicKey, SshSig};

/// The fingerprint of the key that signed `commit`, if the signature is good.
pub(super) fn valid_signer(commit: &gix::Commit) -> Option<String> {
    let (armored, signed) = commit.signature().ok()??;
    let signature = SshSig::from_pem(armored.trim_ascii()).ok()?;
    let key = PublicKey::from(signature.public_key().clone());
    key.verify("git", &signed.to_bstring(), &signature).ok()?;
    Some(key.fingerprint(HashAlg::Sha256).to_string())
}
