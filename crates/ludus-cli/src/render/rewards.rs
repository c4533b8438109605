//! Rewards and their explanations.

use ludus_engine::rewards::{BuildView, Explanation, RewardView};

use super::listing;
use crate::output::{Render, Text, shortened};

impl Render for Vec<RewardView> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "No contributions yet.",
            [">ID", "DATE", "FOR", ">WORK", ">XP", "TITLE"],
            |row| {
                let xp = row.hold.map_or_else(|| row.paid.xp.to_string(), |hold| hold.to_string());
                [
                    row.id.to_string(),
                    row.at.date(),
                    format!("{:.10}", row.reference),
                    row.work.brief(),
                    xp,
                    shortened(&row.title, 60),
                ]
            },
        );
    }
}

impl Render for Explanation {
    fn render(&self, out: &mut Text) {
        out.heading(&self.summary);
        for (number, step) in (1..).zip(&self.steps) {
            out.line(&format!("{number:>3}. {step}"));
        }
        if self.payments.len() > 1 {
            let rows = self.payments.iter().map(|payment| {
                [payment.at.minute(), payment.cause.to_string(), payment.change.to_string()]
            });
            out.heading("Payments").table(["WHEN", "CAUSE", "CHANGE"], rows);
        }
    }
}

impl Render for BuildView {
    fn render(&self, out: &mut Text) {
        out.heading(&format!(
            "Build {} of {:.10}: {}",
            self.id,
            self.build.commit,
            self.build.command.join(" ")
        ))
        .line(&format!(
            "Attested by {} on {}. {}",
            self.signed_by,
            self.recorded_at.minute(),
            self.message
        ));
        for artifact in &self.build.artifacts {
            out.line(&format!("  {}  {}", artifact.sha256, artifact.name));
        }
    }
}

impl Render for Vec<BuildView> {
    fn render(&self, out: &mut Text) {
        if self.is_empty() {
            out.line("No build has been attested.");
        }
        for build in self.iter() {
            build.render(out);
        }
    }
}
