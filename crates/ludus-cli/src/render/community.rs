//! Imports, the policy, the doctor, and the server's greeting.

use std::path::PathBuf;

use ludus_engine::import::ImportReport;

use ludus_engine::malice::Analysis;
use ludus_engine::people::{StandingsRow, SuggestedLink};
use ludus_engine::policy::{PolicyChanges, PolicyView};
use ludus_rules::wording::{count, grouped, list};
use serde::Serialize;
use serde_json::Value;

use super::listing;
use crate::output::{DIM, Render, Text};

pub(super) fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

impl Render for ImportReport {
    fn render(&self, out: &mut Text) {
        let number = |number: u64| grouped(number as i64);
        let reason = |(reason, commits): (&&str, &u64)| match *reason {
            "merge" => count(*commits, "merge"),
            "other_date" => format!("{} outside the period", number(*commits)),
            "shallow_boundary" => format!("{commits} at the edge of a shallow clone"),
            reason => format!("{} {}", number(*commits), reason.replace('_', " ")),
        };
        let reasons: Vec<_> = self.skipped_because.iter().map(reason).collect();
        let reasons =
            if reasons.is_empty() { String::new() } else { format!(" ({})", list(&reasons)) };
        out.line(&format!(
            "Read {}: {} added, {} duplicate, {} skipped{reasons}, {} rejected.",
            count(self.read, if self.has_events { "record" } else { "commit" }),
            number(self.added),
            number(self.duplicate),
            number(self.skipped),
            number(self.rejected),
        ));
        if self.resumed_after > 0 {
            out.line(&format!(
                "It went on from where an earlier import stopped, after {}.",
                count(self.resumed_after, "record")
            ));
        }
        if self.open_flags > 0 {
            Analysis { open_flags: self.open_flags }.render(out);
        }
        if self.weighed_earlier > 0 {
            out.line(&format!(
                "An earlier Ludus weighed {}. `ludus reweigh` shows what today's would correct.",
                count(self.weighed_earlier, "commit")
            ));
        }
        if self.backdated > 0 {
            out.line(&format!(
                "Dated before the last import, and so counted against today's cap: {}.",
                count(self.backdated, "commit")
            ));
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Served {
    pub(crate) url: String,
    pub(crate) operator_link: Option<String>,
}

impl Render for Served {
    fn render(&self, out: &mut Text) {
        out.heading(&format!("Serving on {}", self.url));
        if let Some(link) = &self.operator_link {
            out.line(&format!("Sign in as the operator, once, at {link}"));
        }
        out.styled(DIM, "Press Ctrl-C to stop.");
    }
}

#[derive(Serialize)]
pub(crate) struct Started {
    pub(crate) import: ImportReport,
    /// The first few.
    pub(crate) standings: Vec<StandingsRow>,
    #[serde(skip)]
    pub(crate) more: bool,
    /// Those that concern someone among the first few.
    pub(crate) suggested_links: Vec<SuggestedLink>,
    #[serde(flatten)]
    pub(crate) digest: crate::digest::Digest,
    #[serde(flatten)]
    pub(crate) served: Option<Served>,
}

impl Render for Started {
    fn render(&self, out: &mut Text) {
        self.import.render(out);
        // A forum pays nothing, so standings would be a column of zeros.
        if self.digest.domains.is_empty()
            || self.standings.iter().any(|row| row.standing.contributions > 0)
        {
            self.standings.render(out.line(""));
            if self.more {
                out.styled(DIM, "`ludus standings` lists everyone.");
            }
        }
        if let Some(first) = self.suggested_links.first() {
            out.line("").line(&format!(
                "Some of these people seem to commit under several addresses, {} among them.",
                first.a_name
            ));
            out.line(
                "`ludus members suggest-links` shows the pairs, for you to accept or dismiss.",
            )
            .line("");
        }
        self.digest.render(out);
        out.styled(DIM, "Next, `ludus members invite` brings people in, and `ludus doctor` says what is missing.");
        if let Some(served) = &self.served {
            served.render(out);
        }
    }
}

#[derive(Serialize)]
pub(crate) struct DemoCreated {
    pub(crate) data: Option<PathBuf>,
}

impl Render for DemoCreated {
    fn render(&self, out: &mut Text) {
        let place = self
            .data
            .as_ref()
            .map(|data| format!(" --data {}", data.display()))
            .unwrap_or_default();
        out.line(&format!("The demo is ready. Serve it with `ludus{place} serve`."));
    }
}

impl Render for PolicyView {
    fn render(&self, out: &mut Text) {
        out.block("", &self.yaml);
    }
}

impl Render for PolicyChanges {
    fn render(&self, out: &mut Text) {
        if let Some(act) = self.act {
            out.line(&format!(
                "It is act {act}, and {}.",
                if self.awaits_signatures {
                    "takes effect once it is signed"
                } else {
                    "is in force"
                }
            ));
            return;
        }
        out.line(&format!("Version {} of the policy is in force.", self.version));
        listing(out, &self.changes, "No value changed.", ["KEY", "WAS", "IS"], |change| {
            [change.key.clone(), plain(&change.from), plain(&change.to)]
        });
    }
}

impl Render for ludus_engine::people::VouchFile {
    fn render(&self, out: &mut Text) {
        out.block("", &self.text);
    }
}
