//! Which panel hears a dispute.

use serde::{Deserialize, Serialize};

use super::{PanelKind, Stage};
use crate::ids::UserId;
use crate::panel::{self, Terms};
use crate::policy::Court;
use crate::wording::count;

/// The numbers that panels are drawn and counted by. The ledger gets them at filing.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct PanelRules {
    jury_size: u32,
    appeal_jury_size: u32,
    pub review_agreement: u32,
    group_share: f64,
}

impl PanelRules {
    pub fn of(policy: &Court) -> Self {
        Self {
            jury_size: policy.jury_size,
            appeal_jury_size: policy.appeal_jury_size,
            review_agreement: policy.review_agreement,
            group_share: policy.group_share,
        }
    }

    /// How many of a jury's `seats` one collegium or bloc may hold.
    pub fn group_seats(self, seats: u32) -> usize {
        (f64::from(seats) * self.group_share + 1e-9) as usize
    }

    /// `first_jury` is the size of the jury that gave the verdict under appeal, if one did.
    pub fn jury_size(self, stage: Stage, first_jury: Option<u32>) -> u32 {
        match (stage, first_jury) {
            (Stage::Trial, _) => self.jury_size,
            (Stage::Appeal, Some(seats)) => 2 * seats + 1,
            (Stage::Appeal, None) => self.appeal_jury_size,
        }
    }
}

/// A dispute has one secret, from which its trial and its appeal each get a seed.
pub fn draw_seed(secret: &str, stage: Stage, nonces: &[String]) -> String {
    panel::seed(secret, stage.as_str(), nonces)
}

/// Who is free of conflicts and has had no part in the case, in the order drawn.
pub struct Bench<'a> {
    /// Without those whose collegium or bloc would have too many seats.
    pub masters: &'a [UserId],
    pub reviewers: &'a [UserId],
    /// Every one of `reviewers` has already let this stage pass without voting.
    pub reviewers_were_asked: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Seating {
    Panel(PanelKind, Vec<UserId>),
    /// Why nobody can hear it yet.
    Wait(String),
}

/// A full jury if there is one: it is never shrunk. Otherwise the review group.
pub fn assign_jury(policy: &Court, stage: Stage, size: u32, bench: &Bench) -> Seating {
    if Terms::full(size, PanelKind::Jury.refills()).has_quorum(bench.masters.len()) {
        return Seating::Panel(PanelKind::Jury, bench.masters[..size as usize].to_vec());
    }
    let needed = match stage {
        Stage::Trial => policy.review_agreement,
        Stage::Appeal => policy.appeal_quorum,
    };
    // Every reviewer who is free is asked.
    let seats = bench.reviewers.len() as u32;
    let terms = Terms { seats, quorum: needed, refills: PanelKind::ReviewGroup.refills() };
    let enough = terms.has_quorum(bench.reviewers.len());
    if enough && !bench.reviewers_were_asked {
        return Seating::Panel(PanelKind::ReviewGroup, bench.reviewers.to_vec());
    }
    let review_group = match enough {
        true => "The review group was asked, and did not decide.".to_owned(),
        false => format!(
            "The review group needs {} free to hear it, and has {}.",
            count(needed, "member"),
            bench.reviewers.len(),
        ),
    };
    Seating::Wait(format!(
        "A jury needs {size} Masters with no connection to either party and at most {} from one collegium or bloc, \
         and there are {}. {review_group}",
        PanelRules::of(policy).group_seats(size),
        bench.masters.len(),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::Policy;

    fn people(ids: std::ops::Range<i64>) -> Vec<UserId> {
        ids.map(UserId).collect()
    }

    fn seat(stage: Stage, size: u32, masters: i64, reviewers: i64) -> Option<(PanelKind, usize)> {
        let bench = Bench {
            masters: &people(0..masters),
            reviewers: &people(50..50 + reviewers),
            reviewers_were_asked: false,
        };
        match assign_jury(&Policy::default().court, stage, size, &bench) {
            Seating::Panel(kind, seated) => Some((kind, seated.len())),
            Seating::Wait(_) => None,
        }
    }

    #[test]
    fn a_group_gets_two_seats_of_five_and_that_share_of_more() {
        let rules = PanelRules::of(&Policy::default().court);
        assert_eq!([5, 7, 10, 11, 25].map(|seats| rules.group_seats(seats)), [2, 2, 4, 4, 10]);
    }

    #[test]
    fn the_policy_can_ask_for_more_than_one_reviewer_on_an_appeal() {
        let policy = Court { appeal_quorum: 2, ..Policy::default().court };
        let bench = Bench { masters: &[], reviewers: &people(0..1), reviewers_were_asked: false };
        assert!(matches!(assign_jury(&policy, Stage::Appeal, 5, &bench), Seating::Wait(_)));
    }

    #[test]
    fn a_jury_is_never_shrunk() {
        assert_eq!(seat(Stage::Trial, 5, 9, 3), Some((PanelKind::Jury, 5)));
        assert_eq!(seat(Stage::Trial, 5, 4, 3), Some((PanelKind::ReviewGroup, 3)));
        assert_eq!(seat(Stage::Trial, 5, 4, 1), None);
        assert_eq!(seat(Stage::Appeal, 11, 10, 1), Some((PanelKind::ReviewGroup, 1)));
        assert_eq!(seat(Stage::Appeal, 11, 10, 0), None);
    }
}
