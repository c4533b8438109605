//! Acts against a person. Each names conduct as its ground, and none removes what anyone has said.

use ludus_forum::forum;
use ludus_forum::forum::Sight;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::court::Severity;
use ludus_rules::ids::{DomainId, FlagId};
use ludus_rules::malice::FlagStatus;
use ludus_rules::offices::{Act, ActKind, Details, Ground, Restriction, Slot};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_views::ActView;
use super::acts::{draft, duration, propose};

/// A permanent ban's reasoning is at least this long.
const LEAST_REASONING: usize = 100;

fn against(cx: &Context, domain: DomainId, handle: &str, slots: &[Slot], act: Act) -> Result<Act> {
    let subject = Sight::within(cx, domain)?.find(cx, handle)?.id;
    if let Some(flag) = act.details_json.flag
        && cx.tx.findings_on(subject)?.iter().all(|(other, ..)| *other != flag)
    {
        return Err(Refusal::invalid(
            "bad_flag",
            format!("flag {flag} is no standing finding about this person"),
        )
        .into());
    }
    let is_alike = |other: &Act| {
        (other.kind, other.domain_id, other.details_json.restriction)
            == (act.kind, act.domain_id, act.details_json.restriction)
    };
    let is_live = |other: &Act| {
        other.awaits_signatures(cx.now)
            || (other.holds_at(cx.now) && other.details_json.restriction.is_some())
    };
    // One person must not be able to chain short measures into a long one.
    let is_resting = |other: &Act| {
        slots.is_empty()
            && other
                .until_ts
                .zip(other.details_json.duration)
                .is_some_and(|(until, lasted)| cx.now < until + lasted)
    };
    if let Some(other) = cx
        .tx
        .acts_about(subject)?
        .iter()
        .find(|other| is_alike(other) && (is_live(other) || is_resting(other)))
    {
        return Err(Refusal::conflict(
            "already_in_force",
            format!("act {} is the same, and is open, in force or only just over", other.id),
        )
        .into());
    }
    Ok(Act { subject_id: Some(subject), slots_json: slots.into(), ..act })
}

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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl Sanction {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let longest = &cx.policy().governance.longest;
        let longest = match self.sanction {
            Restriction::Quarantine => longest.quarantine,
            Restriction::Silence => longest.silence,
            Restriction::Censure => longest.censure,
            _ => {
                return Err(Refusal::invalid(
                    "bad_sanction",
                    "a sanction is quarantine, silence or censure",
                )
                .into());
            }
        };
        let details = Details {
            restriction: Some(self.sanction),
            ground: Some(self.ground),
            duration: duration(self.duration.as_ref(), longest)?,
            flag: self.flag,
            ..Details::default()
        };
        against(
            cx,
            domain,
            &self.handle,
            &[Slot::Curator],
            draft(cx, domain, ActKind::Sanction, &self.reason, details)?,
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl Ban {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        if self.reason.trim().chars().count() < LEAST_REASONING {
            return Err(Refusal::invalid("text_missing", format!("a ban's reasoning is published, and needs at least {LEAST_REASONING} characters")).into());
        }
        let details = Details {
            restriction: Some(Restriction::Ban),
            ground: Some(self.ground),
            flag: self.flag,
            ..Details::default()
        };
        against(
            cx,
            domain,
            &self.handle,
            &[Slot::Curator, Slot::Curator, Slot::HighAuditor],
            draft(cx, domain, ActKind::Ban, &self.reason, details)?,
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl IssueStrike {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let severity = self.ground.severity();
        let terms = &cx.policy().governance.strike_term;
        let (term, slots) = if severity == Severity::Major {
            (terms.major, &[Slot::Curator; 2][..])
        } else {
            (terms.minor, &[Slot::Curator][..])
        };
        let details = Details {
            severity: Some(severity),
            ground: Some(self.ground),
            duration: Some(term),
            flag: self.flag,
            ..Details::default()
        };
        let act = against(
            cx,
            domain,
            &self.handle,
            slots,
            draft(cx, domain, ActKind::Strike, &self.reason, details)?,
        )?;
        let subject = act.subject_id.unwrap_or_default();
        let is_for_it = |other: &&Act| {
            other.kind == ActKind::Strike
                && other.status == ludus_rules::offices::ActStatus::Enacted
                && self.flag.is_some()
                && other.details_json.flag == self.flag
        };
        if let Some(other) = cx.tx.acts_about(subject)?.iter().find(is_for_it) {
            return Err(Refusal::conflict(
                "already_in_force",
                format!("act {} gave a strike for this finding", other.id),
            )
            .into());
        }
        let is_found =
            cx.tx.findings_on(subject)?.iter().any(|(_, status, _)| *status == FlagStatus::Upheld);
        if self.ground.is_coordination()
            && !is_found
            && !cx
                .tx
                .acts_about(subject)?
                .iter()
                .any(|other| other.kind == ActKind::Report && other.holds_at(cx.now))
        {
            return Err(Refusal::conflict(
                "not_proven",
                "this ground needs a confirmed finding or a confirmed report about the person",
            )
            .into());
        }
        Ok(act)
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl ReportAbuse {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        if !self.ground.is_coordination() {
            return Err(Refusal::invalid(
                "bad_ground",
                "a report is of brigading, sockpuppetry or laundering",
            )
            .into());
        }
        let details = Details {
            ground: Some(self.ground),
            flag: self.flag,
            duration: Some(cx.policy().governance.strike_term.major),
            ..Details::default()
        };
        against(
            cx,
            domain,
            &self.handle,
            &[Slot::Curator; 2],
            draft(cx, domain, ActKind::Report, &self.reason, details)?,
        )
    }
}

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

impl Operation for Investigate {
    type Output = ActView;
    const SPEC: Spec = Spec::command("open_investigation", "/domains/{domain}/investigations");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Investigate, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl Investigate {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        if !matches!(self.measure, Restriction::RateLimit | Restriction::Quarantine) {
            return Err(Refusal::invalid(
                "bad_sanction",
                "an investigation's measure is rate_limit or quarantine",
            )
            .into());
        }
        let duration =
            duration(self.duration.as_ref(), cx.policy().governance.longest.investigation)?;
        let details = Details {
            restriction: Some(self.measure),
            ground: Some(self.ground),
            duration,
            flag: self.flag,
            ..Details::default()
        };
        against(
            cx,
            domain,
            &self.handle,
            &[],
            draft(cx, domain, ActKind::Investigation, &self.reason, details)?,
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl TagForReview {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let details = Details {
            restriction: Some(Restriction::DeepReview),
            duration: Some(cx.policy().governance.longest.deep_review),
            ..Details::default()
        };
        against(
            cx,
            domain,
            &self.handle,
            &[],
            draft(cx, domain, ActKind::DeepReview, &self.reason, details)?,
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl DemandSources {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let details = Details {
            restriction: Some(Restriction::SourcesDue),
            duration: Some(cx.policy().governance.longest.investigation),
            ..Details::default()
        };
        against(
            cx,
            domain,
            &self.handle,
            &[],
            draft(cx, domain, ActKind::SourceDemand, &self.reason, details)?,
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl Correlate {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let details = Details {
            duration: Some(cx.policy().governance.longest.investigation),
            ..Details::default()
        };
        against(
            cx,
            domain,
            &self.handle,
            &[Slot::Auditor],
            draft(cx, domain, ActKind::Correlation, &self.reason, details)?,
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl TraceAmplification {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let narrative = forum::trace(cx, &Sight::of(cx)?, &self.narrative)?.summary.text;
        let details = Details {
            narrative: Some(narrative),
            duration: Some(cx.policy().governance.longest.investigation),
            ..Details::default()
        };
        Ok(Act {
            slots_json: vec![Slot::Auditor],
            ..draft(cx, domain, ActKind::Trace, &self.reason, details)?
        })
    }
}
