//! Confidential reports, and moderators' notes.

use ludus_rules::Time;
use ludus_rules::ids::{DomainId, ReportId, UserId};
use ludus_rules::reports::{Report, ReportStatus};
use serde::{Deserialize, Serialize};

use crate::people::SELVES;
use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ModeratorNote {
    pub id: i64,
    pub domain_id: DomainId,
    pub subject_id: UserId,
    pub author_id: UserId,
    pub text: String,
    pub at_ts: Time,
}

impl Tx {
    pub fn add_report(&self, report: &Report) -> Result<()> {
        self.insert("reports", report)
    }

    pub fn save_report(&self, report: &Report) -> Result<()> {
        self.update("reports", &["id"], report)
    }

    pub fn report(&self, id: ReportId) -> Result<Option<Report>> {
        self.find("reports WHERE id = $1", args![id])
    }

    /// All reports of one thing, the earliest first.
    pub fn reports_following(&self, first: ReportId) -> Result<Vec<Report>> {
        self.select(
            "reports WHERE first_id = $1 ORDER BY filed_ts, id <> first_id, id",
            args![first],
        )
    }

    /// The first report of each thing, the earliest first.
    pub fn first_reports(&self, status: ReportStatus) -> Result<Vec<Report>> {
        self.select(
            "reports WHERE status = $1 AND id = first_id ORDER BY filed_ts, id",
            args![status],
        )
    }

    /// With those about accounts that have since been linked to them.
    pub fn reports_about(&self, subject: UserId, domain: DomainId) -> Result<Vec<Report>> {
        let from = format!(
            "reports WHERE subject_id IN {SELVES} AND domain_id = $2 ORDER BY filed_ts, id"
        );
        self.select(&from, args![subject, domain])
    }

    pub fn reports_by(&self, reporter: UserId) -> Result<Vec<Report>> {
        self.select("reports WHERE reporter_id = $1 ORDER BY filed_ts, id", args![reporter])
    }

    pub fn add_moderator_note(&self, note: &ModeratorNote) -> Result<i64> {
        self.create("moderator_notes", note, vec![])
    }

    pub fn moderator_notes(&self, subject: UserId) -> Result<Vec<ModeratorNote>> {
        self.select(
            &format!("moderator_notes WHERE subject_id IN {SELVES} ORDER BY id"),
            args![subject],
        )
    }

    /// Removes what is reported and noted about a person, and the words of what they have reported and noted.
    pub(crate) fn erase_from_moderation(&self, user: UserId) -> Result<()> {
        let about_them = format!("(SELECT id FROM reports WHERE subject_id IN {SELVES})");
        let statements = [
            format!("UPDATE citations SET text = '' WHERE author_id IN {SELVES}"),
            format!("DELETE FROM citations WHERE report_id IN {about_them}"),
            format!("DELETE FROM reports WHERE subject_id IN {SELVES}"),
            "UPDATE reports SET statement = '' WHERE reporter_id = $1".into(),
            format!("DELETE FROM moderator_notes WHERE subject_id IN {SELVES} OR author_id = $1"),
        ];
        statements.iter().try_for_each(|sql| self.execute(sql, args![user]))
    }
}
