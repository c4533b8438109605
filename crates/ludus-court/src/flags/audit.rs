//! What people do with a flag: appeal it, dismiss it, or take it to court.

use ludus_kernel::flags::{dismiss, enter_court, load, subjects, tell_auditors};
use ludus_kernel::{Context, Operation, Record, Resource, Result, Spec, flags};
use ludus_rules::Refusal;
use ludus_rules::ids::FlagId;
use ludus_rules::malice::{Flag, FlagStatus};
use ludus_store::jobs::JobKind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::views::{FlagView, require_undecided, resource, reward};
use crate::court;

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
        let flag = load(cx, self.id)?;
        require_undecided(&flag)?;
        self.act(cx, flag)?;
        FlagView::of(cx, load(cx, self.id)?)
    }
}

impl AppealFlag {
    fn act(&self, cx: &Context, flag: Flag) -> Result<()> {
        let Some(user) = flag.user_id else {
            return flags::appeal(cx, &flag, &self.statement);
        };
        if flag.appeal.is_some() {
            return Err(Refusal::conflict(
                "already_appealed",
                "you have already appealed this flag",
            )
            .into());
        }
        let statement = cx.text(&self.statement, "statement")?;
        let lapses = cx.now + cx.policy_at(flag.policy_snapshot_id)?.policy.court.waiting_limit;
        cx.record(
            Record::new("flag_appealed").evidence("flag", flag.id).hide("statement", &statement),
        )?;
        cx.tx.schedule(JobKind::LapseFlag, flag.id.0, lapses)?;
        tell_auditors(cx, &flag, &[user], lapses)?;
        Ok(cx.tx.save_flag(&Flag { appeal: Some(statement), lapses_ts: Some(lapses), ..flag })?)
    }
}

pub fn lapse(cx: &Context, id: FlagId) -> Result<()> {
    match load(cx, id)? {
        flag if flag.user_id.is_none() => flags::lapse(cx, &flag),
        flag if flag.status == FlagStatus::Open => {
            dismiss(cx, flag, "No auditor dealt with the appeal in time, so it succeeded.")
        }
        _ => Ok(cx.tx.finish_job(JobKind::LapseFlag, id.0)?),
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
        .denial("only a Master, a reviewer or the operator can dismiss a flag");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<FlagView> {
        let flag = load(cx, self.id)?;
        require_undecided(&flag)?;
        self.act(cx, flag)?;
        FlagView::of(cx, load(cx, self.id)?)
    }
}

impl DismissFlag {
    fn act(&self, cx: &Context, flag: Flag) -> Result<()> {
        refuse_ties(cx, &flag)?;
        let reason = cx.text(&self.reason, "reason")?;
        match self.account {
            Some(number) => flags::clear_account(cx, &flag, number, &reason),
            None => dismiss(cx, Flag { lapses_ts: None, ..flag }, &reason),
        }
    }
}

fn refuse_ties(cx: &Context, flag: &Flag) -> Result<()> {
    let (Some(auditor), work) =
        (cx.actor.member(), reward(cx, flag)?.map(|reward| reward.contribution_id))
    else {
        return Ok(());
    };
    for subject in subjects(cx, flag)? {
        if court::is_tied(cx, auditor, subject, work)? {
            return Err(Refusal::forbidden(
                "conflict_of_interest",
                "you have a tie to this person or this work",
            )
            .hint("Leave it to another auditor.")
            .into());
        }
    }
    Ok(())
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
        .denial("only a Master, a reviewer or the operator can confirm a finding");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<FlagView> {
        let flag = load(cx, self.id)?;
        require_undecided(&flag)?;
        self.act(cx, flag)?;
        FlagView::of(cx, load(cx, self.id)?)
    }
}

impl ConfirmFlag {
    fn act(&self, cx: &Context, flag: Flag) -> Result<()> {
        refuse_ties(cx, &flag)?;
        flags::confirm(cx, flag, &cx.text(&self.reason, "reason")?)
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
        let flag = load(cx, self.id)?;
        require_undecided(&flag)?;
        self.act(cx, flag)?;
        FlagView::of(cx, load(cx, self.id)?)
    }
}

impl EscalateFlag {
    fn act(&self, cx: &Context, flag: Flag) -> Result<()> {
        let statement = cx.text(&self.statement, "statement")?;
        let nothing = || {
            Refusal::conflict(
                "no_contribution",
                "only a contribution can be disputed, and this flag concerns none",
            )
        };
        let dispute = court::open_dispute(
            cx,
            Some(cx.member()?),
            &reward(cx, &flag)?.ok_or_else(nothing)?,
            flag.kind.charge().ok_or_else(nothing)?,
            statement,
        )?;
        enter_court(cx, flag.id, dispute)
    }
}
