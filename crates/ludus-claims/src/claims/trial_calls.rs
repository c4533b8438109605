//! The course of a trial: who is called to each step, by when, and how it ends.

use ludus_governance::offices::holders;
use ludus_kernel::deadlines::Timer;
use ludus_kernel::notices::About;
use ludus_kernel::panels::{self, Convening, Seated, Ties};
use ludus_kernel::powers::is_frozen;
use ludus_kernel::{Context, Record, Result};
use ludus_rules::claims::{Claim, Outcome, Step, Trial, Turn};
use ludus_rules::ids::{ClaimId, UserId};
use ludus_store::jobs::JobKind;

use super::trials::{parties, running};
use super::{load, scores, stakeholders, tell};

/// A step has only this one seat.
const SEAT: u32 = 1;

fn timer(claim: ClaimId) -> Timer {
    Timer::new(JobKind::AdvanceTrial, claim.0)
}

pub(super) fn page(claim: ClaimId) -> String {
    format!("/claims/{claim}")
}

/// Loads a claim for a command, after passing on a step of its trial whose time has run out.
pub(super) fn load_settled(cx: &Context, id: ClaimId) -> Result<Claim> {
    timer(id).settle(cx)?;
    load(cx, id)
}

/// The officials who could take `step` now. They have no part in the claim or its trial, and no tie to either side.
pub(super) fn free_officials(
    cx: &Context,
    claim: &Claim,
    trial: &Trial,
    step: Step,
) -> Result<Vec<UserId>> {
    let ties = Ties::to(cx, trial.sides(claim.author_id), None)?;
    let mut had_part = parties(cx, claim)?;
    had_part.extend(trial.had_turn(&cx.tx.trials_of(claim.id)?));
    let free_for = |step: Step| -> Result<Vec<UserId>> {
        let officials = holders(cx, claim.domain_id, |position| step.is_for(position))?;
        Ok(ties.free_among(cx, vec![officials], &had_part)?.concat())
    };
    let mut free = free_for(step)?;
    if step == Step::Rewrite {
        // One person can hold both offices, and must not be the only one left for the context.
        let chroniclers = free_for(Step::Context)?;
        free.retain(|lexicant| chroniclers.iter().any(|chronicler| chronicler != lexicant));
    }
    Ok(free)
}

/// A step's pool is frozen when the step begins. Whoever replaces a silent official comes from the same draw.
fn draw_official(cx: &Context, claim: &Claim, trial: &Trial, step: Step) -> Result<Option<Seated>> {
    let free = free_officials(cx, claim, trial, step)?;
    let matter = trial.matter(step);
    let Some(draw) = cx.tx.draw_for(&matter)? else {
        let seated_before = trial.called_to(step).len() as u32;
        let convening = Convening { matter, terms: Step::PANEL, seated_before, ranks: vec![free] };
        return panels::convene(cx, convening);
    };
    let refill = panels::refill(cx, draw, SEAT, &free)?;
    let subject = format!("You were passed over in the trial of claim {}", claim.id);
    let body = "You were in the pool, but you have since left the office, taken a part in the claim or gained a tie to a side.";
    tell(cx, refill.passed_over, &page(claim.id), &subject, body)?;
    Ok(refill.seated)
}

fn save(cx: &Context, trial: &Trial, record: Record) -> Result<()> {
    cx.tx.save_trial(trial)?;
    cx.record(record.stating(trial).public().fact("claim", trial.claim_id))
}

/// Calls someone to `step`. With nobody left, the trial lapses.
pub(super) fn call(cx: &Context, claim: Claim, mut trial: Trial, step: Step) -> Result<()> {
    let Some(seated) = draw_official(cx, &claim, &trial, step)? else {
        return end(cx, claim, trial, None);
    };
    let deadline = cx.now + cx.policy().claims.step;
    let subject = format!("You are called to the trial of claim {}", claim.id);
    let body = format!("{}, by {}.", step.task(), deadline.minute());
    for user in seated.people {
        trial.turns_json.push(Turn { step, user, deadline, done: None });
        let entry = Record::new("trial_step_called").fact("draw", seated.draw);
        save(cx, &trial, entry.fact("step", step).fact("until", deadline))?;
        cx.send(Some(user), About::Page(&page(claim.id)), &subject, &body)?;
    }
    timer(claim.id).set(cx, [deadline])
}

/// With no `outcome` the trial has lapsed, which leaves an earlier outcome standing.
pub(super) fn end(
    cx: &Context,
    claim: Claim,
    trial: Trial,
    outcome: Option<Outcome>,
) -> Result<()> {
    let standing = outcome.or(claim.outcome).unwrap_or(Outcome::Unresolved);
    let trial = Trial { ended_ts: Some(cx.now), outcome, ..trial };
    let entry = Record::new("trial_ended")
        .fact("outcome", standing)
        .fact("lapsed", outcome.is_none())
        .fact("earlier", claim.outcome);
    save(cx, &trial, entry)?;
    timer(claim.id).stop(cx)?;

    let body = match outcome {
        None => "Its trial lapsed, since an official did not act in time. No score changes.",
        Some(Outcome::Unresolved) => "No stance on it is scored.",
        Some(_) => "Stances from before its first trial count towards accuracy and calibration.",
    };
    let mut told = stakeholders(cx, &claim)?;
    told.push(trial.opener_id);
    tell(cx, told, &page(claim.id), &format!("Claim {} is {standing}", claim.id), body)?;

    let settled = Claim { outcome: Some(standing), ..claim };
    scores::settle_claim(cx, settled, Record::new("claim_settled").fact("outcome", standing))
}

/// Passes a step on if its official has let the time run out.
pub fn advance_trial(cx: &Context, id: ClaimId) -> Result<()> {
    let claim = load(cx, id)?;
    let Some(mut trial) = running(cx, id)? else { return timer(id).stop(cx) };
    let Some(turn) = trial.turns_json.last_mut() else { return end(cx, claim, trial, None) };
    if cx.now < turn.deadline {
        return timer(id).set(cx, [turn.deadline]);
    }
    // Nobody can act during a freeze, so a deadline that comes during one is given anew.
    if is_frozen(cx, claim.domain_id)? {
        turn.deadline = cx.now + cx.policy().claims.step;
        timer(id).set(cx, [turn.deadline])?;
        return save(cx, &trial, Record::new("trial_extended"));
    }
    let Turn { step, user, .. } = *turn;
    let subject = format!("Your time in the trial of claim {id} has run out");
    tell(cx, [user], &page(id), &subject, "Nothing more is needed from you.")?;
    call(cx, claim, trial, step)
}
