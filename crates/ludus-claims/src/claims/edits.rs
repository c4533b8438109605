//! Proposing an edit.

use ludus_governance::offices::holders;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::Amount;
use ludus_rules::claims::{Claim, Edit, EditKind, EditStatus, Relation, editing};
use ludus_rules::ids::{ClaimId, DomainId, EditId};
use ludus_rules::offices::Position;
use ludus_rules::people::{line, sentence};
use ludus_signals::sentences::may_differ;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::edit_views::EditView;
use super::{edit_summaries, links, load, revisions, tell, trials};

/// A proposed edit by the actor, with only what all kinds have in common. The caller fills in the rest.
pub(super) fn draft(
    cx: &Context,
    domain_id: DomainId,
    kind: EditKind,
    reason: &str,
) -> Result<Edit> {
    Ok(Edit {
        id: EditId(0),
        domain_id,
        kind,
        proposer_id: cx.actor.member(),
        claim_id: None,
        other_id: None,
        page_id: None,
        base_id: None,
        topic: None,
        text: None,
        timeline: None,
        reason: cx.text(reason, "reason")?,
        proposed_ts: cx.now,
        status: EditStatus::Proposed,
        act_id: None,
        decided_ts: None,
        reviewed: false,
        lowered_contradiction: false,
        stood_ts: None,
        paid: Amount::ZERO,
    })
}

/// A draft of an edit to `claim`.
pub(super) fn on_claim(cx: &Context, claim: &Claim, kind: EditKind, reason: &str) -> Result<Edit> {
    Ok(Edit { claim_id: Some(claim.id), ..draft(cx, claim.domain_id, kind, reason)? })
}

/// Stores a new edit, with an entry on the ledger from which its texts can be erased.
pub(super) fn store(cx: &Context, mut edit: Edit) -> Result<Edit> {
    edit.id = cx.tx.create_edit(&edit)?;
    let mut record = Record::new("edit_proposed")
        .stating(&edit)
        .public()
        .fact("kind", edit.kind)
        .hide("reason", &edit.reason);
    for (name, text) in [("topic", &edit.topic), ("text", &edit.text), ("timeline", &edit.timeline)]
    {
        if let Some(text) = text {
            record = record.hide(name, text);
        }
    }
    cx.record(record)?;
    Ok(edit)
}

/// Checks and stores an edit, and tells the claim's author and those who can decide it.
pub(super) fn propose(cx: &Context, edit: Edit) -> Result<EditView> {
    if let Some(proposer) = edit.proposer_id {
        editing::may_propose(cx.tx.count_open_edits(proposer)?)?;
    }
    check(cx, &edit)?;
    let edit = store(cx, edit)?;
    let is_for_curators = matches!(edit.kind, EditKind::Demotion | EditKind::Revision);
    let deciders = holders(cx, edit.domain_id, |position| {
        position == Position::Curator || (position == Position::Lexicant && !is_for_curators)
    })?;
    let author = match edit.claim_id {
        Some(id) => load(cx, id)?.author_id,
        None => None,
    };
    let told = deciders.into_iter().chain(author);
    let page = format!("/edits/{}", edit.id);
    let subject = format!("Edit {} awaits a decision: {}", edit.id, edit_summaries::title(&edit));
    tell(cx, told, &page, &subject, "Nothing changes until it is accepted.")?;
    EditView::load(cx, edit.id)
}

pub(super) fn refuse_other_meaning(old: &str, new: &str) -> Result<()> {
    Ok(editing::require_same_meaning(may_differ(old, new))?)
}

/// Checks what must hold when an edit is proposed, and again when it is accepted.
pub(super) fn check(cx: &Context, edit: &Edit) -> Result<()> {
    if let Some(page) = edit.page_id {
        edit.require_base(revisions::current(cx, page)?.map(|revision| revision.id))?;
    }
    let Some(claim) = edit.claim_id else { return Ok(()) };
    let claim = load(cx, claim)?;
    let other = edit.other_id.map(|other| links::neighbour(cx, &claim, other)).transpose()?;
    if matches!(edit.kind, EditKind::Rewrite | EditKind::Merge | EditKind::Split) {
        for one in [&claim].into_iter().chain(&other) {
            one.may_be_reshaped(trials::running(cx, one.id)?.is_some())?;
        }
    }
    match (edit.kind, &other) {
        (EditKind::Rewrite, _) => {
            refuse_other_meaning(&claim.text, edit.text.as_deref().unwrap_or_default())
        }
        (EditKind::Merge, Some(other)) => {
            claim.may_be_merged(&cx.tx.claims_from(claim.id)?, contradicts(cx, &claim, other)?)?;
            refuse_other_meaning(claim.wording(), other.wording())
        }
        (EditKind::Disambiguation, Some(other)) => {
            Ok(editing::may_reconcile(contradicts(cx, &claim, other)?)?)
        }
        _ => Ok(()),
    }
}

fn contradicts(cx: &Context, claim: &Claim, other: &Claim) -> Result<bool> {
    let link = links::between(cx, claim.id, other.id)?;
    Ok(link.is_some_and(|link| link.relation == Relation::Contradicts))
}

/// Propose a clearer wording that means the same. The first wording stays beside it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ProposeRewrite {
    /// The claim's number
    pub id: ClaimId,
    /// The new wording
    pub wording: String,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for ProposeRewrite {
    type Output = EditView;
    const SPEC: Spec = Spec::command("propose_rewrite", "/claims/{id}/rewrites");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Propose, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<EditView> {
        let claim = load(cx, self.id)?;
        let wording = sentence(&self.wording, "wording")?;
        let draft = on_claim(cx, &claim, EditKind::Rewrite, &self.reason)?;
        propose(cx, Edit { text: Some(wording), ..draft })
    }
}

/// Propose to merge a claim into another that means the same. It can be undone
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ProposeMerge {
    /// The claim's number
    pub id: ClaimId,
    /// The number of the claim that stays
    pub into: ClaimId,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for ProposeMerge {
    type Output = EditView;
    const SPEC: Spec = Spec::command("propose_merge", "/claims/{id}/merges");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Propose, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<EditView> {
        let claim = load(cx, self.id)?;
        let draft = on_claim(cx, &claim, EditKind::Merge, &self.reason)?;
        propose(cx, Edit { other_id: Some(self.into), ..draft })
    }
}

/// Propose to split a claim that says several things. No stance moves to a part
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ProposeSplit {
    /// The claim's number
    pub id: ClaimId,
    /// Two to five claims, on a line each
    pub parts: String,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for ProposeSplit {
    type Output = EditView;
    const SPEC: Spec = Spec::command("propose_split", "/claims/{id}/splits");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Propose, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<EditView> {
        let claim = load(cx, self.id)?;
        let parts = editing::typed_parts(&self.parts)?;
        let draft = on_claim(cx, &claim, EditKind::Split, &self.reason)?;
        propose(cx, Edit { text: Some(parts.join("\n")), ..draft })
    }
}

/// Propose what a name in a claim stands for
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ProposeDisambiguation {
    /// The claim's number
    pub id: ClaimId,
    /// The name, as it stands in the claim
    pub entity: String,
    /// What it stands for
    pub meaning: String,
    /// The number of a claim that this one then no longer contradicts
    #[arg(long)]
    pub reconciles: Option<ClaimId>,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for ProposeDisambiguation {
    type Output = EditView;
    const SPEC: Spec = Spec::command("propose_disambiguation", "/claims/{id}/disambiguations");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Propose, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<EditView> {
        let claim = load(cx, self.id)?;
        let entity = line(&self.entity, "entity")?;
        let text = Some(sentence(&self.meaning, "meaning")?);
        claim.require_name(&entity)?;
        let draft = on_claim(cx, &claim, EditKind::Disambiguation, &self.reason)?;
        propose(cx, Edit { topic: Some(entity), text, other_id: self.reconciles, ..draft })
    }
}

/// Propose a note on a source's credibility. It shows beside evidence from there, and rules on no claim
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ProposeSourceNote {
    /// The domain
    pub domain: String,
    /// Its site, such as example.org
    pub source: String,
    /// What a reader should know about it
    pub note: String,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for ProposeSourceNote {
    type Output = EditView;
    const SPEC: Spec = Spec::command("propose_source_note", "/domains/{domain}/source-notes");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Propose, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<EditView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let site = editing::typed_site(&self.source)?;
        let note = sentence(&self.note, "note")?;
        let draft = draft(cx, domain, EditKind::SourceNote, &self.reason)?;
        propose(cx, Edit { topic: Some(site), text: Some(note), ..draft })
    }
}
