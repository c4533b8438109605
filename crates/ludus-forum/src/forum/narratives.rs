//! How a phrase or a link has spread across clusters and domains, and who carried it first.

use ludus_kernel::domains::find_domain;
use ludus_kernel::{Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::forum::NarrativeKind;
use ludus_rules::ids::{ActivityId, ClusterId, DomainId};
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
const TEXTS_PER_PAGE: u32 = 2000;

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
        match self.cluster {
            Some(cluster) => format!("{}, cluster {cluster}", self.domain),
            None => self.domain.clone(),
        }
    }
}

/// Keeps only each person's first use.
fn firsts(uses: &[Cited]) -> impl Iterator<Item = &Cited> {
    let mut seen = std::collections::HashSet::new();
    uses.iter().filter(move |one| one.user_id.is_some_and(|user| seen.insert(user)))
}

/// Counts the uses in each domain and cluster, period by period.
fn flows(narrative: &Narrative, uses: &[Cited]) -> Vec<Flow> {
    let lifetime = narrative.last_ts.0 - narrative.first_ts.0 + 1;
    let mut flows = Vec::<Flow>::new();
    for one in uses {
        let known = flows
            .iter()
            .position(|flow| flow.domain == one.domain && flow.cluster == one.cluster_id);
        if known.is_none() {
            flows.push(Flow {
                domain: one.domain.clone(),
                cluster: one.cluster_id,
                first_at: one.at(),
                uses: vec![0; PERIODS],
            });
        }
        let index = known.unwrap_or(flows.len() - 1);
        let elapsed = one.at().0 - narrative.first_ts.0;
        let period = (elapsed * PERIODS as i64 / lifetime) as usize;
        flows[index].uses[period.min(PERIODS - 1)] += 1;
    }
    flows
}

fn view(sight: &Sight, narrative: &Narrative, uses: &[Cited]) -> NarrativeView {
    let carrier = |one: &Cited| Carrier {
        handle: sight.author_of(one),
        at: one.at(),
        domain: one.domain.clone(),
        cluster: one.cluster_id,
    };
    NarrativeView {
        summary: NarrativeSummary::of(narrative),
        first_carriers: firsts(uses).take(FIRST_CARRIERS).map(carrier).collect(),
        flows: flows(narrative, uses),
    }
}

/// List the phrases that have spread suddenly and the links that many shared, the most carried first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListNarratives {
    /// Only those that reached this domain, with their counts and dates there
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
        let after = self.paging.position([i64::MAX, 0])?;
        let narratives = match &self.domain {
            Some(name) => in_domain(cx, find_domain(cx, name)?.id, after)?,
            None => cx.tx.narratives(None, after, self.paging.rows_to_fetch())?,
        };
        self.paging.page(
            narratives,
            |one| [one.carriers.into(), one.id],
            |one| Ok(NarrativeSummary::of(&one)),
        )
    }
}

/// Each narrative as it spread in one domain, the most carried there first, from after the given number of carriers and id.
fn in_domain(cx: &Context, domain: DomainId, [carriers, id]: [i64; 2]) -> Result<Vec<Narrative>> {
    let mut narratives = Vec::new();
    for narrative in cx.tx.narratives(Some(domain), [i64::MAX, 0], u32::MAX)? {
        let mut uses = cx.tx.cited(&narrative.uses_json)?;
        uses.retain(|one| one.domain_id == domain);
        let (Some(first), Some(last)) = (uses.first(), uses.last()) else { continue };
        narratives.push(Narrative {
            carriers: firsts(&uses).count() as u32,
            first_ts: first.at(),
            last_ts: last.at(),
            uses_json: uses.iter().map(|one| one.id).collect(),
            ..narrative
        });
    }
    let place = |narrative: &Narrative| (-i64::from(narrative.carriers), narrative.id);
    narratives.sort_by_key(place);
    narratives.retain(|narrative| place(narrative) > (carriers.saturating_neg(), id));
    Ok(narratives)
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
        let sight = Sight::of(cx)?;
        let uses = cx.tx.cited(&narrative.uses_json)?;
        Ok(view(&sight, &narrative, &uses))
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

/// Follows a typed phrase, link or site through everything that is imported.
pub fn trace(cx: &Context, sight: &Sight, typed: &str) -> Result<NarrativeView> {
    let (kind, text) = link_or_phrase(typed.trim())?;
    let ids = find_uses(cx, kind, &text)?;
    let uses = cx.tx.cited(&ids)?;
    let (Some(first), Some(last)) = (uses.first(), uses.last()) else {
        return Err(Refusal::not_found(format!("a text with `{text}`")).into());
    };
    let narrative = Narrative {
        id: 0,
        kind,
        carriers: firsts(&uses).count() as u32,
        first_ts: first.at(),
        last_ts: last.at(),
        uses_json: ids,
        text,
    };
    Ok(view(sight, &narrative, &uses))
}

/// Decides whether what was typed is a link or a phrase, and spells it as the analysis would.
fn link_or_phrase(typed: &str) -> Result<(NarrativeKind, String)> {
    let address = if typed.contains("://") { typed.to_owned() } else { format!("https://{typed}") };
    let is_prose = typed.contains(' ') || typed.ends_with('.');
    if !is_prose && let Some(link) = links(&address).pop() {
        return Ok((NarrativeKind::Link, link));
    }
    let phrase = line(&plain(typed), "phrase")?;
    Ok((NarrativeKind::Phrase, phrase))
}

/// Has the database find the texts with the narrative's longest word, and checks each of those for the whole of it.
fn find_uses(cx: &Context, kind: NarrativeKind, text: &str) -> Result<Vec<ActivityId>> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric());
    let longest = words.max_by_key(|word| word.len()).unwrap_or_default().to_ascii_lowercase();
    // An apostrophe may stand before a word's last two letters.
    let stem = &longest[..longest.len().saturating_sub(2)];

    let mut ids = Vec::new();
    let mut after = ActivityId(0);
    while ids.len() < MOST_TRACED {
        let page = cx.tx.texts_with(stem, after, TEXTS_PER_PAGE)?;
        if page.is_empty() {
            break;
        }
        for (id, written) in page {
            if carries(&written, kind, text) {
                ids.push(id);
            }
            after = id;
        }
    }
    Ok(ids)
}

/// Whether `written` has the phrase as whole words, or has the link or a link to a page below it.
fn carries(written: &str, kind: NarrativeKind, text: &str) -> bool {
    match kind {
        NarrativeKind::Link => links(written).iter().any(|link| {
            link.strip_prefix(text)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['/', '?']))
        }),
        NarrativeKind::Phrase => format!(" {} ", plain(written)).contains(&format!(" {text} ")),
    }
}
