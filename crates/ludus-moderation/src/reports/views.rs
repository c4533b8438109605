//! Reports as their handlers and their authors see them.

use ludus_forum::forum::Quoted;
use ludus_kernel::powers::Power;
use ludus_kernel::{Actor, Context, Error, Operation, Page, Paging, Result, Spec};
use ludus_rules::Time;
use ludus_rules::ids::{ActId, DomainId, ReportId, UserId};
use ludus_rules::offices::Ground;
use ludus_rules::reports::{Report, ReportStatus, independent};
use ludus_rules::wording::count;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::readers::{handlers, is_handler, load};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct StatementView {
    pub at: Time,
    pub ground: Ground,
    pub statement: String,
}

/// For a handler it is all the reports of one thing. For a reporter it is their own alone.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ReportView {
    pub id: ReportId,
    pub status: ReportStatus,
    pub domain: String,
    /// Whom it is about.
    pub handle: String,
    /// The most urgent one that was given.
    pub ground: Ground,
    pub filed_at: Time,
    pub due: Time,
    /// How many people made it. Accounts that were found to act together count once.
    pub reporters: usize,
    pub statements: Vec<StatementView>,
    /// The text that it is about, as it was when it was reported.
    pub about: Option<Quoted>,
    /// That text is by someone other than the person who was named.
    pub is_misdirected: bool,
    pub outcome: Option<String>,
    pub act: Option<ActId>,
    pub is_yours_to_handle: bool,
}

impl ReportView {
    pub(super) fn for_reporter(cx: &Context, report: &Report) -> Result<Self> {
        Ok(Self {
            id: report.id,
            status: report.status,
            domain: cx.tx.domain(report.domain_id)?.name,
            handle: report.named.clone(),
            ground: report.ground,
            filed_at: report.filed_ts,
            due: report.due(&cx.policy().governance.moderators),
            reporters: 1,
            statements: vec![statement(report)],
            about: None,
            is_misdirected: false,
            outcome: report.outcome.clone(),
            act: None,
            is_yours_to_handle: false,
        })
    }

    pub(super) fn for_handler(cx: &Context, report: &Report) -> Result<Self> {
        let all = cx.tx.reports_following(report.first_id)?;
        let policy = &cx.policy().governance.moderators;
        let most_urgent = all.iter().min_by_key(|one| one.due(policy));
        let most_urgent =
            most_urgent.ok_or_else(|| Error::internal("a report is missing from its own group"))?;
        let mut reporters = Vec::new();
        for one in &all {
            let findings = cx.tx.findings_on(one.reporter_id)?;
            reporters
                .push((one.reporter_id, findings.into_iter().map(|(flag, ..)| flag).collect()));
        }
        let subject = cx.tx.successor(report.subject_id)?;
        let text = cx.tx.citation_of_report(report.first_id)?;
        let author = text
            .as_ref()
            .and_then(|text| text.author_id)
            .map(|user| cx.tx.successor(user))
            .transpose()?;
        Ok(Self {
            id: report.first_id,
            handle: cx.audience(&[]).text(&cx.tx.user(subject)?.handle),
            filed_at: all[0].filed_ts,
            reporters: independent(&reporters),
            statements: all.iter().map(statement).collect(),
            about: text.map(Quoted::of),
            is_misdirected: author.is_some_and(|author| author != subject),
            act: most_urgent.act_id,
            is_yours_to_handle: true,
            ..Self::for_reporter(cx, most_urgent)?
        })
    }

    pub fn title(&self) -> String {
        let title = format!("{} reported for {}", self.handle, self.ground.in_words());
        if self.reporters > 1 {
            format!("{title}, by {}", count(self.reporters, "person"))
        } else {
            title
        }
    }
}

fn statement(report: &Report) -> StatementView {
    StatementView {
        at: report.filed_ts,
        ground: report.ground,
        statement: report.statement.clone(),
    }
}

/// The first report of each thing that the actor handles.
fn handled(cx: &Context, status: ReportStatus) -> Result<Vec<Report>> {
    let has_office =
        cx.actor_has_anywhere(Power::HandleReports)? || cx.actor_has_anywhere(Power::ReadLog)?;
    let mut handled = Vec::new();
    if has_office || cx.actor == Actor::Operator {
        for report in cx.tx.first_reports(status)? {
            if is_handler(cx, &report)? {
                handled.push(report);
            }
        }
    }
    Ok(handled)
}

/// The open reports that wait for the actor. For the operator, those are the ones that no member can take.
pub(crate) fn waiting(cx: &Context) -> Result<Vec<ReportView>> {
    let mut views = Vec::new();
    for report in handled(cx, ReportStatus::Open)? {
        if cx.actor != Actor::Operator || handlers(cx, &report)?.is_empty() {
            views.push(ReportView::for_handler(cx, &report)?);
        }
    }
    Ok(views)
}

/// The reports about `user` in `domain` that the actor handles, open or not.
pub(crate) fn about_person(
    cx: &Context,
    user: UserId,
    domain: DomainId,
) -> Result<Vec<ReportView>> {
    let mut views = Vec::new();
    for report in cx.tx.reports_about(user, domain)? {
        if report.id == report.first_id && is_handler(cx, &report)? {
            views.push(ReportView::for_handler(cx, &report)?);
        }
    }
    Ok(views)
}

/// List the reports that you handle, and those that you have made, the latest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListReports {
    /// Only those that are open, acted or closed
    #[arg(long)]
    pub status: Option<ReportStatus>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListReports {
    type Output = Page<ReportView>;
    const SPEC: Spec = Spec::query("list_reports", "/reports");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let mut rows = Vec::new();
        for status in ReportStatus::ALL
            .iter()
            .filter(|status| self.status.is_none_or(|wanted| wanted == **status))
        {
            rows.extend(handled(cx, *status)?.into_iter().map(|report| (report, true)));
        }
        let own = cx.actor.member().map(|member| cx.tx.reports_by(member)).transpose()?;
        for report in own.into_iter().flatten() {
            let is_listed =
                rows.iter().any(|(listed, is_handled)| *is_handled && listed.id == report.first_id);
            if !is_listed && self.status.is_none_or(|wanted| wanted == report.status) {
                rows.push((report, false));
            }
        }
        let place = |(report, _): &(Report, bool)| [report.filed_ts.0, report.id.0];
        let before = self.paging.position([i64::MAX, 0])?;
        rows.retain(|row| place(row) < before);
        rows.sort_by_key(|row| std::cmp::Reverse(place(row)));
        self.paging.page(rows, place, |(report, is_handled)| {
            if is_handled {
                ReportView::for_handler(cx, &report)
            } else {
                ReportView::for_reporter(cx, &report)
            }
        })
    }
}

/// Show a report, with all others of the same thing if you handle it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowReport {
    /// The report's number
    pub id: ReportId,
}

impl Operation for ShowReport {
    type Output = ReportView;
    const SPEC: Spec = Spec::query("show_report", "/reports/{id}");

    fn run(&self, cx: &Context) -> Result<ReportView> {
        let report = load(cx, self.id)?;
        if is_handler(cx, &report)? {
            ReportView::for_handler(cx, &report)
        } else {
            ReportView::for_reporter(cx, &report)
        }
    }
}
