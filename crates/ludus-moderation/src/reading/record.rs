//! All that a moderator needs to know of one person before acting.

use ludus_forum::forum::Range;
use ludus_governance::offices::{ActSummary, acts_about};
use ludus_kernel::{Context, Operation, Paging, Result, Spec};
use ludus_rules::ids::{FlagId, UserId};
use ludus_rules::{Refusal, Time};
use ludus_store::writings::{Shelf, Writing};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::texts::TextView;
use crate::notes::{self, NoteView};
use crate::reports::{self, ReportView};

/// Show what someone wrote, with the acts, findings, reports and notes about them
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowRecord {
    /// Whose; `me` is you
    pub handle: String,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PersonRecord {
    pub handle: String,
    pub has_joined: bool,
    /// Each domain that you may see them in, with their first and last activity there.
    pub active: Vec<(String, Time, Time)>,
    pub acts: Vec<ActSummary>,
    pub findings: Vec<(FlagId, String)>,
    pub reports: Vec<ReportView>,
    pub notes: Vec<NoteView>,
    /// How many texts there are in all.
    pub written: usize,
    /// One page of them, the latest first.
    pub texts: Vec<TextView>,
    pub next_cursor: Option<String>,
}

impl Operation for ShowRecord {
    type Output = PersonRecord;
    const SPEC: Spec = Spec::query("show_record", "/people/{handle}/record");

    fn run(&self, cx: &Context) -> Result<PersonRecord> {
        let range = Range::of(cx)?;
        let user = range.find(cx, &self.handle)?;
        let is_own = cx.actor.member() == Some(user.id);
        if range.is_empty() && !is_own {
            let message = "only the operator, and a domain's moderators and Auditors, can read someone else's history";
            return Err(Refusal::forbidden("forbidden", message).into());
        }
        let mut active = Vec::new();
        for (domain, first, last) in cx.tx.presences_of(user.id)? {
            if is_own || range.covers(domain) {
                active.push((cx.tx.domain(domain)?.name, first, last));
            }
        }
        let mut reports = Vec::new();
        for domain in cx.tx.domains()?.iter().filter(|domain| range.covers(domain.id)) {
            reports.extend(reports::about_person(cx, user.id, domain.id)?);
        }

        let mut writings = Vec::new();
        for shelf in Shelf::ALL {
            writings.extend(cx.tx.writings_by(
                shelf,
                user.id,
                range.domains().filter(|_| !is_own),
            )?);
        }
        writings.sort_by_key(|writing| std::cmp::Reverse(writing.at_ms));
        let written = writings.len();
        let [shown] = self.paging.position([0])?;
        let rest: Vec<(i64, Writing)> =
            (1..).zip(writings).filter(|(place, _)| *place > shown).collect();
        let page = self.paging.page(
            rest,
            |(place, _)| [*place],
            |(_, writing)| TextView::of(cx, &range, writing),
        )?;
        Ok(PersonRecord {
            handle: cx.audience(&[user.id]).text(&user.handle),
            has_joined: user.joined_ts.is_some(),
            active,
            acts: acts_about(cx, user.id)?,
            findings: findings(cx, &range, user.id)?,
            reports,
            notes: notes::about(cx, user.id)?,
            written,
            texts: page.items,
            next_cursor: page.next_cursor,
        })
    }
}

fn findings(cx: &Context, range: &Range, user: UserId) -> Result<Vec<(FlagId, String)>> {
    let mut findings = Vec::new();
    for (flag, status, domain) in cx.tx.findings_on(user)? {
        let is_seen = range.covers(domain) || cx.actor.member() == Some(user);
        if let Some(finding) = cx.tx.finding(flag)?.filter(|_| is_seen) {
            let domain = cx.tx.domain(domain)?.name;
            findings.push((flag, format!("{} in {domain} ({status})", finding.pattern.in_words())));
        }
    }
    Ok(findings)
}
