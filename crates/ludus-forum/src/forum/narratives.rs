//! How a phrase or a link has spread across clusters and domains, and who carried it first.

use ludus_kernel::domains::find_domain;
use ludus_kernel::{Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::forum::NarrativeKind;
use ludus_rules::ids::{ActivityId, ClusterId};
use ludus_rules::people::line;
use ludus_rules::{Refusal, Time};
use ludus_signals::prose::{links, plain};
use ludus_store::forum::Cited;
use ludus_store::narratives::Narrative;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::sight::Sight;

const PERIODS: usize = 40;
const FIRST_CARRIERS: usize = 5;
const MOST_TRACED: usize = 5000;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct NarrativeSummary {
    /// Null for one that is traced on request.
    pub id: Option<i64>,
    pub kind: NarrativeKind,
    pub text: String,
    pub uses: usize,
    pub carriers: u32,
    pub first_at: Time,
    pub last_at: Time,
}

impl NarrativeSummary {
    fn of(narrative: &Narrative) -> Self {
        let Narrative { id, kind, carriers, first_ts, last_ts, .. } = *narrative;
        Self {
            id: (id > 0).then_some(id),
            kind,
            text: narrative.text.clone(),
            uses: narrative.uses_json.len(),
            carriers,
            first_at: first_ts,
            last_at: last_ts,
        }
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct NarrativeView {
    #[serde(flatten)]
    pub summary: NarrativeSummary,
    pub first_carriers: Vec<Carrier>,
    /// In the order in which it reached them.
    pub flows: Vec<Flow>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Carrier {
    /// Shown to themselves and to investigators.
    pub handle: Option<String>,
    pub at: Time,
    pub domain: String,
    pub cluster: Option<ClusterId>,
}

/// Its uses in one cluster, or by those in a domain who are in none.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Flow {
    pub domain: String,
    pub cluster: Option<ClusterId>,
    pub first_at: Time,
    /// For equal periods from its first use to its last.
    pub uses: Vec<u32>,
}

impl Flow {
    pub fn place(&self) -> String {
        self.cluster.map_or_else(
            || self.domain.clone(),
            |cluster| format!("{}, cluster {cluster}", self.domain),
        )
    }
}

/// Each person's first.
fn firsts(uses: &[Cited]) -> impl Iterator<Item = &Cited> {
    let mut seen = std::collections::HashSet::new();
    uses.iter().filter(move |one| one.user_id.is_some_and(|user| seen.insert(user)))
}

fn view(sight: &Sight, narrative: &Narrative, uses: &[Cited]) -> NarrativeView {
    let mut flows = Vec::<Flow>::new();
    for one in uses {
        let index = flows
            .iter()
            .position(|flow| flow.domain == one.domain && flow.cluster == one.cluster_id)
            .unwrap_or_else(|| {
                flows.push(Flow {
                    domain: one.domain.clone(),
                    cluster: one.cluster_id,
                    first_at: one.at(),
                    uses: vec![0; PERIODS],
                });
                flows.len() - 1
            });
        let period = (one.at().0 - narrative.first_ts.0) * PERIODS as i64
            / (narrative.last_ts.0 - narrative.first_ts.0 + 1);
        flows[index].uses[(period as usize).min(PERIODS - 1)] += 1;
    }
    let carrier = |one: &Cited| Carrier {
        handle: one
            .user_id
            .zip(one.handle.as_ref())
            .and_then(|(user, handle)| sight.author(user, handle)),
        at: one.at(),
        domain: one.domain.clone(),
        cluster: one.cluster_id,
    };
    NarrativeView {
        summary: NarrativeSummary::of(narrative),
        first_carriers: firsts(uses).take(FIRST_CARRIERS).map(carrier).collect(),
        flows,
    }
}

/// List the phrases that have spread suddenly and the links that many shared, the most carried first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListNarratives {
    /// Only those that reached this domain
    #[arg(long)]
    pub domain: Option<String>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListNarratives {
    type Output = Page<NarrativeSummary>;
    const SPEC: Spec = Spec::query("list_narratives", "/narratives");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let domain = self
            .domain
            .as_ref()
            .map(|name| find_domain(cx, name))
            .transpose()?
            .map(|domain| domain.id);
        let narratives = cx.tx.narratives(
            domain,
            self.paging.position([i64::MAX, 0])?,
            self.paging.rows_to_fetch(),
        )?;
        self.paging.page(
            narratives,
            |one| [one.carriers.into(), one.id],
            |one| Ok(NarrativeSummary::of(&one)),
        )
    }
}

/// Show how a narrative spread, and who carried it first
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowNarrative {
    /// Its number
    pub id: i64,
}

impl Operation for ShowNarrative {
    type Output = NarrativeView;
    const SPEC: Spec = Spec::query("show_narrative", "/narratives/{id}");

    fn run(&self, cx: &Context) -> Result<NarrativeView> {
        let narrative = cx
            .tx
            .narrative(self.id)?
            .ok_or_else(|| Refusal::not_found(format!("narrative {}", self.id)))?;
        Ok(view(&Sight::of(cx)?, &narrative, &cx.tx.cited(&narrative.uses_json)?))
    }
}

/// Trace any phrase, link or site through all that is imported
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct TraceNarrative {
    /// Case and punctuation do not matter
    pub text: String,
}

impl Operation for TraceNarrative {
    type Output = NarrativeView;
    const SPEC: Spec = Spec::query("trace_narrative", "/narrative-trace")
        .denial("only an Auditor or the operator can trace a phrase");

    fn run(&self, cx: &Context) -> Result<NarrativeView> {
        trace(cx, &Sight::of(cx)?, &self.text)
    }
}

pub fn trace(cx: &Context, sight: &Sight, typed: &str) -> Result<NarrativeView> {
    let typed = typed.trim();
    let link =
        links(&if typed.contains("://") { typed.to_owned() } else { format!("https://{typed}") })
            .pop()
            .filter(|_| !typed.contains(' ') && !typed.ends_with('.'));
    let (kind, text) = link.map_or_else(
        || line(&plain(typed), "phrase").map(|phrase| (NarrativeKind::Phrase, phrase)),
        |link| Ok((NarrativeKind::Link, link)),
    )?;
    let holds = |written: &str| match kind {
        NarrativeKind::Link => links(written).iter().any(|link| {
            link.strip_prefix(&text)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['/', '?']))
        }),
        NarrativeKind::Phrase => format!(" {} ", plain(written)).contains(&format!(" {text} ")),
    };
    // An apostrophe may stand before a word's last two letters.
    let longest = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .max_by_key(|word| word.len())
        .unwrap_or_default()
        .to_ascii_lowercase();
    let mut ids = Vec::new();
    let mut after = ActivityId(0);
    while ids.len() < MOST_TRACED
        && let page = cx.tx.texts_with(&longest[..longest.len().saturating_sub(2)], after, 2000)?
        && let Some((last, _)) = page.last()
    {
        ids.extend(page.iter().filter(|(_, written)| holds(written)).map(|(id, _)| *id));
        after = *last;
    }
    let uses = cx.tx.cited(&ids)?;
    let (first, last) = uses
        .first()
        .zip(uses.last())
        .ok_or_else(|| Refusal::not_found(format!("a text with `{text}`")))?;
    Ok(view(
        sight,
        &Narrative {
            id: 0,
            kind,
            carriers: firsts(&uses).count() as u32,
            first_ts: first.at(),
            last_ts: last.at(),
            uses_json: ids,
            text,
        },
        &uses,
    ))
}
