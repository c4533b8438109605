//! Writing to the ledger, in the transaction of what is recorded.

use std::collections::{BTreeMap, BTreeSet};

use ludus_ledger::audit::{Movement, Terms};
use ludus_ledger::log::LARGEST_LEAF;
use ludus_ledger::{ActorKind, Leaf, Opening, fields};
use ludus_rules::ids::{GrantId, UserId};
use ludus_rules::rewards::Balance;
use ludus_store::ledger::NewEntry;
use serde::Serialize;
use serde_json::{Value, json};

use super::context::{Actor, Context};
use crate::{Error, Result};

/// Who may read an entry's names and texts, besides those whom it concerns, Auditors and the operator.
#[derive(Clone, Default, PartialEq)]
pub enum Circle {
    #[default]
    Concerned,
    Collegium(String),
    /// Once the person whom it concerns has joined.
    Everyone,
}

/// What a transaction has done that is not on the ledger yet.
#[derive(Default)]
pub(crate) struct Changes {
    pub(crate) balances: BTreeMap<UserId, Balance>,
    pub(crate) grants: BTreeSet<GrantId>,
    /// Rewards, grants or reviews have changed, which Stellar scores and quests follow from.
    pub(crate) standing: bool,
    /// The signed command, which goes with the member's first entry.
    pub(crate) request: Option<String>,
}

/// A ledger entry in the making.
#[derive(Default)]
pub struct Record {
    reason_code: &'static str,
    evidence: Option<String>,
    subject: Option<UserId>,
    circle: Circle,
    facts: BTreeMap<String, Value>,
    hidden: Vec<(String, String)>,
    takes_changes: bool,
}

impl Record {
    pub fn new(reason_code: &'static str) -> Self {
        Self { reason_code, ..Self::default() }
    }

    pub fn evidence(self, kind: &str, id: impl std::fmt::Display) -> Self {
        Self { evidence: Some(format!("{kind}:{id}")), ..self }
    }

    /// The person whom it affects.
    pub fn subject(self, user: impl Into<Option<UserId>>) -> Self {
        Self { subject: user.into(), ..self }
    }

    pub fn circle(self, circle: Circle) -> Self {
        Self { circle, ..self }
    }

    pub fn public(self) -> Self {
        self.circle(Circle::Everyone)
    }

    /// Written in the clear, so never a name, a ballot or free text.
    pub fn fact(mut self, name: &str, value: impl Serialize) -> Self {
        self.facts.insert(name.into(), json!(value));
        self
    }

    /// Written as a salted commitment.
    pub fn hide(mut self, name: impl Into<String>, value: impl AsRef<str>) -> Self {
        // As the tables store it.
        self.hidden.push((name.into(), value.as_ref().replace('\0', "\u{fffd}")));
        self
    }

    pub fn hide_json(self, name: &str, value: impl Serialize) -> Self {
        self.hide(name, json!(value).to_string())
    }

    /// Marks the entry as the cause of the transaction's changes to balances and grants so far. It then carries
    /// them.
    pub fn with_changes(self) -> Self {
        Self { takes_changes: true, ..self }
    }
}

impl Context<'_> {
    pub fn record(&self, record: Record) -> Result<()> {
        let record = if record.takes_changes { self.attach_changes(record)? } else { record };
        let Record { reason_code, evidence, subject, circle, facts, mut hidden, .. } = record;
        let actor_id = self.actor.member();
        if let Some(user) = actor_id {
            hidden.push((fields::ACTOR.into(), user.to_string()));
        }
        if let Some(user) = subject {
            hidden.push((fields::SUBJECT.into(), user.to_string()));
        }
        // A signed request goes with its member's first entry, and with no other.
        if actor_id.is_some()
            && let Some(request) = self.changes.borrow_mut().request.take()
        {
            hidden.push((fields::REQUEST.into(), request));
        }
        let actor = match self.actor {
            Actor::Operator => ActorKind::Operator,
            Actor::Member(_) => ActorKind::Member,
            Actor::Visitor | Actor::System => ActorKind::System,
        };
        let reason_code = reason_code.into();
        let policy_version = self.policy_version.0;
        let mut leaf = Leaf {
            at: self.now,
            actor,
            reason_code,
            evidence,
            policy_version,
            public: circle == Circle::Everyone,
            facts,
            commitments: BTreeMap::new(),
        };
        let openings: Vec<_> = hidden
            .into_iter()
            .map(|(field, value)| Opening { field, salt: self.random_hex(16), value })
            .collect();
        for opening in &openings {
            leaf.commit_to(opening);
        }
        if json!(leaf).to_string().len() > LARGEST_LEAF {
            return Err(Error::Internal(format!(
                "a `{}` entry is too large for the ledger",
                leaf.reason_code
            )));
        }
        let entry = NewEntry {
            leaf: &leaf,
            openings: &openings,
            collegium: if let Circle::Collegium(name) = &circle { Some(name) } else { None },
            actor_id,
            subject_id: subject,
        };
        Ok(self.tx.append_to_ledger(&entry)?)
    }

    fn attach_changes(&self, mut record: Record) -> Result<Record> {
        let mut changes = self.changes.borrow_mut();
        let moved = std::mem::take(&mut changes.balances)
            .into_iter()
            .filter(|(_, change)| !change.is_zero());
        let movements: Vec<_> = moved.map(|(person, change)| Movement { person, change }).collect();
        if !movements.is_empty() {
            record = record.hide_json(fields::MOVEMENTS, movements);
        }
        let grants = std::mem::take(&mut changes.grants)
            .into_iter()
            .map(|id| Ok(Terms::of(&self.tx.grant(id)?)));
        let (public, private): (Vec<_>, Vec<_>) =
            grants.collect::<Result<Vec<_>>>()?.into_iter().partition(Terms::is_public);
        if !public.is_empty() {
            record = record.hide_json(fields::GRANTS, public);
        }
        if !private.is_empty() {
            record = record.hide_json(fields::COLLEGIUM_GRANTS, private);
        }
        Ok(record)
    }

    /// Records the changes that no entry has taken.
    pub fn record_changes(&self) -> Result<()> {
        let record = self.attach_changes(Record::new("standing_settled"))?;
        if record.hidden.is_empty() { Ok(()) } else { self.acting_as(Actor::System).record(record) }
    }
}
