//! What a maintainer should look at first.

use super::NEUTRAL;
use crate::policy::Queue;
use crate::{Time, named_enum};

/// A newcomer's change of more lines than this needs a talk more than it needs a quick review.
const MODEST_LINES: u64 = 400;
/// So few lines of logic need no test of their own.
const OBVIOUS_LINES: u64 = 10;

named_enum! {
    /// The parts of the queue, in their order.
    pub enum Stage {
        Welcome = "welcome",
        Ready = "ready",
        Doubted = "doubted",
        Routine = "routine",
        Resting = "resting",
        Superseded = "superseded",
        Closed = "closed",
    }
}

impl Stage {
    pub fn title(self) -> &'static str {
        match self {
            Self::Welcome => "Newcomers to answer first",
            Self::Ready => "Ready for review",
            Self::Doubted => "Less likely to repay a review",
            Self::Routine => "Updates by bots",
            Self::Resting => "Drafts, and those that have gone quiet",
            Self::Superseded => "Probably no longer needed",
            Self::Closed => "Merged or closed",
        }
    }
}

/// What decides a pull request's place.
#[derive(Clone, Debug, Default)]
pub struct Readiness {
    pub is_open: bool,
    pub is_draft: bool,
    pub is_by_bot: bool,
    pub is_by_newcomer: bool,
    /// The default branch has its change already.
    pub is_superseded: bool,
    /// It repeats an earlier pull request.
    pub is_repeat: bool,
    /// Whether anyone else has replied. None if that cannot be seen.
    pub is_answered: Option<bool>,
    pub has_risks: bool,
    pub has_tests: bool,
    /// It changes more than spacing or a word or two.
    pub has_substance: bool,
    pub lines_changed: u64,
    pub lines_of_logic: u64,
    pub doubt: f64,
    pub opened: Time,
    pub updated: Time,
}

impl Readiness {
    /// `now` is when the repository was last seen to change.
    pub fn stage(&self, policy: &Queue, now: Time) -> Stage {
        if !self.is_open {
            Stage::Closed
        } else if self.is_superseded {
            Stage::Superseded
        } else if self.is_draft || self.updated + policy.quiet_after < now {
            Stage::Resting
        } else if self.is_by_bot {
            Stage::Routine
        } else if self.doubt >= policy.doubted_from {
            Stage::Doubted
        } else if self.is_good_work_by_a_newcomer() && self.awaits_an_answer(policy, now) {
            Stage::Welcome
        } else {
            Stage::Ready
        }
    }

    fn is_good_work_by_a_newcomer(&self) -> bool {
        let is_careful = self.has_tests || self.lines_of_logic <= OBVIOUS_LINES;
        let is_reviewable = self.has_substance && self.lines_changed <= MODEST_LINES;
        let is_unblemished = self.doubt <= NEUTRAL && !self.is_repeat && !self.has_risks;
        self.is_by_newcomer && is_careful && is_reviewable && is_unblemished
    }

    fn awaits_an_answer(&self, policy: &Queue, now: Time) -> bool {
        match self.is_answered {
            Some(is_answered) => !is_answered,
            None => now <= self.opened + policy.unanswered_for,
        }
    }
}
