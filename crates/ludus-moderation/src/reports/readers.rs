//! Who reads a report: the domain's moderators, but never one whom it is about.

use ludus_governance::offices::holders;
use ludus_kernel::notices::About;
use ludus_kernel::{Actor, Context, Result};
use ludus_rules::Refusal;
use ludus_rules::ids::{ReportId, UserId};
use ludus_rules::offices::Position;
use ludus_rules::reports::Report;

/// The members who deal with it. A report about a moderator goes to the domain's Auditors too.
pub(super) fn handlers(cx: &Context, report: &Report) -> Result<Vec<UserId>> {
    // A reporter may give the wrong name, so the author of the text counts as reported too.
    let author = cx.tx.citation_of_report(report.first_id)?.and_then(|text| text.author_id);
    let mut reported = Vec::new();
    for person in author.into_iter().chain([report.subject_id]) {
        reported.push(cx.tx.successor(person)?);
    }
    let mut handlers = holders(cx, report.domain_id, Position::moderates)?;
    if handlers.iter().any(|moderator| reported.contains(moderator)) {
        handlers.extend(holders(cx, report.domain_id, Position::audits)?);
    }
    handlers.retain(|handler| !reported.contains(handler));
    Ok(handlers)
}

pub(super) fn is_handler(cx: &Context, report: &Report) -> Result<bool> {
    match cx.actor.member() {
        Some(member) => Ok(handlers(cx, report)?.contains(&member)),
        None => Ok(cx.actor == Actor::Operator),
    }
}

/// To anyone but its handlers and its author, a report does not exist.
pub(super) fn load(cx: &Context, id: ReportId) -> Result<Report> {
    if let Some(report) = cx.tx.report(id)?
        && (cx.actor.member() == Some(report.reporter_id) || is_handler(cx, &report)?)
    {
        return Ok(report);
    }
    Err(Refusal::not_found(format!("report {id}")).into())
}

/// Sends a notice about the report to a member, or with no `user` to the operator.
pub(super) fn tell(
    cx: &Context,
    user: Option<UserId>,
    report: &Report,
    subject: &str,
    body: &str,
) -> Result<()> {
    cx.send(user, About::Report(&format!("/reports/{}", report.id)), subject, body)
}
