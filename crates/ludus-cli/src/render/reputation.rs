//! Reputation vectors and labels.

use ludus_engine::forum::{Excerpt, LabelView, ReputationDetail, ReputationRow};
use ludus_rules::forum::{Dimension, Estimate, Likelihood};

use super::listing;
use crate::output::{DIM, Render, Text, shortened};

pub(super) fn estimate(estimate: Option<&Estimate>) -> String {
    estimate.map_or("unknown".into(), |Estimate { value, low, high, .. }| {
        format!("{value:.2} ({low:.2}–{high:.2})")
    })
}

fn likelihood(Likelihood { probability, low, high }: Likelihood) -> String {
    format!("{probability:.2} ({low:.2}–{high:.2})")
}

pub(super) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn quote(text: &Excerpt, out: &mut Text) {
    out.styled(
        DIM,
        &format!(
            "    {} {}  {}",
            text.at.date(),
            text.reference,
            shortened(&one_line(&text.text), 80)
        ),
    );
}

impl Render for Vec<ReputationRow> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "Nobody whom you may see has taken part.",
            [
                "HANDLE",
                "DOMAIN",
                ">BRIER",
                "ACCURACY",
                "CALIBRATION",
                "GOOD FAITH",
                "CURATION",
                "ANTI-ABUSE",
            ],
            |row| {
                let [accuracy, calibration, good_faith, curation, anti_abuse] =
                    std::array::from_fn(|index| estimate(row.vector.get(Dimension::ALL[index])));
                [
                    row.handle.clone(),
                    row.domain.clone(),
                    row.brier.map(|brier| format!("{brier:.3}")).unwrap_or_default(),
                    accuracy,
                    calibration,
                    good_faith,
                    curation,
                    anti_abuse,
                ]
            },
        );
    }
}

impl Render for ReputationDetail {
    fn render(&self, out: &mut Text) {
        if self.domains.is_empty() {
            out.line(&format!("{} has not taken part in any domain.", self.handle));
        }
        for domain in &self.domains {
            out.heading(&format!(
                "{} in {}{}",
                self.handle,
                domain.row.domain,
                domain.cluster.map(|id| format!(", cluster {id}")).unwrap_or_default()
            ));
            for (dimension, found) in Dimension::ALL
                .iter()
                .map(|dimension| (dimension, domain.row.vector.get(*dimension)))
            {
                out.line(&format!(
                    "  {}: {}",
                    dimension.as_str().replace('_', " "),
                    estimate(found)
                ));
                if let Some(found) = found {
                    out.block("    ", &found.reasons.join("\n"));
                    for text in
                        domain.examples.iter().filter(|text| found.examples.contains(&text.id))
                    {
                        quote(text, out);
                    }
                }
            }
            for label in &domain.labels {
                out.line(&format!(
                    "  label {}, {}: {}, {}",
                    label.id,
                    label.title,
                    likelihood(label.likelihood),
                    label.status
                ))
                .block("    ", &label.reasons.join("\n"));
                for text in &label.examples {
                    quote(text, out);
                }
                label.contest.iter().fold(&mut *out, |out, contest| {
                    out.line(&format!("    Their answer: {}", one_line(contest)))
                });
                if let Some(deadline) = label.decide_by {
                    out.line(&format!(
                        "    It is removed unless an Auditor decides by {}.",
                        deadline.minute()
                    ));
                }
            }
        }
    }
}

impl Render for Vec<LabelView> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "No labels. They are withheld on thin evidence, and fade.",
            [">#", "HANDLE", "DOMAIN", "LABEL", "PROBABILITY", "STATUS"],
            |label| {
                [
                    label.id.to_string(),
                    label.handle.clone(),
                    label.domain.clone(),
                    label.title.clone(),
                    likelihood(label.likelihood),
                    label.status.to_string(),
                ]
            },
        );
    }
}
