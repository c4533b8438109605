//! Listing flags, and showing one with its evidence and with what the reader can do about it.

use ludus_kernel::flags::{appellant, load};
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Page, Paging, Resource, Result, Spec};
use ludus_rules::ids::FlagId;
use ludus_rules::malice::FlagStatus;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::audit::{ConfirmFlag, DismissFlag, EscalateFlag};
use super::group_views::FindingView;
use super::sight::{resource, reward};
use super::views::FlagView;
use crate::court::Evidence;

/// List open flags: all of them for an auditor, and otherwise your own
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListFlags {
    /// Those that are in_court, dismissed or upheld, in place of the open ones
    #[arg(long)]
    pub status: Option<FlagStatus>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListFlags {
    type Output = Page<FlagView>;
    const SPEC: Spec = Spec::query("list_flags", "/flags");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let after = self.paging.position([i64::MAX, 0])?;
        let whose = if cx.is_auditor()? { None } else { Some(cx.member()?) };
        let status = self.status.unwrap_or(FlagStatus::Open);
        let mut flags = cx.tx.flags(status, whose, after, self.paging.rows_to_fetch())?;
        if whose.is_some() && cx.actor_has_anywhere(Power::SeeFindings)? {
            flags.clear();
            for flag in cx.tx.flags(status, None, after, u32::MAX)? {
                if cx.may(ShowFlag::SPEC.action, &resource(cx, flag.id)?)? {
                    flags.push(flag);
                }
            }
        }
        self.paging.page(flags, |flag| [flag.priority, flag.id.0], |flag| FlagView::of(cx, flag))
    }
}

/// Show a flag with its evidence
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowFlag {
    /// The flag's number
    pub id: FlagId,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct FlagDetail {
    #[serde(flatten)]
    pub flag: FlagView,
    /// Null when it concerns no contribution.
    pub evidence: Option<Evidence>,
    /// Null unless it is on a group.
    pub finding: Option<FindingView>,
    pub can_appeal: bool,
    pub can_confirm: bool,
    pub can_dismiss: bool,
    pub can_escalate: bool,
}

impl Operation for ShowFlag {
    type Output = FlagDetail;
    const SPEC: Spec = Spec::query("show_flag", "/flags/{id}");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<FlagDetail> {
        let flag = load(cx, self.id)?;
        let resource = resource(cx, self.id)?;
        let finding = FindingView::of(cx, &flag)?;
        let is_undecided = flag.require_undecided().is_ok();
        let can = |action| -> Result<bool> { Ok(is_undecided && cx.may(action, &resource)?) };
        let evidence = match reward(cx, &flag)? {
            Some(reward) => {
                let audience = cx.audience(flag.user_id.as_slice());
                Some(Evidence::gather(cx, &reward)?.shown_to(audience))
            }
            None => None,
        };
        let awaits_confirmation = flag.status == FlagStatus::Open || flag.lapses_ts.is_some();
        Ok(FlagDetail {
            evidence,
            can_appeal: flag.may_appeal(appellant(cx, &flag)?, cx.now).is_ok(),
            can_confirm: finding.is_some() && awaits_confirmation && can(ConfirmFlag::SPEC.action)?,
            finding,
            can_dismiss: can(DismissFlag::SPEC.action)?,
            can_escalate: flag.reward_id.is_some() && can(EscalateFlag::SPEC.action)?,
            flag: FlagView::of(cx, flag)?,
        })
    }
}
