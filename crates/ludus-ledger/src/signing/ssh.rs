//! SSH keys, and signatures as `ssh-keygen -Y sign` makes them.

use ssh_key::private::Ed25519Keypair;
use ssh_key::{HashAlg, LineEnding, PrivateKey, SshSig};

use crate::Checked;

/// Something to sign, with its purpose, so that a signature made for one cannot serve another.
pub struct Message {
    pub namespace: &'static str,
    pub bytes: Vec<u8>,
}

impl Message {
    /// The fingerprint of the key that made `signature`, which is armored.
    pub fn signer(&self, signature: &str) -> Checked<String> {
        let signature = SshSig::from_pem(signature.trim().replace('\r', ""))
            .map_err(|_| "the signature cannot be read")?;
        let key = ssh_key::PublicKey::from(signature.public_key().clone());
        key.verify(self.namespace, &self.bytes, &signature)
            .map_err(|_| "the signature does not fit what was sent")?;
        Ok(PublicKey(key).fingerprint())
    }
}

#[derive(Clone)]
pub struct PublicKey(ssh_key::PublicKey);

impl PublicKey {
    /// From a `.pub` file. Its comment is dropped, because it often holds an address.
    pub fn parse(text: &str) -> Checked<Self> {
        let key = ssh_key::PublicKey::from_openssh(text.trim())
            .map_err(|error| format!("that is not an SSH public key: {error}"))?;
        Ok(Self(key.key_data().clone().into()))
    }

    pub fn fingerprint(&self) -> String {
        self.0.fingerprint(HashAlg::Sha256).to_string()
    }
}

impl std::fmt::Display for PublicKey {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.to_openssh().map_err(|_| std::fmt::Error)?)
    }
}

#[derive(Clone)]
pub struct SecretKey(PrivateKey);

impl SecretKey {
    /// An Ed25519 key.
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        Self(Ed25519Keypair::from_seed(seed).into())
    }

    pub fn parse(text: &str) -> Checked<Self> {
        let key = PrivateKey::from_openssh(text.trim().replace('\r', ""));
        key.map(Self)
            .map_err(|error| format!("that is not a private key in OpenSSH's format: {error}"))
    }

    /// It has a passphrase or lives on a security key, so only `ssh-keygen` can use it.
    pub fn is_guarded(&self) -> bool {
        self.0.is_encrypted() || self.0.algorithm().as_str().starts_with("sk-")
    }

    pub fn public(&self) -> PublicKey {
        PublicKey(self.0.public_key().key_data().clone().into())
    }

    /// As a key file holds it.
    pub fn export(&self) -> Checked<String> {
        self.0
            .to_openssh(LineEnding::LF)
            .map(|text| text.to_string())
            .map_err(|error| error.to_string())
    }

    /// Returns the signature armored.
    pub fn sign(&self, message: &Message) -> Checked<String> {
        let signature = self.0.sign(message.namespace, HashAlg::Sha512, &message.bytes);
        signature
            .and_then(|signature| signature.to_pem(LineEnding::LF))
            .map_err(|error| format!("the key cannot sign: {error}"))
    }
}
