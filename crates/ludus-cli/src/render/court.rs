//! Disputes.

use ludus_engine::court::{DisputeSummary, DisputeView, NamedSeat, OwnBallot, PanelView};
use serde::Serialize;

use super::listing;
use crate::output::{Render, Text, shortened};

fn accuser(dispute: &DisputeSummary) -> &str {
    dispute.accuser.as_ref().map_or("an automatic finding", |accuser| &accuser.name)
}

impl Render for Vec<DisputeSummary> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "No disputes.",
            [">#", "STATUS", "CHARGE", "ACCUSED", "ACCUSER", "FILED", "CONTRIBUTION"],
            |row| {
                let accused = row.accused.name.clone();
                let accuser = accuser(row).to_owned();
                [
                    row.id.to_string(),
                    row.status.to_string(),
                    row.charge.to_string(),
                    accused,
                    accuser,
                    row.filed_at.date(),
                    shortened(&row.title, 40),
                ]
            },
        );
    }
}

impl Render for DisputeView {
    fn render(&self, out: &mut Text) {
        let Self { summary, evidence, you, .. } = self;
        let matter = evidence.as_ref().map_or(".".into(), |evidence| {
            format!(" in {:.10}: {}", evidence.reference, summary.title)
        });
        out.heading(&format!("Dispute {}: {}", summary.id, summary.status.in_words())).line(
            &format!(
                "{} charges {} with {}{matter}",
                accuser(summary),
                summary.accused.name,
                summary.charge.in_words()
            ),
        );
        if let Some(evidence) = evidence {
            out.line(&format!("Its authorship is {}.", evidence.attribution));
        }
        out.line(&summary.next);
        if let Some(penalty) = self.penalty.filter(|_| self.penalty_applied) {
            out.line(&penalty.in_words());
        }
        if let Some(deadline) = you.vote_by {
            out.line(&format!(
                "You sit on it, and `--evidence` shows the diff. Vote by {} with `ludus \
                 disputes vote {} VERDICT --rationale TEXT`.",
                deadline.minute(),
                summary.id
            ));
        }
        if you.can_defend && self.defence.is_none() {
            out.line(&format!(
                "Answer with `ludus disputes defend {} --statement TEXT`.",
                summary.id
            ));
        }
        if you.can_appeal {
            out.line(&format!(
                "Appeal with `ludus disputes appeal {} --statement TEXT`.",
                summary.id
            ));
        }
        if you.has_voted {
            out.line("You have cast your ballot.");
        }
        for (label, statement) in [
            ("Charge", Some(&self.statement)),
            ("Defence", self.defence.as_ref()),
            ("Appeal", self.appeal.as_ref()),
        ] {
            statement
                .into_iter()
                .fold(&mut *out, |out, statement| out.heading(label).block("  ", &statement.text));
        }
        if let Some(evidence) = &self.voting_evidence {
            out.heading("Evidence").block("  ", &evidence.reasons.join("\n"));
        }
        if you.can_add_nonce {
            out.heading("The draw").line(&format!(
                "  Add your own randomness to it with `ludus disputes nonce {}`.",
                summary.id
            ));
        }
        for panel in &self.panels {
            panel.render(out);
        }
        out.heading("Timeline");
        for event in &self.timeline {
            out.line(&format!("  {}  {}", event.at.minute(), event.text));
        }
    }
}

impl Render for PanelView {
    fn render(&self, out: &mut Text) {
        out.heading(&format!(
            "The {}: {} of {}",
            self.stage,
            self.kind.as_str().replace('_', " "),
            self.seats
        ));
        out.block("  ", self.disclosure.as_deref().unwrap_or_default());
        if self.ballots.is_none() {
            out.line("  The ballots are sealed until the vote closes.");
        }
        for ballot in self.ballots.iter().flatten() {
            out.line(&format!(
                "  Seat {}: {}",
                ballot.seat,
                ballot.verdict.map_or("no ballot", |verdict| verdict.as_str())
            ));
            out.block("    ", ballot.rationale.as_deref().unwrap_or_default());
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Voted(pub(crate) DisputeView);

impl Render for Voted {
    fn render(&self, out: &mut Text) {
        out.line("Your ballot is recorded.").line(&self.0.summary.next);
    }
}

#[derive(Serialize)]
pub(crate) struct WithEvidence(pub(crate) DisputeView);

impl Render for WithEvidence {
    fn render(&self, out: &mut Text) {
        self.0.render(out);
        let Some(evidence) = &self.0.evidence else { return };
        let score =
            evidence.malice_score.map_or("not assessed".into(), |score| format!("{score:.2}"));
        out.heading(&format!("Malice score: {score}"))
            .block("  ", &evidence.malice_reasons.join("\n"));
        for copy in &evidence.copies {
            copy.render(out);
        }
        if !evidence.text.is_empty() {
            out.heading("Its text").block("  ", &evidence.text);
        }
        for build in &evidence.builds {
            out.heading(&format!(
                "Build attested by {} on {}",
                build.signed_by,
                build.recorded_at.minute()
            ))
            .line(build.status.in_words())
            .block("  ", &build.log);
        }
        out.heading(if evidence.diff_complete { "Diff" } else { "Diff (cut short)" })
            .block("", &evidence.diff);
    }
}

impl Render for OwnBallot {
    fn render(&self, out: &mut Text) {
        out.line(&self.in_words()).line(&format!("Your ticket is {}.", self.ticket));
    }
}

impl Render for Vec<NamedSeat> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "Nobody sat on it.", [">PANEL", ">SEAT", "JUROR", "TICKET"], |seat| {
            [
                seat.panel.to_string(),
                seat.seat.to_string(),
                seat.juror.name.clone(),
                seat.ticket.to_string(),
            ]
        });
    }
}
