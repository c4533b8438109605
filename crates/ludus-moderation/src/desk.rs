//! One queue of all that waits for a person, whichever feature it comes from.

use ludus_court::flags::{FlagView, awaiting_review};
use ludus_forum::forum::contested_labels;
use ludus_governance::offices::{Duty, DutyKind, duties};
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::ids::UserId;
use ludus_rules::{Time, named_enum};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::reports;

named_enum! {
    pub enum DeskKind {
        Report = "report",
        /// A flag. Its id is the flag's.
        Finding = "finding",
        Signature = "signature",
        Ballot = "ballot",
        /// The review of an act. Its id is the act's.
        Appeal = "appeal",
        Label = "label",
        /// To a dispute in which you are accused.
        Defence = "defence",
        /// To a suspension against you that has not begun.
        Answer = "answer",
        Postmortem = "postmortem",
        /// Your step in the trial of a claim. Its id is the claim's.
        Trial = "trial",
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct DeskItem {
    pub kind: DeskKind,
    /// The record's own number.
    pub id: i64,
    /// Null for a finding that nobody has appealed, which can wait.
    pub due: Option<Time>,
    pub title: String,
    /// A few more words, such as the beginning of a reported text.
    pub detail: Option<String>,
    /// The path of its page on the site.
    pub page: String,
}

impl DeskItem {
    fn new(kind: DeskKind, id: i64, due: Option<Time>, title: String) -> Self {
        let page = match kind {
            DeskKind::Report => format!("/reports/{id}"),
            DeskKind::Finding => format!("/flags/{id}"),
            DeskKind::Signature | DeskKind::Appeal | DeskKind::Answer | DeskKind::Postmortem => {
                format!("/acts/{id}")
            }
            DeskKind::Ballot => format!("/disputes/{id}/ballot"),
            DeskKind::Defence => format!("/disputes/{id}"),
            DeskKind::Label => "/labels?status=contested".into(),
            DeskKind::Trial => format!("/claims/{id}"),
        };
        Self { kind, id, due, title, detail: None, page }
    }

    fn with(self, detail: Option<&str>) -> Self {
        const LONGEST: usize = 200;
        let shortened = |text: &str| {
            let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
            let dots = if line.chars().count() > LONGEST { "…" } else { "" };
            format!("{line:.LONGEST$}{dots}")
        };
        Self { detail: detail.map(shortened), ..self }
    }

    /// The command that shows it.
    pub fn command(&self) -> String {
        let id = self.id;
        match self.kind {
            DeskKind::Report => format!("reports show {id}"),
            DeskKind::Finding => format!("flags show {id}"),
            DeskKind::Signature | DeskKind::Appeal | DeskKind::Answer | DeskKind::Postmortem => {
                format!("acts show {id}")
            }
            DeskKind::Ballot | DeskKind::Defence => format!("disputes status {id}"),
            DeskKind::Label => "labels --status contested".into(),
            DeskKind::Trial => format!("claims show {id}"),
        }
    }
}

/// List everything that waits for you, the most urgent first
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowDesk {}

impl Operation for ShowDesk {
    type Output = Vec<DeskItem>;
    const SPEC: Spec = Spec::query("show_desk", "/desk");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let mut items = Vec::new();
        for report in reports::waiting(cx)? {
            let text =
                report.about.as_ref().map_or(&report.statements[0].statement, |about| &about.text);
            items.push(
                DeskItem::new(DeskKind::Report, report.id.0, Some(report.due), report.title())
                    .with(Some(text)),
            );
        }
        items.extend(duties(cx)?.into_iter().map(of_act));
        for label in contested_labels(cx)? {
            let title =
                format!("{} contests the label {} in {}", label.handle, label.title, label.domain);
            items.push(
                DeskItem::new(DeskKind::Label, label.id.0, label.decide_by, title)
                    .with(label.contest.as_deref()),
            );
        }
        if let Some(member) = cx.actor.member() {
            items.extend(in_court(cx, member)?);
        }
        items.extend(findings(cx)?);
        items.sort_by_key(|item| (item.due.is_none(), item.due));
        Ok(items)
    }
}

fn of_act(Duty { kind, act, due }: Duty) -> DeskItem {
    let (kind, what) = match kind {
        DutyKind::Signature => (DeskKind::Signature, "Sign"),
        DutyKind::Ruling => (DeskKind::Appeal, "Rule on"),
        DutyKind::Panel => (DeskKind::Appeal, "Name reviewers for"),
        DutyKind::Answer => (DeskKind::Answer, "Answer"),
        DutyKind::Postmortem => (DeskKind::Postmortem, "Report on"),
    };
    let about = act.about().map(|whom| format!(", about {whom}")).unwrap_or_default();
    DeskItem::new(kind, act.id.0, Some(due), format!("{what}: {}{about}", act.title))
        .with(act.reason.as_deref())
}

fn in_court(cx: &Context, member: UserId) -> Result<Vec<DeskItem>> {
    let mut items = Vec::new();
    for seat in cx.tx.seats_awaiting(member)? {
        let title = format!("Cast your ballot in dispute {}", seat.dispute_id);
        items.push(DeskItem::new(
            DeskKind::Ballot,
            seat.dispute_id.0,
            Some(seat.deadline_ts),
            title,
        ));
    }
    for dispute in cx.tx.disputes_involving(member)? {
        if dispute.accused_id == member
            && dispute.defence.is_none()
            && dispute.may_defend(cx.now).is_ok()
        {
            let title = format!("Defend yourself in dispute {}", dispute.id);
            items.push(DeskItem::new(
                DeskKind::Defence,
                dispute.id.0,
                dispute.defence_deadline_ts,
                title,
            ));
        }
    }
    for trial in cx.tx.running_trials()? {
        if let Some(turn) = trial.awaited().filter(|turn| turn.user == member) {
            let title = format!("Take your step in the trial of claim {}", trial.claim_id);
            items.push(DeskItem::new(
                DeskKind::Trial,
                trial.claim_id.0,
                Some(turn.deadline),
                title,
            ));
        }
    }
    items.retain(|item| item.due > Some(cx.now));
    Ok(items)
}

fn findings(cx: &Context) -> Result<Vec<DeskItem>> {
    let mut items = Vec::new();
    for flag in awaiting_review(cx)? {
        let due = flag.lapses_ts;
        let view = FlagView::of(cx, flag)?;
        let appealed = if due.is_some() { ", appealed" } else { "" };
        let title = format!("{}: {}{appealed}", view.person.name, view.title);
        items.push(
            DeskItem::new(DeskKind::Finding, view.id.0, due, title)
                .with(view.reasons.first().map(String::as_str)),
        );
    }
    Ok(items)
}
