//! The Trial of Claims: who is called to each step, by when, and how it ends.

use ludus_governance::offices::{act_alone, holders};
use ludus_kernel::notices::About;
use ludus_kernel::powers::{Power, is_frozen};
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::claims::{
    Claim, EditKind, EditStatus, NoteKind, Outcome, Side, Step, Trial, Turn,
};
use ludus_rules::ids::{ClaimId, DomainId, UserId};
use ludus_rules::offices::{ActKind, Details};
use ludus_rules::wording::count;
use ludus_store::jobs::JobKind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::views::ClaimView;
use super::{load, scores, stakeholders, tell, upkeep};

pub(super) fn running(cx: &Context, claim: ClaimId) -> Result<Option<Trial>> {
    Ok(cx.tx.trials_of(claim)?.pop().filter(|trial| trial.ended_ts.is_none()))
}

/// Its author, and whoever has a stance on it or has attached evidence.
fn parties(cx: &Context, claim: &Claim) -> Result<Vec<UserId>> {
    let witnesses = cx
        .tx
        .notes_on(claim.id)?
        .into_iter()
        .filter(|note| note.kind == NoteKind::Evidence)
        .map(|note| note.author_id);
    Ok(stakeholders(cx, claim)?.into_iter().chain(witnesses).collect())
}

pub(super) fn refuse_if_seated(cx: &Context, claim: &Claim) -> Result<()> {
    if running(cx, claim.id)?.is_some_and(|trial| {
        trial.turns_json.iter().any(|turn| Some(turn.user) == cx.actor.member())
    }) {
        return Err(
            Refusal::forbidden("conflict_of_interest", "you sit in this claim's trial").into()
        );
    }
    Ok(())
}

/// Those who could take `step`, in a random order. Nobody checks their own outcome.
fn candidates(cx: &Context, claim: &Claim, trial: &Trial, step: Step) -> Result<Vec<UserId>> {
    let earlier = cx
        .tx
        .trials_of(claim.id)?
        .into_iter()
        .rfind(|trial| trial.outcome.is_some())
        .and_then(|trial| trial.turns_json.last().copied());
    let mut barred = parties(cx, claim)?;
    barred.extend(
        trial
            .turns_json
            .iter()
            .chain(&earlier)
            .map(|turn| turn.user)
            .chain((!trial.is_recheck).then_some(trial.opener_id)),
    );
    let mut able = holders(cx, claim.domain_id, |position| step.is_for(position))?;
    let salt = cx.random_hex(16);
    able.retain(|user| !barred.contains(user));
    able.sort_by_cached_key(|user| ludus_ledger::sha256(format!("{salt}{user}")));
    if step == Step::Rewrite {
        // One person can hold both offices, and must not be the only one left for the context.
        let chroniclers = candidates(cx, claim, trial, Step::Context)?;
        able.retain(|user| chroniclers.iter().any(|other| other != user));
    }
    Ok(able)
}

fn save(cx: &Context, trial: &Trial, record: Record) -> Result<()> {
    cx.tx.save_trial(trial)?;
    cx.record(record.stating(trial).public().fact("claim", trial.claim_id))
}

/// Calls someone to `step`. With nobody left, the trial lapses.
pub(super) fn call(cx: &Context, claim: Claim, mut trial: Trial, step: Step) -> Result<()> {
    let Some(&user) = candidates(cx, &claim, &trial, step)?.first() else {
        return end(cx, claim, trial, None);
    };
    let deadline = cx.now + cx.policy().claims.step;
    trial.turns_json.push(Turn { step, user, deadline, done: None });
    save(cx, &trial, Record::new("trial_step_called").fact("step", step).fact("until", deadline))?;
    let task = ["Reword it so that it can be settled", "Put it in context", "Certify its outcome"]
        [step as usize];
    cx.send(
        Some(user),
        About::Page(&format!("/claims/{}", claim.id)),
        &format!("You are called to the trial of claim {}", claim.id),
        &format!("{task}, by {}.", deadline.minute()),
    )?;
    Ok(cx.tx.schedule(JobKind::AdvanceTrial, claim.id.0, deadline)?)
}

/// A trial that lapses, with no `outcome`, leaves an earlier outcome standing.
pub(super) fn end(
    cx: &Context,
    claim: Claim,
    trial: Trial,
    outcome: Option<Outcome>,
) -> Result<()> {
    let id = claim.id;
    let now = outcome.or(claim.outcome).unwrap_or(Outcome::Unresolved);
    save(
        cx,
        &Trial { ended_ts: Some(cx.now), outcome, ..trial },
        Record::new("trial_ended")
            .fact("outcome", now)
            .fact("lapsed", outcome.is_none())
            .fact("earlier", claim.outcome),
    )?;
    cx.tx.finish_job(JobKind::AdvanceTrial, id.0)?;
    let body = match outcome {
        None => "Its trial lapsed, since an official did not act in time. No score changes.",
        Some(Outcome::Unresolved) => "No stance on it is scored.",
        Some(_) => "Stances from before its first trial count towards accuracy and calibration.",
    };
    tell(
        cx,
        stakeholders(cx, &claim)?.into_iter().chain([trial.opener_id]),
        &format!("/claims/{id}"),
        &format!("Claim {id} is {now}"),
        body,
    )?;
    scores::settle_claim(
        cx,
        Claim { outcome: Some(now), ..claim },
        Record::new("claim_settled").fact("outcome", now),
    )
}

/// A deadline has come. One that comes during a freeze is given anew.
pub fn advance_trial(cx: &Context, id: ClaimId) -> Result<()> {
    let (claim, Some(mut trial)) = (load(cx, id)?, running(cx, id)?) else {
        return Ok(cx.tx.finish_job(JobKind::AdvanceTrial, id.0)?);
    };
    let Some(turn) = trial.turns_json.last_mut() else { return end(cx, claim, trial, None) };
    if cx.now < turn.deadline {
        return Ok(cx.tx.schedule(JobKind::AdvanceTrial, id.0, turn.deadline)?);
    }
    if is_frozen(cx, claim.domain_id)? {
        turn.deadline = cx.now + cx.policy().claims.step;
        cx.tx.schedule(JobKind::AdvanceTrial, id.0, turn.deadline)?;
        return save(cx, &trial, Record::new("trial_extended"));
    }
    let Turn { step, user, .. } = *turn;
    tell(
        cx,
        [user],
        &format!("/claims/{id}"),
        &format!("Your time in the trial of claim {id} has run out"),
        "Nothing more is needed from you.",
    )?;
    call(cx, claim, trial, step)
}

fn begin(cx: &Context, mut claim: Claim, is_recheck: bool) -> Result<ClaimView> {
    if running(cx, claim.id)?.is_some() {
        return Err(Refusal::conflict("on_trial", "this claim is on trial").into());
    }
    let mut trial = Trial {
        id: 0,
        claim_id: claim.id,
        opener_id: cx.member()?,
        is_recheck,
        turns_json: Vec::new(),
        opened_ts: cx.now,
        ended_ts: None,
        outcome: None,
    };
    for step in Step::ALL.iter().rev() {
        if candidates(cx, &claim, &trial, *step)?.is_empty() {
            let message = format!(
                "the trial has no {} who is free of a part in this claim",
                cx.policy().theme.title(step.office())
            );
            return Err(Refusal::conflict("no_officials", message)
                .hint("It takes three different officials. `ludus offices show DOMAIN` lists them.")
                .into());
        }
    }
    trial.id = cx.tx.create_trial(&trial)?;
    if !is_recheck {
        claim.last_scored_stance = cx.tx.stances_on(claim.id)?.iter().map(|stance| stance.id).max();
    }
    upkeep::save(cx, &claim, Record::new("trial_opened").fact("recheck", is_recheck))?;
    let id = claim.id;
    tell(
        cx,
        stakeholders(cx, &claim)?,
        &format!("/claims/{id}"),
        &format!("Claim {id} is on trial"),
        "Stances from now on are not scored. You can still attach evidence.",
    )?;
    call(cx, claim, trial, Step::Rewrite)?;
    ClaimView::load(cx, id)
}

fn has_verdict(cx: &Context, claim: ClaimId) -> Result<bool> {
    Ok(cx.tx.trials_of(claim)?.iter().any(|trial| trial.outcome.is_some()))
}

/// Send a contested claim to trial: one that people have taken stances on both sides of
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct OpenTrial {
    /// The claim's number
    pub id: ClaimId,
}

impl Operation for OpenTrial {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("open_trial", "/claims/{id}/trial");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Contest, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        claim.require_unmerged()?;
        let policy = &cx.policy().claims;
        let stances = cx.tx.stances_on(claim.id)?;
        let takers = |side| {
            stances
                .iter()
                .filter(move |stance| Side::of(stance.probability).0 == Some(side))
                .map(|stance| stance.user_id)
        };
        let moves_stances = |edit: &ludus_rules::claims::Edit| {
            edit.status == EditStatus::Accepted
                && matches!(edit.kind, EditKind::Merge | EditKind::Rewrite)
        };
        let notice_ends = cx
            .tx
            .edits_of(claim.id)?
            .into_iter()
            .filter(moves_stances)
            .filter_map(|edit| Some(edit.decided_ts? + policy.notice))
            .max();
        let refusal = if has_verdict(cx, claim.id)? {
            Refusal::conflict("already_tried", "this claim has had its trial")
                .hint("An Auditor can order a re-check.")
        } else if !takers(Side::For).any(|one| takers(Side::Against).any(|other| other != one)) {
            Refusal::conflict(
                "not_contested",
                "a trial needs one person's stance for the claim and another's against",
            )
        } else if let Some(end) = notice_ends.filter(|end| cx.now < *end) {
            Refusal::conflict(
                "too_soon",
                format!(
                    "it was just merged or reworded, and people have until {} to look at their stances",
                    end.minute()
                ),
            )
        } else if cx
            .tx
            .running_trials()?
            .iter()
            .filter(|trial| Some(trial.opener_id) == cx.actor.member())
            .count()
            >= policy.open_trials as usize
        {
            Refusal::conflict(
                "too_many",
                format!("you have {} running", count(policy.open_trials, "trial")),
            )
        } else {
            return begin(cx, claim, false);
        };
        Err(refusal.into())
    }
}

/// As an Auditor, have a claim tried again. The new outcome supersedes the old, which stays on record
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct OrderRecheck {
    /// The claim's number
    pub id: ClaimId,
    /// What is new; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for OrderRecheck {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("order_recheck", "/claims/{id}/recheck");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Recheck, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        if !has_verdict(cx, claim.id)? {
            return Err(Refusal::conflict("not_tried", "this claim has no outcome to check").into());
        }
        refuse_party(cx, &claim)?;
        act_alone(
            cx,
            claim.domain_id,
            ActKind::Recheck,
            &self.reason,
            Details { claim: Some(claim.id), ..Details::default() },
        )?;
        begin(cx, claim, true)
    }
}

pub(super) fn refuse_party(cx: &Context, claim: &Claim) -> Result<()> {
    if parties(cx, claim)?.contains(&cx.member()?) {
        return Err(Refusal::forbidden(
            "conflict_of_interest",
            "you have a stance or evidence on this claim, so someone else must do this",
        )
        .into());
    }
    Ok(())
}
