//! Domains: the topics that communities belong to.

use std::collections::BTreeSet;

use ludus_kernel::domains::{find_domain, subreddit};
use ludus_kernel::{Context, Done, Operation, Page, Paging, Record, Result, Spec};
use ludus_rules::forum::{Basis, Dimension, Structure};
use ludus_rules::offices::{Act, ActStatus, Position};
use ludus_rules::people::{Handle, line};
use ludus_rules::wording::{count, list};
use ludus_rules::{Duration, Refusal, Time};
use ludus_store::activity::Community;
use ludus_store::domains::{Domain, Selection};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::clusters::{ClusterView, Dot, FaultLineView};
use super::reputation::ReputationRow;
use super::requests::request_analysis;
use super::sight::Sight;
use super::{clusters, reputation};

/// How many bridges, and how many of its most reliable people, a domain's page names.
const NAMED: u32 = 10;

/// List the domains, with their communities
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListDomains {
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct DomainSummary {
    pub name: String,
    /// Each as `provider:name`.
    pub communities: Vec<String>,
    /// These count what its forums held at the last analysis.
    pub people: u64,
    pub texts: u64,
    pub votes: u64,
    pub forecasts: u64,
    /// Null where no forum has been analysed.
    pub structure: Option<Structure>,
    pub basis: Option<Basis>,
    /// Its evidence ages towards this. For an old archive it is near the archive's end.
    pub as_of: Time,
}

impl DomainSummary {
    fn of(cx: &Context, domain: &Domain, communities: &[Community]) -> Self {
        let survey = domain.survey_json.as_ref();
        Self {
            name: domain.name.clone(),
            communities: communities
                .iter()
                .filter(|one| one.domain_id == domain.id)
                .map(|one| format!("{}:{}", one.provider, one.full_name()))
                .collect(),
            people: survey.map_or(0, |survey| survey.people),
            texts: survey.map_or(0, |survey| survey.texts),
            votes: survey.map_or(0, |survey| survey.votes),
            forecasts: survey.map_or(0, |survey| survey.forecasts),
            structure: survey.map(|survey| survey.structure),
            basis: survey.map(|survey| survey.basis),
            as_of: domain.as_of(cx.now),
        }
    }

    pub fn in_words(&self) -> String {
        let amounts = [(self.texts, "text"), (self.votes, "vote"), (self.forecasts, "forecast")];
        let amounts: Vec<_> = amounts
            .into_iter()
            .filter(|(number, _)| *number > 0)
            .map(|(number, noun)| count(number, noun))
            .collect();
        let Some(structure) = self.structure else {
            return "No forum has been analysed here.".into();
        };
        let people = count(self.people, "person");
        let amounts = list(&amounts);
        if self.texts + self.votes == 0 {
            format!("{people} made {amounts}.")
        } else {
            format!("{people}, with {amounts}. {}", structure.in_words())
        }
    }
}

impl Operation for ListDomains {
    type Output = Page<DomainSummary>;
    const SPEC: Spec = Spec::query("list_domains", "/domains");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let [after] = self.paging.position([0])?;
        let communities = cx.tx.communities()?;
        let domains = cx.tx.domains()?.into_iter().filter(|domain| domain.id.0 > after).collect();
        self.paging.page(
            domains,
            |domain| [domain.id.0],
            |domain| Ok(DomainSummary::of(cx, &domain, &communities)),
        )
    }
}

/// Show a domain's camps, its fault lines, and who is most reliable in it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowDomain {
    /// Its name
    pub domain: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct DomainView {
    #[serde(flatten)]
    pub summary: DomainSummary,
    pub clusters: Vec<ClusterView>,
    pub fault_lines: Vec<FaultLineView>,
    /// Everyone, or an even sample of a large domain.
    pub map: Vec<Dot>,
    /// Some of those whom you may see.
    pub bridges: Vec<String>,
    /// Accuracy where there are forecasts, and otherwise good faith.
    pub ranked_by: Dimension,
    /// By the low end of the interval, among those whom you may see.
    pub most_reliable: Vec<ReputationRow>,
}

impl Operation for ShowDomain {
    type Output = DomainView;
    const SPEC: Spec = Spec::query("show_domain", "/domains/{domain}");

    fn run(&self, cx: &Context) -> Result<DomainView> {
        let domain = find_domain(cx, &self.domain)?;
        let sight = Sight::within(cx, domain.id)?;
        let summary = DomainSummary::of(cx, &domain, &cx.tx.communities()?);
        let memberships = cx.tx.cluster_memberships(domain.id)?;
        let ranked_by =
            if summary.forecasts > 0 { Dimension::Accuracy } else { Dimension::GoodFaith };
        let everyone = Selection {
            domain: Some(domain.id),
            user: None,
            members_only: !sight.investigates,
            after: [0, 0],
            limit: u32::MAX,
        };
        let people = cx.tx.named_memberships(&everyone)?;
        let bridges = people.iter().filter(|one| one.bridge).take(NAMED as usize);
        let most_reliable =
            cx.tx.most_reliable(domain.id, ranked_by, !sight.investigates, NAMED)?;
        Ok(DomainView {
            summary,
            clusters: clusters::clusters(cx, &domain, &memberships)?,
            fault_lines: clusters::fault_lines(cx, &domain)?,
            map: clusters::map(cx, &memberships),
            bridges: bridges.map(|one| sight.handle(&one.handle)).collect(),
            ranked_by,
            most_reliable: reputation::rows(cx, most_reliable)?,
        })
    }
}

/// Put a subreddit, a repository or any other community in a domain, which is created if it is new
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct MapCommunity {
    /// As `ludus domains` lists it, or its bare name
    pub community: String,
    /// The topic that it belongs to
    pub domain: String,
}

impl Operation for MapCommunity {
    type Output = Done;
    const SPEC: Spec = Spec::command("map_community", "/domains").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let handle = Handle::parse(&self.community);
        let typed = self.community.trim();
        let name = handle
            .as_ref()
            .map_or_else(|| subreddit(typed).to_lowercase(), |handle| handle.name.clone());
        let mut named = cx.tx.communities()?;
        named.retain(|one| {
            one.location == typed
                || (one.full_name().to_lowercase() == name
                    && handle.as_ref().is_none_or(|handle| handle.provider == one.provider))
        });
        let community = match &named[..] {
            [only] => only,
            [] => {
                return Err(Refusal::not_found(format!("the community `{typed}`"))
                    .hint("`ludus domains` lists them.")
                    .into());
            }
            _ => {
                return Err(Refusal::invalid(
                    "ambiguous_name",
                    format!("more than one community is named `{typed}`"),
                )
                .hint("Write it like reddit:NAME, or give a repository's whole path.")
                .into());
            }
        };
        let domain = cx.tx.ensure_domain(&line(&self.domain, "domain's name")?)?;
        cx.tx.save_community(&Community { domain_id: domain.id, ..community.clone() })?;
        cx.record(
            Record::new("community_mapped")
                .evidence("domain", domain.id)
                .hide("community", &community.name)
                .hide("name", &domain.name),
        )?;
        request_analysis(cx, Duration(0))?;
        let mut message = format!("{} is in the domain {}.", community.name, domain.name);
        if community.domain_id != domain.id {
            message += &warn_of_what_stays(cx, community, &domain)?;
        }
        Done::saying(message)
    }
}

/// Authority and sanctions hold in one domain, and do not follow a community out of it. This tells the officials so,
/// and returns the warning for the operator.
fn warn_of_what_stays(cx: &Context, community: &Community, new: &Domain) -> Result<String> {
    let old = cx.tx.domain(community.domain_id)?;
    let mut officials = BTreeSet::new();
    for grant in cx.tx.positions_held(cx.now)? {
        if grant.scoped::<Position>().is_some_and(|(_, place)| place == old.id) {
            officials.insert(grant.user_id);
        }
    }
    let acts = cx.tx.acts(Some(old.id), Some(ActStatus::Enacted), i64::MAX, u32::MAX)?;
    let restricts =
        |act: &&Act| act.grant_id.is_some() && act.kind.punishes() && act.holds_at(cx.now);
    let sanctions = acts.iter().filter(restricts).count();
    if officials.is_empty() && sanctions == 0 {
        return Ok(String::new());
    }
    let subject = format!("{} has moved from {} to {}", community.name, old.name, new.name);
    let body = format!(
        "The operator moved it. What you hold in {} gives you no powers over it now.",
        old.name
    );
    for official in &officials {
        cx.notify(*official, &subject, &body)?;
    }
    Ok(format!(
        " Warning: {} and {} stay in {}, and no longer apply to it. Appoint its officials in {}, or map it back.",
        count(officials.len(), "official"),
        count(sanctions, "sanction"),
        old.name,
        new.name,
    ))
}
