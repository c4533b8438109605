//! Event pages. A page is its latest accepted revision, and each revision is an edit.

use ludus_governance::offices::act_alone;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::{Power, powers_in};
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_ledger::sha256;
use ludus_rules::claims::{Edit, EditKind, EditStatus, Moment, NoteKind, timeline};
use ludus_rules::ids::{ActId, DomainId, EditId, PageId};
use ludus_rules::offices::{ActKind, Details};
use ludus_rules::people::line;
use ludus_rules::{Refusal, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::edit_views::{EditSummary, EditView};
use super::views::{ClaimSummary, NoteView, shown};
use super::{edits, is_visible, load};

pub(super) fn current(cx: &Context, page: PageId) -> Result<Option<Edit>> {
    Ok(cx
        .tx
        .revisions(page)?
        .into_iter()
        .filter(|revision| revision.status == EditStatus::Accepted)
        .max_by_key(|revision| revision.act_id))
}

fn published(cx: &Context, page: PageId) -> Result<Edit> {
    Ok(current(cx, page)?
        .ok_or_else(|| Refusal::not_found(format!("an approved event page {page}")))?)
}

/// What a snapshot's hash is of. This spelling is part of the storage format.
pub(super) fn document(revision: &Edit) -> String {
    let [title, body, timeline] = [&revision.topic, &revision.text, &revision.timeline]
        .map(|text| text.as_deref().unwrap_or_default());
    format!("# {title}\n\n{body}\n\n{timeline}\n")
}

fn propose(cx: &Context, revision: Edit, [title, body, lines]: [&str; 3]) -> Result<EditView> {
    let lines = cx.text(lines, "timeline")?;
    for Moment { claims, evidence, .. } in timeline(&lines)? {
        claims.into_iter().try_for_each(|id| load(cx, id).map(drop))?;
        for id in evidence {
            cx.tx
                .claim_note(id)?
                .filter(|note| note.kind == NoteKind::Evidence)
                .ok_or_else(|| Refusal::not_found(format!("evidence {id}")))?;
        }
    }
    edits::propose(
        cx,
        Edit {
            topic: Some(line(title, "title")?),
            text: Some(cx.text(body, "body")?),
            timeline: Some(lines),
            ..revision
        },
    )
}

/// Propose an event page, which a curator approves
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct CreateEvent {
    /// The domain
    pub domain: String,
    /// What happened, in a few words
    pub title: String,
    /// The account, in Markdown
    #[arg(long)]
    pub body: String,
    /// A line for each moment: its date, what happened, and perhaps citations in square brackets, such as claim 4 or evidence 9
    #[arg(long)]
    pub timeline: String,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for CreateEvent {
    type Output = EditView;
    const SPEC: Spec = Spec::command("create_event", "/domains/{domain}/events");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Propose, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<EditView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let bare = edits::draft(cx, domain, EditKind::Revision, &self.reason)?;
        propose(
            cx,
            Edit { page_id: Some(cx.tx.create_page(domain)?), ..bare },
            [&self.title, &self.body, &self.timeline],
        )
    }
}

/// Propose a revision of an event page, which a curator approves. What you leave out stays
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ReviseEvent {
    /// The page's number
    pub id: PageId,
    /// A new title
    #[arg(long)]
    pub title: Option<String>,
    /// The whole account, in Markdown
    #[arg(long)]
    pub body: Option<String>,
    /// All of its lines
    #[arg(long)]
    pub timeline: Option<String>,
    /// The revision that you worked from, so that nobody's later work is overwritten
    #[arg(long)]
    pub base: Option<EditId>,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for ReviseEvent {
    type Output = EditView;
    const SPEC: Spec = Spec::command("revise_event", "/events/{id}/revisions");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Propose, published(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<EditView> {
        let old = published(cx, self.id)?;
        let bare = edits::draft(cx, old.domain_id, EditKind::Revision, &self.reason)?;
        let texts =
            [(&self.title, &old.topic), (&self.body, &old.text), (&self.timeline, &old.timeline)]
                .map(|(new, old)| new.as_deref().or(old.as_deref()).unwrap_or_default());
        propose(
            cx,
            Edit { page_id: old.page_id, base_id: self.base.or(Some(old.id)), ..bare },
            texts,
        )
    }
}

/// As a Chronicler, lock the page as it stands, with its hash on the ledger
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct LockSnapshot {
    /// The page's number
    pub id: PageId,
    /// Why now; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for LockSnapshot {
    type Output = EventView;
    const SPEC: Spec = Spec::command("lock_snapshot", "/events/{id}/snapshots");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Chronicle, published(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<EventView> {
        let revision = published(cx, self.id)?;
        let digest = sha256(document(&revision));
        act_alone(
            cx,
            revision.domain_id,
            ActKind::Snapshot,
            &self.reason,
            Details { edit: Some(revision.id), sha256: Some(digest.clone()), ..Details::default() },
        )?;
        cx.record(
            Record::new("snapshot_locked")
                .public()
                .fact("page", self.id)
                .fact("revision", revision.id)
                .fact("sha256", digest),
        )?;
        ShowEvent { id: self.id, revision: None }.run(cx)
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct EventSummary {
    pub id: PageId,
    pub title: String,
    pub revision: EditId,
    pub revised_at: Time,
}

impl EventSummary {
    fn of(cx: &Context, revision: &Edit) -> Self {
        Self {
            id: revision.page_id.unwrap_or_default(),
            title: shown(cx, revision.topic.as_deref().unwrap_or_default()),
            revision: revision.id,
            revised_at: revision.proposed_ts,
        }
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct MomentView {
    pub at: Time,
    /// Markdown.
    pub text: String,
    pub claims: Vec<ClaimSummary>,
    pub evidence: Vec<NoteView>,
}

impl MomentView {
    fn of(cx: &Context, moment: Moment) -> Result<Self> {
        let mut evidence = Vec::new();
        for note in moment.evidence.into_iter().filter_map(|id| cx.tx.claim_note(id).transpose()) {
            let note = note?;
            if let Some(claim) = cx.tx.claim(note.claim_id)?.filter(|claim| is_visible(cx, claim)) {
                evidence.extend(NoteView::all(cx, &claim, vec![note])?);
            }
        }
        let claims = moment
            .claims
            .into_iter()
            .filter_map(|id| ClaimSummary::find(cx, id).transpose())
            .collect::<Result<_>>()?;
        Ok(Self { at: moment.at, text: shown(cx, &moment.text), claims, evidence })
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct EventView {
    #[serde(flatten)]
    pub summary: EventSummary,
    pub domain: String,
    pub is_current: bool,
    /// Markdown.
    pub body: String,
    /// As it was written.
    pub timeline: String,
    pub moments: Vec<MomentView>,
    /// What a snapshot of this revision is the SHA-256 of.
    pub document: String,
    pub revisions: Vec<EditSummary>,
    /// Each revision that is locked, with its act and its hash.
    pub snapshots: Vec<(EditId, ActId, String)>,
    pub your_powers: Vec<Power>,
}

/// Show an event page
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowEvent {
    /// The page's number
    pub id: PageId,
    /// As this revision has it
    #[arg(long)]
    pub revision: Option<EditId>,
}

impl Operation for ShowEvent {
    type Output = EventView;
    const SPEC: Spec = Spec::query("show_event", "/events/{id}");

    fn run(&self, cx: &Context) -> Result<EventView> {
        let revisions = cx.tx.revisions(self.id)?;
        let current = current(cx, self.id)?.map(|revision| revision.id);
        let revision = revisions
            .iter()
            .find(|revision| Some(revision.id) == self.revision.or(current))
            .ok_or_else(|| {
                Refusal::not_found(format!("that revision of event page {}", self.id))
            })?;
        let locks = cx
            .tx
            .acts_holding(ActKind::Snapshot, Some(revision.domain_id), cx.now)?
            .into_iter()
            .filter_map(|act| Some((act.details_json.edit?, act.id, act.details_json.sha256?)));
        let lines = revision.timeline.as_deref().unwrap_or_default();
        Ok(EventView {
            summary: EventSummary::of(cx, revision),
            domain: cx.tx.domain(revision.domain_id)?.name,
            is_current: Some(revision.id) == current,
            body: shown(cx, revision.text.as_deref().unwrap_or_default()),
            timeline: shown(cx, lines),
            // An erased timeline no longer reads as one.
            moments: timeline(lines)
                .unwrap_or_default()
                .into_iter()
                .map(|moment| MomentView::of(cx, moment))
                .collect::<Result<_>>()?,
            document: shown(cx, &document(revision)),
            snapshots: locks
                .filter(|(locked, ..)| revisions.iter().any(|revision| revision.id == *locked))
                .collect(),
            revisions: revisions
                .iter()
                .rev()
                .map(|revision| EditSummary::of(cx, revision))
                .collect::<Result<_>>()?,
            your_powers: powers_in(cx, revision.domain_id, &[Power::Propose, Power::Chronicle])?,
        })
    }
}

/// List a domain's event pages, the last revised first
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListEvents {
    /// The domain
    pub domain: String,
}

impl Operation for ListEvents {
    type Output = Vec<EventSummary>;
    const SPEC: Spec = Spec::query("list_events", "/domains/{domain}/events");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let revisions =
            cx.tx.accepted_edits(find_domain(cx, &self.domain)?.id, EditKind::Revision)?;
        let mut seen = std::collections::HashSet::new();
        Ok(revisions
            .iter()
            .rev()
            .filter(|revision| seen.insert(revision.page_id))
            .map(|revision| EventSummary::of(cx, revision))
            .collect())
    }
}
