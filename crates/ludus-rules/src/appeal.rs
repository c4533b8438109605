//! An appeal is how someone contests a decision: a verdict, an official's act, a flag or a label.
//!
//! Each kind of decision answers the same four questions. Its [`Right`] says who may appeal and until when. Its
//! [`Procedure`] says who hears the appeal, and what it means if they stay silent. Each kind words its own refusals.

use crate::ids::DomainId;
use crate::{Duration, Time};

/// One person's right to appeal one decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Right {
    /// The person is among those who may appeal a decision of this kind.
    pub is_entitled: bool,
    /// The decision has been made, and has not been undone.
    pub decision_stands: bool,
    pub earlier: Earlier,
    /// None if it can be appealed for as long as it stands.
    pub closes: Option<Time>,
}

/// What became of the last appeal against the same decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Earlier {
    None,
    Waiting,
    /// Some decisions last so long that they can be appealed `again` from a later time.
    Answered {
        again: Option<Time>,
    },
}

/// Why an appeal cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    NotEntitled,
    NothingToAppeal,
    AlreadyAppealed { again: Option<Time> },
    TooLate { closed: Time },
}

impl Right {
    pub fn check(&self, now: Time) -> Result<(), Obstacle> {
        if !self.is_entitled {
            return Err(Obstacle::NotEntitled);
        }
        if !self.decision_stands {
            return Err(Obstacle::NothingToAppeal);
        }
        match self.earlier {
            Earlier::None => {}
            Earlier::Answered { again: Some(again) } if again <= now => {}
            Earlier::Answered { again } => return Err(Obstacle::AlreadyAppealed { again }),
            Earlier::Waiting => return Err(Obstacle::AlreadyAppealed { again: None }),
        }
        match self.closes {
            Some(closed) if closed <= now => Err(Obstacle::TooLate { closed }),
            _ => Ok(()),
        }
    }
}

/// How appeals against one kind of decision are heard. Every appeal has a deadline, so none waits for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Procedure {
    pub hearers: Hearers,
    pub time_to_hear: Duration,
    pub silence: Silence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hearers {
    /// A panel is drawn for it.
    Panel,
    /// Any one Master can answer it, and so can the operator.
    Masters,
    /// Any one Auditor of the community or of this domain can answer it, and so can the operator.
    Auditors(DomainId),
}

/// What becomes of an appeal that is still undecided at its deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Silence {
    /// This is for a decision against the appellant, which must not stand only because nobody looked at it.
    AppealSucceeds,
    /// This is for any other decision. Otherwise one person could undo a promotion or a policy by being ignored.
    DecisionStands,
}

impl Procedure {
    /// When time runs out for an appeal that has waited `since` then.
    pub fn deadline(&self, since: Time) -> Time {
        since + self.time_to_hear
    }
}

impl Silence {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::AppealSucceeds => "the appeal succeeds",
            Self::DecisionStands => "the decision stands",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OPEN: Right =
        Right { is_entitled: true, decision_stands: true, earlier: Earlier::None, closes: None };

    #[test]
    fn the_right_closes_at_its_deadline_and_not_a_second_before() {
        let right = Right { closes: Some(Time(10)), ..OPEN };
        assert_eq!(right.check(Time(9)), Ok(()));
        assert_eq!(right.check(Time(10)), Err(Obstacle::TooLate { closed: Time(10) }));
    }

    #[test]
    fn an_answered_appeal_can_be_repeated_only_where_and_when_that_is_allowed() {
        let after = |again| Right { earlier: Earlier::Answered { again }, ..OPEN }.check(Time(10));
        assert_eq!(after(Some(Time(10))), Ok(()));
        assert_eq!(after(Some(Time(11))), Err(Obstacle::AlreadyAppealed { again: Some(Time(11)) }));
        assert_eq!(after(None), Err(Obstacle::AlreadyAppealed { again: None }));
    }

    #[test]
    fn a_stranger_learns_nothing_of_the_decision() {
        let right = Right { is_entitled: false, decision_stands: false, ..OPEN };
        assert_eq!(right.check(Time(0)), Err(Obstacle::NotEntitled));
    }
}
