//! Writing to the ledger, and reading it back.

use std::collections::BTreeMap;

use ludus_ledger::{ActorKind, Leaf, Opening};
use ludus_rules::Time;
use ludus_rules::ids::UserId;
use ludus_store::ledger::LedgerEntry;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::pipeline::{Actor, Context};
use crate::{Operation, Page, Paging, Result, Spec};

/// A ledger entry in the making.
#[derive(Default)]
pub(crate) struct Record {
    reason_code: &'static str,
    evidence: Option<String>,
    subject: Option<UserId>,
    facts: BTreeMap<String, Value>,
    hidden: Vec<(String, String)>,
}

impl Record {
    pub(crate) fn new(reason_code: &'static str) -> Self {
        Self { reason_code, ..Self::default() }
    }

    pub(crate) fn evidence(self, kind: &str, id: impl std::fmt::Display) -> Self {
        Self { evidence: Some(format!("{kind}:{id}")), ..self }
    }

    /// The person whom it affects.
    pub(crate) fn subject(self, user: UserId) -> Self {
        Self { subject: Some(user), ..self }
    }

    /// Written in the clear, so never a name, a ballot or free text.
    pub(crate) fn fact(mut self, name: &str, value: impl Serialize) -> Self {
        self.facts.insert(name.into(), json!(value));
        self
    }

    /// Written as a salted commitment.
    pub(crate) fn hide(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.hidden.push((name.into(), value.into()));
        self
    }
}

/// Fields whose openings no listing shows, because they would tell who sat or how they voted.
pub(crate) const SEALED: &str = "sealed_";

impl Context<'_> {
    pub(crate) fn record(&self, record: Record) -> Result<()> {
        let Record { reason_code, evidence, subject, facts, mut hidden } = record;
        hidden.extend(self.actor.member().map(|user| ("actor".into(), user.to_string())));
        hidden.extend(subject.map(|user| ("subject".into(), user.to_string())));
        let actor = match self.actor {
            Actor::Operator => ActorKind::Operator,
            Actor::Member(_) => ActorKind::Member,
            Actor::Visitor | Actor::System => ActorKind::System,
        };
        let (reason_code, policy_version) = (reason_code.into(), self.policy_version.0);
        let mut leaf = Leaf {
            at: self.now,
            actor,
            reason_code,
            evidence,
            policy_version,
            facts,
            commitments: BTreeMap::new(),
        };
        let openings: Vec<_> = hidden
            .into_iter()
            .map(|(field, value)| Opening { field, salt: self.random_hex(16), value })
            .collect();
        openings.iter().for_each(|opening| leaf.commit_to(opening));
        Ok(self.tx.append_to_ledger(&leaf, &openings, subject)?)
    }
}

/// Show the ledger of decisions and operator actions, newest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowLedger {
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct LedgerRow {
    pub id: i64,
    pub at: Time,
    /// `operator`, `system`, or a member's handle.
    pub actor: String,
    pub reason_code: String,
    pub evidence: Option<String>,
    pub subject: Option<String>,
    pub details: BTreeMap<String, Value>,
}

impl Operation for ShowLedger {
    type Output = Page<LedgerRow>;
    const SPEC: Spec = Spec::query("show_ledger", "/ledger").for_operator();

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let [before] = self.paging.position([i64::MAX])?;
        let entries = cx.tx.ledger_entries(before, self.paging.rows_to_fetch())?;
        self.paging.page(entries, |entry| [entry.id], |entry| row(cx, entry))
    }
}

fn row(cx: &Context, LedgerEntry { id, leaf, openings }: LedgerEntry) -> Result<LedgerRow> {
    let shown = openings
        .into_iter()
        .filter(|opening| !opening.field.starts_with(SEALED) && leaf.is_opened_by(opening));
    let mut opened: BTreeMap<_, _> = shown.map(|opening| (opening.field, opening.value)).collect();
    let mut handle = |field: &str| -> Result<Option<String>> {
        let user = opened.remove(field).and_then(|id| id.parse().ok());
        Ok(user.map(|user| cx.tx.user(user)).transpose()?.map(|user| user.handle))
    };
    let (actor, subject) =
        (handle("actor")?.unwrap_or_else(|| leaf.actor.to_string()), handle("subject")?);
    let details = leaf
        .facts
        .into_iter()
        .chain(opened.into_iter().map(|(field, value)| (field, json!(value))))
        .collect();
    Ok(LedgerRow {
        id,
        at: leaf.at,
        actor,
        reason_code: leaf.reason_code,
        evidence: leaf.evidence,
        subject,
        details,
    })
}
