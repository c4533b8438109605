//! The titles of the Contested Knowledge Imperium, each with a sober one and a plain meaning. No identifier depends on them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::named_enum;
use crate::roles::{Position, Restriction};

named_enum! {
    pub enum Theme {
        Imperium = "imperium",
        Plain = "plain",
    }
}

named_enum! {
    pub enum Sigil {
        Calibration = "calibration",
        WatchfulEye = "watchful_eye",
        InquisitorialSeal = "inquisitorial_seal",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Term {
    /// The same in every theme.
    pub id: String,
    pub title: String,
    pub meaning: String,
    /// Null in the plain theme.
    pub motto: Option<String>,
}

pub trait Titled: Copy + std::fmt::Display {
    /// Its title in the Imperium, its sober title, its meaning and its motto.
    fn words(self) -> [&'static str; 4];
}

impl Theme {
    pub fn title(self, thing: impl Titled) -> &'static str {
        thing.words()[self as usize]
    }

    pub fn term(self, thing: impl Titled) -> Term {
        let [.., meaning, motto] = thing.words();
        Term {
            id: thing.to_string(),
            title: self.title(thing).into(),
            meaning: meaning.into(),
            motto: (self == Self::Imperium && !motto.is_empty()).then(|| motto.into()),
        }
    }

    /// A heading, and a few paragraphs for a newcomer.
    pub fn welcome(self) -> (&'static str, [&'static str; 4]) {
        match self {
            Self::Imperium => (
                "Welcome to the Contested Knowledge Imperium",
                [
                    "Everything here is disputed, and has been for some time. \
                     You arrive as an Initiate: you may speak, though not very often, and \
                     nobody may pile on you. Enjoy this. It does not last.",
                    "Be right, say how sure you are, and be civil to people who are wrong. \
                     The Ledger notices. In time, people from several camps may endorse you, \
                     and you will be punished with responsibility.",
                    "Every office holds in one domain only, needs other people's signatures, \
                     and runs out. The Imperium has tried the alternative.",
                    "Should anything be done to you, you will be told what, why and until when, \
                     and you can appeal. Even the banned can appeal. Especially the banned.",
                ],
            ),
            Self::Plain => (
                "How this community is run",
                [
                    "As a new member you can post at a limited rate, and you are protected from pile-ons.",
                    "Accuracy, honest confidence and civility build your reputation in each \
                     domain. With endorsements from several clusters, you can be promoted.",
                    "Every role holds in one domain only, needs other people's signatures, and expires.",
                    "If anything is done to you, you are told what, why and until when. \
                     You can always appeal, also while banned.",
                ],
            ),
        }
    }
}

impl Titled for Position {
    fn words(self) -> [&'static str; 4] {
        match self {
            Self::Contributor => [
                "Contributor",
                "Contributor",
                "Rank 2. Proposes changes.",
                "May now suggest things to people who can refuse.",
            ],
            Self::Curator => [
                "Curator",
                "Curator",
                "Rank 3. Approves proposals, and sits on appeals.",
                "May now refuse.",
            ],
            Self::EditorialAdmin => [
                "Editorial Admin",
                "Editorial admin",
                "Rank 4. Sets the domain's tags.",
                "Decides what things are called.",
            ],
            Self::EnforcementAdmin => [
                "Enforcement Admin",
                "Enforcement admin",
                "Rank 4. Proposes sanctions, strikes and bans.",
                "Holds the sword. Someone else holds the scabbard.",
            ],
            Self::PolicyAdmin => [
                "Policy Admin",
                "Policy admin",
                "Rank 4. Proposes changes to the domain's promotion rules.",
                "Moves the goalposts, by committee.",
            ],
            Self::Auditor => [
                "Auditor of the Ledger",
                "Auditor",
                "Reads the full log, sends acts to review and certifies evidence. Never enforces.",
                "Has read everything. Is disappointed.",
            ],
            Self::HighAuditor => [
                "High Auditor",
                "Senior auditor",
                "Sits on appeals, signs for admins, and can briefly freeze a domain.",
                "Can make everyone stop, for a week.",
            ],
            Self::HereticHunter => [
                "Heretic Hunter",
                "Investigator",
                "Opens short investigations into coordinated abuse, and owes a postmortem for each.",
                "The heresy is having nine accounts.",
            ],
            Self::Witchfinder => [
                "Witchfinder",
                "Senior investigator",
                "Looks across domains, and only with an Auditor's signature.",
                "Has never found a witch. Has found several marketing firms.",
            ],
            Self::Lexicant => [
                "Lexicant",
                "Editor",
                "Rewrites, merges and splits claims.",
                "Knows what you meant.",
            ],
            Self::Chronicler => [
                "Chronicler",
                "Historian",
                "Keeps event pages and timelines.",
                "Knows what you said last year.",
            ],
            Self::Cartographer => [
                "Cartographer",
                "Analyst",
                "Maps narratives and issues advisories. Only advises.",
                "Marks where the dragons are, and is thanked.",
            ],
            Self::Balancer => [
                "Balancer",
                "Feed steward",
                "Tunes exposure between clusters and crisis limits, within bounds and for a while.",
                "Resented equally by all, as designed.",
            ],
            Self::Moderator => [
                "Moderator",
                "Moderator",
                "Reads reports, and can pause someone briefly. Anything longer takes a colleague's signature.",
                "Had the power already. Now has the paperwork.",
            ],
        }
    }
}

impl Titled for Restriction {
    fn words(self) -> [&'static str; 4] {
        match self {
            Self::Quarantine => [
                "Quarantine",
                "Reduced reach",
                "Posts reach fewer people.",
                "You may speak. The room is smaller.",
            ],
            Self::Silence => [
                "Oath of Silence",
                "Posting pause",
                "Posts of high impact are paused. Replies are not.",
                "Taken on your behalf.",
            ],
            Self::Censure => [
                "Censure Mark",
                "Formal warning",
                "Acts and flags get more scrutiny.",
                "The Ledger has underlined your name.",
            ],
            Self::Ban => ["Ban", "Ban", "No part in the domain, except to appeal.", ""],
            Self::Suspension => [
                "Suspension",
                "Suspension",
                "No part in the domain for a while, except to appeal.",
                "",
            ],
            Self::RateLimit => {
                ["Rate limit", "Rate limit", "Fewer posts an hour, during an investigation.", ""]
            }
            Self::DeepReview => {
                ["Deep review", "Deep review", "Flags come first in the audit queue.", ""]
            }
            Self::SourcesDue => [
                "Demand for sources",
                "Request for sources",
                "Less reach until sources are given.",
                "",
            ],
        }
    }
}

impl Titled for Sigil {
    fn words(self) -> [&'static str; 4] {
        match self {
            Self::Calibration => [
                "Sigil of Calibration",
                "Calibration badge",
                "Very well calibrated over many recent forecasts.",
                "Is exactly as sure as they should be. Insufferable.",
            ],
            Self::WatchfulEye => [
                "Mark of the Watchful Eye",
                "Audit badge",
                "An Auditor who has reviewed acts lately.",
                "Does not blink. Has been advised to.",
            ],
            Self::InquisitorialSeal => [
                "Inquisitorial Seal",
                "Investigation badge",
                "Has lately published postmortems of investigations that stood.",
                "Did the paperwork.",
            ],
        }
    }
}
