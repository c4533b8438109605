//! Contesting a label, which is the appeal against it, and deciding on one.

use super::labels::LabelStatus;
use crate::appeal::{Earlier, Hearers, Obstacle, Procedure, Right, Silence};
use crate::ids::DomainId;
use crate::policy::Labels;
use crate::{Refusal, Time, named_enum};

named_enum! {
    pub enum LabelDecision {
        Keep = "keep",
        Remove = "remove",
    }
}

/// How a contest of a label in `domain` is heard.
pub fn label_procedure(policy: &Labels, domain: DomainId) -> Procedure {
    Procedure {
        hearers: Hearers::Auditors(domain),
        time_to_hear: policy.contest_period,
        silence: Silence::AppealSucceeds,
    }
}

/// Where a label stands with the person who would contest it.
#[derive(Clone, Copy, Debug)]
pub struct LabelStanding {
    pub is_own: bool,
    pub status: LabelStatus,
    /// When it was last kept or removed.
    pub decided: Option<Time>,
}

pub fn may_contest_label(policy: &Labels, label: LabelStanding, now: Time) -> Result<(), Refusal> {
    let earlier = match (label.status, label.decided) {
        (LabelStatus::Contested, _) => Earlier::Waiting,
        (LabelStatus::Kept, Some(kept)) => Earlier::Answered { again: Some(kept + policy.respite) },
        _ => Earlier::None,
    };
    let decision_stands = label.status != LabelStatus::Removed;
    let right = Right { is_entitled: label.is_own, decision_stands, earlier, closes: None };
    right.check(now).map_err(|obstacle| match obstacle {
        Obstacle::NotEntitled => {
            Refusal::forbidden("forbidden", "only the person who has a label can contest it")
        }
        Obstacle::AlreadyAppealed { again: None } => Refusal::conflict(
            "already_contested",
            "you have contested this label, and it has no effect until that is decided",
        ),
        Obstacle::AlreadyAppealed { again: Some(again) } => Refusal::conflict(
            "already_contested",
            format!("this label was kept, and can be contested again from {}", again.date()),
        ),
        Obstacle::NothingToAppeal | Obstacle::TooLate { .. } => Refusal::not_found("this label"),
    })
}

impl LabelDecision {
    /// What a contest that nobody has heard comes to.
    pub fn after(silence: Silence) -> Self {
        match silence {
            Silence::AppealSucceeds => Self::Remove,
            Silence::DecisionStands => Self::Keep,
        }
    }

    /// The status that it gives a label. Any label can be removed, but only a contested one is kept.
    pub fn apply(self, status: LabelStatus) -> Result<LabelStatus, Refusal> {
        match (self, status) {
            (Self::Remove, _) => Ok(LabelStatus::Removed),
            (Self::Keep, LabelStatus::Contested) => Ok(LabelStatus::Kept),
            (Self::Keep, _) => {
                Err(Refusal::conflict("not_contested", "this label is not contested"))
            }
        }
    }
}

/// A label that was `removed` returns only after a respite, and only if the pattern has shown again since.
pub fn may_return(
    policy: &Labels,
    removed: Option<Time>,
    has_shown_again: bool,
    now: Time,
) -> bool {
    has_shown_again && removed.is_some_and(|removed| removed + policy.respite <= now)
}
