//! What people do with a flag: appeal it, dismiss it, or take it to court.

use ludus_kernel::panels::Ties;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Resource, Result, Spec, flags};
use ludus_rules::ids::FlagId;
use ludus_rules::malice::{Flag, FlagStatus, may_judge_flag};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::sight::{resource, reward};
use super::views::FlagView;
use crate::court;

/// Loads a flag that the actor is to dismiss or confirm.
fn load_to_judge(cx: &Context, id: FlagId) -> Result<Flag> {
    let flag = flags::load_settled(cx, id)?;
    flag.require_undecided()?;
    may_judge_flag(is_tied(cx, &flag)?)?;
    Ok(flag)
}

/// The operator is no member, and so has no ties.
fn is_tied(cx: &Context, flag: &Flag) -> Result<bool> {
    let Some(auditor) = cx.actor.member() else { return Ok(false) };
    let work = reward(cx, flag)?.map(|reward| reward.contribution_id);
    Ok(Ties::to(cx, flags::subjects(cx, flag)?, work)?.bar(auditor))
}

/// The flags that wait for a decision which the actor can make: those that are open, and confirmed findings under appeal.
pub fn awaiting_review(cx: &Context) -> Result<Vec<Flag>> {
    if !cx.is_auditor()? && !cx.actor_has_anywhere(Power::ReviewFindings)? {
        return Ok(Vec::new());
    }
    let mut waiting = Vec::new();
    for status in [FlagStatus::Open, FlagStatus::Upheld] {
        for flag in cx.tx.flags(status, None, [i64::MAX, 0], u32::MAX)? {
            if (status == FlagStatus::Open || flag.lapses_ts.is_some())
                && cx.may(DismissFlag::SPEC.action, &resource(cx, flag.id)?)?
                && !is_tied(cx, &flag)?
            {
                waiting.push(flag);
            }
        }
    }
    Ok(waiting)
}

/// Answer a flag on your work. If no auditor then acts in time, it is dismissed
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AppealFlag {
    /// The flag's number
    pub id: FlagId,
    /// Why it is wrong; only auditors see it
    #[arg(long)]
    pub statement: String,
}

impl Operation for AppealFlag {
    type Output = FlagView;
    const SPEC: Spec = Spec::command("appeal_flag", "/flags/{id}/appeal")
        .denial("only the person whose work is flagged can appeal");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<FlagView> {
        let flag = flags::load_settled(cx, self.id)?;
        flags::appeal(cx, &flag, &self.statement)?;
        FlagView::of(cx, flags::load(cx, self.id)?)
    }
}

/// Clear a flag, and pay what it withheld
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct DismissFlag {
    /// The flag's number
    pub id: FlagId,
    /// Why; the person is told
    #[arg(long)]
    pub reason: String,
    /// Clear only the account with this number, and leave the rest of a group flagged
    #[arg(long, value_name = "NUMBER")]
    #[serde(default)]
    pub account: Option<u32>,
}

impl Operation for DismissFlag {
    type Output = FlagView;
    const SPEC: Spec = Spec::command("dismiss_flag", "/flags/{id}/dismiss")
        .denial("only a Master, a reviewer, the operator, or its domain's Auditors and moderators can dismiss a flag");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<FlagView> {
        let flag = load_to_judge(cx, self.id)?;
        let reason = cx.text(&self.reason, "reason")?;
        match self.account {
            Some(number) => flags::clear_account(cx, &flag, number, &reason)?,
            None => flags::dismiss(cx, Flag { lapses_ts: None, ..flag }, &reason)?,
        }
        FlagView::of(cx, flags::load(cx, self.id)?)
    }
}

/// Confirm that a flagged group did act together, which also answers its appeals
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ConfirmFlag {
    /// The flag's number
    pub id: FlagId,
    /// What you found when you checked it; the people are told
    #[arg(long)]
    pub reason: String,
}

impl Operation for ConfirmFlag {
    type Output = FlagView;
    const SPEC: Spec = Spec::command("confirm_flag", "/flags/{id}/confirm")
        .denial("only a Master, a reviewer, the operator, or its domain's Auditors and moderators can confirm a finding");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<FlagView> {
        let flag = load_to_judge(cx, self.id)?;
        flags::confirm(cx, flag, &cx.text(&self.reason, "reason")?)?;
        FlagView::of(cx, flags::load(cx, self.id)?)
    }
}

/// Take a flag to court, with yourself as the accuser
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct EscalateFlag {
    /// The flag's number
    pub id: FlagId,
    /// What you found when you checked it; it is public
    #[arg(long)]
    pub statement: String,
}

impl Operation for EscalateFlag {
    type Output = FlagView;
    const SPEC: Spec = Spec::command("escalate_flag", "/flags/{id}/escalate")
        .denial("only a Master or a reviewer can take a flag to court");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<FlagView> {
        let flag = flags::load_settled(cx, self.id)?;
        flag.require_undecided()?;
        let statement = cx.text(&self.statement, "statement")?;
        let (charge, reward) = flag.escalate(reward(cx, &flag)?)?;
        let dispute = court::open_dispute(cx, Some(cx.member()?), &reward, charge, statement)?;
        flags::enter_court(cx, flag.id, dispute)?;
        FlagView::of(cx, flags::load(cx, self.id)?)
    }
}
