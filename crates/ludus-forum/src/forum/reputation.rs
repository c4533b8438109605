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

use super::domain_names::DomainsById;
use super::labels::LabelView;
use super::sight::{Excerpt, Range, Sight};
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
        let estimate = |dimension| record.estimate(&cx.policy().reputation, dimension, as_of);
        Self {
            accuracy: estimate(Dimension::Accuracy),
            calibration: estimate(Dimension::Calibration),
            good_faith: estimate(Dimension::GoodFaith),
            curation: estimate(Dimension::Curation),
            anti_abuse: estimate(Dimension::AntiAbuse),
        }
    }

    pub fn get(&self, dimension: Dimension) -> Option<&Estimate> {
        match dimension {
            Dimension::Accuracy => self.accuracy.as_ref(),
            Dimension::Calibration => self.calibration.as_ref(),
            Dimension::GoodFaith => self.good_faith.as_ref(),
            Dimension::Curation => self.curation.as_ref(),
            Dimension::AntiAbuse => self.anti_abuse.as_ref(),
        }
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

/// Completes each stored record with the person's stances on tried claims, and with what has been decided about them.
/// A finding that nobody has reviewed counts only for the people whom `sees_open` picks.
pub fn records(
    cx: &Context,
    standings: &[Standing],
    sees_open: impl Fn(UserId) -> bool,
) -> Result<Vec<Record>> {
    let mut users: Vec<_> = standings.iter().map(|standing| standing.user_id).collect();
    users.sort_unstable();
    users.dedup();
    let mut judged = HashMap::<_, Vec<_>>::new();
    for (domain, user, cause, at) in cx.tx.judgements(&users)? {
        if cause != Cause::OpenFinding || sees_open(user) {
            judged.entry((domain, user)).or_default().push(Signal::once(at, cause, None));
        }
    }
    let mut forecasts = forecasts::forecasts(cx, &users)?;

    let mut records = Vec::new();
    for standing in standings {
        let key = (standing.domain_id, standing.user_id);
        let mut record = standing.record.clone().unwrap_or_default();
        record.forecasts.extend(forecasts.remove(&key).unwrap_or_default());
        record.signals.extend(judged.remove(&key).unwrap_or_default());
        records.push(record);
    }
    Ok(records)
}

fn row(
    cx: &Context,
    sight: &Sight,
    standing: &Standing,
    record: &Record,
    domain: &Domain,
    Window { since, until }: Window,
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

/// The stretch of time whose evidence is counted.
#[derive(Clone, Copy)]
struct Window {
    since: Time,
    until: Time,
}

const ALWAYS: Window = Window { since: Time(i64::MIN / 2), until: Time(i64::MAX) };

pub(super) fn rows(cx: &Context, standings: Vec<Standing>) -> Result<Vec<ReputationRow>> {
    rows_within(cx, &standings, ALWAYS)
}

fn rows_within(cx: &Context, standings: &[Standing], window: Window) -> Result<Vec<ReputationRow>> {
    let sight = Sight::of(cx)?;
    let records = records(cx, standings, |user| sight.sees_all_of(user))?;
    let mut domains = DomainsById::default();
    let mut rows = Vec::new();
    for (standing, record) in standings.iter().zip(&records) {
        let domain = domains.get(cx, standing.domain_id)?;
        rows.push(row(cx, &sight, standing, record, domain, window));
    }
    Ok(rows)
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
        let mut window = ALWAYS;
        if let Some(since) = &self.since {
            window.since = Time::typed(since)?;
        }
        if let Some(until) = &self.until {
            window.until = Time::end_of(until)?;
        }
        let sight = Sight::for_listing(cx, self.domain.as_deref())?;
        let selection =
            sight.select(cx, self.handle.as_deref(), self.domain.as_deref(), &self.paging)?;
        let standings = cx.tx.domain_standings(&selection)?;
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

impl DomainReputation {
    fn of(cx: &Context, sight: &Sight, standing: &Standing, record: &Record) -> Result<Self> {
        let user = standing.user_id;
        let domain = cx.tx.domain(standing.domain_id)?;
        let row = row(cx, sight, standing, record, &domain, ALWAYS);
        let estimates = Dimension::ALL.iter().filter_map(|dimension| row.vector.get(*dimension));
        let examples: Vec<_> = estimates.flat_map(|estimate| estimate.examples.clone()).collect();
        let membership = cx.tx.cluster_of(domain.id, user)?;
        let labels =
            cx.tx.labels_of(user)?.into_iter().filter(|label| label.domain_id == domain.id);
        Ok(Self {
            cluster: membership.map(|membership| membership.cluster_id),
            history: history(cx, record, domain.as_of(cx.now)),
            reliability: reliability(&record.forecasts),
            examples: sight.excerpts(cx, user, &examples)?,
            labels: labels::views(cx, labels)?,
            label_effects: effects(cx, user, Some(domain.id))?,
            row,
        })
    }
}

impl Operation for ShowReputation {
    type Output = ReputationDetail;
    const SPEC: Spec = Spec::query("show_reputation", "/people/{handle}/reputation");

    fn run(&self, cx: &Context) -> Result<ReputationDetail> {
        let user = Range::of(cx)?.find(cx, &self.handle)?;
        let standings = cx.tx.domain_standings(&Selection {
            domain: None,
            user: Some(user.id),
            members_only: false,
            after: [0, 0],
            limit: u32::MAX,
        })?;
        let mut domains = Vec::new();
        for standing in &standings {
            let sight = Sight::within(cx, standing.domain_id)?;
            if sight.investigates || user.joined_ts.is_some() {
                for record in
                    records(cx, std::slice::from_ref(standing), |user| sight.sees_all_of(user))?
                {
                    domains.push(DomainReputation::of(cx, &sight, standing, &record)?);
                }
            }
        }
        Ok(ReputationDetail { handle: Sight::of(cx)?.handle(&user.handle), domains })
    }
}

/// How each dimension stood at evenly spaced times, from the first evidence until `as_of`.
fn history(cx: &Context, record: &Record, as_of: Time) -> Vec<(Dimension, Course)> {
    let Some((first, last)) = record.span() else { return Vec::new() };
    let length = last.max(as_of).0 - first.0;
    let mut vectors = Vec::new();
    for step in 0..=HISTORY_POINTS {
        let at = Time(first.0 + length * step / HISTORY_POINTS);
        let known_then = record.within(&Period { since: first, until: Time(at.0 + 1), as_of: at });
        vectors.push((at, Vector::of(cx, &known_then, at)));
    }

    let mut history = Vec::new();
    for &dimension in Dimension::ALL {
        let mut course = Course::new();
        for (at, vector) in &vectors {
            if let Some(estimate) = vector.get(dimension) {
                course.push((*at, [estimate.low, estimate.value, estimate.high]));
            }
        }
        if !course.is_empty() {
            history.push((dimension, course));
        }
    }
    history
}
