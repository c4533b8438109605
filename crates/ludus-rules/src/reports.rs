//! Confidential reports of conduct: who may make and read one, and how many there really are.

use serde::{Deserialize, Serialize};

use crate::ids::{ActId, DomainId, FlagId, ReportId, UserId};
use crate::offices::Ground;
use crate::policy::Moderators;
use crate::{Refusal, RefusalKind, Time, named_enum};

named_enum! {
    pub enum ReportStatus {
        Open = "open",
        /// An act against the person answered it.
        Acted = "acted",
        /// It was closed with no act.
        Closed = "closed",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    /// It is random, since a gap in a series would tell a moderator that they had been reported.
    pub id: ReportId,
    /// The first of the reports of the same thing, which may be this one.
    pub first_id: ReportId,
    pub domain_id: DomainId,
    pub reporter_id: UserId,
    pub subject_id: UserId,
    /// The name that the reporter gave. They see no other, or a report would tell them whose an account is.
    pub named: String,
    pub ground: Ground,
    pub statement: String,
    /// The id of the text that it is about.
    pub about: Option<String>,
    pub status: ReportStatus,
    pub filed_ts: Time,
    pub closed_ts: Option<Time>,
    /// What the reporter was told.
    pub outcome: Option<String>,
    pub act_id: Option<ActId>,
}

impl Report {
    /// By when it should be answered. It stays open after that.
    pub fn due(&self, policy: &Moderators) -> Time {
        let is_urgent = self.ground.is_urgent();
        self.filed_ts + if is_urgent { policy.urgent_report_period } else { policy.report_period }
    }

    /// Both are about one person in one domain. Reports of one text belong together, and so do those of no text.
    pub fn is_of_same_thing(&self, other: &Self) -> bool {
        self.about == other.about
    }

    /// Whether an act against the person on `ground`, which cites the texts `cited`, answers it.
    pub fn is_answered_by(&self, ground: Option<Ground>, cited: &[String]) -> bool {
        ground == Some(self.ground) || self.about.as_ref().is_some_and(|text| cited.contains(text))
    }
}

/// `open` are the open reports of the same thing, and `filed_today` counts the reporter's in the last day.
pub fn may_file(
    policy: &Moderators,
    report: &Report,
    open: &[Report],
    filed_today: u32,
) -> Result<(), Refusal> {
    if report.reporter_id == report.subject_id {
        return Err(Refusal::forbidden("conflict_of_interest", "nobody reports themselves"));
    }
    // Under another name it is let through, since a refusal would tell the reporter that both are one person's.
    let is_repeat =
        |other: &&Report| other.reporter_id == report.reporter_id && other.named == report.named;
    if let Some(earlier) = open.iter().find(is_repeat) {
        let message = format!("you have reported this, and report {} is still open", earlier.id);
        return Err(Refusal::conflict("already_reported", message));
    }
    if filed_today >= policy.reports_per_day {
        let message =
            format!("one member makes at most {} reports in a day", policy.reports_per_day);
        return Err(Refusal::new(RefusalKind::RateLimited, "rate_limited", message));
    }
    Ok(())
}

pub fn may_close(report: &Report) -> Result<(), Refusal> {
    if report.status == ReportStatus::Open {
        return Ok(());
    }
    Err(Refusal::conflict("already_closed", format!("report {} is closed already", report.id)))
}

/// How many independent people `reporters` are. Each comes with the findings of coordination that they are in,
/// and accounts that were found to act together count once.
pub fn independent(reporters: &[(UserId, Vec<FlagId>)]) -> usize {
    let mut people = Vec::new();
    let mut rings = Vec::new();
    let mut counted = 0;
    for (reporter, findings) in reporters {
        let is_in_counted_ring = findings.iter().any(|finding| rings.contains(finding));
        if !people.contains(reporter) && !is_in_counted_ring {
            counted += 1;
        }
        people.push(*reporter);
        rings.extend(findings);
    }
    counted
}
