//! Officials' acts, and the private notice of one.

use ludus_engine::forum::Quoted;
use ludus_engine::offices::{ActSummary, ActView, AnswerView, Notice, ReviewView};
use ludus_rules::wording::list;

use super::listing;
use super::offices::until;
use crate::output::{DIM, Render, Text, shortened};

impl Render for Vec<ActSummary> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "No acts.", [">#", "DATE", "STATE", "BY", "ABOUT", "WHAT"], |act| {
            [
                act.id.to_string(),
                act.proposed_at.date(),
                act.state().into(),
                act.author().into(),
                act.about().unwrap_or_default(),
                shortened(&act.title, 60),
            ]
        });
    }
}

impl Render for ActView {
    fn render(&self, out: &mut Text) {
        let act = &self.summary;
        let about = act.about().map(|whom| format!(", about {whom}")).unwrap_or_default();
        let term = until(act.until.filter(|_| act.in_force));
        out.heading(&format!("Act {}: {}", act.id, act.title));
        out.line(&format!("By {}{about}. It is {}{term}.", act.author(), act.state()));
        out.block("  ", act.reason.as_deref().unwrap_or_default());
        if self.details.document.is_some() {
            out.block("  ", self.details.yaml.as_deref().unwrap_or_default());
        }
        for change in &self.changes {
            out.line(&format!("  {}: {} becomes {}", change.key, change.from, change.to));
        }
        course(self, out);
        people(self, out);
        if let Some(report) = &self.report {
            out.heading("Report").block("  ", report);
        }
        for (flag, finding) in &self.findings {
            out.line(&format!("Flag {flag}: {finding}"));
        }
        if let Some(spread) = &self.spread {
            spread.render(out);
        }
        hearing(&self.evidence, &self.answers, &self.reviews, out);
        if !self.you_can.is_empty() {
            out.styled(DIM, &format!("You can: ludus acts {} {}", self.you_can.join("|"), act.id));
        }
    }
}

/// Who has signed it, and what it waits for.
fn course(view: &ActView, out: &mut Text) {
    if !view.signers.is_empty() {
        let names: Vec<_> = view.signers.iter().map(|signer| signer.name.clone()).collect();
        out.line(&format!("Signed by {}.", list(&names)));
    }
    out.block("", view.next.as_deref().unwrap_or_default());
    if !view.open_slots.is_empty() {
        let slots: Vec<_> = view.open_slots.iter().map(|slot| slot.as_str()).collect();
        out.line(&format!(
            "By {}, it needs the signature of: {}.",
            view.deadline.date(),
            slots.join(", ")
        ));
    }
    if let Some(due) = view.postmortem_due {
        out.line(&format!("A postmortem is due by {}.", due.date()));
    }
    for warning in &view.warnings {
        out.line(&format!("Warning: {warning}"));
    }
}

/// Each person's part, and the links for those who have not joined.
fn people(view: &ActView, out: &mut Text) {
    const PASS_ON: &str =
        "Ludus cannot reach someone who has not joined, so send them their private link";
    if let Some(link) = &view.private_link {
        out.line(&format!("{PASS_ON}:")).line(&format!("  {link}"));
    }
    if view.parts.is_empty() {
        return;
    }
    out.line("").table(
        [">#", "ABOUT", "STATE", ""],
        view.parts.iter().map(|part| {
            [
                part.id.to_string(),
                part.subject.as_ref().map(|person| person.name.clone()).unwrap_or_default(),
                part.state().into(),
                part.private_link.clone().unwrap_or_default(),
            ]
        }),
    );
    if view.parts.iter().any(|part| part.private_link.is_some()) {
        out.line(&format!("{PASS_ON}."));
    }
}

pub(super) fn quoted(text: &Quoted, out: &mut Text) {
    out.styled(DIM, &format!("  Text {}, in {} at {}", text.id, text.community, text.at.minute()));
    out.block("    ", &text.text);
}

fn hearing(evidence: &[Quoted], answers: &[AnswerView], reviews: &[ReviewView], out: &mut Text) {
    if !evidence.is_empty() {
        out.heading("The evidence, which is not public");
    }
    for text in evidence {
        quoted(text, out);
    }
    for review in reviews {
        let way = if review.by_link { " by private link" } else { "" };
        out.heading(&format!("The {}{way}: {}", review.kind, review.in_words()));
        out.block("  ", &review.statement);
        for (judge, ruling, why) in &review.rulings {
            out.line(&format!("  {}, {ruling}:", judge.name))
                .block("    ", ReviewView::rationale_in_words(why));
        }
    }
    for answer in answers {
        let way = if answer.by_link { " by private link" } else { "" };
        out.heading(&format!("An answer{way}, at {}", answer.at.minute()))
            .block("  ", &answer.text);
    }
}

impl Render for Notice {
    fn render(&self, out: &mut Text) {
        out.heading(&format!("Act {}: {}", self.id, self.title));
        if let Some(term) = &self.term {
            out.line(&term.meaning);
        }
        let end =
            self.until.map(|end| format!(" Its end is {}.", end.minute())).unwrap_or_default();
        out.line(&format!("It is {}.{end}", self.state));
        out.block("", self.next.as_deref().unwrap_or_default());
        out.heading("The reason").block("  ", &self.reason);
        hearing(&self.evidence, &self.answers, &self.reviews, out);
        if let Some(statement) = &self.you_can {
            out.styled(
                DIM,
                &format!(
                    "You can send an {statement}: ludus acts answer-notice LINK --statement TEXT"
                ),
            );
        }
    }
}
