//! Acts on a domain itself.

use ludus_forum::forum::Sight;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::{Power, standing};
use ludus_kernel::{Context, Operation, Result, Spec, people};
use ludus_rules::ids::DomainId;
use ludus_rules::offices::{
    Act, ActKind, Details, Knob, Position, Slot, lasting, may_freeze, may_propose_removal,
    may_tune, parse_tags,
};
use ludus_rules::people::line;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_records::draft;
use super::act_views::ActView;
use super::enactment::propose;

/// Freeze a domain's governance for a short while. Appeals and audits go on
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Freeze {
    /// The domain
    pub domain: String,
    /// How long, such as 7d [default: the longest allowed]
    #[arg(long = "for")]
    pub duration: Option<String>,
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for Freeze {
    type Output = ActView;
    const SPEC: Spec = Spec::command("freeze", "/domains/{domain}/freeze");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Freeze, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let policy = &cx.policy().governance;
        may_freeze(policy, &cx.tx.acts_of_kind(ActKind::Freeze, domain)?, cx.now)?;
        let duration = lasting(self.duration.as_deref(), policy.longest.freeze)?;
        let details = Details { duration: Some(duration), ..Details::default() };
        let act = draft(cx, domain, ActKind::Freeze, &self.reason, details)?;
        ActView::load(cx, propose(cx, act)?)
    }
}

/// Propose to remove someone from a rank or office, which two more curators and an Auditor must sign
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ProposeRemoval {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// The rank or office
    pub position: Position,
    /// Why, with the evidence; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for ProposeRemoval {
    type Output = ActView;
    const SPEC: Spec = Spec::command("propose_removal", "/domains/{domain}/removals");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::ProposeRemoval, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let subject = people::find(cx, &self.handle)?;
        may_propose_removal(&subject.handle, &standing(cx, subject.id, domain)?, self.position)?;
        let slots_json = vec![Slot::Curator, Slot::Curator, Slot::Auditor];
        let details = Details { position: Some(self.position), ..Details::default() };
        let act = draft(cx, domain, ActKind::Removal, &self.reason, details)?;
        ActView::load(cx, propose(cx, Act { subject_id: Some(subject.id), slots_json, ..act })?)
    }
}

/// Set the domain's tags, in place of those that it has
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SetTaxonomy {
    /// The domain
    pub domain: String,
    /// With commas between
    pub tags: String,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for SetTaxonomy {
    type Output = ActView;
    const SPEC: Spec = Spec::command("set_taxonomy", "/domains/{domain}/taxonomy");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::SetTaxonomy, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let details = Details { tags: Some(parse_tags(&self.tags)?), ..Details::default() };
        let act = draft(cx, domain, ActKind::Taxonomy, &self.reason, details)?;
        ActView::load(cx, propose(cx, act)?)
    }
}

/// Propose a note on the domain's map. A Cartographer or a curator accepts it, and a Cartographer's own stands at once
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AnnotateMap {
    /// The domain
    pub domain: String,
    /// A bridge between clusters whom it points out
    #[arg(long, value_name = "HANDLE")]
    pub bridge: Option<String>,
    /// The note
    #[arg(long)]
    pub reason: String,
}

impl Operation for AnnotateMap {
    type Output = ActView;
    const SPEC: Spec = Spec::command("annotate_map", "/domains/{domain}/annotations");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Propose, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let bridge = match &self.bridge {
            Some(handle) => Some(Sight::of(cx)?.find(cx, handle)?.id),
            None => None,
        };
        let is_cartographer = standing(cx, cx.member()?, domain)?.holds(Position::Cartographer);
        let slots_json = if is_cartographer { Vec::new() } else { vec![Slot::Cartographer] };
        let act = draft(cx, domain, ActKind::Annotation, &self.reason, Details::default())?;
        ActView::load(cx, propose(cx, Act { subject_id: bridge, slots_json, ..act })?)
    }
}

/// Issue an advisory, which shows on the domain and changes nothing
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Advise {
    /// The domain
    pub domain: String,
    /// A phrase or link on which clusters are converging riskily
    #[arg(long)]
    pub narrative: Option<String>,
    /// How long, such as 7d [default: the longest allowed]
    #[arg(long = "for")]
    pub duration: Option<String>,
    /// The advice
    #[arg(long)]
    pub reason: String,
}

impl Operation for Advise {
    type Output = ActView;
    const SPEC: Spec = Spec::command("advise", "/domains/{domain}/advisories");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Advise, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let narrative = self.narrative.as_ref().map(|text| line(text, "narrative")).transpose()?;
        let duration = lasting(self.duration.as_deref(), cx.policy().governance.longest.advisory)?;
        let details = Details { narrative, duration: Some(duration), ..Details::default() };
        let act = draft(cx, domain, ActKind::Advisory, &self.reason, details)?;
        ActView::load(cx, propose(cx, act)?)
    }
}

/// Tune the domain's feed or its rate limits, for a while
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Tune {
    /// The domain
    pub domain: String,
    /// `exposure` (0.1 to 0.5), `mixing` (0 to 0.25) or `crisis` (0.25 to 1)
    pub knob: Knob,
    /// Its value
    pub value: f64,
    /// How long, such as 7d [default: the longest allowed]
    #[arg(long = "for")]
    pub duration: Option<String>,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for Tune {
    type Output = ActView;
    const SPEC: Spec = Spec::command("tune", "/domains/{domain}/tunings");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Tune, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        may_tune(self.knob, self.value)?;
        let duration = lasting(self.duration.as_deref(), cx.policy().governance.longest.tuning)?;
        let details = Details {
            knob: Some(self.knob),
            value: Some(self.value),
            duration: Some(duration),
            ..Details::default()
        };
        let act = draft(cx, domain, ActKind::Tuning, &self.reason, details)?;
        ActView::load(cx, propose(cx, act)?)
    }
}
