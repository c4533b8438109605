//! Who we are to GitHub. Nothing here is ever stored or printed.

use std::sync::Arc;

use aws_lc_rs::signature::{RSA_PKCS1_SHA256, RsaKeyPair};
use base64::prelude::*;
use ludus_rules::Time;
use rustls_pki_types::PrivateKeyDer;
use rustls_pki_types::pem::PemObject;
use serde_json::json;

use crate::connecting::Secret;
use crate::{Result, SourceError};

#[derive(Clone, Default)]
pub enum Credentials {
    #[default]
    Anonymous,
    Token(Secret),
    App(App),
}

#[derive(Clone)]
pub struct App {
    id: String,
    key: Arc<RsaKeyPair>,
}

impl App {
    pub fn new(id: &str, pem: &str) -> Result<Self> {
        let key = match PrivateKeyDer::from_pem_slice(pem.as_bytes()) {
            Ok(PrivateKeyDer::Pkcs1(der)) => RsaKeyPair::from_der(der.secret_pkcs1_der()).ok(),
            Ok(PrivateKeyDer::Pkcs8(der)) => RsaKeyPair::from_pkcs8(der.secret_pkcs8_der()).ok(),
            _ => None,
        };
        let unreadable = || {
            SourceError::new("it is not an RSA private key")
                .hint("Give the .pem file that GitHub made for the App.")
        };
        Ok(Self { id: id.trim().into(), key: key.ok_or_else(unreadable)?.into() })
    }

    /// A JSON Web Token. It starts a minute ago, in case GitHub's clock is behind, and GitHub allows ten.
    pub(super) fn assertion(&self, now: Time) -> Option<Secret> {
        let parts = [
            json!({ "alg": "RS256", "typ": "JWT" }),
            json!({ "iat": now.0 - 60, "exp": now.0 + 480, "iss": self.id }),
        ];
        let signed = parts.map(|part| BASE64_URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
        let mut signature = vec![0; self.key.public_modulus_len()];
        self.key
            .sign(
                &RSA_PKCS1_SHA256,
                &aws_lc_rs::rand::SystemRandom::new(),
                signed.as_bytes(),
                &mut signature,
            )
            .ok()?;
        Secret::new(&format!("{signed}.{}", BASE64_URL_SAFE_NO_PAD.encode(signature)))
    }
}
