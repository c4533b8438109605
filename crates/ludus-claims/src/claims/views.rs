//! A claim as its readers see it.

use ludus_forum::forum::{Excerpt, Sight};
use ludus_kernel::people::Person;
use ludus_kernel::powers::{Power, powers_in, standing};
use ludus_kernel::{Actor, Context, Operation, Result, Spec};
use ludus_rules::Time;
use ludus_rules::claims::{
    Backing, Claim, EditKind, EditStatus, Factor, Note, NoteKind, Outcome, Relation, Side, Step,
    Tally, Trial, held, host,
};
use ludus_rules::ids::{ClaimId, NoteId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bundles::BundleView;
use super::edit_views::EditSummary;
use super::{Ballot, feed, is_visible, load, trials};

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

/// Without e-mail addresses.
pub(super) fn shown(cx: &Context, text: &str) -> String {
    cx.audience(&[]).text(text)
}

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

    /// None if the actor may not see it.
    pub fn find(cx: &Context, id: ClaimId) -> Result<Option<Self>> {
        cx.tx
            .claim(id)?
            .filter(|claim| is_visible(cx, claim))
            .map(|claim| Self::of(cx, &claim))
            .transpose()
    }

    /// Each a word or two.
    pub fn states(&self) -> Vec<&'static str> {
        let marks = [
            (self.merged_into.is_some(), "merged"),
            (self.corrected, "corrected"),
            (self.deleted, "deleted"),
            (self.backing == Backing::Certified, "certified"),
        ];
        self.outcome
            .map(Outcome::as_str)
            .into_iter()
            .chain(marks.into_iter().filter(|(applies, _)| *applies).map(|(_, mark)| mark))
            .collect()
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
        let earlier = self.earlier.map(|(side, confidence)| {
            format!("first {confidence}% {}", side.map_or("either way", Side::as_str))
        });
        let through = self.through.map(|claim| format!("taken on claim {claim}"));
        earlier
            .into_iter()
            .chain(through)
            .chain(self.late.then(|| "too late to be scored".into()))
            .collect()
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
        let view = |note: Note| {
            let withdrawn = note.closed_ts.is_some();
            let reference = note.reference.filter(|_| !withdrawn);
            let site =
                reference.as_deref().and_then(host).filter(|_| note.kind == NoteKind::Evidence);
            let is_about = |source: &String| {
                site.as_ref()
                    .is_some_and(|site| format!(".{site}").ends_with(&format!(".{source}")))
            };
            Ok(Self {
                id: note.id,
                claim: note.claim_id,
                kind: note.kind,
                author: Person::load(cx, note.author_id)?,
                at: note.at_ts,
                to: note.parent_id,
                side: note.side,
                text: if withdrawn { String::new() } else { shown(cx, &note.text) },
                source_notes: sources
                    .iter()
                    .filter(|edit| edit.topic.as_ref().is_some_and(is_about))
                    .filter_map(|edit| Some(shown(cx, edit.text.as_ref()?)))
                    .collect(),
                quote: reference
                    .as_ref()
                    .filter(|_| note.kind == NoteKind::Annotation)
                    .map(|quote| shown(cx, quote)),
                url: reference.filter(|_| site.is_some()),
                weight: (note.kind == NoteKind::Flag).then_some(note.weight),
                withdrawn,
            })
        };
        notes.into_iter().map(view).collect()
    }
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
        let result = self
            .outcome
            .map_or(if self.ended_at.is_some() { "lapsed" } else { "under way" }, Outcome::as_str);
        format!(
            "{}: {result}{}",
            if self.is_recheck { "Re-check" } else { "Trial" },
            if self.superseded { ", since superseded" } else { "" }
        )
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
        let mut notes = cx.tx.notes_on(id)?;
        notes.retain(|note| {
            note.kind != NoteKind::Flag
                || (note.closed_ts.is_none()
                    && (Some(note.author_id) == own
                        || (your_powers.contains(&Power::Curate) && claim.author_id != own)))
        });
        let sight = Sight::of(cx)?;
        let author =
            claim.author_id.map(|author| standing(cx, author, claim.domain_id)).transpose()?;
        let source = cx
            .tx
            .cited(claim.source_id.filter(|_| cx.actor != Actor::Visitor).as_slice())?
            .pop()
            .filter(|_| !claim.imported);
        let meanings = edits.iter().filter(|edit| {
            (edit.kind, edit.status, edit.claim_id)
                == (EditKind::Disambiguation, EditStatus::Accepted, Some(id))
        });
        Ok(Self {
            summary: ClaimSummary::of(cx, &claim)?,
            domain: cx.tx.domain(claim.domain_id)?.name,
            body: claim
                .body
                .as_ref()
                .filter(|_| claim.deleted_ts.is_none())
                .map(|body| shown(cx, body)),
            source: source.map(|cited| sight.excerpt(cited)),
            meanings: meanings
                .filter_map(|edit| {
                    Some((shown(cx, edit.topic.as_ref()?), shown(cx, edit.text.as_ref()?)))
                })
                .collect(),
            related: related(cx, &claim)?,
            stances: stances(cx, &claim)?,
            notes: NoteView::all(cx, &claim, notes)?,
            bundle: BundleView::of(cx, &claim)?,
            trials: trials
                .iter()
                .map(|trial| TrialView::of(cx, trial, &trials))
                .collect::<Result<_>>()?,
            edits: edits.iter().map(|edit| EditSummary::of(cx, edit)).collect::<Result<_>>()?,
            reach: feed::factors(cx, &claim, author.as_ref()),
            your_vote: own
                .map(|user| cx.tx.vote_of(id, user))
                .transpose()?
                .flatten()
                .map(|value| Ballot::ALL[(value + 1) as usize]),
            your_step: trials::running(cx, id)?.and_then(|trial| {
                trial.awaited().filter(|turn| Some(turn.user) == own).map(|turn| turn.step)
            }),
            your_powers,
            votes: claim.tallies_json,
        })
    }
}

fn stances(cx: &Context, claim: &Claim) -> Result<Vec<StanceView>> {
    let all = cx.tx.stances_on(claim.id)?;
    let view = |[first, last]: [&ludus_rules::claims::Stance; 2]| {
        let (side, confidence) = Side::of(last.probability);
        Ok(StanceView {
            person: Person::load(cx, last.user_id)?,
            side,
            confidence,
            earlier: (first.probability != last.probability).then(|| Side::of(first.probability)),
            through: Some(last.claim_id).filter(|id| *id != claim.id),
            late: claim.last_scored_stance.is_some_and(|cutoff| last.id > cutoff),
        })
    };
    all.chunk_by(|a, b| a.user_id == b.user_id).filter_map(held).map(view).collect()
}

fn related(cx: &Context, claim: &Claim) -> Result<Vec<(String, ClaimSummary)>> {
    let mut ties: Vec<_> =
        claim.merged_into.map(|target| ("is merged into", target)).into_iter().collect();
    ties.extend(claim.parent_id.map(|parent| {
        (if claim.author_id.is_some() { "corrects" } else { "is a part of" }, parent)
    }));
    for child in cx.tx.claims_from(claim.id)? {
        match child.author_id {
            _ if child.merged_into == Some(claim.id) => ties.push(("takes in", child.id)),
            Some(_) => ties.push(("is corrected by", child.id)),
            None => ties.extend(child.deleted_ts.is_none().then_some(("is split into", child.id))),
        }
    }
    ties.extend(cx.tx.claim_links(claim.id)?.iter().map(|link| match link.relation {
        _ if link.from_id == claim.id => (link.relation.as_str(), link.to_id),
        Relation::Supports => ("is supported by", link.from_id),
        relation => (relation.as_str(), link.from_id),
    }));
    ties.into_iter()
        .filter_map(|(how, id)| {
            ClaimSummary::find(cx, id).map(|other| Some((how.to_owned(), other?))).transpose()
        })
        .collect()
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
