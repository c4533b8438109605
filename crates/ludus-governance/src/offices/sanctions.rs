//! The commands that propose a sanction, a ban, a strike or a report. Others must sign each, though a moderator's can begin first.

use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::ids::{DomainId, FlagId};
use ludus_rules::offices::{Basis, Ground, Measure, Restriction};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_views::ActView;
use super::measures::{Against, take, take_citing};

/// A command whose act can rest on texts.
pub trait Citing: Operation<Output = ActView> + clap::Args {
    fn run_citing(&self, cx: &Context, evidence: Option<&str>) -> Result<ActView>;
}

// This adds the same option to each such command. It has no doc comment, so that the command's own describes it.
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
#[schemars(rename = "{T}")]
#[group(skip)]
pub struct WithEvidence<T: clap::Args> {
    #[serde(flatten)]
    #[command(flatten)]
    pub act: T,
    /// The comments or pull requests that it rests on: links or ids, with spaces between. They are never made public
    #[arg(long, visible_alias = "about", value_name = "TEXTS")]
    pub evidence: Option<String>,
}

impl<T: Citing> Operation for WithEvidence<T> {
    type Output = ActView;
    const SPEC: Spec = T::SPEC;

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        self.act.power(cx)
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        self.act.run_citing(cx, self.evidence.as_deref())
    }
}

/// Sanction someone for a time. A moderator's quarantine or silence begins at once, and the rest waits for signatures
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Sanction {
    /// The domain
    pub domain: String,
    /// A handle such as reddit:ada, or several with commas between
    pub handle: String,
    /// `quarantine`, `silence`, `censure` or `suspension`
    #[schemars(with = "String", extend("enum" = ["quarantine", "silence", "censure", "suspension"]))]
    pub sanction: Restriction,
    /// harassment, hate, threat, doxxing, intimidation, spam, fraud, brigading, sockpuppetry, laundering, mass_flagging
    /// or misattribution
    #[arg(long)]
    pub ground: Ground,
    /// How long, such as 7d [default: the longest allowed]
    #[arg(long = "for")]
    pub duration: Option<String>,
    /// The finding that it rests on
    #[arg(long)]
    pub flag: Option<FlagId>,
    /// Why; it is public, so describe any abuse without quoting it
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
        self.run_citing(cx, None)
    }
}

impl Citing for Sanction {
    fn run_citing(&self, cx: &Context, evidence: Option<&str>) -> Result<ActView> {
        let policy = &cx.policy().governance;
        let basis = Basis { ground: self.ground, flag: self.flag };
        let measure = Measure::sanction(policy, self.sanction, basis, self.duration.as_deref())?;
        let against = Against { domain: &self.domain, handle: &self.handle, reason: &self.reason };
        take_citing(cx, measure, against, evidence)
    }
}

/// Propose a permanent ban, which two curators and a High Auditor must sign too
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Ban {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// harassment, hate, threat, doxxing, intimidation, spam, fraud, brigading, sockpuppetry, laundering, mass_flagging
    /// or misattribution
    #[arg(long)]
    pub ground: Ground,
    /// The finding that it rests on
    #[arg(long)]
    pub flag: Option<FlagId>,
    /// Why; it is public, so describe any abuse without quoting it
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
        self.run_citing(cx, None)
    }
}

impl Citing for Ban {
    fn run_citing(&self, cx: &Context, evidence: Option<&str>) -> Result<ActView> {
        let basis = Basis { ground: self.ground, flag: self.flag };
        let measure = Measure::ban(basis, &self.reason)?;
        let against = Against { domain: &self.domain, handle: &self.handle, reason: &self.reason };
        take_citing(cx, measure, against, evidence)
    }
}

/// Propose a strike. Its ground makes it minor, which one curator signs, or major, which two do
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct IssueStrike {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// harassment, hate, threat, doxxing, intimidation, spam, fraud, brigading, sockpuppetry, laundering, mass_flagging
    /// or misattribution
    #[arg(long)]
    pub ground: Ground,
    /// The finding that it rests on
    #[arg(long)]
    pub flag: Option<FlagId>,
    /// Why; it is public, so describe any abuse without quoting it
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
        self.run_citing(cx, None)
    }
}

impl Citing for IssueStrike {
    fn run_citing(&self, cx: &Context, evidence: Option<&str>) -> Result<ActView> {
        let basis = Basis { ground: self.ground, flag: self.flag };
        let measure = Measure::strike(&cx.policy().governance, basis);
        let against = Against { domain: &self.domain, handle: &self.handle, reason: &self.reason };
        take_citing(cx, measure, against, evidence)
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
    /// Why; it is public, so describe any abuse without quoting it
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
