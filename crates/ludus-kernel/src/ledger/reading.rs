//! The ledger as people read and search it.

use std::collections::BTreeMap;

use ludus_ledger::{ActorKind, Leaf, Opening, Receipt, fields};
use ludus_rules::ids::UserId;
use ludus_rules::{Duration, Refusal, Time};
use ludus_store::ledger::{LedgerSearch, StoredEntry};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::proofs::receipt;
use super::{damaged, entry_at, visibility};
use crate::people::Person;
use crate::{Audience, Context, Operation, Page, Paging, Result, Spec, people};

/// Search the ledger of decisions and operator actions, newest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowLedger {
    /// Only entries with this in their texts or facts
    #[arg(long, value_name = "TEXT")]
    pub search: Option<String>,
    /// Only this reason code, such as penalty_imposed
    #[arg(long, value_name = "CODE")]
    pub reason: Option<String>,
    /// Only acts of the `operator`, of a `member` or of the `system`
    #[arg(long)]
    pub actor: Option<ActorKind>,
    /// Only entries about this record, such as dispute:3
    #[arg(long, value_name = "RECORD")]
    pub evidence: Option<String>,
    /// Only entries by or about this person
    #[arg(long, value_name = "HANDLE")]
    pub person: Option<String>,
    /// From this day, such as 2026-03-01
    #[arg(long, value_name = "DATE")]
    pub since: Option<String>,
    /// Up to and including this day
    #[arg(long, value_name = "DATE")]
    pub until: Option<String>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct LedgerRow {
    pub position: u64,
    pub at: Time,
    pub actor: ActorKind,
    /// The member who acted, if you may know.
    pub member: Option<Person>,
    pub reason_code: String,
    pub evidence: Option<String>,
    /// The person affected, if you may know.
    pub subject: Option<Person>,
    /// Its facts, and the texts that you may read.
    pub details: BTreeMap<String, Value>,
    /// The fields that you may not read.
    pub private: Vec<String>,
    pub erased: Vec<String>,
}

impl LedgerRow {
    fn of(cx: &Context, stored: &StoredEntry) -> Result<Self> {
        let entry = stored.to_log_entry();
        let leaf = Leaf::parse(&entry.leaf).map_err(damaged)?;
        let audience = visibility::audience(cx, stored, &entry, &leaf)?;
        let [actor, subject] = entry.people();
        let person = |user: Option<UserId>| {
            user.filter(|_| audience.is_some()).map(|user| Person::load(cx, user)).transpose()
        };
        let mut row = Self {
            position: stored.position.unwrap_or_default(),
            at: leaf.at,
            actor: leaf.actor,
            member: person(actor)?,
            reason_code: leaf.reason_code.clone(),
            evidence: leaf.evidence.clone(),
            subject: person(subject)?,
            details: leaf.facts.clone(),
            private: Vec::new(),
            erased: Vec::new(),
        };
        entry.openings.into_iter().for_each(|opening| row.add(opening, audience));
        Ok(row)
    }

    fn add(&mut self, opening: Opening, audience: Option<Audience>) {
        let is_text = !fields::is_structural(&opening.field) && opening.field != fields::REQUEST;
        match audience {
            _ if opening.is_erased() => self.erased.push(opening.field),
            None if !fields::is_disclosed(&opening.field) => self.private.push(opening.field),
            Some(audience) if is_text => {
                drop(self.details.insert(opening.field, json!(audience.text(&opening.value))))
            }
            _ => {}
        }
    }

    /// Judged by what is shown, so that a search tells nothing that reading would not.
    fn answers(&self, search: &LedgerSearch, text: Option<&str>) -> bool {
        let details = self
            .details
            .values()
            .map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned));
        let mut texts = details.chain([self.reason_code.clone()]).chain(self.evidence.clone());
        (search.person.is_none() || self.private.is_empty())
            && text.is_none_or(|text| texts.any(|shown| shown.to_lowercase().contains(text)))
    }
}

fn day(typed: &str) -> Result<Time> {
    let refusal =
        |_| Refusal::invalid("bad_date", format!("`{typed}` is not a date such as 2026-03-01"));
    Ok(format!("{}T00:00:00Z", typed.trim()).parse().map_err(refusal)?)
}

impl Operation for ShowLedger {
    type Output = Page<LedgerRow>;
    const SPEC: Spec = Spec::query("show_ledger", "/ledger").published();

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let text = self.search.as_ref().map(|text| text.trim().to_lowercase());
        let search = LedgerSearch {
            reason_code: self
                .reason
                .as_ref()
                .map(|code| code.trim().to_lowercase().replace([' ', '-'], "_")),
            actor: self.actor,
            evidence: self
                .evidence
                .as_ref()
                .map(|record| record.trim().to_lowercase().replace(' ', ":")),
            person: self
                .person
                .as_ref()
                .map(|handle| people::find(cx, handle))
                .transpose()?
                .map(|user| user.id),
            since: self.since.as_deref().map(day).transpose()?,
            until: self.until.as_deref().map(day).transpose()?.map(|day| day + Duration::days(1)),
            // The database narrows it down by the longest word that JSON and both databases spell alike.
            text: text
                .as_ref()
                .and_then(|text| {
                    text.split(|c: char| !c.is_ascii_alphanumeric()).max_by_key(|word| word.len())
                })
                .map(str::to_owned),
        };
        let [mut before] = self.paging.position([i64::MAX])?;
        let wanted = self.paging.rows_to_fetch();
        let mut rows = Vec::new();
        while rows.len() < wanted as usize {
            let found = cx.tx.search_ledger(&search, before, wanted)?;
            let Some(last) = found.last().and_then(|entry| entry.position) else { break };
            before = last.cast_signed();
            for entry in &found {
                rows.extend(
                    Some(LedgerRow::of(cx, entry)?)
                        .filter(|row| row.answers(&search, text.as_deref())),
                );
            }
        }
        self.paging.page(rows, |row| [row.position.cast_signed()], Ok)
    }
}

/// Show one entry with its proof
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowEntry {
    /// The entry's number
    pub position: u64,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct EntryDetail {
    #[serde(flatten)]
    pub row: LedgerRow,
    pub receipt: Receipt,
}

impl Operation for ShowEntry {
    type Output = EntryDetail;
    const SPEC: Spec = Spec::query("show_entry", "/ledger/entries/{position}").published();

    fn run(&self, cx: &Context) -> Result<EntryDetail> {
        let entry = entry_at(cx, self.position)?;
        Ok(EntryDetail { row: LedgerRow::of(cx, &entry)?, receipt: receipt(cx, &entry)? })
    }
}
