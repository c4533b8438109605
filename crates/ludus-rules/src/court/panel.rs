//! A sitting panel: its seats, its ballots and its count.

use serde::{Deserialize, Serialize};

use super::Stage;
use crate::ids::{DisputeId, PanelId, UserId};
use crate::panel::{Refills, is_majority};
use crate::policy::Court;
use crate::{Refusal, Time, named_enum};

named_enum! {
    pub enum PanelKind {
        Jury = "jury",
        ReviewGroup = "review_group",
    }
}

impl PanelKind {
    /// The review group has nobody in reserve, since all of it is asked at once.
    pub fn refills(self) -> Refills {
        match self {
            Self::Jury => Refills::Once,
            Self::ReviewGroup => Refills::Never,
        }
    }
}

named_enum! {
    pub enum Verdict {
        Guilty = "guilty",
        Innocent = "innocent",
    }
}

named_enum! {
    pub enum Outcome {
        Guilty = "guilty",
        Innocent = "innocent",
        /// The review group did not agree, or the dispute ended first.
        Undecided = "undecided",
    }
}

named_enum! {
    pub enum SeatState {
        Seated = "seated",
        Voted = "voted",
        Recused = "recused",
        /// Let the deadline pass.
        Silent = "silent",
        /// Was asked but not needed, and so has had no part in the case.
        Excused = "excused",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Panel {
    pub id: PanelId,
    pub dispute_id: DisputeId,
    pub stage: Stage,
    pub kind: PanelKind,
    pub seats: u32,
    /// How many of its members have recently worked with a party.
    pub collaborators: u32,
    pub opened_ts: Time,
    pub closed_ts: Option<Time>,
    pub outcome: Option<Outcome>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Seat {
    pub dispute_id: DisputeId,
    pub panel_id: PanelId,
    pub seat: u32,
    pub user_id: UserId,
    pub replacement: bool,
    pub state: SeatState,
    pub deadline_ts: Time,
    /// When its holder is due a reminder. None once they have had it.
    pub reminder_ts: Option<Time>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ballot {
    pub dispute_id: DisputeId,
    pub panel_id: PanelId,
    pub seat: u32,
    pub user_id: UserId,
    pub verdict: Verdict,
    pub rationale: String,
    pub cast_ts: Time,
    /// The note that promised the juror this ballot.
    pub seal: String,
}

impl Seat {
    pub fn is_overdue(&self, now: Time) -> bool {
        self.state == SeatState::Seated && self.deadline_ts <= now
    }

    /// Whether someone else is drawn for this seat if its holder leaves it.
    pub fn gets_replacement(&self, panel: &Panel) -> bool {
        let times_refilled = usize::from(self.replacement);
        panel.kind.refills().allow(times_refilled)
    }
}

/// The seat of `user` on the `sitting` panel, if they may still vote or recuse. `seats` are those of the whole dispute.
pub fn seat_of(
    user: UserId,
    sitting: Option<Panel>,
    seats: &[Seat],
    now: Time,
) -> Result<(Panel, Seat), Refusal> {
    let closed = || Refusal::conflict("voting_closed", "the vote that you sat in has closed");
    let panel = sitting.ok_or_else(closed)?;
    let seat = seats.iter().find(|seat| seat.panel_id == panel.id && seat.user_id == user);
    let seat = seat.ok_or_else(closed)?;
    cast_vote(seat, now)?;
    Ok((panel, seat.clone()))
}

/// Whether the holder of `seat` may still vote or recuse.
pub fn cast_vote(seat: &Seat, now: Time) -> Result<(), Refusal> {
    match seat.state {
        SeatState::Seated if now < seat.deadline_ts => Ok(()),
        SeatState::Voted => {
            Err(Refusal::conflict("already_voted", "you have already voted, and a ballot is final"))
        }
        SeatState::Recused => {
            Err(Refusal::conflict("recused", "you have recused yourself from this dispute"))
        }
        _ => Err(Refusal::conflict("voting_closed", "your time to vote is over")),
    }
}

/// The outcome, once there is one. A jury waits for every seat even when the result is certain,
/// because closing early would tell the last jurors the count.
pub fn tally_verdict(
    policy: &Court,
    panel: &Panel,
    seats: &[Seat],
    ballots: &[Ballot],
) -> Option<Outcome> {
    let votes = |verdict| ballots.iter().filter(|ballot| ballot.verdict == verdict).count() as u32;
    let guilty = votes(Verdict::Guilty);
    let innocent = votes(Verdict::Innocent);
    let all_done = seats.iter().all(|seat| seat.state != SeatState::Seated);
    Count { kind: panel.kind, stage: panel.stage, seats: panel.seats, guilty, innocent, all_done }
        .outcome(policy.review_agreement)
}

pub struct Count {
    pub kind: PanelKind,
    pub stage: Stage,
    pub seats: u32,
    pub guilty: u32,
    pub innocent: u32,
    /// No ballot is still awaited.
    pub all_done: bool,
}

impl Count {
    pub fn outcome(&self, review_agreement: u32) -> Option<Outcome> {
        match (self.kind, self.stage) {
            (PanelKind::ReviewGroup, Stage::Trial) if self.innocent >= review_agreement => {
                Some(Outcome::Innocent)
            }
            (PanelKind::ReviewGroup, Stage::Trial) if self.guilty >= review_agreement => {
                Some(Outcome::Guilty)
            }
            _ if !self.all_done => None,
            (PanelKind::ReviewGroup, Stage::Trial) => Some(Outcome::Undecided),
            (PanelKind::ReviewGroup, Stage::Appeal) if self.guilty + self.innocent == 0 => {
                Some(Outcome::Undecided)
            }
            _ if is_majority(self.guilty as usize, self.seats as usize) => Some(Outcome::Guilty),
            _ => Some(Outcome::Innocent),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::Policy;

    /// One letter a seat: guilty, innocent, `-` empty, `?` still to vote.
    fn tally(kind: PanelKind, stage: Stage, letters: &str) -> Option<Outcome> {
        let dispute_id = DisputeId(1);
        let panel_id = PanelId(1);
        let ts = Time(0);
        let size = letters.len() as u32;
        let panel = Panel {
            id: panel_id,
            dispute_id,
            stage,
            kind,
            seats: size,
            collaborators: 0,
            opened_ts: ts,
            closed_ts: None,
            outcome: None,
        };
        let mut seats = Vec::new();
        let mut ballots = Vec::new();
        for (seat, letter) in (1..).zip(letters.chars()) {
            let user_id = UserId(seat.into());
            let (state, verdict) = match letter {
                'g' => (SeatState::Voted, Some(Verdict::Guilty)),
                'i' => (SeatState::Voted, Some(Verdict::Innocent)),
                '-' => (SeatState::Silent, None),
                _ => (SeatState::Seated, None),
            };
            seats.push(Seat {
                dispute_id,
                panel_id,
                seat,
                user_id,
                replacement: false,
                state,
                deadline_ts: ts,
                reminder_ts: None,
            });
            ballots.extend(verdict.map(|verdict| Ballot {
                dispute_id,
                panel_id,
                seat,
                user_id,
                verdict,
                rationale: String::new(),
                seal: String::new(),
                cast_ts: ts,
            }));
        }
        tally_verdict(&Policy::default().court, &panel, &seats, &ballots)
    }

    #[test]
    fn guilty_needs_a_majority_of_the_seats() {
        let jury = |letters| tally(PanelKind::Jury, Stage::Trial, letters);
        assert_eq!(jury("ggg--"), Some(Outcome::Guilty));
        assert_eq!(jury("gg---"), Some(Outcome::Innocent));
        assert_eq!(jury("gggiii"), Some(Outcome::Innocent));
        assert_eq!(jury("gggg?"), None);
    }

    #[test]
    fn two_reviewers_who_agree_decide() {
        let review = |letters| tally(PanelKind::ReviewGroup, Stage::Trial, letters);
        assert_eq!(review("gg?"), Some(Outcome::Guilty));
        assert_eq!(review("gi?"), None);
        assert_eq!(review("gii"), Some(Outcome::Innocent));
        assert_eq!(review("gi-"), Some(Outcome::Undecided));
    }

    #[test]
    fn reviewers_hear_an_appeal_by_majority() {
        let appeal = |letters| tally(PanelKind::ReviewGroup, Stage::Appeal, letters);
        assert_eq!(
            [appeal("g"), appeal("gi"), appeal("--")],
            [Outcome::Guilty, Outcome::Innocent, Outcome::Undecided].map(Some)
        );
    }
}
