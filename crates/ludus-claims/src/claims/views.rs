//! A claim as its readers see it.

use ludus_forum::forum::{Excerpt, Sight};
use ludus_kernel::people::Person;
use ludus_kernel::powers::{Power, powers_in, standing};
use ludus_kernel::{Actor, Context, Operation, Result, Spec};
use ludus_rules::Time;
use ludus_rules::claims::{
    Backing, Claim, Edit, EditKind, EditStatus, Factor, Note, NoteKind, Outcome, Relation, Side,
    Step, Tally, Trial, held, host,
};
use ludus_rules::ids::{ClaimId, NoteId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bundle_views::BundleView;
use super::edit_summaries::EditSummary;
use super::redaction::shown;
use super::{Ballot, is_visible, load, reach, trials};

/// The powers that decide which actions a claim's page offers.
const POWERS: [Power; 8] = [
    Power::Post,
    Power::Propose,
    Power::Contest,
    Power::DecideEdits,
    Power::Curate,
    Power::Certify,
    Power::Recheck,
    Power::Flag,
];

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ClaimSummary {
    pub id: ClaimId,
    /// The canonical wording.
    pub claim: String,
    /// The first wording, where that differs.
    pub original: Option<String>,
    /// Null for a statement from Polis, and for a part of a claim that was split.
    pub author: Option<Person>,
    pub posted_at: Time,
    pub tags: Vec<String>,
    pub backing: Backing,
    pub outcome: Option<Outcome>,
    pub merged_into: Option<ClaimId>,
    pub corrected: bool,
    pub deleted: bool,
}

impl ClaimSummary {
    pub fn of(cx: &Context, claim: &Claim) -> Result<Self> {
        Ok(Self {
            id: claim.id,
            claim: shown(cx, claim.wording()),
            original: (claim.wording() != claim.text).then(|| shown(cx, &claim.text)),
            author: claim.author_id.map(|author| Person::load(cx, author)).transpose()?,
            posted_at: claim.posted_ts,
            tags: claim.tags_json.clone(),
            backing: claim.backing,
            outcome: claim.outcome,
            merged_into: claim.merged_into,
            corrected: claim.corrected_ts.is_some(),
            deleted: claim.deleted_ts.is_some(),
        })
    }

    /// Summarises a claim, unless it does not exist or the actor may not see it.
    pub fn find(cx: &Context, id: ClaimId) -> Result<Option<Self>> {
        match cx.tx.claim(id)? {
            Some(claim) if is_visible(cx, &claim) => Ok(Some(Self::of(cx, &claim)?)),
            _ => Ok(None),
        }
    }

    /// The badges that stand beside a claim, such as `upheld` or `merged`.
    pub fn states(&self) -> Vec<&'static str> {
        let marks = [
            (self.merged_into.is_some(), "merged"),
            (self.corrected, "corrected"),
            (self.deleted, "deleted"),
            (self.backing == Backing::Certified, "certified"),
        ];
        let mut states = Vec::from_iter(self.outcome.map(Outcome::as_str));
        for (applies, mark) in marks {
            if applies {
                states.push(mark);
            }
        }
        states
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct StanceView {
    pub person: Person,
    /// Null at 50%.
    pub side: Option<Side>,
    pub confidence: f64,
    /// Their first, if they have changed it.
    pub earlier: Option<(Option<Side>, f64)>,
    /// The merged claim that it was taken on.
    pub through: Option<ClaimId>,
    /// It came after the trial began.
    pub late: bool,
}

impl StanceView {
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if let Some((side, confidence)) = self.earlier {
            let side = side.map_or("either way", Side::as_str);
            remarks.push(format!("first {confidence}% {side}"));
        }
        if let Some(claim) = self.through {
            remarks.push(format!("taken on claim {claim}"));
        }
        if self.late {
            remarks.push("too late to be scored".into());
        }
        remarks
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct NoteView {
    pub id: NoteId,
    pub claim: ClaimId,
    pub kind: NoteKind,
    pub author: Person,
    pub at: Time,
    /// The note that it answers.
    pub to: Option<NoteId>,
    pub side: Option<Side>,
    /// Markdown. Empty once it is withdrawn.
    pub text: String,
    pub url: Option<String>,
    pub quote: Option<String>,
    /// What is noted about the site of `url`.
    pub source_notes: Vec<String>,
    /// A flag's.
    pub weight: Option<f64>,
    pub withdrawn: bool,
}

impl NoteView {
    pub fn all(cx: &Context, claim: &Claim, notes: Vec<Note>) -> Result<Vec<Self>> {
        let sources = cx.tx.accepted_edits(claim.domain_id, EditKind::SourceNote)?;
        notes.into_iter().map(|note| Self::of(cx, note, &sources)).collect()
    }

    fn of(cx: &Context, note: Note, sources: &[Edit]) -> Result<Self> {
        let withdrawn = note.closed_ts.is_some();
        let mut view = Self {
            id: note.id,
            claim: note.claim_id,
            kind: note.kind,
            author: Person::load(cx, note.author_id)?,
            at: note.at_ts,
            to: note.parent_id,
            side: note.side,
            text: String::new(),
            url: None,
            quote: None,
            source_notes: Vec::new(),
            weight: (note.kind == NoteKind::Flag).then_some(note.weight),
            withdrawn,
        };
        if withdrawn {
            return Ok(view);
        }
        view.text = shown(cx, &note.text);
        // An annotation's reference is the words that it quotes, and that of evidence is a link.
        let Some(reference) = note.reference else { return Ok(view) };
        if note.kind == NoteKind::Annotation {
            view.quote = Some(shown(cx, &reference));
        }
        if note.kind == NoteKind::Evidence
            && let Some(site) = host(&reference)
        {
            view.source_notes = notes_about(cx, &site, sources);
            view.url = Some(reference);
        }
        Ok(view)
    }
}

/// What the accepted source notes say about a site, or about a site that it is a subdomain of.
fn notes_about(cx: &Context, site: &str, sources: &[Edit]) -> Vec<String> {
    let mut notes = Vec::new();
    for edit in sources {
        if let Some(source) = &edit.topic
            && let Some(text) = &edit.text
            && format!(".{site}").ends_with(&format!(".{source}"))
        {
            notes.push(shown(cx, text));
        }
    }
    notes
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct TrialView {
    pub is_recheck: bool,
    pub opened_by: Person,
    pub opened_at: Time,
    /// Each step, with who was called, their deadline, and when they took it.
    pub turns: Vec<(Step, Person, Time, Option<Time>)>,
    pub ended_at: Option<Time>,
    /// Null while it runs, and if it lapsed.
    pub outcome: Option<Outcome>,
    pub superseded: bool,
}

impl TrialView {
    fn of(cx: &Context, trial: &Trial, all: &[Trial]) -> Result<Self> {
        Ok(Self {
            is_recheck: trial.is_recheck,
            opened_by: Person::load(cx, trial.opener_id)?,
            opened_at: trial.opened_ts,
            turns: trial
                .turns_json
                .iter()
                .map(|turn| Ok((turn.step, Person::load(cx, turn.user)?, turn.deadline, turn.done)))
                .collect::<Result<_>>()?,
            ended_at: trial.ended_ts,
            outcome: trial.outcome,
            superseded: trial.outcome.is_some()
                && all.iter().any(|later| later.id > trial.id && later.outcome.is_some()),
        })
    }

    pub fn in_words(&self) -> String {
        let kind = if self.is_recheck { "Re-check" } else { "Trial" };
        let result = match self.outcome {
            Some(outcome) => outcome.as_str(),
            None if self.ended_at.is_some() => "lapsed",
            None => "under way",
        };
        let superseded = if self.superseded { ", since superseded" } else { "" };
        format!("{kind}: {result}{superseded}")
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ClaimView {
    #[serde(flatten)]
    pub summary: ClaimSummary,
    pub domain: String,
    /// Markdown.
    pub body: Option<String>,
    /// What it was lifted from, for members.
    pub source: Option<Excerpt>,
    /// Names in it, each with what it stands for.
    pub meanings: Vec<(String, String)>,
    /// Each with how this claim stands to it, such as `contradicts` or `is corrected by`.
    pub related: Vec<(String, ClaimSummary)>,
    pub stances: Vec<StanceView>,
    pub votes: Vec<Tally>,
    /// Open flags are among them only for curators and their own author.
    pub notes: Vec<NoteView>,
    pub bundle: Option<BundleView>,
    pub trials: Vec<TrialView>,
    pub edits: Vec<EditSummary>,
    pub reach: Vec<Factor>,
    pub your_vote: Option<Ballot>,
    /// The step of its trial that awaits you.
    pub your_step: Option<Step>,
    /// Those that bear on claims.
    pub your_powers: Vec<Power>,
}

impl ClaimView {
    pub fn load(cx: &Context, id: ClaimId) -> Result<Self> {
        let claim = load(cx, id)?;
        let own = cx.actor.member();
        let edits = cx.tx.edits_of(id)?;
        let trials = cx.tx.trials_of(id)?;
        let your_powers = powers_in(cx, claim.domain_id, &POWERS)?;
        let notes = visible_notes(cx, &claim, &your_powers)?;
        let author = match claim.author_id {
            Some(author) => Some(standing(cx, author, claim.domain_id)?),
            None => None,
        };
        let body = claim.body.as_ref().filter(|_| claim.deleted_ts.is_none());
        let your_vote = match own {
            Some(user) => cx.tx.vote_of(id, user)?.map(Ballot::with_weight),
            None => None,
        };
        Ok(Self {
            summary: ClaimSummary::of(cx, &claim)?,
            domain: cx.tx.domain(claim.domain_id)?.name,
            body: body.map(|body| shown(cx, body)),
            source: source(cx, &claim)?,
            meanings: meanings(cx, id, &edits),
            related: related(cx, &claim)?,
            stances: stances(cx, &claim)?,
            notes: NoteView::all(cx, &claim, notes)?,
            bundle: BundleView::of(cx, &claim)?,
            trials: trials
                .iter()
                .map(|trial| TrialView::of(cx, trial, &trials))
                .collect::<Result<_>>()?,
            edits: edits.iter().map(|edit| EditSummary::of(cx, edit)).collect::<Result<_>>()?,
            reach: reach::factors(cx, &claim, author.as_ref()),
            your_vote,
            your_step: trials::running(cx, id)?.and_then(|trial| {
                trial.awaited().filter(|turn| Some(turn.user) == own).map(|turn| turn.step)
            }),
            your_powers,
            votes: claim.tallies_json,
        })
    }
}

/// A flag shows only while it is open, and only to its author and to curators other than the claim's author.
fn visible_notes(cx: &Context, claim: &Claim, powers: &[Power]) -> Result<Vec<Note>> {
    let you = cx.actor.member();
    let sees_flags = powers.contains(&Power::Curate) && claim.author_id != you;
    let shows_flag =
        |flag: &Note| flag.closed_ts.is_none() && (sees_flags || Some(flag.author_id) == you);
    let mut notes = cx.tx.notes_on(claim.id)?;
    notes.retain(|note| note.kind != NoteKind::Flag || shows_flag(note));
    Ok(notes)
}

/// The post or comment that a member lifted the claim from. Visitors do not see it.
fn source(cx: &Context, claim: &Claim) -> Result<Option<Excerpt>> {
    let Some(source) = claim.source_id else { return Ok(None) };
    if claim.imported || cx.actor == Actor::Visitor {
        return Ok(None);
    }
    let sight = Sight::of(cx)?;
    Ok(cx.tx.cited(&[source])?.pop().map(|cited| sight.excerpt(cited)))
}

/// The names that accepted disambiguations explain in this claim, each with its meaning.
fn meanings(cx: &Context, claim: ClaimId, edits: &[Edit]) -> Vec<(String, String)> {
    let mut meanings = Vec::new();
    for edit in edits {
        if edit.kind == EditKind::Disambiguation
            && edit.status == EditStatus::Accepted
            && edit.claim_id == Some(claim)
            && let Some(name) = &edit.topic
            && let Some(meaning) = &edit.text
        {
            meanings.push((shown(cx, name), shown(cx, meaning)));
        }
    }
    meanings
}

/// Each person's latest stance, with their first where that differs.
fn stances(cx: &Context, claim: &Claim) -> Result<Vec<StanceView>> {
    let all = cx.tx.stances_on(claim.id)?;
    let mut views = Vec::new();
    for own in all.chunk_by(|a, b| a.user_id == b.user_id) {
        let Some([first, last]) = held(own) else { continue };
        let (side, confidence) = Side::of(last.probability);
        views.push(StanceView {
            person: Person::load(cx, last.user_id)?,
            side,
            confidence,
            earlier: (first.probability != last.probability).then(|| Side::of(first.probability)),
            through: Some(last.claim_id).filter(|id| *id != claim.id),
            late: claim.last_scored_stance.is_some_and(|cutoff| last.id > cutoff),
        });
    }
    Ok(views)
}

/// The claims that this one is tied to by a merge, a correction, a split or a link, each with the words for the tie.
fn related(cx: &Context, claim: &Claim) -> Result<Vec<(String, ClaimSummary)>> {
    let mut ties = Vec::new();
    if let Some(target) = claim.merged_into {
        ties.push(("is merged into", target));
    }
    // A correction has an author, and a part of a split has none.
    if let Some(parent) = claim.parent_id {
        let how = if claim.author_id.is_some() { "corrects" } else { "is a part of" };
        ties.push((how, parent));
    }
    for child in cx.tx.claims_from(claim.id)? {
        if child.merged_into == Some(claim.id) {
            ties.push(("takes in", child.id));
        } else if child.author_id.is_some() {
            ties.push(("is corrected by", child.id));
        } else if child.deleted_ts.is_none() {
            ties.push(("is split into", child.id));
        }
    }
    for link in cx.tx.claim_links(claim.id)? {
        if link.from_id == claim.id {
            ties.push((link.relation.as_str(), link.to_id));
        } else if link.relation == Relation::Supports {
            ties.push(("is supported by", link.from_id));
        } else {
            // The other relations read the same from both ends.
            ties.push((link.relation.as_str(), link.from_id));
        }
    }

    let mut related = Vec::new();
    for (how, id) in ties {
        if let Some(other) = ClaimSummary::find(cx, id)? {
            related.push((how.to_owned(), other));
        }
    }
    Ok(related)
}

/// Show a claim, with its stances, evidence, edits and trials
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowClaim {
    /// The claim's number
    pub id: ClaimId,
}

impl Operation for ShowClaim {
    type Output = ClaimView;
    const SPEC: Spec = Spec::query("show_claim", "/claims/{id}");

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        ClaimView::load(cx, self.id)
    }
}
