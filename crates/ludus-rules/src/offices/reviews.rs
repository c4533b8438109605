//! The review of an act: who may ask for one, who sits on it, and how its rulings are counted.

use serde::{Deserialize, Serialize};

use super::acts::{Act, ActKind, ActStatus};
use crate::appeal::{Earlier, Hearers, Obstacle, Procedure, Right, Silence};
use crate::ids::{ActId, UserId};
use crate::panel::{Refills, Terms, is_majority};
use crate::policy::{Governance, Review};
use crate::{Duration, Refusal, Time, named_enum};

/// How often the time to hear an appeal by private link can double. By then any suspension has ended.
const MOST_DOUBLINGS: usize = 5;

named_enum! {
    pub enum ReviewKind {
        Appeal = "appeal",
        /// An Auditor sent it.
        Referral = "referral",
        /// It was drawn at random, for one Auditor.
        Sample = "sample",
    }
}

named_enum! {
    pub enum Ruling {
        Uphold = "uphold",
        Overturn = "overturn",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ActReview {
    pub id: i64,
    pub act_id: ActId,
    pub kind: ReviewKind,
    pub filer_id: Option<UserId>,
    pub statement: String,
    pub filed_ts: Time,
    pub deadline_ts: Time,
    /// None for one that is open, or that ended undecided.
    pub outcome: Option<Ruling>,
    pub decided_ts: Option<Time>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReviewSeat {
    pub id: i64,
    pub review_id: i64,
    pub user_id: UserId,
    pub vote: Option<Ruling>,
    pub rationale: Option<String>,
    pub voted_ts: Option<Time>,
}

impl ActReview {
    pub fn is_open(&self) -> bool {
        self.decided_ts.is_none()
    }

    /// It came by a private link, and so from someone who has not proved who they are.
    pub fn is_by_link(&self) -> bool {
        self.kind == ReviewKind::Appeal && self.filer_id.is_none()
    }

    /// Its statement is not published, since it may repeat the abuse or may not be the person's own.
    pub fn is_private(&self, act: &Act) -> bool {
        self.is_by_link() || act.is_for_abuse()
    }

    /// The name under which the ledger has the draw of its panel.
    pub fn matter(&self) -> String {
        format!("act_review:{}", self.id)
    }
}

impl ReviewKind {
    /// `repeats` counts the appeals by private link before this one, if it is one too. None of them is ever used up,
    /// so each gives the panel twice as long, or its sender could wear a team down.
    pub fn procedure(self, policy: &Review, act: ActKind, repeats: usize) -> Procedure {
        let is_own_defence = self == Self::Appeal && act.is_adverse();
        Procedure {
            hearers: Hearers::Panel,
            time_to_hear: Duration(policy.period.0 << repeats.min(MOST_DOUBLINGS)),
            silence: if is_own_defence { Silence::AppealSucceeds } else { Silence::DecisionStands },
        }
    }

    /// Every seat has the review's own deadline, so no time is left to refill one whose holder stays silent.
    pub fn panel(self, policy: &Review) -> Terms {
        match self {
            // One Auditor is enough, since a sample that finds fault only sends the act on to a whole panel.
            Self::Sample => Terms::full(1, Refills::Never),
            Self::Appeal | Self::Referral => {
                Terms { seats: policy.seats, quorum: policy.quorum, refills: Refills::Never }
            }
        }
    }
}

/// Someone who wants an act reviewed. Their powers are those in the act's domain, or in any if it has none.
pub struct Petitioner {
    pub is_subject: bool,
    /// They have only the private link, which others may have seen. So their appeal uses nothing up, and nothing uses theirs up.
    pub is_by_link: bool,
    /// They are a contributor or more, or the act touches a claim or an edit of theirs.
    pub has_interest: bool,
    pub can_refer: bool,
}

pub fn may_ask_for_review(
    policy: &Governance,
    act: &Act,
    reviews: &[ActReview],
    kind: ReviewKind,
    petitioner: &Petitioner,
    now: Time,
) -> Result<(), Refusal> {
    let period = policy.review.appeal_period;
    let ended = if act.kind.is_adverse() { act.until_ts } else { act.until_ts.or(act.enacted_ts) };
    let last = reviews.iter().rfind(|review| review.kind == kind && !review.is_by_link());
    let right = Right {
        is_entitled: match kind {
            ReviewKind::Appeal if act.kind.is_adverse() => petitioner.is_subject,
            ReviewKind::Appeal => petitioner.has_interest,
            ReviewKind::Referral | ReviewKind::Sample => petitioner.can_refer,
        },
        decision_stands: act.kind.is_appealable()
            && matches!(act.status, ActStatus::Enacted | ActStatus::Lifted),
        earlier: if petitioner.is_by_link { Earlier::None } else { earlier(policy, act, last) },
        closes: ended.map(|ended| ended + period),
    };
    right.check(now).map_err(|obstacle| match obstacle {
        Obstacle::NotEntitled => Refusal::forbidden(
            "forbidden",
            "an act is appealed by the person whom it is against, or else by a contributor or someone whose claim or \
             edit it touches, and is referred by an Auditor",
        ),
        Obstacle::NothingToAppeal => Refusal::conflict(
            "not_appealable",
            "only an act that has taken effect and stands can be reviewed",
        ),
        Obstacle::AlreadyAppealed { .. } => {
            Refusal::conflict("already_appealed", format!("this act has had its {kind}"))
        }
        Obstacle::TooLate { .. } => {
            Refusal::conflict("too_late", format!("it ended more than {} ago", period.in_words()))
        }
    })
}

fn earlier(policy: &Governance, act: &Act, last: Option<&ActReview>) -> Earlier {
    // A ban has no end, so it can be appealed again after as long as a major strike lasts.
    let is_permanent = act.kind.is_adverse() && act.until_ts.is_none();
    match last {
        None => Earlier::None,
        Some(review) if review.is_open() => Earlier::Waiting,
        Some(review) => Earlier::Answered {
            again: is_permanent.then_some(review.filed_ts + policy.strike_term.major),
        },
    }
}

/// The seat in which `user` has yet to rule, among the `seats` of an act's `reviews`.
pub fn awaited_seat<'a>(
    reviews: &'a [ActReview],
    seats: &'a [ReviewSeat],
    user: UserId,
    now: Time,
) -> Result<(&'a ActReview, &'a ReviewSeat), Refusal> {
    for review in reviews.iter().filter(|review| review.is_open() && now < review.deadline_ts) {
        let is_awaited = |seat: &&ReviewSeat| {
            seat.review_id == review.id && seat.user_id == user && seat.vote.is_none()
        };
        if let Some(seat) = seats.iter().find(is_awaited) {
            return Ok((review, seat));
        }
    }
    Err(Refusal::forbidden("forbidden", "no ruling of yours is awaited on this act"))
}

/// Where the rulings of a review stand before its deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tally {
    Open,
    Majority(Ruling),
    /// Everyone has ruled, and they are evenly split.
    Split,
}

/// Too few to make a quorum decide nothing, even if they all agree.
pub fn tally_rulings(has_quorum: bool, seats: &[ReviewSeat]) -> Tally {
    if !has_quorum {
        return Tally::Open;
    }
    for &ruling in Ruling::ALL {
        let votes = seats.iter().filter(|seat| seat.vote == Some(ruling)).count();
        if is_majority(votes, seats.len()) {
            return Tally::Majority(ruling);
        }
    }
    if seats.iter().all(|seat| seat.vote.is_some()) { Tally::Split } else { Tally::Open }
}

/// The outcome of a review in which no majority has ruled.
pub fn outcome_of_silence(silence: Silence) -> Option<Ruling> {
    match silence {
        Silence::AppealSucceeds => Some(Ruling::Overturn),
        Silence::DecisionStands => None,
    }
}

/// The chance that an official's act is sent to an Auditor.
pub fn chance_of_sample(policy: &Review, is_under_scrutiny: bool) -> f64 {
    if is_under_scrutiny { policy.sample * policy.scrutiny } else { policy.sample }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::Policy;

    /// One letter stands for each seat: `u` upholds, `o` overturns, and `?` has yet to rule.
    fn tally(letters: &str) -> Tally {
        let seat = |letter| ReviewSeat {
            id: 0,
            review_id: 0,
            user_id: UserId(0),
            vote: match letter {
                'u' => Some(Ruling::Uphold),
                'o' => Some(Ruling::Overturn),
                _ => None,
            },
            rationale: None,
            voted_ts: None,
        };
        let seats: Vec<_> = letters.chars().map(seat).collect();
        let terms = ReviewKind::Appeal.panel(&Policy::default().governance.review);
        tally_rulings(terms.has_quorum(seats.len()), &seats)
    }

    #[test]
    fn one_person_never_decides_an_appeal() {
        for letters in ["", "u", "o", "u?", "o??"] {
            assert_eq!(tally(letters), Tally::Open, "{letters}");
        }
        assert_eq!(tally("uu"), Tally::Majority(Ruling::Uphold));
        assert_eq!(tally("oo?"), Tally::Majority(Ruling::Overturn));
        assert_eq!(tally("uo"), Tally::Split);
    }
}
