//! A simulation as bar charts, for a terminal or a page to draw.

use ludus_rules::wording::{count, grouped};

use super::Simulation;
use super::courts::Period;

pub struct Chart {
    pub title: &'static str,
    pub note: String,
    pub bars: Vec<Bar>,
}

pub struct Bar {
    pub label: String,
    /// From 0 to 1, of the chart's width.
    pub length: f64,
    pub value: String,
    /// It is what the others are compared with.
    pub is_baseline: bool,
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}

/// The first of `values` is the baseline. A negative one has no bar.
fn chart(
    title: &'static str,
    note: String,
    values: Vec<(String, f64)>,
    show: fn(f64) -> String,
) -> Chart {
    let longest = values.iter().map(|(_, value)| *value).fold(f64::MIN_POSITIVE, f64::max);
    let bar = |(index, (label, value)): (usize, (String, f64))| Bar {
        label,
        length: value.max(0.0) / longest,
        value: show(value),
        is_baseline: index == 0,
    };
    Chart { title, note, bars: values.into_iter().enumerate().map(bar).collect() }
}

impl Simulation {
    pub fn in_words(&self) -> String {
        let scenario = &self.scenario;
        format!(
            "{} before {} synthetic Masters, with seed {}. {:.0}% collude, {:.0}% toss a coin, and the rest are right {:.0}% of the time.",
            count(scenario.cases, "case"),
            grouped(scenario.pool.into()),
            scenario.seed,
            100.0 * scenario.colluders,
            100.0 * scenario.random,
            100.0 * scenario.accuracy,
        )
    }

    pub fn charts(&self) -> Vec<Chart> {
        let Self { detection, referrals, sybils, .. } = self;
        let over_time = |unseen: f64, rate: fn(&Period) -> f64| {
            let periods = detection
                .periods
                .iter()
                .map(|period| (format!("detection, to case {}", period.after_cases), rate(period)));
            [("no detection".to_owned(), unseen)].into_iter().chain(periods).collect()
        };
        let (innocent, removed) = detection
            .periods
            .last()
            .map_or((0, 0), |last| (last.innocent_defendants, last.honest_removed));
        let kinds = [
            ("honest", referrals.honest),
            ("honest and lenient", referrals.lenient),
            ("tossing a coin", referrals.random),
        ];
        let rings = sybils.rings.iter().map(|ring| {
            (format!("a ring of {}, in all", grouped(ring.accounts)), ring.total.value())
        });
        vec![
            chart(
                "Innocent, and finally convicted",
                format!(
                    "The first jury convicts {} of them. With detection, the later half of the run has {}, and juries remove {}. A period has about {}.",
                    percent(self.wrongful_trial_rate), percent(detection.wrongful_final_rate), count(removed, "honest juror"), count(innocent, "innocent defendant"),
                ),
                over_time(self.wrongful_final_rate, |period| period.wrongful_final_rate),
                percent,
            ),
            chart("Guilty, and going free", "Colluders shield the guilty too, and an acquittal is final.".into(), over_time(self.missed_guilty_rate, |period| period.missed_guilty_rate), percent),
            chart(
                "Jurors who are referred to the court",
                format!("Within {} ballots each, among {} without colluders.", referrals.ballots, count(referrals.jurors, "juror")),
                kinds.map(|(kind, share)| (kind.to_owned(), share)).into(),
                percent,
            ),
            chart(
                "Stellar score",
                "Each ring's accounts review and vouch for one another, and one has an established member's vouch.".into(),
                [("the median honest contributor".to_owned(), sybils.median_honest.value())].into_iter().chain(rings).collect(),
                |score| format!("{score:.2}"),
            ),
            chart(
                "XP after 90 days",
                format!("{:.0}% of a padder's changes are challenged.", 100.0 * self.scenario.vigilance),
                self.farming.iter().map(|strategy| (format!("{}: {}", strategy.name, strategy.description), strategy.xp.value())).collect(),
                |xp| grouped(xp as i64),
            ),
        ]
    }
}
