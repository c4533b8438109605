//! Flags, and how far a finding may go without a person.

use serde::{Deserialize, Serialize};

use crate::activity::Attribution;
use crate::court::{Charge, Ending};
use crate::ids::{DisputeId, FlagId, PolicyVersion, RewardId, UserId};
use crate::policy::Malice;
use crate::{Refusal, Time, named_enum};

named_enum! {
    pub enum FlagKind {
        Plagiarism = "plagiarism",
        EmptyCommits = "empty_commits",
        Tampering = "tampering",
        /// It is on a group, and withholds nothing.
        Coordination = "coordination",
    }
}

impl FlagKind {
    /// None for what the court does not hear.
    pub fn charge(self) -> Option<Charge> {
        match self {
            Self::Plagiarism => Some(Charge::Plagiarism),
            Self::EmptyCommits => Some(Charge::Spam),
            Self::Tampering => Some(Charge::Tampering),
            Self::Coordination => None,
        }
    }
}

named_enum! {
    pub enum FlagStatus {
        Open = "open",
        InCourt = "in_court",
        /// Cleared, and its reward paid.
        Dismissed = "dismissed",
        /// A guilty verdict is final, or an auditor has confirmed a finding on a group.
        Upheld = "upheld",
    }
}

impl FlagStatus {
    /// What becomes of a flag when its dispute ends.
    pub fn after(ending: Ending) -> Self {
        match ending {
            Ending::Unappealed | Ending::Upheld => Self::Upheld,
            // Otherwise a friend could clear a flag by filing and withdrawing.
            Ending::Withdrawn => Self::Open,
            _ => Self::Dismissed,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flag {
    pub id: FlagId,
    pub kind: FlagKind,
    /// None for a group.
    pub user_id: Option<UserId>,
    /// The reward whose contribution a dispute would be about, if it concerns one.
    pub reward_id: Option<RewardId>,
    pub score: f64,
    pub reasons_json: Vec<String>,
    pub status: FlagStatus,
    pub policy_snapshot_id: PolicyVersion,
    pub raised_ts: Time,
    pub appeal: Option<String>,
    /// An appeal that nobody has dealt with by then succeeds.
    pub lapses_ts: Option<Time>,
    pub dispute_id: Option<DisputeId>,
    pub closing_note: Option<String>,
    /// Those with more come first in the audit queue.
    pub priority: i64,
}

impl Flag {
    /// It is not stored yet, and is on nobody.
    pub fn open(
        kind: FlagKind,
        score: f64,
        reasons: Vec<String>,
        policy: PolicyVersion,
        now: Time,
    ) -> Self {
        Self {
            id: FlagId(0),
            kind,
            user_id: None,
            reward_id: None,
            score,
            reasons_json: reasons,
            status: FlagStatus::Open,
            policy_snapshot_id: policy,
            raised_ts: now,
            appeal: None,
            lapses_ts: None,
            dispute_id: None,
            closing_note: None,
            priority: 0,
        }
    }

    pub fn require_open(&self) -> Result<(), Refusal> {
        match (self.status, self.dispute_id) {
            (FlagStatus::Open, _) => Ok(()),
            (FlagStatus::InCourt, Some(id)) => {
                Err(Refusal::conflict("flag_in_court", format!("dispute {id} decides this flag")))
            }
            (status, _) => Err(Refusal::conflict("flag_closed", format!("this flag was {status}"))),
        }
    }
}

pub struct Suspicion {
    pub score: f64,
    pub attribution: Attribution,
    /// The work is from before the community began.
    pub historic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Response {
    Nothing,
    Flag,
    Dispute,
    /// A low-stakes penalty at once, which a jury hears if it is appealed.
    Slash,
}

pub fn respond(policy: &Malice, suspicion: &Suspicion) -> Response {
    if suspicion.score < policy.flag_score {
        Response::Nothing
    } else if suspicion.score < policy.dispute_score
        || suspicion.historic
        || suspicion.attribution == Attribution::Claimed
    {
        Response::Flag
    } else if policy.automatic_slash > 0.0 {
        Response::Slash
    } else {
        Response::Dispute
    }
}
