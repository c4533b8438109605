//! The trial of a claim: when one may begin, who may be called to each step, and who must stay out of it.

use serde::{Deserialize, Serialize};

use super::{Edit, EditKind, EditStatus, Outcome, Side, Stance};
use crate::ids::{ClaimId, UserId};
use crate::panel::{Refills, Terms};
use crate::policy::{Claims, Theme};
use crate::roles::Position;
use crate::wording::count;
use crate::{Refusal, Time, named_enum};

named_enum! {
    pub enum Step {
        Rewrite = "rewrite",
        Context = "context",
        Certify = "certify",
    }
}

impl Step {
    /// Each step is a panel of one seat, which passes on for as long as officials let their time run out.
    pub const PANEL: Terms = Terms { seats: 1, quorum: 1, refills: Refills::Always };

    pub fn is_for(self, position: Position) -> bool {
        if self == Self::Certify { position.audits() } else { position == self.office() }
    }

    pub fn office(self) -> Position {
        match self {
            Self::Rewrite => Position::Lexicant,
            Self::Context => Position::Chronicler,
            Self::Certify => Position::Auditor,
        }
    }

    /// What the official is asked to do with the claim.
    pub fn task(self) -> &'static str {
        match self {
            Self::Rewrite => "Reword it so that it can be settled",
            Self::Context => "Put it in context",
            Self::Certify => "Certify its outcome",
        }
    }
}

/// Someone who was called to take a step of a trial.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Turn {
    pub step: Step,
    pub user: UserId,
    pub deadline: Time,
    pub done: Option<Time>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    pub id: i64,
    pub claim_id: ClaimId,
    pub opener_id: UserId,
    pub is_recheck: bool,
    pub turns_json: Vec<Turn>,
    pub opened_ts: Time,
    pub ended_ts: Option<Time>,
    /// None while it runs, and if it lapsed.
    pub outcome: Option<Outcome>,
}

impl Trial {
    pub fn awaited(&self) -> Option<&Turn> {
        self.turns_json.last().filter(|_| self.ended_ts.is_none())
    }

    /// The name under which the ledger has the draw for `step`.
    pub fn matter(&self, step: Step) -> String {
        format!("trial:{}/{step}", self.id)
    }

    /// Those who have been called to `step`, in order.
    pub fn called_to(&self, step: Step) -> Vec<UserId> {
        self.turns_json.iter().filter(|turn| turn.step == step).map(|turn| turn.user).collect()
    }

    /// The two sides, to whom no official of the trial may have a tie. An Auditor who orders a re-check takes no side.
    ///
    /// Others who have a stance are no side. Anyone can take one, and could then unseat an official whom they are tied to.
    pub fn sides(&self, author: Option<UserId>) -> Vec<UserId> {
        let challenger = if self.is_recheck { None } else { Some(self.opener_id) };
        author.into_iter().chain(challenger).collect()
    }

    /// Those who have had a turn in this trial, and the Auditor who gave the outcome that it checks.
    pub fn had_turn(&self, trials_of_claim: &[Trial]) -> Vec<UserId> {
        let checked = trials_of_claim.iter().rfind(|trial| trial.outcome.is_some());
        let certified = checked.and_then(|trial| trial.turns_json.last());
        self.turns_json.iter().chain(certified).map(|turn| turn.user).collect()
    }
}

/// Marks the turn of `user` as done, if the `running` trial awaits `step` from them.
pub fn take_turn(
    running: Option<Trial>,
    step: Step,
    user: UserId,
    now: Time,
) -> Result<Trial, Refusal> {
    let not_called =
        || Refusal::conflict("not_called", "no trial of this claim awaits that from you");
    let mut trial = running.ok_or_else(not_called)?;
    match trial.turns_json.last_mut() {
        Some(turn) if turn.step == step && turn.user == user && now < turn.deadline => {
            turn.done = Some(now);
        }
        _ => return Err(not_called()),
    }
    Ok(trial)
}

/// The facts that decide whether a member may send a claim to its first trial.
pub struct TrialRequest<'a> {
    pub trials: &'a [Trial],
    pub stances: &'a [Stance],
    pub edits: &'a [Edit],
    /// How many trials that this member asked for are running.
    pub running_for_opener: usize,
}

pub fn may_open_trial(policy: &Claims, request: &TrialRequest, now: Time) -> Result<(), Refusal> {
    if has_verdict(request.trials) {
        return Err(Refusal::conflict("already_tried", "this claim has had its trial")
            .hint("An Auditor can order a re-check."));
    }
    if !is_contested(request.stances) {
        let message = "a trial needs one person's stance for the claim and another's against";
        return Err(Refusal::conflict("not_contested", message));
    }
    if let Some(end) = notice_ends(policy, request.edits).filter(|end| now < *end) {
        let message = format!(
            "it was just merged or reworded, and people have until {} to look at their stances",
            end.minute()
        );
        return Err(Refusal::conflict("too_soon", message));
    }
    if request.running_for_opener >= policy.open_trials as usize {
        let message = format!("you have {} running", count(policy.open_trials, "trial"));
        return Err(Refusal::conflict("too_many", message));
    }
    require_none_running(request.trials)
}

/// `parties` are the claim's author, and whoever has a stance on it or has attached evidence.
pub fn may_order_recheck(
    trials: &[Trial],
    parties: &[UserId],
    auditor: UserId,
) -> Result<(), Refusal> {
    if !has_verdict(trials) {
        return Err(Refusal::conflict("not_tried", "this claim has no outcome to check"));
    }
    require_no_party(parties, auditor)?;
    require_none_running(trials)
}

fn has_verdict(trials: &[Trial]) -> bool {
    trials.iter().any(|trial| trial.outcome.is_some())
}

fn require_none_running(trials: &[Trial]) -> Result<(), Refusal> {
    if trials.iter().any(|trial| trial.ended_ts.is_none()) {
        return Err(Refusal::conflict("on_trial", "this claim is on trial"));
    }
    Ok(())
}

/// Whether two different people have taken opposite sides.
fn is_contested(stances: &[Stance]) -> bool {
    let takers = |side| {
        let on_side =
            stances.iter().filter(move |stance| Side::of(stance.probability).0 == Some(side));
        on_side.map(|stance| stance.user_id)
    };
    takers(Side::For).any(|one| takers(Side::Against).any(|other| other != one))
}

/// A merge or a rewrite changes what people's stances are about, so they get time to look at them.
fn notice_ends(policy: &Claims, edits: &[Edit]) -> Option<Time> {
    let moves_stances = |edit: &&Edit| {
        edit.status == EditStatus::Accepted
            && matches!(edit.kind, EditKind::Merge | EditKind::Rewrite)
    };
    let last_moved = edits.iter().filter(moves_stances).filter_map(|edit| edit.decided_ts).max()?;
    Some(last_moved + policy.notice)
}

/// A trial does not begin if it is sure to lapse. `free` are those who could be called to `step`.
pub fn require_officials(theme: Theme, step: Step, free: &[UserId]) -> Result<(), Refusal> {
    if Step::PANEL.has_quorum(free.len()) {
        return Ok(());
    }
    let message = format!(
        "the trial has no {} who is free of a part in this claim",
        theme.title(step.office())
    );
    Err(Refusal::conflict("no_officials", message).hint(
        "It takes three different officials with no tie to either side. `ludus offices show DOMAIN` lists them.",
    ))
}

/// An official who has a part in a claim leaves decisions about it to others.
pub fn require_no_party(parties: &[UserId], official: UserId) -> Result<(), Refusal> {
    if parties.contains(&official) {
        let message = "you have a stance or evidence on this claim, so someone else must do this";
        return Err(Refusal::forbidden("conflict_of_interest", message));
    }
    Ok(())
}

/// Someone who has been called to the `running` trial takes no stance and attaches no evidence.
pub fn require_not_seated(running: Option<&Trial>, user: UserId) -> Result<(), Refusal> {
    if running.is_some_and(|trial| trial.turns_json.iter().any(|turn| turn.user == user)) {
        return Err(Refusal::forbidden("conflict_of_interest", "you sit in this claim's trial"));
    }
    Ok(())
}
