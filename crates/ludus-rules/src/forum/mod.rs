//! Forums: what people post and vote, and what may be said of them because of it.

mod forecasts;
mod label_contests;
mod labels;
mod reputation;

pub use forecasts::{Others, ReliabilityBin, Resolved, brier, compare, reliability};
pub use label_contests::{
    LabelDecision, LabelStanding, label_procedure, may_contest_label, may_return,
};
pub use labels::{Effects, Label, LabelGroup, LabelStatus, Likelihood, Rate};
pub use reputation::{Background, Cause, Dimension, Estimate, Period, Record, Signal, wilson};

use serde::{Deserialize, Serialize};

use crate::ids::{ActivityId, CommunityId, IdentityId};
use crate::{Time, named_enum};

named_enum! {
    pub enum ActivityKind {
        Post = "post",
        Comment = "comment",
        Vote = "vote",
    }
}

/// A post, a comment or a vote. It earns no currency.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Activity {
    pub id: ActivityId,
    pub community_id: CommunityId,
    /// None for a deleted author.
    pub identity_id: Option<IdentityId>,
    pub kind: ActivityKind,
    /// Its id at the source, which the next three use too.
    pub reference: String,
    pub thread: Option<String>,
    pub parent: Option<String>,
    /// What a vote is on: an activity or a person.
    pub target: Option<String>,
    /// A vote's 1, 0 or -1, and otherwise the score that the forum showed.
    pub value: Option<i64>,
    /// In milliseconds, because a vote can replace another within a second.
    pub at_ms: i64,
    pub text: String,
    /// A moderator rejected it.
    pub removed: bool,
}

impl Activity {
    /// It belongs to nobody and to no community yet.
    pub fn new(kind: ActivityKind, reference: String, at_ms: i64) -> Self {
        Self {
            id: ActivityId(0),
            community_id: CommunityId(0),
            identity_id: None,
            kind,
            reference,
            thread: None,
            parent: None,
            target: None,
            value: None,
            at_ms,
            text: String::new(),
            removed: false,
        }
    }

    pub fn at(&self) -> Time {
        Time(self.at_ms.div_euclid(1000))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Forecast {
    pub community_id: CommunityId,
    pub identity_id: IdentityId,
    pub claim: String,
    pub probability: f64,
    pub at_ts: Time,
    /// Counts up where a table has the very same forecast several times in a row.
    pub repeat: u32,
    pub outcome: Option<bool>,
}

named_enum! {
    /// How a group acts together.
    pub enum Pattern {
        CopyRing = "copy_ring",
        Raid = "raid",
        Dogpile = "dogpile",
        Sockpuppets = "sockpuppets",
    }
}

impl Pattern {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::CopyRing => "a possible copy-paste ring",
            Self::Raid => "a possible raid",
            Self::Dogpile => "a possible dogpile",
            Self::Sockpuppets => "possible sockpuppets",
        }
    }
}

named_enum! {
    pub enum NarrativeKind {
        Phrase = "phrase",
        Link = "link",
    }
}

named_enum! {
    pub enum Structure {
        /// Too few people take part to tell.
        TooLittle = "too_little",
        /// Shuffled data shows as much.
        None = "none",
        /// People differ, by degrees.
        Weak = "weak",
        Clear = "clear",
    }
}

impl Structure {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::TooLittle => "Too few people take part to tell camps apart.",
            Self::None => "There is no real structure: people divide no more than by chance.",
            Self::Weak => "The camps shade into each other, so read them as parts of a spectrum.",
            Self::Clear => "The camps are clearly apart.",
        }
    }
}

named_enum! {
    /// What clusters were found from.
    pub enum Basis {
        Votes = "votes",
        Discussion = "discussion",
    }
}

/// Something that sets a cluster apart, or parts two.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Remark {
    /// The shares who agree on this side and on the other.
    Stance {
        statement: ActivityId,
        agree: [f64; 2],
    },
    Words {
        words: Vec<String>,
    },
    /// The share of its answers and endorsements that stay inside.
    Inward {
        share: f64,
    },
    /// The share of two clusters' answers and endorsements that cross between them, and of those that are hostile.
    Contact {
        share: f64,
        hostile: f64,
    },
}

/// What is left of one after `age`.
pub fn decay(age: i64, half_life: crate::Duration) -> f64 {
    (-(age.max(0) as f64) / half_life.0 as f64).exp2()
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
