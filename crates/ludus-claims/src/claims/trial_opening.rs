//! Sending a claim to its first trial, or to a re-check.

use ludus_governance::offices::act_alone;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::claims::{
    Claim, Step, Trial, TrialRequest, may_open_trial, may_order_recheck, require_officials,
};
use ludus_rules::ids::{ClaimId, DomainId};
use ludus_rules::offices::{ActKind, Details};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::trial_calls::{call, free_officials, load_settled, page};
use super::trials::parties;
use super::views::ClaimView;
use super::{load, stakeholders, tell, upkeep};

fn begin(cx: &Context, mut claim: Claim, is_recheck: bool) -> Result<ClaimView> {
    let id = claim.id;
    let mut trial = Trial {
        id: 0,
        claim_id: id,
        opener_id: cx.member()?,
        is_recheck,
        turns_json: Vec::new(),
        opened_ts: cx.now,
        ended_ts: None,
        outcome: None,
    };
    // The last step is checked first, since a missing Chronicler would otherwise be reported as a missing Lexicant.
    for &step in Step::ALL.iter().rev() {
        require_officials(cx.policy().theme, step, &free_officials(cx, &claim, &trial, step)?)?;
    }
    trial.id = cx.tx.create_trial(&trial)?;
    if !is_recheck {
        claim.last_scored_stance = cx.tx.stances_on(id)?.iter().map(|stance| stance.id).max();
    }
    upkeep::save(cx, &claim, Record::new("trial_opened").fact("recheck", is_recheck))?;
    let body = "Stances from now on are not scored. You can still attach evidence.";
    tell(cx, stakeholders(cx, &claim)?, &page(id), &format!("Claim {id} is on trial"), body)?;
    call(cx, claim, trial, Step::Rewrite)?;
    ClaimView::load(cx, id)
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
        let opener = cx.member()?;
        let claim = load_settled(cx, self.id)?;
        claim.require_unmerged()?;
        let running = cx.tx.running_trials()?;
        let request = TrialRequest {
            trials: &cx.tx.trials_of(claim.id)?,
            stances: &cx.tx.stances_on(claim.id)?,
            edits: &cx.tx.edits_of(claim.id)?,
            running_for_opener: running.iter().filter(|trial| trial.opener_id == opener).count(),
        };
        may_open_trial(&cx.policy().claims, &request, cx.now)?;
        begin(cx, claim, false)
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
        let claim = load_settled(cx, self.id)?;
        may_order_recheck(&cx.tx.trials_of(claim.id)?, &parties(cx, &claim)?, cx.member()?)?;
        let details = Details { claim: Some(claim.id), ..Details::default() };
        act_alone(cx, claim.domain_id, ActKind::Recheck, &self.reason, details)?;
        begin(cx, claim, true)
    }
}
