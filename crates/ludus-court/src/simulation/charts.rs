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

/// Scales labelled values to bars. The first value is the baseline, and a negative one has no bar.
fn chart(
    title: &'static str,
    note: String,
    values: Vec<(String, f64)>,
    show: fn(f64) -> String,
) -> Chart {
    let longest = values.iter().map(|(_, value)| *value).fold(f64::MIN_POSITIVE, f64::max);
    let mut bars = Vec::new();
    for (label, value) in values {
        bars.push(Bar {
            label,
            length: value.max(0.0) / longest,
            value: show(value),
            is_baseline: bars.is_empty(),
        });
    }
    Chart { title, note, bars }
}

impl Simulation {
    pub fn in_words(&self) -> String {
        let scenario = &self.scenario;
        format!(
            "{} before {} synthetic Masters, with seed {}. \
             {:.0}% collude, {:.0}% toss a coin, and the rest are right {:.0}% of the time.",
            count(scenario.cases, "case"),
            grouped(scenario.pool.into()),
            scenario.seed,
            100.0 * scenario.colluders,
            100.0 * scenario.random,
            100.0 * scenario.accuracy,
        )
    }

    pub fn charts(&self) -> Vec<Chart> {
        vec![
            self.wrongful_chart(),
            self.missed_chart(),
            self.referral_chart(),
            self.sybil_chart(),
            self.farming_chart(),
        ]
    }

    /// A rate without detection, and then that rate in each period with detection.
    fn over_time(&self, unseen: f64, rate: fn(&Period) -> f64) -> Vec<(String, f64)> {
        let mut values = vec![("no detection".to_owned(), unseen)];
        for period in &self.detection.periods {
            values.push((format!("detection, to case {}", period.after_cases), rate(period)));
        }
        values
    }

    fn wrongful_chart(&self) -> Chart {
        let last = self.detection.periods.last();
        let innocent = last.map_or(0, |period| period.innocent_defendants);
        let removed = last.map_or(0, |period| period.honest_removed);
        let note = format!(
            "The first jury convicts {} of them. \
             With detection, the later half of the run has {}, and juries remove {}. A period has about {}.",
            percent(self.wrongful_trial_rate),
            percent(self.detection.wrongful_final_rate),
            count(removed, "honest juror"),
            count(innocent, "innocent defendant"),
        );
        let values = self.over_time(self.wrongful_final_rate, |period| period.wrongful_final_rate);
        chart("Innocent, and finally convicted", note, values, percent)
    }

    fn missed_chart(&self) -> Chart {
        let note = "Colluders shield the guilty too, and an acquittal is final.".into();
        let values = self.over_time(self.missed_guilty_rate, |period| period.missed_guilty_rate);
        chart("Guilty, and going free", note, values, percent)
    }

    fn referral_chart(&self) -> Chart {
        let referrals = &self.referrals;
        let note = format!(
            "Within {} ballots each, among {} without colluders.",
            referrals.ballots,
            count(referrals.jurors, "juror")
        );
        let values = vec![
            ("honest".into(), referrals.honest),
            ("honest and lenient".into(), referrals.lenient),
            ("tossing a coin".into(), referrals.random),
        ];
        chart("Jurors who are referred to the court", note, values, percent)
    }

    fn sybil_chart(&self) -> Chart {
        let note = "Each ring's accounts review and vouch for one another, \
                    and one has an established member's vouch.";
        let median = self.sybils.median_honest.value();
        let mut values = vec![("the median honest contributor".to_owned(), median)];
        for ring in &self.sybils.rings {
            let label = format!("a ring of {}, in all", grouped(ring.accounts));
            values.push((label, ring.total.value()));
        }
        chart("Stellar score", note.into(), values, |score| format!("{score:.2}"))
    }

    fn farming_chart(&self) -> Chart {
        let note = format!(
            "{:.0}% of a padder's changes are challenged.",
            100.0 * self.scenario.vigilance
        );
        let mut values = Vec::new();
        for strategy in &self.farming {
            let label = format!("{}: {}", strategy.name, strategy.description);
            values.push((label, strategy.xp.value()));
        }
        chart("XP after 90 days", note, values, |xp| grouped(xp as i64))
    }
}
