//! Contesting a label, which is the appeal against it, and deciding on one.

use ludus_kernel::appeals::{self, Appeal, Appealed, Call, Waiting};
use ludus_kernel::deadlines::Timer;
use ludus_kernel::flags::likelihood;
use ludus_kernel::notices::About;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Done, Operation, Record, Resource, Result, Spec};
use ludus_rules::appeal::{Procedure, Silence};
use ludus_rules::forum::{
    LabelDecision, LabelStanding, LabelStatus, label_procedure, may_contest_label,
};
use ludus_rules::ids::LabelId;
use ludus_rules::{Refusal, Time};
use ludus_store::jobs::JobKind;
use ludus_store::labels::StoredLabel;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::findings;
use super::labelling::OWN_PAGE;

/// A label that is removed, or has faded, is not found.
fn load(cx: &Context, id: LabelId) -> Result<StoredLabel> {
    match cx.tx.label(id)? {
        Some(label) if likelihood(cx, &label, &cx.tx.domain(label.domain_id)?).is_some() => {
            Ok(label)
        }
        _ => Err(Refusal::not_found(format!("label {id}")).into()),
    }
}

/// Loads it for a command, after ending a contest whose time has run out.
fn load_settled(cx: &Context, id: LabelId) -> Result<StoredLabel> {
    timer(id).settle(cx)?;
    load(cx, id)
}

fn timer(id: LabelId) -> Timer {
    Timer::new(JobKind::LapseLabel, id.0)
}

fn procedure(cx: &Context, label: &StoredLabel) -> Procedure {
    label_procedure(&cx.policy().labels, label.domain_id)
}

pub(super) fn resource(cx: &Context, id: LabelId) -> Result<Resource> {
    let label = load(cx, id)?;
    let is_auditor = cx.actor_has(Power::ReadLog, label.domain_id)?;
    Ok(Resource::Flag {
        name: format!("label {id}"),
        subjects: vec![label.user_id],
        in_sight: is_auditor,
        decides: is_auditor,
    })
}

pub(super) fn may_contest(cx: &Context, label: &StoredLabel) -> std::result::Result<(), Refusal> {
    let standing = LabelStanding {
        is_own: cx.actor.member() == Some(label.user_id),
        status: label.status,
        decided: label.decided_ts,
    };
    may_contest_label(&cx.policy().labels, standing, cx.now)
}

/// Contest a label of yours. It has no effect until an Auditor has decided, and is removed if none does in time
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ContestLabel {
    /// The label's number
    pub id: LabelId,
    /// Why it is wrong; only Auditors and the operator see it
    #[arg(long)]
    pub statement: String,
}

impl Operation for ContestLabel {
    type Output = Done;
    const SPEC: Spec = Spec::command("contest_label", "/labels/{id}/contest")
        .denial("only the person who has a label can contest it");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        let label = load_settled(cx, self.id)?;
        let appeal = Appeal::new(cx, procedure(cx, &label), &self.statement)?;
        may_contest(cx, &label)?;
        let contest = cx.tx.add_label_contest(label.id, &appeal.statement)?;
        let entry = appeal.entry("label_contested").evidence("label_contest", contest);
        cx.record(entry.fact("until", appeal.deadline))?;
        await_decision(cx, label, appeal.deadline)?;
        findings::reprioritise(cx)?;
        Done::saying(format!(
            "It is contested, and has no effect until an Auditor has decided. {}",
            if_unheard(appeal.deadline)
        ))
    }
}

fn if_unheard(deadline: Time) -> String {
    format!("If none has by {}, it is removed.", deadline.minute())
}

/// Marks the label as contested until `deadline`, and asks the Auditors to decide by then.
fn await_decision(cx: &Context, label: StoredLabel, deadline: Time) -> Result<()> {
    let call = Call {
        about: About::Page("/labels?status=contested"),
        subject: format!("Label {} is contested", label.id),
        parties: &[label.user_id],
        deadline,
    };
    appeals::call_hearers(cx, procedure(cx, &label), &call)?;
    timer(label.id).set(cx, [deadline])?;
    let label = StoredLabel { status: LabelStatus::Contested, lapses_ts: Some(deadline), ..label };
    Ok(cx.tx.save_label(&label)?)
}

/// Keep a contested label, or remove any label
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct DecideLabel {
    /// The label's number
    pub id: LabelId,
    /// `keep` or `remove`
    pub decision: LabelDecision,
    /// Why; the person is told
    #[arg(long)]
    pub reason: String,
}

impl Operation for DecideLabel {
    type Output = Done;
    const SPEC: Spec = Spec::command("decide_label", "/labels/{id}/decision")
        .denial("only an Auditor or the operator can decide on a label");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        let label = load_settled(cx, self.id)?;
        let reason = cx.text(&self.reason, "reason")?;
        let status = decide(cx, label, self.decision, &reason)?;
        Done::saying(format!("Label {} is {status}.", self.id))
    }
}

fn decide(
    cx: &Context,
    label: StoredLabel,
    decision: LabelDecision,
    reason: &str,
) -> Result<LabelStatus> {
    let status = decision.apply(label.status)?;
    let entry = Record::new("label_decided").evidence("label", label.id).subject(label.user_id);
    cx.record(entry.fact("status", status).hide("reason", reason))?;
    let subject = format!("Your label {} is {status}", cx.policy().theme.title(label.label));
    cx.send(Some(label.user_id), OWN_PAGE, &subject, reason)?;
    timer(label.id).stop(cx)?;
    cx.tx.save_label(&StoredLabel {
        status,
        decided_ts: Some(cx.now),
        lapses_ts: None,
        ..label
    })?;
    findings::reprioritise(cx)?;
    Ok(status)
}

/// Ends the contest of a label if its time has run out.
pub fn lapse_label(cx: &Context, id: LabelId) -> Result<()> {
    if let Some(label) = cx.tx.label(id)?
        && label.status == LabelStatus::Contested
        && label.lapses_ts.is_none()
    {
        return give_deadline(cx, label);
    }
    let still_waiting = appeals::end_overdue(cx, &ContestedLabel(id))?;
    timer(id).set(cx, still_waiting)
}

/// The first release gave a contest no deadline. Such a contest gets the whole period, counted from the upgrade.
fn give_deadline(cx: &Context, label: StoredLabel) -> Result<()> {
    let deadline = procedure(cx, &label).deadline(cx.now);
    let entry =
        Record::new("label_deadline_set").evidence("label", label.id).subject(label.user_id);
    cx.record(entry.fact("until", deadline))?;
    let title = cx.policy().theme.title(label.label);
    let subject = format!("Your contest of the label {title} now has a deadline");
    let body = format!("An Auditor has yet to decide. {}", if_unheard(deadline));
    cx.send(Some(label.user_id), OWN_PAGE, &subject, &body)?;
    await_decision(cx, label, deadline)
}

struct ContestedLabel(LabelId);

impl Appealed for ContestedLabel {
    type Appeal = StoredLabel;

    /// A contest still waits when its label has faded, since a later analysis could bring the label back.
    fn waiting(&self, cx: &Context) -> Result<Vec<Waiting<StoredLabel>>> {
        let Some(label) = cx.tx.label(self.0)? else { return Ok(Vec::new()) };
        let (LabelStatus::Contested, Some(deadline)) = (label.status, label.lapses_ts) else {
            return Ok(Vec::new());
        };
        let silence = procedure(cx, &label).silence;
        Ok(vec![Waiting { appeal: label, deadline, silence }])
    }

    fn end_unheard(&self, cx: &Context, label: StoredLabel, silence: Silence) -> Result<()> {
        let reason =
            format!("No Auditor decided on your contest in time, so {}.", silence.in_words());
        decide(cx, label, LabelDecision::after(silence), &reason)?;
        Ok(())
    }
}
