//! Claims, what is said about them, how they are edited, and their trials.

pub mod editing;
mod reach;
pub mod speaking;
mod timeline;
mod trials;

pub use reach::{Backing, Factor, Tally, freshness, mix, support};
pub use timeline::{Moment, timeline};
pub use trials::{
    Step, Trial, TrialRequest, Turn, may_open_trial, may_order_recheck, require_no_party,
    require_not_seated, require_officials, take_turn,
};

use serde::{Deserialize, Serialize};

use crate::ids::{ActId, ActivityId, ClaimId, ClusterId, DomainId, EditId, NoteId, PageId, UserId};
use crate::{Amount, Refusal, Time, named_enum};

named_enum! {
    pub enum Outcome { Upheld = "upheld", Refuted = "refuted", Unresolved = "unresolved", }
}

named_enum! {
    pub enum Side { For = "for", Against = "against", }
}

impl Side {
    /// That the claim is true, for someone who is `confidence` percent sure of this side.
    pub fn probability(self, confidence: f64) -> Result<f64, Refusal> {
        if !(50.0..=99.0).contains(&confidence) {
            return Err(Refusal::invalid(
                "bad_confidence",
                "a confidence is a percentage from 50 to 99",
            )
            .hint("Below 50, take the other side."));
        }
        Ok(if self == Self::For { confidence } else { 100.0 - confidence } / 100.0)
    }

    /// The reverse of [`Self::probability`]. An even chance is on neither side.
    pub fn of(probability: f64) -> (Option<Self>, f64) {
        let side = (probability != 0.5).then_some(if probability > 0.5 {
            Self::For
        } else {
            Self::Against
        });
        (side, (1000.0 * probability.max(1.0 - probability)).round() / 10.0)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    pub id: ClaimId,
    pub domain_id: DomainId,
    /// None for a statement from Polis, and for a part of a claim that was split.
    pub author_id: Option<UserId>,
    /// The imported text that it was lifted from.
    pub source_id: Option<ActivityId>,
    /// The claim that it corrects, or was split from.
    pub parent_id: Option<ClaimId>,
    /// As it was first worded.
    pub text: String,
    pub body: Option<String>,
    pub tags_json: Vec<String>,
    /// No member has put it forward, so visitors do not see it.
    pub imported: bool,
    pub posted_ts: Time,
    pub deleted_ts: Option<Time>,
    pub corrected_ts: Option<Time>,
    pub outcome: Option<Outcome>,
    /// Stances up to this one are scored by the outcome.
    pub last_scored_stance: Option<i64>,
    pub bundle_id: Option<ActId>,
    pub certificate_id: Option<ActId>,
    /// What its author has been paid for it.
    pub paid: Amount,
    // The rest is derived from its edits, notes and votes.
    pub canonical: Option<String>,
    pub merged_into: Option<ClaimId>,
    /// It is not deleted, corrected, merged or split.
    pub listed: bool,
    pub demoted: bool,
    pub backing: Backing,
    pub tallies_json: Vec<Tally>,
    /// Its author's.
    pub cluster_id: Option<ClusterId>,
    /// Orders the candidates for a feed. It does not change with time.
    pub heat: f64,
}

impl Claim {
    pub fn wording(&self) -> &str {
        self.canonical.as_deref().unwrap_or(&self.text)
    }

    pub fn is_settled(&self) -> bool {
        matches!(self.outcome, Some(Outcome::Upheld | Outcome::Refuted))
    }
}

/// A change of mind is a new one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stance {
    pub id: i64,
    pub claim_id: ClaimId,
    pub user_id: UserId,
    pub probability: f64,
    pub at_ts: Time,
}

/// The first and the last of one person's stances, from all of theirs on a claim and on those merged into it, in order.
pub fn held(stances: &[Stance]) -> Option<[&Stance; 2]> {
    Some([stances.first()?, stances.last()?])
}

named_enum! {
    pub enum NoteKind {
        Reply = "reply",
        Annotation = "annotation",
        Evidence = "evidence",
        Flag = "flag",
        /// The author's account of what was wrong.
        Correction = "correction",
        /// A Chronicler's, in a trial.
        Context = "context",
        /// An Auditor's reasons for an outcome.
        Finding = "finding",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Note {
    pub id: NoteId,
    pub claim_id: ClaimId,
    pub author_id: UserId,
    pub kind: NoteKind,
    pub parent_id: Option<NoteId>,
    /// Whom it answers or opposes.
    pub target_id: Option<UserId>,
    pub side: Option<Side>,
    pub text: String,
    /// Evidence's link, or the words that an annotation is on.
    pub reference: Option<String>,
    /// A flag's.
    pub weight: f64,
    pub at_ts: Time,
    /// It was withdrawn, or for a flag reviewed.
    pub closed_ts: Option<Time>,
}

named_enum! {
    pub enum Relation { Supports = "supports", Contradicts = "contradicts", Repeats = "repeats", }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link {
    pub from_id: ClaimId,
    pub to_id: ClaimId,
    pub relation: Relation,
    pub author_id: UserId,
    pub at_ts: Time,
}

named_enum! {
    pub enum EditKind {
        Rewrite = "rewrite",
        Merge = "merge",
        Split = "split",
        Disambiguation = "disambiguation",
        SourceNote = "source_note",
        /// Flags propose it, once they weigh enough.
        Demotion = "demotion",
        /// Of an event page.
        Revision = "revision",
    }
}

named_enum! {
    pub enum EditStatus { Proposed = "proposed", Accepted = "accepted", Rejected = "rejected", Undone = "undone", }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edit {
    pub id: EditId,
    pub domain_id: DomainId,
    pub kind: EditKind,
    /// None for a demotion.
    pub proposer_id: Option<UserId>,
    pub claim_id: Option<ClaimId>,
    /// What it is merged into, or no longer contradicts.
    pub other_id: Option<ClaimId>,
    pub page_id: Option<PageId>,
    /// The revision that it was written against.
    pub base_id: Option<EditId>,
    /// An entity's name, a source's host or a page's title.
    pub topic: Option<String>,
    /// A new wording, the parts of a split on a line each, a meaning, a note or a page's text.
    pub text: Option<String>,
    pub timeline: Option<String>,
    pub reason: String,
    pub proposed_ts: Time,
    pub status: EditStatus,
    /// Its latest decision.
    pub act_id: Option<ActId>,
    pub decided_ts: Option<Time>,
    /// Someone other than its proposer accepted it.
    pub reviewed: bool,
    pub lowered_contradiction: bool,
    pub stood_ts: Option<Time>,
    pub paid: Amount,
}

/// The host of a web address, in lower case and without `www.`.
pub fn host(url: &str) -> Option<String> {
    let lower = url.to_lowercase();
    let rest = lower.strip_prefix("https://").or(lower.strip_prefix("http://"))?;
    let host = rest.split(['/', '?', '#']).next()?.trim_start_matches("www.");
    let is_plain = host.chars().all(|c| c.is_alphanumeric() || "-.:".contains(c));
    (is_plain && !host.is_empty() && !url.contains(|c: char| c.is_whitespace() || c.is_control()))
        .then(|| host.to_owned())
}
