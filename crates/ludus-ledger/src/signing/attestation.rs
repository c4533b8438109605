//! A build that passed, as an in-toto link statement in a DSSE envelope.

use base64::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Message;
use crate::Checked;

const PAYLOAD_TYPE: &str = "application/vnd.in-toto+json";
const STATEMENT: &str = "https://in-toto.io/Statement/v1";
const LINK: &str = "https://in-toto.io/attestation/link/v0.3";
/// Each is tried, and each try costs a verification.
const MOST_SIGNATURES: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Build {
    pub commit: String,
    pub tree: String,
    pub command: Vec<String>,
    pub artifacts: Vec<Artifact>,
    pub log_sha256: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Artifact {
    pub name: String,
    pub sha256: String,
}

/// A DSSE envelope.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub struct Envelope {
    pub payload_type: String,
    /// An in-toto statement, in base64.
    pub payload: String,
    pub signatures: Vec<Signature>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub struct Signature {
    /// The key's fingerprint, as a hint.
    #[serde(default)]
    pub keyid: String,
    /// An armored SSH signature, in base64.
    pub sig: String,
}

/// DSSE's pre-authentication encoding.
fn message(payload: &[u8]) -> Message {
    let header = format!("DSSEv1 {} {PAYLOAD_TYPE} {} ", PAYLOAD_TYPE.len(), payload.len());
    Message { namespace: "ludus-attestation", bytes: [header.as_bytes(), payload].concat() }
}

fn decode(text: &str) -> Option<Vec<u8>> {
    BASE64_STANDARD.decode(text).or_else(|_| BASE64_URL_SAFE.decode(text)).ok()
}

impl Build {
    fn statement(&self) -> Value {
        let source = [
            json!({ "name": "git:commit", "digest": { "gitCommit": self.commit } }),
            json!({ "name": "git:tree", "digest": { "gitTree": self.tree } }),
        ];
        let artifacts = self.artifacts.iter().map(
            |artifact| json!({ "name": artifact.name, "digest": { "sha256": artifact.sha256 } }),
        );
        json!({
            "_type": STATEMENT,
            "subject": source.iter().cloned().chain(artifacts).collect::<Vec<_>>(),
            "predicateType": LINK,
            "predicate": {
                "name": "build",
                "command": self.command,
                "materials": source,
                "byproducts": { "return-value": 0, "log": { "sha256": self.log_sha256 } },
            },
        })
    }

    fn from_statement(statement: &Value) -> Checked<Self> {
        if statement["_type"] != STATEMENT || statement["predicateType"] != LINK {
            return Err(format!("it is not an in-toto statement with the predicate {LINK}"));
        }
        let link = &statement["predicate"];
        if link["byproducts"]["return-value"] != 0 {
            return Err("it does not say that the command succeeded".into());
        }
        let digest = |value: &Value| {
            let is_hash = |text: &&str| {
                matches!(text.len(), 40 | 64) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
            };
            value.as_str().filter(is_hash).map(str::to_lowercase)
        };
        let subjects = || statement["subject"].as_array().into_iter().flatten();
        let source = |kind: &str| {
            subjects()
                .find_map(|subject| digest(&subject["digest"][kind]))
                .ok_or(format!("it names no {kind}"))
        };
        let artifact = |subject: &Value| {
            Some(Artifact {
                name: subject["name"].as_str()?.into(),
                sha256: digest(&subject["digest"]["sha256"])?,
            })
        };
        Ok(Self {
            commit: source("gitCommit")?,
            tree: source("gitTree")?,
            command: Vec::deserialize(&link["command"]).map_err(|_| "it names no command")?,
            artifacts: subjects().filter_map(artifact).collect(),
            log_sha256: digest(&link["byproducts"]["log"]["sha256"])
                .ok_or("it has no hash of a log")?,
        })
    }

    /// `sign` returns an armored signature by the key with `fingerprint`.
    pub fn seal<E>(
        &self,
        fingerprint: String,
        sign: impl FnOnce(&Message) -> Result<String, E>,
    ) -> Result<Envelope, E> {
        let payload = self.statement().to_string();
        let sig = BASE64_STANDARD.encode(sign(&message(payload.as_bytes()))?);
        Ok(Envelope {
            payload_type: PAYLOAD_TYPE.into(),
            payload: BASE64_STANDARD.encode(payload),
            signatures: vec![Signature { keyid: fingerprint, sig }],
        })
    }
}

impl Envelope {
    /// The build, and the fingerprints of the keys that really signed it, of which there is at least one.
    pub fn open(&self) -> Checked<(Build, Vec<String>)> {
        let payload = decode(&self.payload).filter(|_| self.payload_type == PAYLOAD_TYPE);
        let payload = payload.ok_or(format!("its payload is not {PAYLOAD_TYPE} in base64"))?;
        let signed = message(&payload);
        let signer = |signature: &Signature| {
            signed.signer(&String::from_utf8(decode(&signature.sig)?).ok()?).ok()
        };
        let signers: Vec<_> =
            self.signatures.iter().take(MOST_SIGNATURES).filter_map(signer).collect();
        if signers.is_empty() {
            return Err("it has no valid signature".into());
        }
        let statement = serde_json::from_slice(&payload)
            .map_err(|error| format!("its payload is not JSON: {error}"))?;
        Ok((Build::from_statement(&statement)?, signers))
    }
}
