//! Acts on a domain itself.

use ludus_forum::forum::Sight;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec, people, powers};
use ludus_rules::Refusal;
use ludus_rules::ids::DomainId;
use ludus_rules::offices::{Act, ActKind, Details, Knob, Position, Slot};
use ludus_rules::people::{line, public_name};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_views::ActView;
use super::acts::{draft, duration, propose};

const MOST_TAGS: usize = 50;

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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl Freeze {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let policy = &cx.policy().governance;
        if let Some(again) = cx
            .tx
            .acts_of_kind(ActKind::Freeze, domain)?
            .iter()
            .filter_map(|act| Some(act.until_ts? + policy.freeze_pause))
            .find(|again| cx.now < *again)
        {
            return Err(Refusal::conflict(
                "too_soon",
                format!("this domain cannot be frozen again before {}", again.date()),
            )
            .into());
        }
        draft(
            cx,
            domain,
            ActKind::Freeze,
            &self.reason,
            Details {
                duration: duration(self.duration.as_ref(), policy.longest.freeze)?,
                ..Details::default()
            },
        )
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl ProposeRemoval {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let subject = people::find(cx, &self.handle)?;
        if !powers::standing(cx, subject.id, domain)?.holds(self.position) {
            return Err(Refusal::conflict(
                "not_held",
                format!("{} does not hold that here", subject.handle),
            )
            .into());
        }
        let act = draft(
            cx,
            domain,
            ActKind::Removal,
            &self.reason,
            Details { position: Some(self.position), ..Details::default() },
        )?;
        Ok(Act {
            subject_id: Some(subject.id),
            slots_json: vec![Slot::Curator, Slot::Curator, Slot::Auditor],
            ..act
        })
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl SetTaxonomy {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let tags = self
            .tags
            .split(',')
            .filter(|tag| !tag.trim().is_empty())
            .map(|tag| public_name(tag, "a tag"))
            .collect::<std::result::Result<std::collections::BTreeSet<_>, _>>()?;
        if tags.len() > MOST_TAGS {
            return Err(Refusal::invalid(
                "too_many",
                format!("a domain has at most {MOST_TAGS} tags"),
            )
            .into());
        }
        draft(
            cx,
            domain,
            ActKind::Taxonomy,
            &self.reason,
            Details { tags: Some(tags.into_iter().collect()), ..Details::default() },
        )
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl AnnotateMap {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let bridge = self
            .bridge
            .as_ref()
            .map(|handle| Sight::of(cx)?.find(cx, handle))
            .transpose()?
            .map(|user| user.id);
        let slots_json =
            if powers::standing(cx, cx.member()?, domain)?.holds(Position::Cartographer) {
                Vec::new()
            } else {
                vec![Slot::Cartographer]
            };
        Ok(Act {
            subject_id: bridge,
            slots_json,
            ..draft(cx, domain, ActKind::Annotation, &self.reason, Details::default())?
        })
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl Advise {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let narrative = self.narrative.as_ref().map(|text| line(text, "narrative")).transpose()?;
        draft(
            cx,
            domain,
            ActKind::Advisory,
            &self.reason,
            Details {
                narrative,
                duration: duration(
                    self.duration.as_ref(),
                    cx.policy().governance.longest.advisory,
                )?,
                ..Details::default()
            },
        )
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
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl Tune {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let (least, most) = self.knob.bounds();
        if !(least..=most).contains(&self.value) {
            return Err(Refusal::invalid(
                "out_of_bounds",
                format!("{} must be from {least} to {most}", self.knob),
            )
            .into());
        }
        let duration = duration(self.duration.as_ref(), cx.policy().governance.longest.tuning)?;
        draft(
            cx,
            domain,
            ActKind::Tuning,
            &self.reason,
            Details {
                knob: Some(self.knob),
                value: Some(self.value),
                duration,
                ..Details::default()
            },
        )
    }
}
