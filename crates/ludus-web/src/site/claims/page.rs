//! One claim.

use ludus_engine::claims::{ClaimView, NoteView, ShowClaim, TrialView};
use ludus_engine::people::Person;
use ludus_rules::Time;
use ludus_rules::claims::{NoteKind, Side, Step};
use maud::{Markup, html};

use super::{actions, badge, byline, cited, discussion, factors, feed_link};
use crate::site::components::{date, excerpt, person, words};
use crate::site::markdown::markdown;
use crate::site::visit::{Reply, Visit};

pub(super) fn show(visit: &Visit) -> Reply {
    let view = visit.ask::<ShowClaim>()?;
    let claim = &view.summary;
    let successors = view
        .related
        .iter()
        .filter(|(how, _)| ["is merged into", "is corrected by"].contains(&how.as_str()));
    visit.page(&format!("Claim {}", claim.id), &html! {
        header.heading.claim {
            p.eyebrow {
                a.plain href=(feed_link(&view.domain)) { (view.domain) } "Claim " (claim.id)
                span #status { @for state in claim.states() { (badge(state)) " " } }
            }
            h1 { bdi { (claim.claim) } }
            @if let Some(original) = &claim.original {
                p.lead #original { "First worded as “" bdi { (original) } "”" }
            }
            p.lead { (byline(claim)) }
        }
        div.columns {
            div.stack {
                @for (how, other) in successors {
                    section.card.standing { p { strong { "This claim " (how) ": " } (cited(other)) } }
                }
                (actions::awaited(&view))
                (account(&view))
                @for trial in view.trials.iter().rev() { (proceedings(visit, &view, trial)) }
                (discussion::evidence(visit, &view))
                (discussion::thread(visit, &view))
            }
            aside.stack aria-label="About this claim" {
                (stances(&view))
                section.card.notes #reach {
                    h2 { "Reach" }
                    (votes(&view))
                    (actions::vote(visit, &view))
                    (factors(&view.reach))
                }
                @if !view.related.is_empty() {
                    section.card.notes #related {
                        h2 { "Related" }
                        @for (how, other) in &view.related {
                            p.remark { small { "It " (how) } br; (cited(other)) }
                        }
                    }
                }
                @if !view.edits.is_empty() {
                    section.card.notes {
                        h2 { "Edits" }
                        @for edit in &view.edits {
                            p.remark {
                                a.plain href={ "/edits/" (edit.id) } { (edit.title) } " "
                                (badge(edit.status.as_str()))
                            }
                        }
                    }
                }
            }
        }
        (actions::others(visit, &view))
    })
}

/// What its author and its editors have said of it.
fn account(view: &ClaimView) -> Markup {
    let correction = view
        .notes
        .iter()
        .find(|note| note.kind == NoteKind::Correction && note.claim == view.summary.id);
    html! {
        @if view.body.is_some() || view.source.is_some() || !view.meanings.is_empty() || correction.is_some() {
            section.card.notes {
                @if let Some(body) = &view.body { (markdown(body)) }
                @if let Some(source) = &view.source { small { "Lifted from:" } (excerpt(&html! {}, source)) }
                @for (name, meaning) in &view.meanings {
                    p.remark { strong { "“" bdi { (name) } "” " } "here means: " bdi { (meaning) } }
                }
                @if let Some(note) = correction { h2 { "What was wrong" } (markdown(&note.text)) }
            }
        }
    }
}

fn proceedings(visit: &Visit, view: &ClaimView, trial: &TrialView) -> Markup {
    html! {
        section.card.notes.trial {
            h2 { (trial.in_words()) }
            ol.timeline {
                li { (date(trial.opened_at)) "Asked for by " (person(&trial.opened_by)) }
                @for (place, (step, who, due, done)) in trial.turns.iter().enumerate() {
                    li {
                        (date(done.unwrap_or(*due)))
                        (visit.viewer.theme.title(step.office())) " " (person(who)) " "
                        @let is_waiting = place + 1 == trial.turns.len() && trial.ended_at.is_none();
                        (progress(*step, done.is_some(), is_waiting))
                        @for note in notes_of_turn(view, who, *done) {
                            (markdown(&note.text))
                        }
                    }
                }
            }
        }
    }
}

fn progress(step: Step, is_done: bool, is_waiting: bool) -> String {
    let (to_do, done) = match step {
        Step::Rewrite => ("settle the wording", "settled the wording"),
        Step::Context => ("give the context", "gave the context"),
        Step::Certify => ("certify the outcome", "certified the outcome"),
    };
    if is_done {
        format!("{done}.")
    } else if is_waiting {
        format!("has until then to {to_do}.")
    } else {
        "did not act in time.".into()
    }
}

/// What an official wrote when they took their step.
fn notes_of_turn<'a>(
    view: &'a ClaimView,
    official: &Person,
    done: Option<Time>,
) -> Vec<&'a NoteView> {
    let of_trials =
        view.notes.iter().filter(|note| matches!(note.kind, NoteKind::Context | NoteKind::Finding));
    of_trials
        .filter(|note| Some(note.at) == done && note.author.handle == official.handle)
        .collect()
}

fn stances(view: &ClaimView) -> Markup {
    let taking = |side| view.stances.iter().filter(move |stance| stance.side == side);
    html! {
        section.card.notes #stances {
            h2 { "Stances" }
            @if view.stances.is_empty() { p.muted { "Nobody has taken one." } }
            @for side in [Some(Side::For), Some(Side::Against), None] {
                @if taking(side).count() > 0 {
                    h3 class=[side.map(Side::as_str)] {
                        (words(side.map_or("undecided", Side::as_str))) " · " (taking(side).count())
                    }
                    @for stance in taking(side) {
                        p.stance {
                            span { (person(&stance.person)) }
                            span.number { (stance.confidence) "%" }
                            small { (stance.remarks().join(", ")) }
                        }
                    }
                }
            }
            (actions::stance(view))
        }
    }
}

fn votes(view: &ClaimView) -> Markup {
    html! {
        @for tally in view.votes.iter().filter(|tally| tally.all > 0.0) {
            label.remark {
                @match tally.cluster {
                    Some(cluster) => { "Cluster " (cluster) },
                    None => "In no cluster",
                }
                (format!(": {:.0}% accept it", 100.0 * tally.agree / tally.all))
                progress max=(tally.all) value=(tally.agree) {}
            }
        }
    }
}
