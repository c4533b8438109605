//! What each of the three officials does in a trial.

use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::claims::{
    self, Claim, Edit, EditKind, EditStatus, NoteKind, Outcome, Step, Trial,
};
use ludus_rules::ids::{ClaimId, DomainId};
use ludus_rules::people::sentence;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::trial_calls::{call, end, load_settled};
use super::views::ClaimView;
use super::{decisions, discussion, edits, load, trials};

/// The running trial, with the actor's turn done.
fn take_turn(cx: &Context, claim: &Claim, step: Step) -> Result<Trial> {
    let running = trials::running(cx, claim.id)?;
    Ok(claims::take_turn(running, step, cx.member()?, cx.now)?)
}

/// As the Lexicant of a trial, word the claim so that it can be settled, and keep its meaning
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct RewriteForTrial {
    /// The claim's number
    pub id: ClaimId,
    /// The wording to be tried, which may be the same
    pub wording: String,
    /// Why; it is public
    #[arg(long)]
    pub rationale: String,
}

impl Operation for RewriteForTrial {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("rewrite_for_trial", "/claims/{id}/trial/rewrite");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Rewrite, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load_settled(cx, self.id)?;
        let trial = take_turn(cx, &claim, Step::Rewrite)?;
        let wording = sentence(&self.wording, "wording")?;
        edits::refuse_other_meaning(&claim.text, &wording)?;
        let edit = edits::store(
            cx,
            Edit {
                text: Some(wording),
                ..edits::on_claim(cx, &claim, EditKind::Rewrite, "For its trial.")?
            },
        )?;
        decisions::decide(cx, edit, EditStatus::Accepted, &self.rationale)?;
        call(cx, load(cx, claim.id)?, trial, Step::Context)?;
        ClaimView::load(cx, claim.id)
    }
}

/// As the Chronicler of a trial, put the claim in context
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct GiveContext {
    /// The claim's number
    pub id: ClaimId,
    /// What was known, and when, in Markdown
    pub text: String,
}

impl Operation for GiveContext {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("give_context", "/claims/{id}/trial/context");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Chronicle, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load_settled(cx, self.id)?;
        let trial = take_turn(cx, &claim, Step::Context)?;
        discussion::add(cx, discussion::draft(cx, &claim, NoteKind::Context, &self.text)?)?;
        call(cx, claim, trial, Step::Certify)?;
        ClaimView::load(cx, self.id)
    }
}

/// As the Auditor of a trial, certify its outcome. It is unresolved if the rewrite changed the meaning
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct GiveOutcome {
    /// The claim's number
    pub id: ClaimId,
    /// `upheld`, `refuted` or `unresolved`
    pub outcome: Outcome,
    /// Why, in Markdown; it is public
    #[arg(long)]
    pub rationale: String,
}

impl Operation for GiveOutcome {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("give_outcome", "/claims/{id}/trial/outcome");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Certify, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load_settled(cx, self.id)?;
        let trial = take_turn(cx, &claim, Step::Certify)?;
        discussion::add(cx, discussion::draft(cx, &claim, NoteKind::Finding, &self.rationale)?)?;
        end(cx, claim, trial, Some(self.outcome))?;
        ClaimView::load(cx, self.id)
    }
}
