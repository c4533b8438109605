//! Event pages. A page is its latest accepted revision, and each revision is an edit.

use ludus_governance::offices::act_alone;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::{Power, powers_in};
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_ledger::sha256;
use ludus_rules::claims::{Edit, EditKind, Moment, NoteKind, timeline};
use ludus_rules::ids::{ActId, DomainId, EditId, PageId};
use ludus_rules::offices::{ActKind, Details};
use ludus_rules::people::line;
use ludus_rules::{Refusal, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::edit_summaries::EditSummary;
use super::edit_views::EditView;
use super::redaction::shown;
use super::revisions::{current, document};
use super::views::{ClaimSummary, NoteView};
use super::{edits, is_visible, load};

fn published(cx: &Context, page: PageId) -> Result<Edit> {
    let missing = || Refusal::not_found(format!("an approved event page {page}"));
    Ok(current(cx, page)?.ok_or_else(missing)?)
}

/// Checks a page's three texts, and proposes `revision` with them.
fn propose(
    cx: &Context,
    mut revision: Edit,
    title: &str,
    body: &str,
    lines: &str,
) -> Result<EditView> {
    let lines = cx.text(lines, "timeline")?;
    for moment in timeline(&lines)? {
        check_citations(cx, &moment)?;
    }
    revision.topic = Some(line(title, "title")?);
    revision.text = Some(cx.text(body, "body")?);
    revision.timeline = Some(lines);
    edits::propose(cx, revision)
}

/// Refuses a moment that cites a claim or a piece of evidence that does not exist.
fn check_citations(cx: &Context, moment: &Moment) -> Result<()> {
    for &id in &moment.claims {
        load(cx, id)?;
    }
    for &id in &moment.evidence {
        let is_evidence = cx.tx.claim_note(id)?.is_some_and(|note| note.kind == NoteKind::Evidence);
        if !is_evidence {
            return Err(Refusal::not_found(format!("evidence {id}")).into());
        }
    }
    Ok(())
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
        let mut revision = edits::draft(cx, domain, EditKind::Revision, &self.reason)?;
        revision.page_id = Some(cx.tx.create_page(domain)?);
        propose(cx, revision, &self.title, &self.body, &self.timeline)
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
        let mut revision = edits::draft(cx, old.domain_id, EditKind::Revision, &self.reason)?;
        revision.page_id = old.page_id;
        revision.base_id = self.base.or(Some(old.id));
        let title = self.title.clone().or(old.topic).unwrap_or_default();
        let body = self.body.clone().or(old.text).unwrap_or_default();
        let lines = self.timeline.clone().or(old.timeline).unwrap_or_default();
        propose(cx, revision, &title, &body, &lines)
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
        let details =
            Details { edit: Some(revision.id), sha256: Some(digest.clone()), ..Details::default() };
        act_alone(cx, revision.domain_id, ActKind::Snapshot, &self.reason, details)?;
        let record = Record::new("snapshot_locked")
            .public()
            .fact("page", self.id)
            .fact("revision", revision.id)
            .fact("sha256", digest);
        cx.record(record)?;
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
        for id in moment.evidence {
            if let Some(note) = cx.tx.claim_note(id)?
                && let Some(claim) = cx.tx.claim(note.claim_id)?
                && is_visible(cx, &claim)
            {
                evidence.extend(NoteView::all(cx, &claim, vec![note])?);
            }
        }
        let mut claims = Vec::new();
        for id in moment.claims {
            if let Some(claim) = ClaimSummary::find(cx, id)? {
                claims.push(claim);
            }
        }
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
        let wanted = self.revision.or(current);
        let Some(revision) = revisions.iter().find(|revision| Some(revision.id) == wanted) else {
            return Err(
                Refusal::not_found(format!("that revision of event page {}", self.id)).into()
            );
        };

        let mut snapshots = Vec::new();
        for act in cx.tx.acts_holding(ActKind::Snapshot, Some(revision.domain_id), cx.now)? {
            if let Some(locked) = act.details_json.edit
                && let Some(digest) = act.details_json.sha256
                && revisions.iter().any(|revision| revision.id == locked)
            {
                snapshots.push((locked, act.id, digest));
            }
        }
        let lines = revision.timeline.as_deref().unwrap_or_default();
        let mut moments = Vec::new();
        // An erased timeline no longer reads as one, and so has no moments.
        for moment in timeline(lines).unwrap_or_default() {
            moments.push(MomentView::of(cx, moment)?);
        }
        let mut newest_first = Vec::new();
        for revision in revisions.iter().rev() {
            newest_first.push(EditSummary::of(cx, revision)?);
        }
        Ok(EventView {
            summary: EventSummary::of(cx, revision),
            domain: cx.tx.domain(revision.domain_id)?.name,
            is_current: Some(revision.id) == current,
            body: shown(cx, revision.text.as_deref().unwrap_or_default()),
            timeline: shown(cx, lines),
            moments,
            document: shown(cx, &document(revision)),
            snapshots,
            revisions: newest_first,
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
        let domain = find_domain(cx, &self.domain)?.id;
        let mut seen = std::collections::HashSet::new();
        let mut pages = Vec::new();
        for revision in cx.tx.accepted_edits(domain, EditKind::Revision)?.iter().rev() {
            if seen.insert(revision.page_id) {
                pages.push(EventSummary::of(cx, revision));
            }
        }
        Ok(pages)
    }
}
