//! The desk, reports, and what people wrote.

use ludus_engine::moderation::{
    DeskItem, Found, FoundKind, PersonRecord, ReportView, TextView, Thread,
};
use ludus_rules::Time;
use ludus_rules::reports::ReportStatus;
use ludus_rules::wording::count;

use super::acts::quoted;
use super::listing;
use crate::output::{BOLD, DIM, Render, Text, shortened};

/// Deeper answers are not indented further.
const DEEPEST: usize = 8;

impl Render for Vec<DeskItem> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "Nothing waits for you.", ["DUE", "WHAT", "SEE"], |item| {
            [
                item.due.map(Time::minute).unwrap_or_default(),
                shortened(&item.title, 80),
                format!("ludus {}", item.command()),
            ]
        });
    }
}

impl Render for Vec<ReportView> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "No reports.", [">#", "DATE", "STATE", "DOMAIN", "WHAT"], |report| {
            let ReportView { id, filed_at, status, domain, .. } = report;
            [id.to_string(), filed_at.date(), status.to_string(), domain.clone(), report.title()]
        });
    }
}

impl Render for ReportView {
    fn render(&self, out: &mut Text) {
        out.heading(&format!("Report {}: {} in {}", self.id, self.title(), self.domain));
        match &self.outcome {
            Some(outcome) => out.line("It is answered:").block("  ", outcome),
            None => {
                out.line(&format!("It is open, and should be answered by {}.", self.due.minute()))
            }
        };
        for statement in &self.statements {
            out.styled(
                DIM,
                &format!("  For {}, at {}", statement.ground.in_words(), statement.at.minute()),
            );
            out.block("    ", &statement.statement);
        }
        if let Some(text) = &self.about {
            quoted(text, out.heading("The text"));
        }
        if self.is_misdirected {
            out.line(&format!("Warning: that text is not by {}.", self.handle));
        }
        if !self.is_yours_to_handle {
            out.styled(DIM, "Nobody is shown who made it.");
        } else if self.status == ReportStatus::Open {
            next_commands(self, out);
        }
    }
}

fn next_commands(report: &ReportView, out: &mut Text) {
    let ReportView { id, handle, domain, ground, .. } = report;
    let mut evidence = String::new();
    out.heading("You can").styled(DIM, &format!("  ludus history {handle}"));
    if let Some(text) = report.about.as_ref().filter(|_| !report.is_misdirected) {
        out.styled(DIM, &format!("  ludus thread {}", text.id));
        evidence = format!(" --evidence {}", text.id);
    }
    out.styled(DIM, &format!("  ludus acts sanction {domain} {handle} silence --ground {ground}{evidence} --reason TEXT"));
    out.styled(DIM, &format!("  ludus reports close {id} --reason TEXT"));
}

impl Render for Vec<Found> {
    fn render(&self, out: &mut Text) {
        if self.is_empty() {
            out.line("Nothing was found.");
        }
        for found in self {
            if found.kind == FoundKind::Person {
                out.line(&format!("{}  {}", found.id, found.text));
                continue;
            }
            let author = found.handle.as_deref().unwrap_or("a deleted account");
            let domain = found.domain.as_deref().unwrap_or_default();
            let date = found.at.unwrap_or_default().date();
            out.styled(DIM, &format!("Text {} by {author} in {domain}, {date}", found.id))
                .block("  ", &found.text);
        }
    }
}

fn byline(text: &TextView) -> String {
    let author = text.author.as_ref().map(|author| format!(" by {author}")).unwrap_or_default();
    format!("Text {}{author} in {}, {}", text.id, text.community, text.at.minute())
}

impl Render for Thread {
    fn render(&self, out: &mut Text) {
        for text in &self.texts {
            let indent = "  ".repeat(text.depth.min(DEEPEST));
            if text.id == self.id {
                out.styled(BOLD, &format!("{indent}▶ {}", byline(text)));
            } else {
                out.styled(DIM, &format!("{indent}{}", byline(text)));
            }
            out.block(&format!("{indent}│ "), &text.text);
        }
        if self.is_cut {
            out.styled(DIM, "The thread is long, so only the part around this text is shown.");
        }
    }
}

impl Render for PersonRecord {
    fn render(&self, out: &mut Text) {
        out.heading(&format!(
            "{}{}",
            self.handle,
            if self.has_joined { "" } else { ", who has not joined" }
        ));
        for (domain, first, last) in &self.active {
            out.line(&format!("Active in {domain} from {} to {}.", first.date(), last.date()));
        }
        for (flag, finding) in &self.findings {
            out.line(&format!("Flag {flag}: {finding}"));
        }
        if !self.acts.is_empty() {
            self.acts.render(out.heading("Acts"));
        }
        if !self.reports.is_empty() {
            self.reports.render(out.heading("Reports"));
        }
        for note in &self.notes {
            out.heading(&format!("A note by {}, {}", note.author.name, note.at.date()))
                .block("  ", &note.text);
        }
        out.heading(&count(self.written, "text"));
        for text in &self.texts {
            out.styled(DIM, &byline(text)).block("  ", &text.text);
        }
        if self.next_cursor.is_some() {
            out.styled(DIM, "These are the latest. `--limit` shows up to 500.");
        }
    }
}
