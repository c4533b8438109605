//! Ending a report, by hand or through an act, and telling those who made it.

use ludus_governance::offices::ActSummary;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::ids::{ActId, ReportId};
use ludus_rules::offices::Act;
use ludus_rules::reports::{Report, ReportStatus, may_close};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::readers::{is_handler, load, tell};
use super::views::ReportView;

/// Closes every report of the same thing as `report`.
fn close(cx: &Context, report: &Report, act_id: Option<ActId>, outcome: &str) -> Result<()> {
    let status = if act_id.is_some() { ReportStatus::Acted } else { ReportStatus::Closed };
    for one in cx.tx.reports_following(report.first_id)? {
        let closed = Report {
            status,
            closed_ts: Some(cx.now),
            outcome: Some(outcome.into()),
            act_id,
            ..one
        };
        cx.tx.save_report(&closed)?;
        tell(
            cx,
            Some(closed.reporter_id),
            &closed,
            &format!("Your report {} is answered", closed.id),
            outcome,
        )?;
    }
    Ok(())
}

/// The reports about the person whom `act` punishes, in its domain.
fn about_subject(cx: &Context, act: &Act) -> Result<Vec<Report>> {
    match act.subject_id.zip(act.domain_id).filter(|_| act.kind.punishes()) {
        Some((subject, domain)) => Ok(cx.tx.reports_about(cx.tx.successor(subject)?, domain)?),
        None => Ok(Vec::new()),
    }
}

/// An act that takes effect closes the open reports that it answers.
pub fn answer_reports(cx: &Context, act: &Act) -> Result<()> {
    let citations = cx.tx.citations_of_act(act.id)?;
    let cited: Vec<_> = citations.into_iter().map(|citation| citation.text_id).collect();
    let mut closed = Vec::new();
    for report in about_subject(cx, act)? {
        let is_open = report.status == ReportStatus::Open && !closed.contains(&report.first_id);
        if is_open && report.is_answered_by(act.details_json.ground, &cited) {
            let outcome = format!(
                "The moderators have acted: {}. The person can appeal.",
                ActSummary::of(cx, act)?.title
            );
            close(cx, &report, Some(act.id), &outcome)?;
            closed.push(report.first_id);
        }
    }
    Ok(())
}

/// Those who were told of an act are also told if it is undone.
pub fn tell_of_overturning(cx: &Context, act: &Act) -> Result<()> {
    const OUTCOME: &str = "The moderators acted, and their act was then overturned on review.";
    for report in about_subject(cx, act)?.into_iter().filter(|report| report.act_id == Some(act.id))
    {
        let subject = format!("The act that answered your report {} is overturned", report.id);
        tell(cx, Some(report.reporter_id), &report, &subject, OUTCOME)?;
        cx.tx.save_report(&Report { outcome: Some(OUTCOME.into()), ..report })?;
    }
    Ok(())
}

/// Close a report, and all others of the same thing, with no act. A sanction closes the reports that it answers by itself
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct CloseReport {
    /// The report's number
    pub id: ReportId,
    /// Why; those who reported it are told, and nobody else
    #[arg(long)]
    pub reason: String,
}

impl Operation for CloseReport {
    type Output = ReportView;
    const SPEC: Spec = Spec::command("close_report", "/reports/{id}/close");

    fn run(&self, cx: &Context) -> Result<ReportView> {
        cx.drop_signed_request();
        let report = load(cx, self.id)?;
        if !is_handler(cx, &report)? {
            return Err(Refusal::forbidden(
                "forbidden",
                "only the domain's moderators close a report",
            )
            .into());
        }
        may_close(&report)?;
        close(cx, &report, None, &cx.text(&self.reason, "reason")?)?;
        ReportView::for_handler(cx, &report)
    }
}
