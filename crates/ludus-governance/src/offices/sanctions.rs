//! The commands that propose a sanction, a ban, a strike or a report. Others must sign each of them.

use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::ids::{DomainId, FlagId};
use ludus_rules::offices::{Basis, Ground, Measure, Restriction};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_views::ActView;
use super::measures::{Against, take};

/// Propose a temporary sanction, which a curator must sign too
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Sanction {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// `quarantine`, `silence` or `censure`
    #[schemars(with = "String", extend("enum" = ["quarantine", "silence", "censure"]))]
    pub sanction: Restriction,
    /// brigading, sockpuppetry, laundering, intimidation, fraud, spam, mass_flagging or misattribution
    #[arg(long)]
    pub ground: Ground,
    /// How long, such as 7d [default: the longest allowed]
    #[arg(long = "for")]
    pub duration: Option<String>,
    /// The finding that it rests on
    #[arg(long)]
    pub flag: Option<FlagId>,
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for Sanction {
    type Output = ActView;
    const SPEC: Spec = Spec::command("sanction", "/domains/{domain}/sanctions");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Sanction, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let policy = &cx.policy().governance;
        let basis = Basis { ground: self.ground, flag: self.flag };
        let measure = Measure::sanction(policy, self.sanction, basis, self.duration.as_deref())?;
        take(
            cx,
            measure,
            Against { domain: &self.domain, handle: &self.handle, reason: &self.reason },
        )
    }
}

/// Propose a permanent ban, which two curators and a High Auditor must sign too
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Ban {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// brigading, sockpuppetry, laundering, intimidation, fraud, spam, mass_flagging or misattribution
    #[arg(long)]
    pub ground: Ground,
    /// The finding that it rests on
    #[arg(long)]
    pub flag: Option<FlagId>,
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for Ban {
    type Output = ActView;
    const SPEC: Spec = Spec::command("ban", "/domains/{domain}/bans");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Ban, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let basis = Basis { ground: self.ground, flag: self.flag };
        let measure = Measure::ban(basis, &self.reason)?;
        take(
            cx,
            measure,
            Against { domain: &self.domain, handle: &self.handle, reason: &self.reason },
        )
    }
}

/// Propose a strike. Its ground makes it minor, which one curator signs, or major, which two do
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct IssueStrike {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// brigading, sockpuppetry, laundering, intimidation, fraud, spam, mass_flagging or misattribution
    #[arg(long)]
    pub ground: Ground,
    /// The finding that it rests on
    #[arg(long)]
    pub flag: Option<FlagId>,
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for IssueStrike {
    type Output = ActView;
    const SPEC: Spec = Spec::command("issue_strike", "/domains/{domain}/strikes");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Strike, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let basis = Basis { ground: self.ground, flag: self.flag };
        let measure = Measure::strike(&cx.policy().governance, basis);
        take(
            cx,
            measure,
            Against { domain: &self.domain, handle: &self.handle, reason: &self.reason },
        )
    }
}

/// Report a brigade, sockpuppets or laundering. Two curators confirm it, and it punishes nobody
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ReportAbuse {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// brigading, sockpuppetry or laundering
    #[arg(long)]
    pub ground: Ground,
    /// The finding that it rests on
    #[arg(long)]
    pub flag: Option<FlagId>,
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for ReportAbuse {
    type Output = ActView;
    const SPEC: Spec = Spec::command("report_abuse", "/domains/{domain}/reports");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Report, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let basis = Basis { ground: self.ground, flag: self.flag };
        let measure = Measure::report(&cx.policy().governance, basis)?;
        take(
            cx,
            measure,
            Against { domain: &self.domain, handle: &self.handle, reason: &self.reason },
        )
    }
}
