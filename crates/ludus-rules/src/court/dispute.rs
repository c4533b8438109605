//! A dispute's record, and which step it is due for.

use serde::{Deserialize, Serialize};

use super::Penalty;
use crate::appeal::{Earlier, Hearers, Obstacle, Procedure, Right, Silence};
use crate::ids::{ContributionId, DisputeId, IdentityId, PolicyVersion, UserId};
use crate::policy::Court;
use crate::{Refusal, Time, named_enum};

named_enum! {
    /// Only malice can be charged.
    pub enum Charge {
        Plagiarism = "plagiarism",
        /// Empty changes, or changes generated in bulk.
        Spam = "spam",
        Tampering = "tampering",
        /// Against a juror. Only the review of jurors' records brings it.
        RandomVoting = "random_voting",
        /// Against a juror. Only the review of jurors' records brings it.
        CollusiveVoting = "collusive_voting",
    }
}

impl Charge {
    /// Those that a member can bring.
    pub const OF_WORK: [Self; 3] = [Self::Plagiarism, Self::Spam, Self::Tampering];

    pub fn in_words(self) -> String {
        self.as_str().replace('_', " ")
    }

    pub fn parse(typed: &str) -> Result<Self, Refusal> {
        let names = Self::OF_WORK.map(Self::as_str);
        match crate::parse_name(typed, &names) {
            Ok(index) => Ok(Self::OF_WORK[index]),
            Err(expected) => {
                let hint = "Only malice can be charged. Low quality never can, and using an AI tool is no offence in itself.";
                Err(Refusal::invalid(
                    "not_an_offence",
                    format!("`{typed}` cannot be charged: {expected}"),
                )
                .hint(hint))
            }
        }
    }
}

named_enum! {
    pub enum Status {
        Pending = "pending",
        UnderReview = "under_review",
        Guilty = "guilty",
        Innocent = "innocent",
        Appealed = "appealed",
        Dismissed = "dismissed",
    }
}

impl Status {
    pub fn in_words(self) -> String {
        self.as_str().replace('_', " ")
    }
}

named_enum! {
    pub enum Stage {
        Trial = "trial",
        Appeal = "appeal",
    }
}

named_enum! {
    /// How a dispute came to its end.
    pub enum Ending {
        Acquitted = "acquitted",
        /// The time to appeal passed.
        Unappealed = "unappealed",
        Upheld = "upheld",
        Overturned = "overturned",
        /// Nobody could hear the appeal in time, so it succeeded.
        AppealUnheard = "appeal_unheard",
        /// Nobody could hear the dispute in time.
        Unheard = "unheard",
        Withdrawn = "withdrawn",
        Disowned = "disowned",
    }
}

impl Ending {
    pub fn status(self) -> Status {
        match self {
            Self::Unappealed | Self::Upheld => Status::Guilty,
            Self::Acquitted | Self::Overturned | Self::AppealUnheard => Status::Innocent,
            Self::Unheard | Self::Withdrawn | Self::Disowned => Status::Dismissed,
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Acquitted => "The verdict is innocent, and it is final.",
            Self::Unappealed => "The penalty was not appealed in time, and is final.",
            Self::Upheld => "The appeal failed. The guilty verdict is final.",
            Self::Overturned => {
                "The verdict was overturned on appeal, and everything was restored."
            }
            Self::AppealUnheard => {
                "Nobody could hear the appeal in time, so it succeeded and everything was restored."
            }
            Self::Unheard => {
                "No panel decided the dispute in time. It was dismissed, counts against nobody, and can be filed again."
            }
            Self::Withdrawn => "The accuser withdrew the dispute. It counts against nobody.",
            Self::Disowned => {
                "The accused disowned the work, whose authorship was only claimed. The dispute ended with no penalty."
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dispute {
    pub id: DisputeId,
    pub accused_id: UserId,
    /// The account under which the accused made the contribution.
    pub accused_identity_id: IdentityId,
    /// None when a finding opened it.
    pub accuser_id: Option<UserId>,
    /// None when it is about how a juror has voted.
    pub contribution_id: Option<ContributionId>,
    pub policy_snapshot_id: PolicyVersion,
    pub charge: Charge,
    pub statement: String,
    pub malice_score: Option<f64>,
    pub status: Status,
    /// Hex. With the nonces it decides every draw, and it is published when the dispute ends.
    pub draw_secret: String,
    /// Hex. It turns people into tickets, and is never published.
    pub name_key: String,
    pub filed_ts: Time,
    pub notice_ts: Option<Time>,
    pub defence_deadline_ts: Option<Time>,
    pub defence: Option<String>,
    pub defence_ts: Option<Time>,
    pub waiting_since_ts: Option<Time>,
    pub waiting_reason: Option<String>,
    pub penalty_json: Option<Penalty>,
    pub penalty_applied: bool,
    pub appeal_deadline_ts: Option<Time>,
    pub ending: Option<Ending>,
    pub ended_ts: Option<Time>,
}

/// What a dispute is due for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing, until the time given or somebody's act.
    Rest(Option<Time>),
    Seat,
    Deliberate,
    End(Ending),
}

impl Dispute {
    pub fn stage(&self) -> Stage {
        if self.status == Status::Appealed { Stage::Appeal } else { Stage::Trial }
    }

    pub fn is_open(&self) -> bool {
        self.ending.is_none()
    }

    /// A final one, which bars a retrial.
    pub fn has_verdict(&self) -> bool {
        !self.is_open() && self.status != Status::Dismissed
    }

    /// An automatic penalty that nobody appealed was never judged, and makes no repeat offender.
    pub fn is_final_conviction(&self) -> bool {
        let unjudged = self.ending == Some(Ending::Unappealed)
            && self.penalty_json.is_some_and(|penalty| penalty.automatic);
        self.penalty_applied && !self.is_open() && !unjudged
    }

    pub fn parties(&self) -> Vec<UserId> {
        [self.accused_id].into_iter().chain(self.accuser_id).collect()
    }

    /// The accused has been told. No clock runs before this.
    pub fn serve_notice(&mut self, policy: &Court, now: Time) {
        self.notice_ts = Some(now);
        self.defence_deadline_ts = Some(now + policy.defence_period);
    }

    pub fn impose(&mut self, policy: &Court, penalty: Penalty) {
        self.status = Status::Guilty;
        self.penalty_json = Some(penalty);
        self.penalty_applied = true;
        self.appeal_deadline_ts = Some(penalty.imposed_at + policy.appeal_period);
        self.waiting_since_ts = None;
    }

    pub fn end(&mut self, ending: Ending, now: Time) {
        self.status = ending.status();
        self.penalty_applied &= self.status == Status::Guilty;
        self.waiting_reason = None;
        self.ending = Some(ending);
        self.ended_ts = Some(now);
    }

    pub fn next_step(&self, policy: &Court, panel_sits: bool, now: Time) -> Step {
        let after = |deadline: Option<Time>, step| match deadline {
            Some(deadline) if deadline <= now => step,
            deadline => Step::Rest(deadline),
        };
        let waited_out = self.waiting_ends(policy).is_some_and(|end| end <= now);
        match self.status {
            _ if !self.is_open() => Step::Rest(None),
            _ if panel_sits => Step::Deliberate,
            Status::Guilty => after(self.appeal_deadline_ts, Step::End(Ending::Unappealed)),
            Status::Appealed if waited_out => match verdict_procedure(policy).silence {
                Silence::AppealSucceeds => Step::End(Ending::AppealUnheard),
                Silence::DecisionStands => Step::End(Ending::Upheld),
            },
            Status::Appealed => Step::Seat,
            _ if waited_out => Step::End(Ending::Unheard),
            _ => after(self.defence_deadline_ts, Step::Seat),
        }
    }

    /// When it stops waiting for a panel, if it has had to wait for one.
    pub fn waiting_ends(&self, policy: &Court) -> Option<Time> {
        let since = self.waiting_since_ts?;
        Some(match self.stage() {
            Stage::Trial => since + policy.waiting_limit,
            Stage::Appeal => verdict_procedure(policy).deadline(since),
        })
    }

    pub fn may_defend(&self, now: Time) -> Result<(), Refusal> {
        match self.defence_deadline_ts {
            Some(deadline) if self.is_open() && now < deadline => Ok(()),
            _ => Err(Refusal::conflict("defence_closed", "the time for a defence is over")),
        }
    }

    /// A defence can be put into words only once.
    pub fn may_state_defence(&self) -> Result<(), Refusal> {
        if self.defence.is_some() {
            return Err(Refusal::conflict(
                "already_defended",
                "you have already given your defence",
            ));
        }
        Ok(())
    }

    /// While a dispute is open, even an Auditor must not learn who sits on it.
    pub fn may_open_names(&self) -> Result<(), Refusal> {
        if self.is_open() {
            let message = "names can be opened only after the dispute has ended";
            return Err(Refusal::conflict("dispute_open", message));
        }
        Ok(())
    }

    pub fn may_add_nonce(&self, panels: usize, has_added: bool) -> Result<(), Refusal> {
        match (self.status, panels, has_added) {
            (Status::Pending, 0, false) => Ok(()),
            (Status::Pending, 0, true) => {
                Err(Refusal::conflict("nonce_given", "you have already added your nonce"))
            }
            _ => Err(Refusal::conflict(
                "already_drawn",
                "a nonce can be added only before a panel is drawn",
            )),
        }
    }

    /// Once a panel has sat, withdrawing and filing again would be a way to shop for another.
    pub fn may_withdraw(&self, panels: usize) -> Result<(), Refusal> {
        match (self.status, panels) {
            (Status::Pending, 0) => Ok(()),
            _ => Err(Refusal::conflict(
                "too_late_to_withdraw",
                "a dispute can be withdrawn only before a panel sits",
            )),
        }
    }

    /// Whether the accused may appeal now.
    pub fn may_appeal(&self, now: Time) -> Result<(), Refusal> {
        let right = Right {
            is_entitled: true,
            decision_stands: matches!(self.status, Status::Guilty | Status::Appealed),
            earlier: match (self.status, self.ending) {
                (Status::Appealed, _) => Earlier::Waiting,
                (_, Some(Ending::Upheld)) => Earlier::Answered { again: None },
                _ => Earlier::None,
            },
            closes: self.appeal_deadline_ts,
        };
        // A node whose clock is behind must not reopen a dispute that another node has ended.
        let now = self.ended_ts.map_or(now, |ended| now.max(ended));
        right.check(now).map_err(|obstacle| match obstacle {
            Obstacle::NotEntitled | Obstacle::NothingToAppeal => {
                Refusal::conflict("nothing_to_appeal", "there is no penalty to appeal")
            }
            Obstacle::AlreadyAppealed { .. } => {
                Refusal::conflict("already_appealed", "a verdict can be appealed only once")
            }
            Obstacle::TooLate { closed } => {
                let message = format!("the time to appeal ended at {}", closed.minute());
                Refusal::conflict("appeal_closed", message)
            }
        })
    }
}

/// How an appeal against a verdict is heard. Its time runs only while no panel sits, since each juror has a deadline of their own.
pub fn verdict_procedure(policy: &Court) -> Procedure {
    Procedure {
        hearers: Hearers::Panel,
        time_to_hear: policy.waiting_limit,
        silence: Silence::AppealSucceeds,
    }
}

pub fn appeal_dispute(dispute: &mut Dispute, now: Time) -> Result<(), Refusal> {
    dispute.may_appeal(now)?;
    dispute.status = Status::Appealed;
    Ok(())
}
