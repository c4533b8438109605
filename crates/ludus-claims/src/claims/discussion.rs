//! Replies, annotations, evidence and flags.

use ludus_governance::offices;
use ludus_kernel::powers::Power;
use ludus_kernel::{Actor, Context, Operation, Record, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::claims::{Claim, EditKind, EditStatus, Note, NoteKind, Side, speaking};
use ludus_rules::forum::{Activity, ActivityKind, Dimension};
use ludus_rules::ids::{ClaimId, DomainId, NoteId, UserId};
use ludus_rules::people::sentence;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::edit_rights::open_flags;
use super::mirror::{claim_reference, mirror, note_reference};
use super::views::ClaimView;
use super::{edits, load, tell, trials, upkeep, voices};

/// A note by the actor, with only what all kinds have in common. The caller fills in the rest.
pub(super) fn draft(cx: &Context, claim: &Claim, kind: NoteKind, text: &str) -> Result<Note> {
    let author_id = cx.member()?;
    let text = cx.text(text, kind.as_str())?;
    Ok(Note {
        id: NoteId(0),
        claim_id: claim.id,
        author_id,
        kind,
        parent_id: None,
        target_id: None,
        side: None,
        text,
        reference: None,
        weight: 0.0,
        at_ts: cx.now,
        closed_ts: None,
    })
}

/// Stores a note with an entry on the ledger, which is public unless the note is a flag.
pub(super) fn add(cx: &Context, mut note: Note) -> Result<Note> {
    note.id = cx.tx.create_claim_note(&note)?;
    let mut record =
        Record::new("note_added").stating(&note).fact("kind", note.kind).hide("text", &note.text);
    if let Some(reference) = &note.reference {
        record = record.hide("reference", reference);
    }
    if note.kind != NoteKind::Flag {
        record = record.public();
    }
    cx.record(record)?;
    Ok(note)
}

/// Adds a note within the actor's limits. It is addressed to the author of the note that it answers, or else to the claim's author.
fn say(cx: &Context, claim: &Claim, note: Note) -> Result<ClaimView> {
    claim.require_unmerged()?;
    voices::pace(cx, claim.domain_id)?;
    speaking::may_add_note(note.kind, &cx.tx.notes_on(claim.id)?)?;
    let addressee = note.target_id.or(claim.author_id).filter(|user| *user != note.author_id);
    // Evidence for the claim opposes nobody, so it is no part of a pile-on.
    let target_id = if note.side == Some(Side::For) { None } else { addressee };
    voices::shield(cx, target_id, claim.domain_id)?;
    let note = add(cx, Note { target_id, ..note })?;
    if note.kind != NoteKind::Flag {
        let thread = Some(claim_reference(claim.id));
        let parent = match note.parent_id {
            Some(parent) => Some(note_reference(parent)),
            None => thread.clone(),
        };
        let fill = |bare| Activity { thread, parent, text: note.text.clone(), ..bare };
        mirror(cx, claim.domain_id, ActivityKind::Comment, note_reference(note.id), fill)?;

        let page = format!("/claims/{}#note-{}", claim.id, note.id);
        let subject = format!("New {} on claim {}", note.kind, claim.id);
        tell(cx, addressee, &page, &subject, "Its page shows it.")?;
    }
    upkeep::refresh(cx, claim.id)?;
    ClaimView::load(cx, claim.id)
}

/// Finds a note, other than a flag, on the claim or on a claim that is merged into it.
pub(super) fn find(cx: &Context, claim: &Claim, id: NoteId) -> Result<Note> {
    let notes = cx.tx.notes_on(claim.id)?;
    let note = notes.into_iter().find(|note| note.id == id && note.kind != NoteKind::Flag);
    Ok(note.ok_or_else(|| Refusal::not_found(format!("note {id} on claim {}", claim.id)))?)
}

/// Reply to a claim, or to a note on it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Reply {
    /// The claim's number
    pub id: ClaimId,
    /// In Markdown
    pub text: String,
    /// The number of the note that it answers
    #[arg(long)]
    pub to: Option<NoteId>,
}

impl Operation for Reply {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("reply", "/claims/{id}/replies");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Post, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        let target_id = match self.to {
            Some(parent) => Some(find(cx, &claim, parent)?.author_id),
            None => None,
        };
        let draft = draft(cx, &claim, NoteKind::Reply, &self.text)?;
        say(cx, &claim, Note { parent_id: self.to, target_id, ..draft })
    }
}

/// Annotate some of a claim's words
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AnnotateClaim {
    /// The claim's number
    pub id: ClaimId,
    /// The words, as they stand in it
    pub quote: String,
    /// In Markdown
    pub text: String,
}

impl Operation for AnnotateClaim {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("annotate_claim", "/claims/{id}/annotations");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Annotate, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        let quote = sentence(&self.quote, "quote")?;
        claim.require_quote(&quote)?;
        let draft = draft(cx, &claim, NoteKind::Annotation, &self.text)?;
        say(cx, &claim, Note { reference: Some(quote), ..draft })
    }
}

/// Attach evidence for or against a claim
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AttachEvidence {
    /// The claim's number
    pub id: ClaimId,
    /// `for` or `against`
    pub side: Side,
    /// Where anyone can check it, beginning with https:// or http://
    pub url: String,
    /// What it shows, in Markdown
    pub text: String,
}

impl Operation for AttachEvidence {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("attach_evidence", "/claims/{id}/evidence");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Annotate, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        let url = sentence(&self.url, "link")?;
        speaking::require_web_address(&url)?;
        trials::refuse_if_seated(cx, &claim)?;
        let draft = draft(cx, &claim, NoteKind::Evidence, &self.text)?;
        say(cx, &claim, Note { side: Some(self.side), reference: Some(url), ..draft })
    }
}

/// Flag a claim as spam or abuse. Being wrong is neither. Flags change nothing until a curator upholds them
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct FlagClaim {
    /// The claim's number
    pub id: ClaimId,
    /// Why; curators see it
    #[arg(long)]
    pub reason: String,
}

impl Operation for FlagClaim {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("flag_claim", "/claims/{id}/flags");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Flag, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        let user = cx.member()?;
        speaking::may_flag(user, &cx.tx.notes_on(claim.id)?)?;
        let weight = flag_weight(cx, user, claim.domain_id)?;
        let draft = draft(cx, &claim, NoteKind::Flag, &self.reason)?;
        say(cx, &claim, Note { weight, ..draft })?;
        propose_demotion_if_due(cx, &claim)?;
        ClaimView::load(cx, claim.id)
    }
}

/// A flag weighs what its author's rank does, scaled by how well their earlier flags have held up.
fn flag_weight(cx: &Context, user: UserId, domain: DomainId) -> Result<f64> {
    let record = offices::record(cx, user, domain)?;
    let estimate = record.estimate(&cx.policy().reputation, Dimension::AntiAbuse, cx.now);
    // With no record the estimate is a half, which leaves the rank's weight as it is.
    let reliability = estimate.map_or(0.5, |estimate| estimate.value);
    let by_rank = voices::limits(cx, user, domain)?.weight;
    Ok(by_rank * 2.0 * reliability)
}

/// Once the open flags on a claim weigh enough, asks the curators whether it should reach fewer people.
fn propose_demotion_if_due(cx: &Context, claim: &Claim) -> Result<()> {
    let total: f64 = open_flags(cx, claim.id)?.iter().map(|flag| flag.weight).sum();
    let earlier = cx.tx.edits_of(claim.id)?;
    let is_waiting = earlier
        .iter()
        .any(|edit| edit.kind == EditKind::Demotion && edit.status == EditStatus::Proposed);
    if total >= cx.policy().claims.flag_weight && !is_waiting && !claim.demoted {
        let cx = &cx.acting_as(Actor::System);
        let reason = format!("Members' flags on it weigh {total:.1}.");
        let demotion = edits::on_claim(cx, claim, EditKind::Demotion, &reason)?;
        edits::propose(cx, demotion)?;
    }
    Ok(())
}

pub(super) fn close(cx: &Context, note: Note) -> Result<()> {
    let note = Note { closed_ts: Some(cx.now), ..note };
    cx.tx.save_claim_note(&note)?;
    cx.record(Record::new("note_closed").stating(&note))
}

/// Withdraw your reply, annotation or evidence. That voids the certificate of a bundle that holds it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct WithdrawNote {
    /// The claim's number
    pub id: ClaimId,
    /// The note's number
    pub note: NoteId,
}

impl Operation for WithdrawNote {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("withdraw_note", "/claims/{id}/withdrawals");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Post, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        let note = find(cx, &claim, self.note)?;
        note.may_be_withdrawn_by(cx.member()?)?;
        let holder = note.claim_id;
        close(cx, note)?;
        upkeep::refresh(cx, holder)?;
        ClaimView::load(cx, claim.id)
    }
}
