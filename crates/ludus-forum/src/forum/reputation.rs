//! Reputation vectors, computed when they are read, so that decay and reviews show at once.

use std::collections::HashMap;

use ludus_kernel::flags::effects;
use ludus_kernel::{Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::Time;
use ludus_rules::forum::{
    Cause, Dimension, Effects, Estimate, Period, Record, ReliabilityBin, Signal, brier, reliability,
};
use ludus_rules::ids::{ClusterId, UserId};
use ludus_store::domains::{Domain, Selection};
use ludus_store::reputation::Standing;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::domains::DomainsById;
use super::labels::LabelView;
use super::sight::{Excerpt, Sight};
use super::{forecasts, labels};

const HISTORY_POINTS: i64 = 24;

/// Times, each with the low end, the value and the high end as they stood.
pub type Course = Vec<(Time, [f64; 3])>;

/// Each dimension is null where there is no evidence.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Vector {
    pub accuracy: Option<Estimate>,
    pub calibration: Option<Estimate>,
    pub good_faith: Option<Estimate>,
    pub curation: Option<Estimate>,
    pub anti_abuse: Option<Estimate>,
}

impl Vector {
    pub fn of(cx: &Context, record: &Record, as_of: Time) -> Self {
        let [accuracy, calibration, good_faith, curation, anti_abuse] =
            std::array::from_fn(|index| {
                record.estimate(&cx.policy().reputation, Dimension::ALL[index], as_of)
            });
        Self { accuracy, calibration, good_faith, curation, anti_abuse }
    }

    pub fn get(&self, dimension: Dimension) -> Option<&Estimate> {
        [&self.accuracy, &self.calibration, &self.good_faith, &self.curation, &self.anti_abuse]
            [dimension as usize]
            .as_ref()
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ReputationRow {
    pub handle: String,
    pub domain: String,
    /// The plain mean over resolved forecasts, with no decay.
    pub brier: Option<f64>,
    #[serde(flatten)]
    pub vector: Vector,
}

/// The whole of each record. Findings that nobody has reviewed are kept only for those whom `sees_open` picks.
pub fn records(
    cx: &Context,
    standings: &[Standing],
    sees_open: impl Fn(UserId) -> bool,
) -> Result<Vec<Record>> {
    let mut users: Vec<_> = standings.iter().map(|standing| standing.user_id).collect();
    users.sort_unstable();
    users.dedup();
    let mut judged = HashMap::<_, Vec<_>>::new();
    for (domain, user, cause, at) in cx
        .tx
        .judgements(&users)?
        .into_iter()
        .filter(|(_, user, cause, _)| *cause != Cause::OpenFinding || sees_open(*user))
    {
        judged.entry((domain, user)).or_default().push(Signal::once(at, cause, None));
    }
    let mut forecasts = forecasts::forecasts(cx, &users)?;
    let whole = |standing: &Standing| {
        let mut record = standing.record.clone().unwrap_or_default();
        record.forecasts.extend(
            forecasts.remove(&(standing.domain_id, standing.user_id)).into_iter().flatten(),
        );
        record
            .signals
            .extend(judged.remove(&(standing.domain_id, standing.user_id)).into_iter().flatten());
        record
    };
    Ok(standings.iter().map(whole).collect())
}

fn row(
    cx: &Context,
    sight: &Sight,
    (standing, record): (&Standing, &Record),
    domain: &Domain,
    [since, until]: [Time; 2],
) -> ReputationRow {
    let period = Period { since, until, as_of: domain.as_of(cx.now).min(until) };
    let record = record.within(&period);
    ReputationRow {
        handle: sight.handle(&standing.handle),
        domain: domain.name.clone(),
        brier: brier(&record.forecasts),
        vector: Vector::of(cx, &record, period.as_of),
    }
}

const ALWAYS: [Time; 2] = [Time(i64::MIN / 2), Time(i64::MAX)];

pub(super) fn rows(cx: &Context, standings: Vec<Standing>) -> Result<Vec<ReputationRow>> {
    rows_within(cx, &standings, ALWAYS)
}

fn rows_within(
    cx: &Context,
    standings: &[Standing],
    window: [Time; 2],
) -> Result<Vec<ReputationRow>> {
    let sight = Sight::of(cx)?;
    let mut domains = DomainsById::default();
    let records = records(cx, standings, |user| sight.sees_all_of(user))?;
    standings
        .iter()
        .zip(&records)
        .map(|pair| Ok(row(cx, &sight, pair, domains.get(cx, pair.0.domain_id)?, window)))
        .collect()
}

/// List reputation vectors, for each person and domain
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListReputations {
    /// Only this person
    pub handle: Option<String>,
    /// Only in this domain
    #[arg(long)]
    pub domain: Option<String>,
    /// Count only evidence from this date on
    #[arg(long, value_name = "DATE")]
    pub since: Option<String>,
    /// Count only evidence up to this date, and reckon its age from then
    #[arg(long, value_name = "DATE")]
    pub until: Option<String>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListReputations {
    type Output = Page<ReputationRow>;
    const SPEC: Spec = Spec::query("list_reputations", "/reputations");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let window = [
            self.since.as_deref().map_or(Ok(ALWAYS[0]), Time::typed)?,
            self.until.as_deref().map_or(Ok(ALWAYS[1]), Time::end_of)?,
        ];
        let standings =
            cx.tx.domain_standings(&Sight::for_listing(cx, self.domain.as_deref())?.select(
                cx,
                self.handle.as_deref(),
                self.domain.as_deref(),
                &self.paging,
            )?)?;
        let rows = standings.iter().zip(rows_within(cx, &standings, window)?).collect();
        self.paging.page(
            rows,
            |(standing, _)| [standing.domain_id.0, standing.user_id.0],
            |(_, row)| Ok(row),
        )
    }
}

/// Show one person's reputation in each domain, with its history and evidence, and their labels
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowReputation {
    /// Whose; `me` is you
    #[arg(default_value = "me")]
    pub handle: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ReputationDetail {
    pub handle: String,
    pub domains: Vec<DomainReputation>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct DomainReputation {
    #[serde(flatten)]
    pub row: ReputationRow,
    pub cluster: Option<ClusterId>,
    /// For each dimension that has evidence.
    pub history: Vec<(Dimension, Course)>,
    pub reliability: Vec<ReliabilityBin>,
    /// The texts that the estimates name, for their author and investigators.
    pub examples: Vec<Excerpt>,
    pub labels: Vec<LabelView>,
    pub label_effects: Effects,
}

impl Operation for ShowReputation {
    type Output = ReputationDetail;
    const SPEC: Spec = Spec::query("show_reputation", "/people/{handle}/reputation");

    fn run(&self, cx: &Context) -> Result<ReputationDetail> {
        let sight = Sight::of(cx)?;
        let user = sight.find(cx, &self.handle)?;
        let standings = cx.tx.domain_standings(&Selection {
            domain: None,
            user: Some(user.id),
            members_only: !sight.investigates,
            after: [0, 0],
            limit: u32::MAX,
        })?;
        let mut domains = Vec::new();
        for (standing, record) in
            standings.iter().zip(&records(cx, &standings, |user| sight.sees_all_of(user))?)
        {
            let domain = cx.tx.domain(standing.domain_id)?;
            let row = row(cx, &sight, (standing, record), &domain, ALWAYS);
            let examples: Vec<_> = Dimension::ALL
                .iter()
                .filter_map(|dimension| row.vector.get(*dimension))
                .flat_map(|estimate| estimate.examples.clone())
                .collect();
            domains.push(DomainReputation {
                cluster: cx
                    .tx
                    .cluster_of(domain.id, user.id)?
                    .map(|membership| membership.cluster_id),
                history: history(cx, record, domain.as_of(cx.now)),
                reliability: reliability(&record.forecasts),
                examples: sight.excerpts(cx, user.id, &examples)?,
                labels: labels::views(
                    cx,
                    cx.tx
                        .labels_of(user.id)?
                        .into_iter()
                        .filter(|label| label.domain_id == domain.id),
                )?,
                label_effects: effects(cx, user.id, Some(domain.id))?,
                row,
            });
        }
        Ok(ReputationDetail { handle: sight.handle(&user.handle), domains })
    }
}

fn history(cx: &Context, record: &Record, as_of: Time) -> Vec<(Dimension, Course)> {
    let Some((first, last)) = record.span() else { return Vec::new() };
    let times = (0..=HISTORY_POINTS)
        .map(|step| Time(first.0 + (last.max(as_of).0 - first.0) * step / HISTORY_POINTS));
    let vectors: Vec<_> = times
        .map(|at| {
            (
                at,
                Vector::of(
                    cx,
                    &record.within(&Period { since: first, until: Time(at.0 + 1), as_of: at }),
                    at,
                ),
            )
        })
        .collect();
    let line = |dimension| {
        vectors
            .iter()
            .filter_map(|(at, vector)| {
                vector
                    .get(dimension)
                    .map(|estimate| (*at, [estimate.low, estimate.value, estimate.high]))
            })
            .collect::<Vec<_>>()
    };
    Dimension::ALL
        .iter()
        .map(|dimension| (*dimension, line(*dimension)))
        .filter(|(_, line)| !line.is_empty())
        .collect()
}
