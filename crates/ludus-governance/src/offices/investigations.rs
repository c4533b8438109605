//! The commands of investigators: short measures that they take alone, and looks across domains that an Auditor signs.

use ludus_forum::forum::{self, Sight};
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::ids::{DomainId, FlagId};
use ludus_rules::offices::{Act, ActKind, Basis, Details, Ground, Measure, Restriction, Slot};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_records::draft;
use super::act_views::ActView;
use super::enactment::propose;
use super::measures::{Against, take};

/// Open a short investigation, with a rate limit or a quarantine. You then owe a postmortem
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Investigate {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// `rate_limit` or `quarantine`
    #[schemars(with = "String", extend("enum" = ["rate_limit", "quarantine"]))]
    pub measure: Restriction,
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
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for Investigate {
    type Output = ActView;
    const SPEC: Spec = Spec::command("open_investigation", "/domains/{domain}/investigations");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Investigate, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let policy = &cx.policy().governance;
        let basis = Basis { ground: self.ground, flag: self.flag };
        let measure =
            Measure::investigation(policy, self.measure, basis, self.duration.as_deref())?;
        take(
            cx,
            measure,
            Against { domain: &self.domain, handle: &self.handle, reason: &self.reason },
        )
    }
}

/// Tag someone for deep review, which puts flags on them first and has more of their acts audited
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct TagForReview {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for TagForReview {
    type Output = ActView;
    const SPEC: Spec = Spec::command("tag_for_review", "/domains/{domain}/deep-reviews");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::TagForReview, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let measure = Measure::deep_review(&cx.policy().governance);
        take(
            cx,
            measure,
            Against { domain: &self.domain, handle: &self.handle, reason: &self.reason },
        )
    }
}

/// Demand sources from someone, whose reach is lower until they answer
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct DemandSources {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// What needs a source; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for DemandSources {
    type Output = ActView;
    const SPEC: Spec = Spec::command("demand_sources", "/domains/{domain}/source-demands");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::DemandSources, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let measure = Measure::source_demand(&cx.policy().governance);
        take(
            cx,
            measure,
            Against { domain: &self.domain, handle: &self.handle, reason: &self.reason },
        )
    }
}

/// Propose to see someone's findings in every domain, which an Auditor must sign too
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Correlate {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for Correlate {
    type Output = ActView;
    const SPEC: Spec = Spec::command("correlate", "/domains/{domain}/correlations");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Correlate, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let measure = Measure::correlation(&cx.policy().governance);
        take(
            cx,
            measure,
            Against { domain: &self.domain, handle: &self.handle, reason: &self.reason },
        )
    }
}

/// Propose to see who carried a site, link or phrase in every domain, which an Auditor must sign too
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct TraceAmplification {
    /// The domain
    pub domain: String,
    /// The site, link or phrase
    pub narrative: String,
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for TraceAmplification {
    type Output = ActView;
    const SPEC: Spec = Spec::command("trace_amplification", "/domains/{domain}/traces");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::TraceAmplification, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let details = Details {
            narrative: Some(forum::trace(cx, &Sight::of(cx)?, &self.narrative)?.summary.text),
            duration: Some(cx.policy().governance.longest.investigation),
            ..Details::default()
        };
        let act = draft(cx, domain, ActKind::Trace, &self.reason, details)?;
        ActView::load(cx, propose(cx, Act { slots_json: vec![Slot::Auditor], ..act })?)
    }
}
