//! Claims, their feeds and their trials.

use ludus_engine::claims::{ClaimSummary, ClaimView, Discourse, FeedItem, NoteView, Suggestion};
use ludus_rules::claims::Step;
use ludus_rules::wording::count;

use super::listing;
use crate::output::{DIM, Render, Text, shortened};

impl Render for Vec<f64> {
    fn render(&self, out: &mut Text) {
        for score in self {
            out.line(&format!("{score:.3}"));
        }
    }
}

impl Render for Vec<ClaimSummary> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "No claim matches.", [">#", "POSTED", "STATE", "CLAIM"], |claim| {
            [
                claim.id.to_string(),
                claim.posted_at.date().to_string(),
                claim.states().join(", "),
                shortened(&claim.claim, 80),
            ]
        });
    }
}

impl Render for Vec<FeedItem> {
    fn render(&self, out: &mut Text) {
        if self.is_empty() {
            out.line("There is no claim yet. Post one with `ludus claims post`.");
        }
        for item in self {
            let mut why: Vec<_> = item
                .factors
                .iter()
                .map(|factor| format!("x{:.2} {}", factor.times, factor.why))
                .collect();
            why.extend(item.mixed_in.then(|| "It is mixed in from another cluster.".into()));
            out.heading(&format!("{}. {}", item.summary.id, item.summary.claim))
                .styled(DIM, &format!("Reach {:.3}: {}", item.reach, why.join(" ")));
        }
    }
}

impl Render for Vec<Suggestion> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "No claim is like it.", [">#", ">LIKENESS", "", "CLAIM"], |like| {
            let kind = if like.may_merge { "may be the same" } else { "says something else" };
            [
                like.summary.id.to_string(),
                format!("{:.2}", like.likeness),
                kind.into(),
                shortened(&like.summary.claim, 80),
            ]
        });
    }
}

impl Render for Vec<Discourse> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "There is no domain yet. Open one with `ludus domains open NAME`.",
            ["DOMAIN", ">CLAIMS", ">CONTRADICTION", "ON TRIAL", "TAGS"],
            |one| {
                let tried: Vec<_> = one.on_trial.iter().map(|claim| claim.id.to_string()).collect();
                [
                    one.domain.clone(),
                    one.claims.to_string(),
                    format!("{:.2}", one.contradiction_density),
                    tried.join(", "),
                    one.tags.join(", "),
                ]
            },
        );
    }
}

pub(super) fn note(out: &mut Text, note: &NoteView) {
    let side = note.side.map(|side| format!(" {side}")).unwrap_or_default();
    let to = note.to.map(|parent| format!(", to {parent}")).unwrap_or_default();
    out.styled(
        DIM,
        &format!(
            "{}: {}{side} by {}{to}, {}",
            note.id,
            note.kind,
            note.author.name,
            note.at.minute()
        ),
    );
    for detail in note.quote.iter().map(|quote| format!("On “{quote}”")).chain(note.url.clone())
    {
        out.block("  ", &detail);
    }
    out.block("  ", if note.withdrawn { "It was withdrawn." } else { &note.text });
    for remark in &note.source_notes {
        out.block("  About the source: ", remark);
    }
}

impl Render for ClaimView {
    fn render(&self, out: &mut Text) {
        let claim = &self.summary;
        let author =
            claim.author.as_ref().map(|author| format!(" by {}", author.name)).unwrap_or_default();
        let facts = [format!("Posted in {}{author} on {}", self.domain, claim.posted_at.date())]
            .into_iter()
            .chain(claim.states().into_iter().map(str::to_owned))
            .chain(claim.tags.iter().map(|tag| format!("#{tag}")));
        out.heading(&format!("Claim {}: {}", claim.id, claim.claim))
            .line(&facts.collect::<Vec<_>>().join(" · "));
        let remarks = claim
            .original
            .iter()
            .map(|original| format!("First worded as: {original}"))
            .chain(self.meanings.iter().map(|(name, meaning)| format!("“{name}” means: {meaning}")))
            .chain(
                self.source.iter().map(|source| {
                    format!("Lifted from {} in {}.", source.reference, source.community)
                }),
            )
            .chain(self.related.iter().map(|(how, other)| {
                format!("It {how} claim {}: {}", other.id, shortened(&other.claim, 70))
            }));
        for remark in remarks {
            out.line(&remark);
        }
        if let Some(body) = &self.body {
            out.line("").block("", body);
        }
        listing(
            out.heading("Stances"),
            &self.stances,
            "There is none.",
            ["WHO", "SIDE", ">SURE", ""],
            |stance| {
                let side = stance.side.map_or("neither", |side| side.as_str());
                [
                    stance.person.name.clone(),
                    side.into(),
                    format!("{}%", stance.confidence),
                    stance.remarks().join(", "),
                ]
            },
        );
        if !self.notes.is_empty() {
            out.heading("Evidence and discussion");
        }
        for one in &self.notes {
            note(out, one);
        }
        if let Some(bundle) = &self.bundle {
            let numbers: Vec<_> = bundle.evidence.iter().map(ToString::to_string).collect();
            out.heading("Bundle")
                .line(&format!(
                    "{} pinned {}: {}.",
                    bundle.curator.name,
                    count(numbers.len(), "piece"),
                    numbers.join(", ")
                ))
                .line(&bundle.in_words());
        }
        for trial in &self.trials {
            out.heading(&trial.in_words()).table(
                ["STEP", "WHO", "DUE", "DONE"],
                trial.turns.iter().map(|(step, who, due, done)| {
                    [
                        step.to_string(),
                        who.name.clone(),
                        due.minute(),
                        done.map(|done| done.minute()).unwrap_or_default(),
                    ]
                }),
            );
        }
        if let Some(step) = self.your_step {
            let command = if step == Step::Certify { "outcome" } else { step.as_str() };
            out.line(&format!("It is your turn: `ludus claims trial {command} {}`.", claim.id));
        }
        if !self.edits.is_empty() {
            self.edits.render(out.heading("Edits"));
        }
        out.heading("Reach");
        for factor in &self.reach {
            out.line(&format!("x{:.2} {}", factor.times, factor.why));
        }
    }
}
