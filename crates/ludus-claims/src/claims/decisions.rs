//! Deciding an edit, and undoing it. Each decision is an official act, and so can be appealed.

use ludus_governance::offices::act_alone;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::claims::editing::{Decider, Decision};
use ludus_rules::claims::{Claim, Edit, EditKind, EditStatus};
use ludus_rules::forum::Cause;
use ludus_rules::ids::{DomainId, EditId};
use ludus_rules::offices::{Act, ActKind, Details};
use ludus_store::jobs::JobKind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::edit_views::EditView;
use super::edits::load_edit;
use super::{
    discussion, edit_views, edits, links, load, scores, stakeholders, tell, trials, upkeep,
};

fn power(edit: &Edit) -> Power {
    if matches!(edit.kind, EditKind::Demotion | EditKind::Revision) {
        Power::Curate
    } else {
        Power::DecideEdits
    }
}

fn claims(cx: &Context, edit: &Edit) -> Result<Vec<Claim>> {
    edit.claim_id.into_iter().chain(edit.other_id).map(|id| load(cx, id)).collect()
}

/// Why the actor cannot decide so.
pub(super) fn obstacle(cx: &Context, edit: &Edit, decision: Decision) -> Result<Option<Refusal>> {
    let user = cx.member()?;
    let mut has_stake = false;
    let mut is_tried = false;
    for claim in claims(cx, edit)? {
        has_stake |= stakeholders(cx, &claim)?.contains(&user);
        is_tried |= claim.outcome.is_some() || trials::running(cx, claim.id)?.is_some();
    }
    let flags = discussion::open_flags(cx, edit.claim_id.unwrap_or_default())?;
    let decider = Decider {
        has_power: cx.actor_has(power(edit), edit.domain_id)?,
        is_proposer: edit.proposer_id == Some(user),
        may_accept_own: power(edit) == Power::DecideEdits
            && cx.actor_has(Power::Rewrite, edit.domain_id)?,
        has_stake,
        has_flagged: flags.iter().any(|flag| flag.author_id == user),
    };
    Ok(edit.may_be_decided(decision, &decider, is_tried).err())
}

/// Accept or reject a proposed edit, or undo an accepted one. It can be appealed
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct DecideEdit {
    /// The edit's number
    pub id: EditId,
    /// `accept`, `reject` or `undo`
    pub decision: Decision,
    /// Why; it is public
    #[arg(long)]
    pub rationale: String,
}

impl Operation for DecideEdit {
    type Output = EditView;
    const SPEC: Spec = Spec::command("decide_edit", "/edits/{id}/decision");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        load_edit(cx, self.id).map(|edit| Some((power(&edit), edit.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<EditView> {
        let edit = load_edit(cx, self.id)?;
        obstacle(cx, &edit, self.decision)?.map_or(Ok(()), Err)?;
        if self.decision == Decision::Accept {
            edits::check(cx, &edit)?;
        }
        decide(
            cx,
            edit,
            [EditStatus::Accepted, EditStatus::Rejected, EditStatus::Undone]
                [self.decision as usize],
            &self.rationale,
        )?;
        EditView::load(cx, self.id)
    }
}

pub(super) fn decide(cx: &Context, edit: Edit, status: EditStatus, rationale: &str) -> Result<()> {
    let details = Details {
        edit: Some(edit.id),
        claim: edit.claim_id,
        decision: Some(status),
        ..Details::default()
    };
    let act = act_alone(cx, edit.domain_id, ActKind::Decision, rationale, details)?;
    let reviewed = if status == EditStatus::Accepted {
        edit.proposer_id != cx.actor.member()
    } else {
        edit.reviewed
    };
    if edit.kind == EditKind::Demotion {
        for flag in discussion::open_flags(cx, edit.claim_id.unwrap_or_default())? {
            let cause = if status == EditStatus::Accepted {
                Cause::UpheldFlag
            } else {
                Cause::DismissedFlag
            };
            cx.tx.add_reputation_event(
                (edit.domain_id, flag.author_id),
                cause,
                &source(&Edit { act_id: Some(act), ..edit.clone() }),
                cx.now,
            )?;
            discussion::close(cx, flag)?;
        }
    }
    if status == EditStatus::Undone {
        cx.tx.void_reputation_events(&source(&edit))?;
    }
    change(
        cx,
        Edit { act_id: Some(act), reviewed, ..edit },
        status,
        &format!("Act {act} gives the rationale, and can be appealed on its page."),
    )
}

/// Of the reputation that follows from its latest decision.
pub(super) fn source(edit: &Edit) -> String {
    format!("edit:{}/{}", edit.id, edit.act_id.unwrap_or_default())
}

pub(super) fn save(cx: &Context, edit: &Edit, reason_code: &'static str) -> Result<()> {
    cx.tx.save_edit(edit)?;
    cx.record(
        Record::new(reason_code)
            .stating(edit)
            .subject(edit.proposer_id)
            .public()
            .fact("status", edit.status)
            .with_changes(),
    )
}

fn change(cx: &Context, edit: Edit, status: EditStatus, why: &str) -> Result<()> {
    // The proposer's own links are left out, or making a contradiction and removing it would pay.
    let density = || links::density(cx, edit.domain_id, edit.proposer_id);
    let before = density()?;
    let mut changed = Edit { status, decided_ts: Some(cx.now), stood_ts: None, ..edit.clone() };
    cx.tx.save_edit(&changed)?;
    let mut told: Vec<_> = edit.proposer_id.into_iter().collect();
    if let Some(claim) = edit.claim_id.map(|id| load(cx, id)).transpose()? {
        upkeep::refresh(cx, claim.id)?;
        if edit.kind == EditKind::Split {
            split(cx, &claim, &changed)?;
        }
        told.extend(if status == EditStatus::Rejected {
            claim.author_id.into_iter().collect()
        } else {
            stakeholders(cx, &claim)?
        });
    }
    // New parts thin out the density by themselves, so a split counts only if the claim was in a contradiction.
    changed.lowered_contradiction = status == EditStatus::Accepted
        && density()? < before
        && (edit.kind != EditKind::Split || was_contradicted(cx, &edit)?);
    scores::credit_edit(cx, changed)?;
    if status == EditStatus::Accepted {
        cx.tx.schedule(JobKind::SettleEdit, edit.id.0, cx.now + cx.policy().claims.stands_after)?;
    }
    let effect = match (edit.kind, status) {
        (EditKind::Merge, EditStatus::Accepted) => {
            " A stance on the merged claim now counts on the one that stays. If it means something else to you, appeal."
        }
        (EditKind::Rewrite, EditStatus::Accepted) => {
            " Stances now count on the new wording. If it means something else to you, appeal."
        }
        (EditKind::Split, EditStatus::Accepted) => {
            " Stances stay on the whole claim, and none moves to a part."
        }
        (EditKind::Demotion, EditStatus::Accepted) => " The claim now reaches fewer people.",
        _ => "",
    };
    tell(
        cx,
        told,
        &format!("/edits/{}", edit.id),
        &format!("Edit {} is {status}: {}", edit.id, edit_views::title(&edit)),
        &format!("{why}{effect}"),
    )
}

fn was_contradicted(cx: &Context, edit: &Edit) -> Result<bool> {
    let links = cx.tx.claim_links(edit.claim_id.unwrap_or_default())?;
    Ok(links.iter().any(|link| {
        link.relation == ludus_rules::claims::Relation::Contradicts
            && Some(link.author_id) != edit.proposer_id
    }))
}

/// Makes the parts, or deletes them with the split.
fn split(cx: &Context, whole: &Claim, edit: &Edit) -> Result<()> {
    let existing = cx.tx.claims_from(whole.id)?;
    let deleted_ts = (edit.status != EditStatus::Accepted).then_some(cx.now);
    for text in edit.text.iter().flat_map(|parts| parts.lines()) {
        match existing.iter().find(|part| part.author_id.is_none() && part.text == text) {
            Some(part) if edit.status != EditStatus::Rejected => upkeep::save(
                cx,
                &Claim { deleted_ts, ..part.clone() },
                Record::new("claim_part_changed"),
            )?,
            None if deleted_ts.is_none() => {
                upkeep::create(
                    cx,
                    Claim {
                        domain_id: whole.domain_id,
                        parent_id: Some(whole.id),
                        text: text.into(),
                        tags_json: whole.tags_json.clone(),
                        imported: whole.imported,
                        ..Claim::default()
                    },
                )?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// Undoes what an act did to claims and edits. An edit that it rejected or undid is open again.
pub fn overturn(cx: &Context, act: &Act) -> Result<()> {
    let decided = act
        .details_json
        .edit
        .map(|id| load_edit(cx, id))
        .transpose()?
        .filter(|edit| edit.act_id == Some(act.id));
    if let Some(edit) = decided {
        cx.tx.void_reputation_events(&source(&edit))?;
        let status = if edit.status == EditStatus::Accepted {
            EditStatus::Undone
        } else {
            EditStatus::Proposed
        };
        change(cx, edit, status, &format!("A panel overturned act {}.", act.id))?;
    }
    act.details_json.claim.map_or(Ok(()), |claim| upkeep::refresh(cx, claim))
}
