//! The team board, one collegium, and its audit log.

use ludus_kernel::ledger::{LedgerRow, ShowLedger};
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Operation, Page, Paging, Resource, Result, Spec};
use ludus_rules::collegia::Collegium;
use ludus_rules::{Amount, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{find, memberships, resource};

/// Show the team board: collegia by the XP that their members have earned since joining
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListCollegia {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct CollegiumRow {
    pub name: String,
    pub charter: String,
    pub members: usize,
    /// Only work since each member joined, so that recruiting wins nothing.
    pub xp: Amount,
    pub public_log: bool,
    pub founded_at: Time,
    pub dissolved_at: Option<Time>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct RosterRow {
    pub person: Person,
    /// The member who has been in it longest.
    pub steward: bool,
    pub since: Time,
    pub xp: Amount,
}

/// A collegium's row on the team board, and its members by the XP that they have earned since joining.
fn board(cx: &Context, collegium: &Collegium) -> Result<(CollegiumRow, Vec<RosterRow>)> {
    let mut roster = Vec::new();
    for grant in memberships(cx, collegium)? {
        let person = Person::load(cx, grant.user_id)?;
        let xp = cx.tx.gain_since(grant.user_id, grant.from_ts)?.xp;
        roster.push(RosterRow { person, steward: roster.is_empty(), since: grant.from_ts, xp });
    }
    roster.sort_by_key(|member| -member.xp);
    let row = CollegiumRow {
        name: collegium.name.clone(),
        charter: cx.audience(&[]).text(&collegium.charter),
        members: roster.len(),
        xp: roster.iter().map(|member| member.xp).sum(),
        public_log: collegium.public_log,
        founded_at: collegium.created_ts,
        dissolved_at: collegium.dissolved_ts,
    };
    Ok((row, roster))
}

impl Operation for ListCollegia {
    type Output = Vec<CollegiumRow>;
    const SPEC: Spec = Spec::query("list_collegia", "/collegia");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let mut rows = Vec::new();
        for collegium in cx.tx.collegia()? {
            if collegium.dissolved_ts.is_none() {
                let (row, _roster) = board(cx, &collegium)?;
                rows.push(row);
            }
        }
        rows.sort_by_key(|row| -row.xp);
        Ok(rows)
    }
}

/// Show a collegium and its members
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowCollegium {
    /// The collegium's name
    pub name: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct CollegiumView {
    #[serde(flatten)]
    pub summary: CollegiumRow,
    /// By XP.
    pub roster: Vec<RosterRow>,
    pub you_are_member: bool,
    pub you_are_steward: bool,
    pub you_are_invited: bool,
    pub you_can_read_log: bool,
}

impl Operation for ShowCollegium {
    type Output = CollegiumView;
    const SPEC: Spec = Spec::query("show_collegium", "/collegia/{name}");

    fn run(&self, cx: &Context) -> Result<CollegiumView> {
        let collegium = find(cx, &self.name)?;
        let you = cx.actor.member();
        let (summary, roster) = board(cx, &collegium)?;
        let invited = cx.tx.invited_to_collegium(collegium.id, cx.now)?;
        let seniority =
            memberships(cx, &collegium)?.iter().position(|grant| Some(grant.user_id) == you);
        Ok(CollegiumView {
            summary,
            roster,
            you_are_member: seniority.is_some(),
            you_are_steward: seniority == Some(0),
            you_are_invited: collegium.dissolved_ts.is_none()
                && you.is_some_and(|you| invited.contains(&you)),
            you_can_read_log: cx.may(ShowCollegiumLog::SPEC.action, &resource(cx, &self.name)?)?,
        })
    }
}

/// Show a collegium's audit log, newest first
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowCollegiumLog {
    /// The collegium's name
    pub name: String,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ShowCollegiumLog {
    type Output = Page<LedgerRow>;
    const SPEC: Spec = Spec::query("show_collegium_log", "/collegia/{name}/log")
        .denial("this collegium's log is for its members")
        .published();

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, &self.name)
    }

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let collegium = find(cx, &self.name)?;
        let query = ShowLedger {
            evidence: Some(collegium.scope()),
            paging: self.paging.clone(),
            ..ShowLedger::default()
        };
        query.run(cx)
    }
}
