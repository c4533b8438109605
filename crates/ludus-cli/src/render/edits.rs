//! Edits and event pages.

use ludus_engine::claims::{Change, EditSummary, EditView, EventSummary, EventView};

use super::listing;
use crate::output::{Render, Text, shortened};

impl Render for Vec<EditSummary> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "There is no edit.",
            [">#", "STATUS", "PROPOSED", "BY", "WHAT"],
            |edit| {
                [
                    edit.id.to_string(),
                    edit.status.to_string(),
                    edit.proposed_at.date().to_string(),
                    proposer(edit).into(),
                    edit.title.clone(),
                ]
            },
        );
    }
}

fn proposer(edit: &EditSummary) -> &str {
    edit.proposer.as_ref().map_or("members' flags", |person| &person.name)
}

impl Render for EditView {
    fn render(&self, out: &mut Text) {
        let edit = &self.summary;
        let marked = self.diff.iter().map(|(change, text)| match change {
            Change::Kept => text.clone(),
            Change::Removed => format!("[-{text}-]"),
            Change::Added => format!("{{+{text}+}}"),
        });
        out.heading(&format!("Edit {}: {}", edit.id, edit.title))
            .line(&format!(
                "Proposed by {} in {}, and now {}.",
                proposer(edit),
                self.domain,
                edit.status
            ))
            .block("  ", &edit.reason)
            .line("")
            .block("", &marked.collect::<String>());
        if let Some(((who, rationale), act)) = self.decision.as_ref().zip(edit.act) {
            out.heading(&format!("Decided by {}", who.name))
                .block("  ", rationale)
                .line(&format!("`ludus acts appeal {act}` appeals it."));
        }
    }
}

impl Render for Vec<EventSummary> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "There is no event page yet.", [">#", "REVISED", "TITLE"], |page| {
            [page.id.to_string(), page.revised_at.date().to_string(), shortened(&page.title, 80)]
        });
    }
}

impl Render for EventView {
    fn render(&self, out: &mut Text) {
        out.heading(&format!("Event page {}: {}", self.summary.id, self.summary.title));
        if !self.is_current {
            out.line(&format!(
                "This is revision {}, which is not the current one.",
                self.summary.revision
            ));
        }
        out.block("", &self.body).heading("Timeline");
        for moment in &self.moments {
            out.line(&format!("{}  {}", moment.at.date(), moment.text));
            for claim in &moment.claims {
                out.block("  ", &format!("Claim {}: {}", claim.id, claim.claim));
            }
            for note in &moment.evidence {
                super::claims::note(out, note);
            }
        }
        self.revisions.render(out.heading("Revisions"));
        for (revision, _, sha256) in &self.snapshots {
            out.line(&format!("Revision {revision} is locked, with the SHA-256 {sha256}."));
        }
    }
}
