//! Signing a proposal, taking it back, ending an act early, and reporting on one.

use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::forum::Cause;
use ludus_rules::ids::{ActId, DomainId};
use ludus_rules::offices::{
    Act, ActKind, ActStatus, Details, SinceProposal, may_enact, may_sign_for_community,
};
use ludus_store::acts::Signature;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_deadlines::wake;
use super::act_endings::{abandon, end};
use super::act_records::{credit, draft, load, postmortem_due, save, with_parts};
use super::act_rights::{
    has_power_behind, may_lift, may_report, may_sign, may_withdraw, signatures,
};
use super::act_views::ActView;
use super::eligibility::Facts;
use super::enactment::{approve, propose};
use super::evidence::refuse_quotation;
use super::promotions;
use super::roster::Roster;
use super::settling::load_settled;

/// What was true when an act was proposed must still be true at its last signature.
fn since_proposal(cx: &Context, roster: &Roster, act: &Act) -> Result<SinceProposal> {
    let details = &act.details_json;
    let author_lost_power = match act.actor_id {
        Some(author) => has_power_behind(cx, act, author)? == Some(false),
        None => false,
    };
    let candidate_fell_short = match (act.kind, act.subject_id, details.position, act.domain_id) {
        (ActKind::Promotion, Some(candidate), Some(position), Some(domain)) => {
            let document = promotions::in_force(cx, position, Some(domain))?;
            let facts = Facts::gather(cx, candidate, domain)?;
            !facts.prospect(cx, roster, position, &document)?.eligible
        }
        _ => false,
    };
    let policy_changed = details.replaces.is_some_and(|version| version != cx.policy_version);
    Ok(SinceProposal { author_lost_power, policy_changed, candidate_fell_short })
}

/// Sign a proposal, in whichever of your roles it still needs
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SignAct {
    /// The act's number
    pub id: ActId,
}

impl Operation for SignAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("sign_act", "/acts/{id}/sign");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(load(cx, self.id)?.domain_id.map(|domain| (Power::Sign, domain)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let act = load_settled(cx, load(cx, self.id)?.whole())?;
        let user = cx.member()?;
        let roster = Roster::load(cx)?;
        if act.domain_id.is_none() {
            may_sign_for_community(cx.actor_has_anywhere(Power::Sign)?)?;
        }
        may_sign(cx, &roster, &act, user)??;
        let mut signature = Signature { id: 0, act_id: act.id, user_id: user, signed_ts: cx.now };
        signature.id = cx.tx.add_signature(&signature)?;
        let entry = Record::new("act_signed").stating(&signature).fact("act", act.id);
        cx.record(if act.kind.is_adverse() { entry } else { entry.public() })?;
        if signatures(cx, &roster, &act)?.open_slots(&act).is_empty() {
            may_enact(&since_proposal(cx, &roster, &act)?)?;
            // A part that was lifted, withdrawn or overturned meanwhile stays so.
            for one in with_parts(cx, &act)?.into_iter().filter(|one| one.awaits_signatures(cx.now))
            {
                approve(cx, one)?;
            }
        }
        ActView::load(cx, self.id)
    }
}

/// Take back your proposal or a suspension that has not begun, or decline your nomination
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct WithdrawAct {
    /// The act's number
    pub id: ActId,
}

impl Operation for WithdrawAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("withdraw_act", "/acts/{id}/withdraw");

    fn run(&self, cx: &Context) -> Result<ActView> {
        let act = load_settled(cx, self.id)?;
        may_withdraw(cx, &act, cx.member()?)??;
        for one in with_parts(cx, &act)?.into_iter().filter(|one| one.status == ActStatus::Proposed)
        {
            abandon(cx, one, ActStatus::Withdrawn, "It was withdrawn.")?;
        }
        ActView::load(cx, self.id)
    }
}

/// End a sanction, an investigation, a freeze, a tuning or an advisory early
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct LiftAct {
    /// The act's number
    pub id: ActId,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for LiftAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("lift_act", "/acts/{id}/lift");

    fn run(&self, cx: &Context) -> Result<ActView> {
        let act = load_settled(cx, self.id)?;
        may_lift(cx, &act, cx.member()?)??;
        refuse_quotation(cx, &act, "reason", &self.reason)?;
        let details = Details { act: Some(act.id), ..Details::default() };
        let lift = propose(cx, draft(cx, act.domain_id, ActKind::Lift, &self.reason, details)?)?;
        end(cx, act, ActStatus::Lifted, &format!("Act {lift} says why."))?;
        ActView::load(cx, self.id)
    }
}

/// Publish the postmortem of your investigation, or give the sources that were demanded of you. Either ends the act
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ReportOnAct {
    /// The act's number
    pub id: ActId,
    /// It is public
    #[arg(long)]
    pub text: String,
}

impl Operation for ReportOnAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("report_on_act", "/acts/{id}/report");

    fn run(&self, cx: &Context) -> Result<ActView> {
        let act = load_settled(cx, self.id)?;
        may_report(cx, &act, cx.member()?)??;
        let text = cx.text(&self.text, "report")?;
        let is_timely = postmortem_due(cx, &act)?.is_some_and(|due| cx.now < due);
        let act = Act { report: Some(text.clone()), ..act };
        save(cx, &act, Record::new("act_reported").hide("report", text))?;
        if is_timely && act.status != ActStatus::Overturned {
            credit(cx, &act, Cause::Postmortem)?;
        }
        if act.holds_at(cx.now) {
            end(cx, act, ActStatus::Lifted, "Its report is published.")?
        } else {
            wake(cx, &act)?
        }
        ActView::load(cx, self.id)
    }
}
