//! Deciding an edit, and undoing it. Each decision is an official act, and so can be appealed.

use ludus_governance::offices::act_alone;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::claims::editing::Decision;
use ludus_rules::claims::{Claim, Edit, EditKind, EditStatus, Relation};
use ludus_rules::forum::Cause;
use ludus_rules::ids::{DomainId, EditId};
use ludus_rules::offices::{Act, ActKind, Details};
use ludus_store::jobs::JobKind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::edit_records::{load_edit, source};
use super::edit_rights::{obstacle, power};
use super::edit_views::EditView;
use super::{
    discussion, edit_rights, edit_summaries, edits, links, load, scores, stakeholders, tell, upkeep,
};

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
        let edit = load_edit(cx, self.id)?;
        Ok(Some((power(&edit), edit.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<EditView> {
        let edit = load_edit(cx, self.id)?;
        if let Some(refusal) = obstacle(cx, &edit, self.decision)? {
            return Err(refusal.into());
        }
        if self.decision == Decision::Accept {
            edits::check(cx, &edit)?;
        }
        let status = match self.decision {
            Decision::Accept => EditStatus::Accepted,
            Decision::Reject => EditStatus::Rejected,
            Decision::Undo => EditStatus::Undone,
        };
        decide(cx, edit, status, &self.rationale)?;
        EditView::load(cx, self.id)
    }
}

/// Records the actor's decision as an official act, and carries it out.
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
    let earlier_source = source(&edit);
    let edit = Edit { act_id: Some(act), reviewed, ..edit };
    if edit.kind == EditKind::Demotion {
        close_flags(cx, &edit, status)?;
    }
    if status == EditStatus::Undone {
        cx.tx.void_reputation_events(&earlier_source)?;
    }
    let why = format!("Act {act} gives the rationale, and can be appealed on its page.");
    change(cx, edit, status, &why)
}

/// Closes the flags that led to a demotion. Its decision counts for or against the reputation of those who raised them.
fn close_flags(cx: &Context, demotion: &Edit, status: EditStatus) -> Result<()> {
    let cause =
        if status == EditStatus::Accepted { Cause::UpheldFlag } else { Cause::DismissedFlag };
    let source = source(demotion);
    for flag in edit_rights::open_flags(cx, demotion.claim_id.unwrap_or_default())? {
        cx.tx.add_reputation_event((demotion.domain_id, flag.author_id), cause, &source, cx.now)?;
        discussion::close(cx, flag)?;
    }
    Ok(())
}

/// Gives an edit a new status, applies that to its claim, credits its proposer, and tells those whom it concerns.
fn change(cx: &Context, edit: Edit, status: EditStatus, why: &str) -> Result<()> {
    // The proposer's own links are left out, or making a contradiction and removing it would pay.
    let density = || links::density(cx, edit.domain_id, edit.proposer_id);
    let before = density()?;
    let mut changed = Edit { status, decided_ts: Some(cx.now), stood_ts: None, ..edit.clone() };
    cx.tx.save_edit(&changed)?;
    let mut told: Vec<_> = edit.proposer_id.into_iter().collect();
    if let Some(id) = edit.claim_id {
        let claim = load(cx, id)?;
        upkeep::refresh(cx, claim.id)?;
        if edit.kind == EditKind::Split {
            split(cx, &claim, &changed)?;
        }
        if status == EditStatus::Rejected {
            told.extend(claim.author_id);
        } else {
            told.extend(stakeholders(cx, &claim)?);
        }
    }
    // New parts thin out the density by themselves, so a split counts only if the claim was in a contradiction.
    changed.lowered_contradiction = status == EditStatus::Accepted
        && density()? < before
        && (edit.kind != EditKind::Split || was_contradicted(cx, &edit)?);
    scores::credit_edit(cx, changed)?;
    if status == EditStatus::Accepted {
        cx.tx.schedule(JobKind::SettleEdit, edit.id.0, cx.now + cx.policy().claims.stands_after)?;
    }

    let page = format!("/edits/{}", edit.id);
    let subject = format!("Edit {} is {status}: {}", edit.id, edit_summaries::title(&edit));
    let mut body = why.to_owned();
    if status == EditStatus::Accepted
        && let Some(effect) = effect_in_words(edit.kind)
    {
        body = format!("{why} {effect}");
    }
    tell(cx, told, &page, &subject, &body)
}

/// What accepting an edit means for those who have a stake in its claim.
fn effect_in_words(kind: EditKind) -> Option<&'static str> {
    match kind {
        EditKind::Merge => Some(
            "A stance on the merged claim now counts on the one that stays. \
             If it means something else to you, appeal.",
        ),
        EditKind::Rewrite => {
            Some("Stances now count on the new wording. If it means something else to you, appeal.")
        }
        EditKind::Split => Some("Stances stay on the whole claim, and none moves to a part."),
        EditKind::Demotion => Some("The claim now reaches fewer people."),
        EditKind::Disambiguation | EditKind::SourceNote | EditKind::Revision => None,
    }
}

/// Whether anyone but the edit's proposer has linked its claim to one that it contradicts.
fn was_contradicted(cx: &Context, edit: &Edit) -> Result<bool> {
    let links = cx.tx.claim_links(edit.claim_id.unwrap_or_default())?;
    Ok(links.iter().any(|link| {
        link.relation == Relation::Contradicts && Some(link.author_id) != edit.proposer_id
    }))
}

/// Makes the parts of a split follow its status: they are created or restored when it is accepted, and deleted when it is undone.
fn split(cx: &Context, whole: &Claim, edit: &Edit) -> Result<()> {
    let existing = cx.tx.claims_from(whole.id)?;
    let is_accepted = edit.status == EditStatus::Accepted;
    let deleted_ts = if is_accepted { None } else { Some(cx.now) };
    for text in edit.text.as_deref().unwrap_or_default().lines() {
        let part = existing.iter().find(|part| part.author_id.is_none() && part.text == text);
        if let Some(part) = part {
            if edit.status != EditStatus::Rejected {
                let part = Claim { deleted_ts, ..part.clone() };
                upkeep::save(cx, &part, Record::new("claim_part_changed"))?;
            }
        } else if is_accepted {
            let part = Claim {
                domain_id: whole.domain_id,
                parent_id: Some(whole.id),
                text: text.into(),
                tags_json: whole.tags_json.clone(),
                imported: whole.imported,
                ..Claim::default()
            };
            upkeep::create(cx, part)?;
        }
    }
    Ok(())
}

/// Undoes what an act did to claims and edits. An edit that it rejected or undid is open again.
pub fn overturn(cx: &Context, act: &Act) -> Result<()> {
    if let Some(id) = act.details_json.edit {
        let edit = load_edit(cx, id)?;
        // If a later decision has replaced this act, there is nothing of it left to undo.
        if edit.act_id == Some(act.id) {
            cx.tx.void_reputation_events(&source(&edit))?;
            let status = if edit.status == EditStatus::Accepted {
                EditStatus::Undone
            } else {
                EditStatus::Proposed
            };
            change(cx, edit, status, &format!("A panel overturned act {}.", act.id))?;
        }
    }
    if let Some(claim) = act.details_json.claim {
        upkeep::refresh(cx, claim)?;
    }
    Ok(())
}
