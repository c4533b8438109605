//! Clusters as people see them.

use ludus_kernel::{Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::forum::Remark;
use ludus_rules::ids::{ActivityId, ClusterId};
use ludus_rules::wording::list;
use ludus_store::domains::{Domain, Membership};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::domain_names::DomainsById;
use super::sight::Sight;

const MOST_DOTS: usize = 1500;

/// List who is in which opinion cluster. `domains show` says what sets each apart
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListClusters {
    /// Only this person
    pub handle: Option<String>,
    /// Only in this domain
    #[arg(long)]
    pub domain: Option<String>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ClusterRow {
    pub handle: String,
    pub domain: String,
    /// It stays the same from one analysis to the next, while the cluster keeps most of its people.
    pub cluster: ClusterId,
    pub confidence: f64,
    /// They lean to another cluster too.
    pub bridge: bool,
}

impl Operation for ListClusters {
    type Output = Page<ClusterRow>;
    const SPEC: Spec = Spec::query("list_clusters", "/clusters");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let sight = Sight::for_listing(cx, self.domain.as_deref())?;
        let mut domains = DomainsById::default();
        let selection =
            sight.select(cx, self.handle.as_deref(), self.domain.as_deref(), &self.paging)?;
        let rows = cx.tx.named_memberships(&selection)?;
        self.paging.page(
            rows,
            |row| [row.domain_id.0, row.user_id.0],
            |row| {
                Ok(ClusterRow {
                    handle: sight.handle(&row.handle),
                    domain: domains.get(cx, row.domain_id)?.name.clone(),
                    cluster: row.cluster_id,
                    confidence: row.confidence,
                    bridge: row.bridge,
                })
            },
        )
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ClusterView {
    pub id: ClusterId,
    pub people: usize,
    pub bridges: usize,
    /// What sets it apart.
    pub description: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct FaultLineView {
    pub between: [ClusterId; 2],
    pub description: Vec<String>,
}

/// One person on a map that runs from -1 to 1.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Dot {
    pub cluster: ClusterId,
    pub x: f64,
    pub y: f64,
    pub bridge: bool,
    pub is_you: bool,
}

/// Describes a domain's clusters, the largest first.
pub(super) fn clusters(
    cx: &Context,
    domain: &Domain,
    memberships: &[Membership],
) -> Result<Vec<ClusterView>> {
    let mut views = Vec::new();
    for cluster in cx.tx.clusters(domain.id)? {
        let members = || memberships.iter().filter(|one| one.cluster_id == cluster.id);
        let description = describe(cx, &cluster.remarks_json, ["here", "elsewhere"])?;
        views.push(ClusterView {
            id: cluster.id,
            people: members().count(),
            bridges: members().filter(|one| one.bridge).count(),
            description,
        });
    }
    views.sort_by_key(|view| std::cmp::Reverse(view.people));
    Ok(views)
}

/// Describes what divides each pair of clusters, where the analysis found anything to say.
pub(super) fn fault_lines(cx: &Context, domain: &Domain) -> Result<Vec<FaultLineView>> {
    let Some(survey) = &domain.survey_json else { return Ok(Vec::new()) };
    let mut views = Vec::new();
    for (between, remarks) in &survey.fault_lines {
        if remarks.is_empty() {
            continue;
        }
        let [here, there] = between.map(|id| format!("in cluster {id}"));
        let description = describe(cx, remarks, [&here, &there])?;
        views.push(FaultLineView { between: *between, description });
    }
    Ok(views)
}

/// Draws an even sample of the people, and the actor. The dots are sorted by place, so that their order tells nothing of who is who.
pub(super) fn map(cx: &Context, memberships: &[Membership]) -> Vec<Dot> {
    let step = memberships.len().div_ceil(MOST_DOTS);
    let mut dots = Vec::new();
    for (index, one) in memberships.iter().enumerate() {
        let is_you = cx.actor.member() == Some(one.user_id);
        if index % step == 0 || is_you {
            dots.push(Dot {
                cluster: one.cluster_id,
                x: one.x,
                y: one.y,
                bridge: one.bridge,
                is_you,
            });
        }
    }
    dots.sort_by(|a, b| a.x.total_cmp(&b.x));
    dots
}

/// Puts remarks into sentences. `here` and `there` name the two sides that a remark compares.
fn describe(cx: &Context, remarks: &[Remark], [here, there]: [&str; 2]) -> Result<Vec<String>> {
    let percent = |share: &f64| format!("{:.0}%", 100.0 * share);
    let mut sentences = Vec::new();
    for remark in remarks {
        let sentence = match remark {
            Remark::Stance { statement, agree: [ours, theirs] } => {
                let text = quote(cx, *statement)?;
                format!(
                    "{} agree {here}, and {} {there}: “{text:.300}”",
                    percent(ours),
                    percent(theirs)
                )
            }
            Remark::Words { words } => format!("Far more of them use the words {}.", list(words)),
            Remark::Inward { share } => {
                format!("{} of their answers and endorsements stay inside.", percent(share))
            }
            Remark::Contact { share, hostile } => format!(
                "{} of their answers and endorsements cross it, and {} of those are hostile.",
                percent(share),
                percent(hostile)
            ),
        };
        sentences.push(sentence);
    }
    Ok(sentences)
}

/// A statement on one line. Where its text is not known, its reference stands in for it.
fn quote(cx: &Context, statement: ActivityId) -> Result<String> {
    let text = match cx.tx.cited(&[statement])?.pop() {
        Some(cited) if cited.text.is_empty() => cited.reference,
        Some(cited) => cited.text,
        None => String::new(),
    };
    let words: Vec<_> = text.split_whitespace().collect();
    Ok(cx.audience(&[]).text(&words.join(" ")))
}
