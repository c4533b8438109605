//! The form of a ledger entry: a leaf that can be published, and the openings that are kept
//! beside it. Needs no database. Internal to the `ludus` binary, with no stable Rust API.

use std::collections::BTreeMap;

use ludus_rules::{Time, named_enum};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

named_enum! {
    pub enum ActorKind {
        Operator = "operator",
        Member = "member",
        /// A deadline passed, or a rule applied by itself.
        System = "system",
    }
}

/// Holds no name, ballot or free text, only commitments to them. So it can be published, and an
/// opening can be erased without changing it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Leaf {
    pub at: Time,
    pub actor: ActorKind,
    /// Why it was written: `dispute_filed`, `policy_applied` and so on.
    pub reason_code: String,
    /// The record that it is about, such as `dispute:3`.
    pub evidence: Option<String>,
    pub policy_version: i64,
    /// Amounts, dates and outcomes, which need no hiding.
    pub facts: BTreeMap<String, Value>,
    pub commitments: BTreeMap<String, String>,
}

/// What a commitment hides.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Opening {
    pub field: String,
    /// Random hex, without which a short value could be guessed from its commitment.
    pub salt: String,
    pub value: String,
}

impl Opening {
    pub fn commitment(&self) -> String {
        let Self { field, salt, value } = self;
        hex::encode(Sha256::digest(format!("ludus-commitment\n{field}\n{salt}\n{value}")))
    }
}

impl Leaf {
    pub fn commit_to(&mut self, opening: &Opening) {
        self.commitments.insert(opening.field.clone(), opening.commitment());
    }

    pub fn is_opened_by(&self, opening: &Opening) -> bool {
        self.commitments.get(&opening.field) == Some(&opening.commitment())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leaf_hides_its_openings_and_accepts_no_others() {
        let opening =
            Opening { field: "subject".into(), salt: "00ff".into(), value: "member:ada".into() };
        let mut leaf = Leaf {
            at: Time(0),
            actor: ActorKind::Operator,
            reason_code: "person_verified".into(),
            evidence: None,
            policy_version: 1,
            facts: BTreeMap::new(),
            commitments: BTreeMap::new(),
        };
        leaf.commit_to(&opening);
        assert!(!serde_json::to_string(&leaf).unwrap().contains("member:ada"));
        assert!(leaf.is_opened_by(&opening));
        assert!(!leaf.is_opened_by(&Opening { value: "member:bob".into(), ..opening.clone() }));
        assert!(!leaf.is_opened_by(&Opening { salt: "00fe".into(), ..opening }));
    }
}
