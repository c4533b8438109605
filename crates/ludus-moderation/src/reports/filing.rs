//! Making a report.

use ludus_forum::forum::{Range, citation, find_text};
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::Duration;
use ludus_rules::ids::{DomainId, ReportId};
use ludus_rules::offices::Ground;
use ludus_rules::people::sentence;
use ludus_rules::reports::{Report, ReportStatus, may_file};
use ludus_store::citations::Citation;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::readers::{handlers, tell};
use super::views::ReportView;

/// Report someone's conduct to the moderators. Nobody is shown who made a report, and you are told the outcome
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct FileReport {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// harassment, hate, threat, doxxing, intimidation, spam, fraud, brigading, sockpuppetry, laundering, mass_flagging
    /// or misattribution
    #[arg(long)]
    pub ground: Ground,
    /// What happened; the person never sees it
    #[arg(long)]
    pub statement: String,
    /// A link to the comment or pull request, or its id
    #[arg(long, value_name = "ID")]
    pub about: Option<String>,
}

impl Operation for FileReport {
    type Output = ReportView;
    const SPEC: Spec = Spec::command("file_report", "/reports");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Flag, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ReportView> {
        cx.drop_signed_request();
        let domain = find_domain(cx, &self.domain)?;
        // Anyone can name an outside account that takes part here. Whose it is does not come back to them.
        let subject = Range::only(domain.id).find(cx, &self.handle)?.id;
        let text = match &self.about {
            Some(typed) => Some(find_text(cx, typed, |place| place == domain.id, &[subject])?),
            None => None,
        };
        let id = unused_id(cx)?;
        let mut report = Report {
            id,
            first_id: id,
            domain_id: domain.id,
            reporter_id: cx.member()?,
            subject_id: subject,
            named: sentence(&self.handle, "handle")?,
            ground: self.ground,
            statement: cx.text(&self.statement, "statement")?,
            about: text.as_ref().map(|text| text.id.clone()),
            status: ReportStatus::Open,
            filed_ts: cx.now,
            closed_ts: None,
            outcome: None,
            act_id: None,
        };
        let mut open = cx.tx.reports_about(subject, domain.id)?;
        open.retain(|other| other.status == ReportStatus::Open && other.is_of_same_thing(&report));
        let own = cx.tx.reports_by(report.reporter_id)?;
        let today = own.iter().filter(|earlier| cx.now < earlier.filed_ts + Duration::days(1));
        may_file(&cx.policy().governance.moderators, &report, &open, today.count() as u32)?;

        report.first_id = open.first().map_or(id, |earlier| earlier.first_id);
        cx.tx.add_report(&report)?;
        if let Some(text) = text.filter(|_| open.is_empty()) {
            cx.tx.add_citation(&Citation { report_id: Some(id), ..citation(&text) })?;
        }
        // Another report of the same thing is news only if it makes it urgent.
        let is_newly_urgent =
            self.ground.is_urgent() && !open.iter().any(|other| other.ground.is_urgent());
        if open.is_empty() || is_newly_urgent {
            tell_handlers(cx, &report, &domain.name)?;
        }
        ReportView::for_reporter(cx, &report)
    }
}

/// A random number of eight digits.
fn unused_id(cx: &Context) -> Result<ReportId> {
    loop {
        let mut bytes = [0; 4];
        cx.kernel.environment.entropy.fill(&mut bytes);
        let id = ReportId(10_000_000 + i64::from(u32::from_le_bytes(bytes) % 90_000_000));
        if cx.tx.report(id)?.is_none() {
            return Ok(id);
        }
    }
}

/// The operator is told only if there is nobody else, since the operator may also be the moderator whom it is about.
fn tell_handlers(cx: &Context, report: &Report, domain: &str) -> Result<()> {
    let subject = format!("A report of {} in {domain}", report.ground.in_words());
    let due = report.due(&cx.policy().governance.moderators);
    let body = format!("It is on your desk. Please answer it by {}.", due.minute());
    let handlers = handlers(cx, report)?;
    if handlers.is_empty() {
        return tell(cx, None, report, &subject, &format!("No moderator can take it. {body}"));
    }
    for handler in handlers {
        tell(cx, Some(handler), report, &subject, &body)?;
    }
    Ok(())
}
