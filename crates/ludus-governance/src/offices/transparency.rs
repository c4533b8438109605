//! The public figures on how power is used.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ludus_kernel::domains::find_domain;
use ludus_kernel::{Context, Error, Operation, Result, Spec};
use ludus_rules::ids::ClusterId;
use ludus_rules::offices::Act;
use ludus_rules::{Duration, Time};
use ludus_store::act_reviews::{ReviewKind, Ruling};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::evenness::{self, Evenness, Share};
use super::exports::TextFile;

const WEEK: i64 = Duration::days(7).0;
/// 1970 began on a Thursday.
const FIRST_MONDAY: i64 = Duration::days(4).0;

/// Show how much officials act, how often they are appealed and overturned, and on whom sanctions fall
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowTransparency {
    /// Only in this domain
    #[arg(long)]
    pub domain: Option<String>,
    /// How far back [default: 26]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=520))]
    #[schemars(range(min = 1, max = 520))]
    pub weeks: Option<u32>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Transparency {
    /// The Monday on which the first week begins.
    pub since: Time,
    /// Each with their acts and signatures in each week.
    pub officials: Vec<(String, Vec<u32>)>,
    /// Of the acts against a person.
    pub appealed: Option<Share>,
    /// Of the appeals and referrals that were decided.
    pub overturned: Option<Share>,
    pub median_hours_to_sign: Option<f64>,
    pub median_hours_to_decide: Option<f64>,
    /// For each domain and cluster: those of its people who were acted against. Null where it is hidden as too few.
    pub clusters: Vec<(String, ClusterId, Option<Share>)>,
    /// The domains in which two clusters' intervals do not overlap, whether or not their shares are hidden.
    pub uneven: Vec<String>,
}

fn median_hours(mut seconds: Vec<i64>) -> Option<f64> {
    seconds.sort_unstable();
    let upper = *seconds.get(seconds.len() / 2)?;
    let lower = seconds[(seconds.len() - 1) / 2];
    let tenths_of_an_hour = (lower + upper) as f64 / 2.0 / 360.0;
    Some(tenths_of_an_hour.round() / 10.0)
}

/// How many of `acts` each official made or signed in each week from `since` on.
fn by_official(
    cx: &Context,
    acts: &[Act],
    since: Time,
    weeks: usize,
) -> Result<Vec<(String, Vec<u32>)>> {
    let by_people =
        acts.iter().filter(|act| (act.by_operator || act.actor_id.is_some()) && !act.is_part());
    let mut deeds: Vec<_> = by_people.map(|act| (act.actor_id, act.proposed_ts)).collect();
    let ids: BTreeSet<_> = acts.iter().map(|act| act.id).collect();
    for signature in cx.tx.all_signatures()? {
        if ids.contains(&signature.act_id) {
            deeds.push((Some(signature.user_id), signature.signed_ts));
        }
    }
    let mut officials = BTreeMap::new();
    for (user, at) in deeds {
        let name = match user {
            Some(user) => cx.tx.user(user)?.handle,
            None => "operator".into(),
        };
        // An act that took effect in the first week may have been proposed before it.
        let week = ((at.0 - since.0) / WEEK).clamp(0, weeks as i64 - 1) as usize;
        officials.entry(name).or_insert_with(|| vec![0; weeks])[week] += 1;
    }
    Ok(officials.into_iter().collect())
}

impl Operation for ShowTransparency {
    type Output = Transparency;
    const SPEC: Spec = Spec::query("show_transparency", "/transparency");

    fn run(&self, cx: &Context) -> Result<Transparency> {
        let only = self
            .domain
            .as_ref()
            .map(|name| find_domain(cx, name))
            .transpose()?
            .map(|domain| domain.id);
        let weeks = self.weeks.unwrap_or(26).clamp(1, 520) as usize;
        let since =
            Time(((cx.now.0 - FIRST_MONDAY) / WEEK + 1 - weeks as i64) * WEEK + FIRST_MONDAY);
        let mut acts = cx.tx.acts(only, None, i64::MAX, u32::MAX)?;
        acts.retain(|act| act.enacted_ts >= Some(since));
        let by_id: HashMap<_, _> = acts.iter().map(|act| (act.id, act)).collect();
        let mut reviews = cx.tx.all_act_reviews()?;
        reviews.retain(|review| {
            review.kind != ReviewKind::Sample && by_id.contains_key(&review.act_id)
        });
        let appealed: BTreeSet<_> = reviews
            .iter()
            .filter(|review| {
                review.kind == ReviewKind::Appeal && by_id[&review.act_id].kind.is_adverse()
            })
            .map(|review| review.act_id)
            .collect();
        let decided = || reviews.iter().filter_map(|review| Some((review, review.decided_ts?)));
        let mut clusters = Vec::new();
        let mut uneven = Vec::new();
        for domain in cx
            .tx
            .domains()?
            .iter()
            .filter(|domain| acts.iter().any(|act| act.domain_id == Some(domain.id)))
        {
            let Evenness { shares, is_uneven } = evenness::of(cx, domain.id, &acts)?;
            if is_uneven {
                uneven.push(domain.name.clone());
            }
            clusters.extend(shares.into_iter().map(|(id, share)| (domain.name.clone(), id, share)));
        }
        Ok(Transparency {
            since,
            officials: by_official(cx, &acts, since, weeks)?,
            appealed: Share::of(
                appealed.len(),
                acts.iter().filter(|act| act.kind.is_adverse() && !act.has_parts()).count(),
            ),
            overturned: Share::of(
                decided().filter(|(review, _)| review.outcome == Some(Ruling::Overturn)).count(),
                decided().count(),
            ),
            median_hours_to_sign: median_hours(
                acts.iter()
                    .filter(|act| !act.is_part())
                    .filter_map(|act| Some(act.fully_signed()?.0 - act.proposed_ts.0))
                    .collect(),
            ),
            median_hours_to_decide: median_hours(
                decided().map(|(review, at)| at.0 - review.filed_ts.0).collect(),
            ),
            clusters,
            uneven,
        })
    }
}

impl Transparency {
    /// Each of the four figures, with its name.
    pub fn figures(&self) -> [(&'static str, String); 4] {
        let share = |share: &Option<Share>| share.as_ref().map(ToString::to_string);
        let hours = |hours: Option<f64>| hours.map(|hours| format!("{hours} hours"));
        let figures = [
            ("Acts against a person that were appealed", share(&self.appealed)),
            ("Reviews that overturned the act", share(&self.overturned)),
            ("Median time to gather signatures", hours(self.median_hours_to_sign)),
            ("Median time to decide a review", hours(self.median_hours_to_decide)),
        ];
        figures.map(|(name, value)| (name, value.unwrap_or_else(|| "none yet".into())))
    }
}

/// The same figures as CSV
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ExportTransparency {
    #[serde(flatten)]
    pub asked: ShowTransparency,
}

impl Operation for ExportTransparency {
    type Output = TextFile;
    const SPEC: Spec = Spec::query("export_transparency", "/transparency/csv");

    fn run(&self, cx: &Context) -> Result<TextFile> {
        let figures = self.asked.run(cx)?;
        let mut writer = csv::Writer::from_writer(Vec::new());
        // Every subject begins with a word of ours, so no spreadsheet takes one for a formula.
        let mut write = |measure: &str,
                         subject: &str,
                         week: Option<Time>,
                         value: Option<f64>,
                         share: Option<&Share>| {
            writer
                .serialize((
                    measure,
                    subject,
                    week.map(Time::date),
                    value.or(share.map(|share| share.rate)),
                    share.map(|share| share.low),
                    share.map(|share| share.high),
                    share.map(|share| share.of),
                ))
                .map_err(Error::internal)
        };
        for (official, weeks) in &figures.officials {
            (0..).zip(weeks).filter(|(_, acts)| **acts > 0).try_for_each(|(week, acts)| {
                write(
                    "acts",
                    official,
                    Some(figures.since + Duration(week * WEEK)),
                    Some(f64::from(*acts)),
                    None,
                )
            })?;
        }
        write("appeal_rate", "", None, None, figures.appealed.as_ref())?;
        write("overturn_rate", "", None, None, figures.overturned.as_ref())?;
        write("median_hours_to_sign", "", None, figures.median_hours_to_sign, None)?;
        write("median_hours_to_decide", "", None, figures.median_hours_to_decide, None)?;
        figures.clusters.iter().try_for_each(|(domain, cluster, share)| {
            write(
                "sanction_rate",
                &format!("cluster {cluster} in {domain}"),
                None,
                None,
                share.as_ref(),
            )
        })?;
        let rows = writer.into_inner().map_err(Error::internal)?;
        Ok(TextFile {
            text: format!(
                "measure,subject,week,value,low,high,of\n{}",
                String::from_utf8_lossy(&rows)
            ),
        })
    }
}
