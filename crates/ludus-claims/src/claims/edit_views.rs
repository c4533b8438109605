//! Edits as their readers see them, each with its diff.

use ludus_kernel::domains::find_domain;
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::claims::{Edit, EditKind, EditStatus};
use ludus_rules::ids::{EditId, PageId};
use ludus_rules::named_enum;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::edit_records::load_edit;
use super::edit_summaries::EditSummary;
use super::redaction::shown;
use super::views::ClaimSummary;
use super::{Decision, edit_records, edit_rights, revisions};

named_enum! {
    #[schemars(rename = "WordChange")]
    pub enum Change { Kept = "kept", Removed = "removed", Added = "added", }
}

/// Compares two texts word by word, and joins neighbouring words that changed in the same way.
fn diff(old: &str, new: &str) -> Vec<(Change, String)> {
    let timeout = std::time::Duration::from_millis(200);
    let words = similar::TextDiff::configure().timeout(timeout).diff_words(old, new);
    let mut pieces: Vec<(Change, String)> = Vec::new();
    for word in words.iter_all_changes() {
        let change = match word.tag() {
            similar::ChangeTag::Equal => Change::Kept,
            similar::ChangeTag::Delete => Change::Removed,
            similar::ChangeTag::Insert => Change::Added,
        };
        match pieces.last_mut() {
            Some((last, text)) if *last == change => *text += word.value(),
            _ => pieces.push((change, word.value().into())),
        }
    }
    pieces
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct EditView {
    #[serde(flatten)]
    pub summary: EditSummary,
    pub domain: String,
    pub claims: Vec<ClaimSummary>,
    pub page: Option<PageId>,
    /// From the first wording, or from the revision that it was written against.
    pub diff: Vec<(Change, String)>,
    /// Who decided it last, and why.
    pub decision: Option<(Person, String)>,
    pub lowered_contradiction: bool,
    pub you_can: Vec<Decision>,
}

impl EditView {
    pub fn load(cx: &Context, id: EditId) -> Result<Self> {
        let edit = load_edit(cx, id)?;
        let mut claims = Vec::new();
        for claim in edit_records::claims(cx, &edit)? {
            claims.push(ClaimSummary::of(cx, &claim)?);
        }
        let old = text_before(cx, &edit, &claims)?;
        let new = text_after(&edit, &claims);
        let mut you_can = Vec::new();
        if cx.actor.member().is_some() {
            for &decision in Decision::ALL {
                if edit_rights::obstacle(cx, &edit, decision)?.is_none() {
                    you_can.push(decision);
                }
            }
        }
        Ok(Self {
            summary: EditSummary::of(cx, &edit)?,
            domain: cx.tx.domain(edit.domain_id)?.name,
            claims,
            page: edit.page_id,
            diff: diff(&shown(cx, &old), &shown(cx, &new)),
            decision: last_decision(cx, &edit)?,
            lowered_contradiction: edit.lowered_contradiction,
            you_can,
        })
    }
}

/// The text that an edit replaces. It is empty for an edit that only adds something.
fn text_before(cx: &Context, edit: &Edit, claims: &[ClaimSummary]) -> Result<String> {
    let text = match edit.kind {
        EditKind::Revision => match edit.base_id {
            Some(base) => Some(revisions::document(&load_edit(cx, base)?)),
            None => None,
        },
        EditKind::Rewrite | EditKind::Split | EditKind::Merge => {
            claims.first().map(|claim| claim.original.as_ref().unwrap_or(&claim.claim).clone())
        }
        EditKind::Disambiguation | EditKind::SourceNote | EditKind::Demotion => None,
    };
    Ok(text.unwrap_or_default())
}

/// The text that an edit leaves. For a merge, that is the wording of the claim that stays.
fn text_after(edit: &Edit, claims: &[ClaimSummary]) -> String {
    let text = edit.text.clone().unwrap_or_default();
    match edit.kind {
        EditKind::Revision => revisions::document(edit),
        EditKind::Rewrite | EditKind::Split => text,
        EditKind::Merge => claims.last().map(|claim| claim.claim.clone()).unwrap_or_default(),
        EditKind::Disambiguation | EditKind::SourceNote | EditKind::Demotion => {
            edit.topic.as_ref().map(|topic| format!("{topic}: {text}")).unwrap_or_default()
        }
    }
}

/// Who decided an edit last, and their rationale.
fn last_decision(cx: &Context, edit: &Edit) -> Result<Option<(Person, String)>> {
    if let Some(id) = edit.act_id
        && let Some(act) = cx.tx.act(id)?
        && let Some(decider) = act.actor_id
    {
        return Ok(Some((Person::load(cx, decider)?, shown(cx, &act.reason))));
    }
    Ok(None)
}

/// List proposed and decided edits, the newest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListEdits {
    /// Only in this domain
    #[arg(long)]
    pub domain: Option<String>,
    /// Only those that are proposed, accepted, rejected or undone
    #[arg(long)]
    pub status: Option<EditStatus>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListEdits {
    type Output = Page<EditSummary>;
    const SPEC: Spec = Spec::query("list_edits", "/edits");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let domain = match &self.domain {
            Some(name) => Some(find_domain(cx, name)?.id),
            None => None,
        };
        let [before] = self.paging.position([i64::MAX])?;
        let edits = cx.tx.edits(domain, self.status, before, self.paging.rows_to_fetch())?;
        self.paging.page(edits, |edit| [edit.id.0], |edit| EditSummary::of(cx, &edit))
    }
}

/// Show an edit, with its diff and its decision
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowEdit {
    /// The edit's number
    pub id: EditId,
}

impl Operation for ShowEdit {
    type Output = EditView;
    const SPEC: Spec = Spec::query("show_edit", "/edits/{id}");

    fn run(&self, cx: &Context) -> Result<EditView> {
        EditView::load(cx, self.id)
    }
}
