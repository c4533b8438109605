//! Offices, and the figures on how they are used.

use ludus_engine::offices::{
    Answer, Backtest, Eligibility, Glossary, Governance, Honours, PromotionView, Tenure, TextFile,
    Transparency,
};
use ludus_rules::Time;
use ludus_rules::wording::{count, list};
use serde_json::Value;

use super::listing;
use crate::output::{DIM, Render, Text};

pub(super) fn until(time: Option<Time>) -> String {
    time.map(|time| format!(" until {}", time.date())).unwrap_or_default()
}

impl Render for Answer {
    fn render(&self, out: &mut Text) {
        let limits = &self.limits;
        out.block("", &self.reasons.join("\n")).line(&format!(
            "Reach {}, weight {}, and {} an hour.",
            limits.reach,
            limits.weight,
            count(limits.posts_per_hour, "post")
        ));
    }
}

impl Render for Glossary {
    fn render(&self, out: &mut Text) {
        out.heading(&self.heading).block("", &self.welcome.join("\n\n"));
        for (name, terms) in &self.sections {
            out.heading(name);
            for term in terms.iter() {
                out.line(&format!("  {} ({}): {}", term.title, term.id, term.meaning));
            }
        }
    }
}

impl Render for Governance {
    fn render(&self, out: &mut Text) {
        out.heading(&format!("{} is in the phase `{}`", self.domain, self.phase));
        if !self.missing.is_empty() {
            out.line("Earned governance still needs:").block("  ", &self.missing.join("\n"));
        }
        out.line(&format!("The next step: {}", self.next_step)).line(&self.diversity);
        if let Some(warning) = &self.appeal_warning {
            out.line(&format!("Warning: {warning}"));
        }
        listing(
            out.line(""),
            &self.officials,
            "It has no officials.",
            ["POSITION", "WHO", "UNTIL", ""],
            |official| {
                [
                    official.position.title.clone(),
                    official.person.name.clone(),
                    official.until.unwrap_or_default().date(),
                    if official.is_seed { "seed" } else { "" }.into(),
                ]
            },
        );
        out.line(&format!("It has {}.", count(self.contributors, "contributor")))
            .block("", &self.warnings.join("\n"));
        if !self.tags.is_empty() {
            out.line(&format!("Its tags are {}.", list(&self.tags)));
        }
        for act in &self.notices {
            out.heading(&format!("{}{}", act.title, until(act.until)))
                .block("  ", act.reason.as_deref().unwrap_or_default());
        }
    }
}

impl Render for Honours {
    fn render(&self, out: &mut Text) {
        if self.domains.is_empty() {
            out.line(&format!("{} holds nothing in any domain.", self.handle));
        }
        for domain in &self.domains {
            out.heading(&format!(
                "{}: rank {}, {}",
                domain.domain, domain.rank, domain.class.title
            ));
            for Tenure { what, until: end, act } in
                domain.positions.iter().chain(&domain.restrictions)
            {
                out.line(&format!("  {}{} (act {act}). {}", what.title, until(*end), what.meaning));
            }
            domain.sigils.iter().fold(&mut *out, |out, held| {
                out.line(&format!(
                    "  {}, at {:.0}%. {}",
                    held.sigil.title,
                    100.0 * held.strength,
                    held.sigil.meaning
                ))
            });
        }
    }
}

impl Render for Eligibility {
    fn render(&self, out: &mut Text) {
        for prospect in &self.prospects {
            let state = if prospect.eligible { "every requirement is met" } else { "not yet" };
            let held = prospect
                .held_until
                .map(|end| format!(", held until {}", end.date()))
                .unwrap_or_default();
            out.heading(&format!("{} ({}){held}: {state}", prospect.term.title, prospect.position))
                .block("  ", &prospect.missing().join("\n"))
                .styled(DIM, &format!("  Next: {}", prospect.next_step));
            if let Some(diversity) =
                prospect.diversity.as_ref().filter(|_| prospect.lacks_endorsers())
            {
                out.styled(DIM, &format!("  {diversity}"));
            }
        }
    }
}

impl Render for Vec<PromotionView> {
    fn render(&self, out: &mut Text) {
        out.block(
            "",
            &self.iter().map(|view| view.yaml.as_str()).collect::<Vec<_>>().join("---\n"),
        );
    }
}

impl Render for Backtest {
    fn render(&self, out: &mut Text) {
        for (title, rows) in
            [("Would be eligible", &self.promoted), ("Would not be re-certified", &self.unseated)]
        {
            listing(
                out.heading(title),
                rows,
                "Nobody.",
                ["HANDLE", "DOMAIN", "BY THE DRAFT ALONE", "MISSING"],
                |row| {
                    [
                        row.handle.clone(),
                        row.domain.clone(),
                        if row.differs { "yes" } else { "no" }.into(),
                        row.missing.join("; "),
                    ]
                },
            );
        }
        out.block("", &self.warnings.join("\n"));
    }
}

impl Render for TextFile {
    fn render(&self, out: &mut Text) {
        out.block("", &self.text);
    }
}

impl Render for Vec<Value> {
    fn render(&self, out: &mut Text) {
        out.block("", &format!("{:#}", Value::from(self.clone())));
    }
}

impl Render for Transparency {
    fn render(&self, out: &mut Text) {
        out.heading(&format!("Since {}", self.since.date()));
        for (name, value) in self.figures().iter() {
            out.line(&format!("{name}: {value}"));
        }
        listing(
            out.line(""),
            &self.officials,
            "No official has acted.",
            ["OFFICIAL", ">ACTS", ">MOST IN A WEEK"],
            |(name, weeks)| {
                [
                    name.clone(),
                    weeks.iter().sum::<u32>().to_string(),
                    weeks.iter().max().unwrap_or(&0).to_string(),
                ]
            },
        );
        listing(
            out.line(""),
            &self.clusters,
            "There are no clusters to compare.",
            ["DOMAIN", ">CLUSTER", "PEOPLE ACTED AGAINST"],
            |(domain, cluster, share)| {
                [
                    domain.clone(),
                    cluster.to_string(),
                    share.as_ref().map_or("hidden, as too few".into(), ToString::to_string),
                ]
            },
        );
        for domain in &self.uneven {
            out.line(&format!(
                "In {domain}, sanctions fall more on one cluster than chance explains."
            ));
        }
    }
}
