//! An entry: a leaf that is published, and the openings that are kept beside it.

use std::collections::BTreeMap;

use ludus_rules::ids::UserId;
use ludus_rules::{Time, named_enum};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Checked, sha256};

/// The commitments that mean the same in every leaf.
pub mod fields {
    /// The number of the member who acted.
    pub const ACTOR: &str = "actor";
    /// The number of the person affected.
    pub const SUBJECT: &str = "subject";
    /// The signed command that caused it.
    pub const REQUEST: &str = "request";
    /// What the record named as evidence holds from now on.
    pub const STATE: &str = "state";
    /// The digest of what an erasure left in a table.
    pub const REMAINS: &str = "remains";
    pub const MOVEMENTS: &str = "movements";
    pub const GRANTS: &str = "grants";
    pub const COLLEGIUM_GRANTS: &str = "collegium_grants";
    pub const TICKETS: &str = "tickets";
    /// The tickets in a pool that share a collegium or a bloc, with no word of which.
    pub const GROUPS: &str = "groups";
    pub const PANEL: &str = "panel";
    /// The tickets that a panel other than a jury is drawn from, by rank.
    pub const POOL: &str = "pool";
    /// The tickets that such a draw gives seats to.
    pub const PICKS: &str = "picks";
    /// The number and handle of someone who joins.
    pub const MEMBER: &str = "member";

    /// Opened to everyone. They hold no free text, and can be too long for a leaf.
    pub fn is_disclosed(field: &str) -> bool {
        [MOVEMENTS, GRANTS, TICKETS, GROUPS, PANEL, POOL, PICKS, MEMBER].contains(&field)
    }

    /// It is for a replay, and not for a reader.
    pub fn is_structural(field: &str) -> bool {
        is_disclosed(field) || [ACTOR, SUBJECT, STATE, REMAINS, COLLEGIUM_GRANTS].contains(&field)
    }

    /// `state` repeats the two hashes.
    pub fn is_erasable(field: &str) -> bool {
        !is_structural(field) && !["commit", "fingerprint"].contains(&field)
    }
}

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
    /// Its names and texts are for everyone, once the person whom it concerns has joined.
    pub public: bool,
    /// Amounts, dates and outcomes, which need no hiding.
    pub facts: BTreeMap<String, Value>,
    pub commitments: BTreeMap<String, String>,
}

/// What a commitment hides. An erased one has neither salt nor value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Opening {
    pub field: String,
    /// Random hex, without which a short value could be guessed from its commitment.
    pub salt: String,
    pub value: String,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct LogEntry {
    /// From 0. Null until a checkpoint covers it.
    pub position: Option<u64>,
    /// JSON, exactly as it is hashed.
    pub leaf: String,
    pub openings: Vec<Opening>,
    /// Known only to whoever reads the database.
    #[serde(skip)]
    pub filed_under: Option<Index>,
}

/// What the database searches an entry by.
#[derive(Clone, Debug, PartialEq)]
pub struct Index {
    pub at: Time,
    pub actor: ActorKind,
    pub reason_code: String,
    pub evidence: Option<String>,
    pub people: [Option<UserId>; 2],
}

impl Opening {
    fn commitment(&self) -> String {
        sha256(["ludus-commitment", &self.field, &self.salt, &self.value].join("\n"))
    }

    pub fn is_erased(&self) -> bool {
        self.salt.is_empty() && self.value.is_empty()
    }

    pub fn erase(&mut self) {
        self.salt.clear();
        self.value.clear();
    }
}

impl Leaf {
    pub fn parse(json: &str) -> Checked<Self> {
        serde_json::from_str(json).map_err(|error| format!("its leaf cannot be read: {error}"))
    }

    pub fn commit_to(&mut self, opening: &Opening) {
        self.commitments.insert(opening.field.clone(), opening.commitment());
    }

    pub fn is_opened_by(&self, opening: &Opening) -> bool {
        // Otherwise the first line of a value could be passed off as part of its salt.
        !opening.salt.contains('\n')
            && self.commitments.get(&opening.field) == Some(&opening.commitment())
    }

    pub fn fact<T: DeserializeOwned>(&self, name: &str) -> Checked<T> {
        T::deserialize(self.facts.get(name).unwrap_or(&Value::Null))
            .map_err(|error| format!("its `{name}` cannot be read: {error}"))
    }

    /// The number in its evidence pointer, if that points to a record of `kind`.
    pub fn about(&self, kind: &str) -> Option<i64> {
        self.evidence.as_ref()?.strip_prefix(kind)?.strip_prefix(':')?.parse().ok()
    }
}

impl LogEntry {
    /// Its leaf, if every opening that is not erased fits it.
    pub fn open(&self) -> Checked<Leaf> {
        let leaf = Leaf::parse(&self.leaf)?;
        match self
            .openings
            .iter()
            .find(|opening| !opening.is_erased() && !leaf.is_opened_by(opening))
        {
            Some(wrong) => Err(format!("its `{}` is not what the leaf commits to", wrong.field)),
            None if !self.is_filed_as(&leaf) => {
                Err("it is filed under something else than it says, so a search would miss it"
                    .into())
            }
            None => Ok(leaf),
        }
    }

    fn is_filed_as(&self, leaf: &Leaf) -> bool {
        self.filed_under.as_ref().is_none_or(|index| {
            // A missing opening is reported as such.
            let people_fit = self
                .people()
                .into_iter()
                .zip(index.people)
                .all(|(opened, filed)| opened.is_none() || opened == filed);
            people_fit
                && (index.at, index.actor, &index.reason_code, &index.evidence)
                    == (leaf.at, leaf.actor, &leaf.reason_code, &leaf.evidence)
        })
    }

    /// The member who acted and the person affected, as far as they are opened.
    pub fn people(&self) -> [Option<UserId>; 2] {
        [fields::ACTOR, fields::SUBJECT].map(|field| self.value(field)?.parse().ok())
    }

    pub fn value(&self, field: &str) -> Option<&str> {
        let opening =
            self.openings.iter().find(|opening| opening.field == field && !opening.is_erased());
        opening.map(|opening| opening.value.as_str())
    }

    pub fn parsed<T: DeserializeOwned>(&self, field: &str) -> Checked<T> {
        let value = self.value(field).ok_or_else(|| format!("its `{field}` is withheld"))?;
        serde_json::from_str(value)
            .map_err(|error| format!("its `{field}` cannot be read: {error}"))
    }

    /// As anyone may see it.
    pub fn disclosed(mut self) -> Self {
        self.openings.retain(|opening| fields::is_disclosed(&opening.field));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_commitment_binds_its_field_salt_and_whole_value() {
        let opening = |field: &str, salt: &str, value: &str| Opening {
            field: field.into(),
            salt: salt.into(),
            value: value.into(),
        };
        let json = concat!(
            r#"{"at":"2026-01-01T00:00:00Z","actor":"system","reason_code":"x","evidence":null,"#,
            r#""policy_version":1,"public":false,"facts":{},"commitments":{}}"#
        );
        let mut leaf = Leaf::parse(json).unwrap();
        leaf.commit_to(&opening("statement", "00ff", "Not\nguilty"));
        assert!(leaf.is_opened_by(&opening("statement", "00ff", "Not\nguilty")));
        for wrong in [
            opening("statement", "00ff", "guilty"),
            opening("statement", "00fe", "Not\nguilty"),
            opening("statement", "00ff\nNot", "guilty"),
            opening("reason", "00ff", "Not\nguilty"),
        ] {
            assert!(!leaf.is_opened_by(&wrong), "{wrong:?}");
        }
    }
}
