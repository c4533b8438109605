//! Edits as their readers see them, each with its diff.

use ludus_kernel::domains::find_domain;
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::claims::{Edit, EditKind, EditStatus};
use ludus_rules::ids::{ActId, EditId, PageId};
use ludus_rules::{Time, named_enum};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::edits::load_edit;
use super::views::{ClaimSummary, shown};
use super::{Decision, decisions, events};

/// It quotes nobody.
pub(super) fn title(edit: &Edit) -> String {
    let claim = edit.claim_id.unwrap_or_default();
    match edit.kind {
        EditKind::Rewrite => format!("Rewrite of claim {claim}"),
        EditKind::Merge => {
            format!("Merge of claim {claim} into claim {}", edit.other_id.unwrap_or_default())
        }
        EditKind::Split => format!("Split of claim {claim}"),
        EditKind::Disambiguation => format!("Disambiguation in claim {claim}"),
        EditKind::SourceNote => "Note on a source".into(),
        EditKind::Demotion => format!("Less reach for claim {claim}"),
        EditKind::Revision => {
            format!("Revision of event page {}", edit.page_id.unwrap_or_default())
        }
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct EditSummary {
    pub id: EditId,
    pub kind: EditKind,
    pub title: String,
    pub status: EditStatus,
    /// Null where flags proposed it.
    pub proposer: Option<Person>,
    pub proposed_at: Time,
    pub reason: String,
    /// Its latest decision.
    pub act: Option<ActId>,
}

impl EditSummary {
    pub fn of(cx: &Context, edit: &Edit) -> Result<Self> {
        let proposer = edit.proposer_id.map(|user| Person::load(cx, user)).transpose()?;
        Ok(Self {
            id: edit.id,
            kind: edit.kind,
            title: title(edit),
            status: edit.status,
            proposer,
            proposed_at: edit.proposed_ts,
            reason: shown(cx, &edit.reason),
            act: edit.act_id,
        })
    }
}

named_enum! {
    #[schemars(rename = "WordChange")]
    pub enum Change { Kept = "kept", Removed = "removed", Added = "added", }
}

/// By words, with neighbours of one kind joined.
fn diff(old: &str, new: &str) -> Vec<(Change, String)> {
    let mut pieces: Vec<(Change, String)> = Vec::new();
    for word in similar::TextDiff::configure()
        .timeout(std::time::Duration::from_millis(200))
        .diff_words(old, new)
        .iter_all_changes()
    {
        let change = match word.tag() {
            similar::ChangeTag::Equal => Change::Kept,
            similar::ChangeTag::Delete => Change::Removed,
            similar::ChangeTag::Insert => Change::Added,
        };
        match pieces.last_mut().filter(|(last, _)| *last == change) {
            Some((_, text)) => *text += word.value(),
            None => pieces.push((change, word.value().into())),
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
        let claims = edit
            .claim_id
            .into_iter()
            .chain(edit.other_id)
            .map(|id| ClaimSummary::of(cx, &super::load(cx, id)?))
            .collect::<Result<Vec<_>>>()?;
        let first =
            claims.first().map(|claim| claim.original.as_ref().unwrap_or(&claim.claim).clone());
        let text = edit.text.clone().unwrap_or_default();
        let (old, new) = match edit.kind {
            EditKind::Revision => (
                edit.base_id
                    .map(|base| load_edit(cx, base))
                    .transpose()?
                    .map(|base| events::document(&base)),
                events::document(&edit),
            ),
            EditKind::Rewrite | EditKind::Split => (first, text),
            EditKind::Merge => {
                (first, claims.last().map(|claim| claim.claim.clone()).unwrap_or_default())
            }
            _ => (
                None,
                edit.topic.as_ref().map(|topic| format!("{topic}: {text}")).unwrap_or_default(),
            ),
        };
        let decided = edit
            .act_id
            .map(|act| cx.tx.act(act))
            .transpose()?
            .flatten()
            .and_then(|act| Some((act.actor_id?, act.reason)));
        let mut you_can = Vec::new();
        for decision in Decision::ALL.iter().filter(|_| cx.actor.member().is_some()) {
            you_can
                .extend(decisions::obstacle(cx, &edit, *decision)?.is_none().then_some(*decision));
        }
        Ok(Self {
            summary: EditSummary::of(cx, &edit)?,
            domain: cx.tx.domain(edit.domain_id)?.name,
            claims,
            page: edit.page_id,
            diff: diff(&shown(cx, &old.unwrap_or_default()), &shown(cx, &new)),
            decision: decided
                .map(|(user, rationale)| {
                    Person::load(cx, user).map(|person| (person, shown(cx, &rationale)))
                })
                .transpose()?,
            lowered_contradiction: edit.lowered_contradiction,
            you_can,
        })
    }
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
        let domain = self
            .domain
            .as_ref()
            .map(|name| find_domain(cx, name))
            .transpose()?
            .map(|domain| domain.id);
        let edits = cx.tx.edits(
            domain,
            self.status,
            self.paging.position([i64::MAX])?[0],
            self.paging.rows_to_fetch(),
        )?;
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
