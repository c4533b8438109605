//! Giving labels, contesting them and deciding on them.

use std::collections::BTreeMap;

use ludus_kernel::flags::likelihood;
use ludus_kernel::notices::About;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Done, Error, Operation, Record, Resource, Result, Spec};
use ludus_rules::forum::LabelStatus;
use ludus_rules::ids::LabelId;
use ludus_rules::{Refusal, named_enum};
use ludus_signals::forum::Labelled;
use ludus_store::labels::StoredLabel;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::findings;

const OWN_PAGE: About = About::Page("/people/me/reputation");

/// A person is told of each label when it appears.
pub(super) fn store(cx: &Context, found: &[Labelled]) -> Result<()> {
    let mut known: BTreeMap<_, _> = cx
        .tx
        .labels(false)?
        .into_iter()
        .map(|label| ((label.user_id, label.domain_id, label.label), label))
        .collect();
    for one in found {
        let before = known.remove(&(one.user, one.domain, one.label));
        let domain = cx.tx.domain(one.domain)?;
        let may_return = |before: &&StoredLabel| {
            before.status == LabelStatus::Removed
                && before.decided_ts.is_some_and(|at| at + cx.policy().labels.respite <= cx.now)
                && one.seen > before.seen_ts
        };
        let (status, decided_ts) = before
            .as_ref()
            .filter(|before| !may_return(before))
            .map_or((LabelStatus::Given, None), |before| (before.status, before.decided_ts));
        if status == LabelStatus::Removed {
            continue;
        }
        let id = before.as_ref().map(|before| before.id).unwrap_or_default();
        let label = StoredLabel {
            id,
            domain_id: one.domain,
            user_id: one.user,
            label: one.label,
            likelihood_json: Some(one.likelihood),
            reasons_json: one.reasons.clone(),
            examples_json: one.examples.clone(),
            seen_ts: one.seen,
            status,
            decided_ts,
        };
        let is_shown = likelihood(cx, &label, &domain).is_some();
        let id = match &before {
            Some(_) => cx.tx.save_label(&label).map(|()| id)?,
            None if is_shown => cx.tx.create_label(&label)?,
            None => continue,
        };
        if is_shown && before.is_none_or(|before| likelihood(cx, &before, &domain).is_none()) {
            let title = cx.policy().theme.title(one.label);
            let pattern = one.label.meaning().2;
            let body = format!(
                "{pattern} {} It is a model's reading, fades with time, and takes no power from you. You can contest it with `ludus labels contest {id} --statement TEXT`.",
                one.reasons.join(" ")
            );
            cx.send(
                Some(one.user),
                OWN_PAGE,
                &format!("You have the label {title} in {}", domain.name),
                &body,
            )?;
        }
    }
    Ok(known
        .into_values()
        .filter(|gone| gone.likelihood_json.is_some())
        .try_for_each(|gone| cx.tx.save_label(&StoredLabel { likelihood_json: None, ..gone }))?)
}

fn load(cx: &Context, id: LabelId) -> Result<StoredLabel> {
    let label = cx
        .tx
        .label(id)?
        .map(|label| Ok::<_, Error>((cx.tx.domain(label.domain_id)?, label)))
        .transpose()?;
    Ok(label
        .filter(|(domain, label)| likelihood(cx, label, domain).is_some())
        .ok_or_else(|| Refusal::not_found(format!("label {id}")))?
        .1)
}

pub(super) fn resource(cx: &Context, id: LabelId) -> Result<Resource> {
    let label = load(cx, id)?;
    Ok(Resource::Flag {
        name: format!("label {id}"),
        subjects: vec![label.user_id],
        in_sight: cx.actor_has(Power::ReadLog, label.domain_id)?,
    })
}

pub(super) fn may_contest(cx: &Context, label: &StoredLabel) -> std::result::Result<(), Refusal> {
    match (label.status, label.decided_ts.map(|at| at + cx.policy().labels.respite)) {
        (LabelStatus::Contested, _) => Err(Refusal::conflict(
            "already_contested",
            "you have contested this label, and it has no effect until that is decided",
        )),
        (LabelStatus::Kept, Some(again)) if cx.now < again => Err(Refusal::conflict(
            "already_contested",
            format!("this label was kept, and can be contested again from {}", again.date()),
        )),
        _ => Ok(()),
    }
}

/// Contest a label of yours. It has no effect until an Auditor has decided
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
        let label = load(cx, self.id)?;
        let statement = cx.text(&self.statement, "statement")?;
        may_contest(cx, &label)?;
        cx.record(
            Record::new("label_contested")
                .evidence("label_contest", cx.tx.add_label_contest(label.id, &statement)?)
                .hide("statement", &statement),
        )?;
        let auditors = cx
            .tx
            .grants_in_scope(ludus_rules::grants::GrantKind::Auditor, "")?
            .into_iter()
            .filter(|grant| grant.holds_at(cx.now) && grant.user_id != label.user_id);
        for auditor in auditors.map(|grant| Some(grant.user_id)).chain([None]) {
            cx.send(
                auditor,
                About::Page("/labels?status=contested"),
                &format!("Label {} is contested", label.id),
                "It has no effect until someone has decided.",
            )?;
        }
        cx.tx.save_label(&StoredLabel { status: LabelStatus::Contested, ..label })?;
        findings::reprioritise(cx)?;
        Done::saying("It is contested, and has no effect until an Auditor has decided.")
    }
}

named_enum! {
    pub enum LabelDecision {
        Keep = "keep",
        Remove = "remove",
    }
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
        let label = load(cx, self.id)?;
        let reason = cx.text(&self.reason, "reason")?;
        let status = match (self.decision, label.status) {
            (LabelDecision::Remove, _) => LabelStatus::Removed,
            (LabelDecision::Keep, LabelStatus::Contested) => LabelStatus::Kept,
            (LabelDecision::Keep, _) => {
                return Err(
                    Refusal::conflict("not_contested", "this label is not contested").into()
                );
            }
        };
        cx.record(
            Record::new("label_decided")
                .evidence("label", label.id)
                .subject(label.user_id)
                .fact("status", status)
                .hide("reason", &reason),
        )?;
        cx.send(
            Some(label.user_id),
            OWN_PAGE,
            &format!("Your label {} is {status}", cx.policy().theme.title(label.label)),
            &reason,
        )?;
        cx.tx.save_label(&StoredLabel { status, decided_ts: Some(cx.now), ..label })?;
        findings::reprioritise(cx)?;
        Done::saying(format!("Label {} is {status}.", self.id))
    }
}
