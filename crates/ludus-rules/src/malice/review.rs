//! What people may do with a flag: appeal it, dismiss it, confirm it, or take it to court.

use super::flags::{Flag, FlagStatus};
use crate::appeal::{Earlier, Hearers, Obstacle, Procedure, Right, Silence};
use crate::court::Charge;
use crate::ids::UserId;
use crate::policy::Court;
use crate::{Refusal, Time};

/// How an appeal against a flag is heard.
pub fn flag_procedure(policy: &Court) -> Procedure {
    Procedure {
        hearers: Hearers::Masters,
        time_to_hear: policy.waiting_limit,
        silence: Silence::AppealSucceeds,
    }
}

/// Someone who wants to appeal a flag. In a group, each person appeals for themselves.
#[derive(Clone, Copy, Debug)]
pub struct FlagAppellant {
    /// The flag is on them, and they have not been cleared of it.
    pub is_flagged: bool,
    pub has_appealed: bool,
}

impl Flag {
    pub fn is_on_group(&self) -> bool {
        self.user_id.is_none()
    }

    /// A confirmed finding on a group can still be appealed and undone, since no jury has heard it.
    pub fn require_undecided(&self) -> Result<(), Refusal> {
        if self.is_on_group() && self.status == FlagStatus::Upheld {
            return Ok(());
        }
        self.require_open()
    }

    pub fn may_appeal(&self, appellant: FlagAppellant, now: Time) -> Result<(), Refusal> {
        let undecided = self.require_undecided();
        let right = Right {
            is_entitled: appellant.is_flagged,
            decision_stands: undecided.is_ok(),
            earlier: if appellant.has_appealed {
                Earlier::Answered { again: None }
            } else {
                Earlier::None
            },
            closes: None,
        };
        match right.check(now) {
            Ok(()) => Ok(()),
            Err(Obstacle::NotEntitled) => Err(Refusal::forbidden(
                "forbidden",
                "only the person whose work is flagged can appeal",
            )),
            Err(Obstacle::AlreadyAppealed { .. }) => {
                Err(Refusal::conflict("already_appealed", "you have already appealed this flag"))
            }
            Err(Obstacle::NothingToAppeal | Obstacle::TooLate { .. }) => undecided,
        }
    }

    /// `confirmed_by` is whoever confirmed it before. Either person is None for the operator.
    pub fn may_confirm(
        &self,
        confirmed_by: Option<UserId>,
        auditor: Option<UserId>,
    ) -> Result<(), Refusal> {
        if !self.is_on_group() {
            return Err(Refusal::conflict("not_a_group", "only a finding on a group is confirmed")
                .hint("Take any other flag to court."));
        }
        // A finding is confirmed a second time only in answer to an appeal.
        if self.status == FlagStatus::Upheld && self.lapses_ts.is_none() {
            return Err(Refusal::conflict("flag_closed", "this flag is confirmed already"));
        }
        if self.status == FlagStatus::Upheld && confirmed_by == auditor {
            return Err(Refusal::forbidden(
                "conflict_of_interest",
                "the appeal is against your own decision",
            )
            .hint("Leave it to another auditor."));
        }
        Ok(())
    }

    /// The charge on which it goes to court, with the `reward` that it concerns.
    pub fn escalate<T>(&self, reward: Option<T>) -> Result<(Charge, T), Refusal> {
        self.kind.charge().zip(reward).ok_or_else(|| {
            let message = "only a contribution can be disputed, and this flag concerns none";
            Refusal::conflict("no_contribution", message)
        })
    }

    /// Where it stands and what comes next, in plain words.
    pub fn what_comes_next(&self) -> String {
        match (self.status, self.lapses_ts, self.dispute_id) {
            (FlagStatus::Dismissed, ..) => {
                format!("It is dismissed. {}", self.closing_note.as_deref().unwrap_or_default())
            }
            (_, Some(lapses), _) if self.is_on_group() => format!(
                "It is appealed. Unless an auditor confirms it, the first who appealed is cleared on {}.",
                lapses.minute()
            ),
            (FlagStatus::Open, ..) if self.is_on_group() => {
                "A moderator or an auditor will confirm or dismiss it. It is no penalty, and each person can appeal.".into()
            }
            (FlagStatus::Open, Some(lapses), _) => {
                format!("It is appealed. If no auditor acts by {}, it is dismissed.", lapses.minute())
            }
            (FlagStatus::Open, ..) => {
                "An auditor will dismiss it or take it to court. It can be appealed.".into()
            }
            (FlagStatus::InCourt, _, Some(dispute)) => format!("Dispute {dispute} decides it."),
            (FlagStatus::Upheld, _, Some(dispute)) => format!("Dispute {dispute} upheld it."),
            _ => "An auditor has confirmed it. It counts against anti-abuse reputation, and nothing else.".into(),
        }
    }
}

/// An auditor who has a tie to a flagged person, or to the work, neither dismisses the flag nor confirms it.
pub fn may_judge_flag(is_tied: bool) -> Result<(), Refusal> {
    if is_tied {
        return Err(Refusal::forbidden(
            "conflict_of_interest",
            "you have a tie to this person or this work",
        )
        .hint("Leave it to another auditor."));
    }
    Ok(())
}
