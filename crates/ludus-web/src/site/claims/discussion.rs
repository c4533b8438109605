//! The evidence on a claim, and the replies to it.

use ludus_engine::claims::{ClaimView, NoteView, WithdrawNote};
use ludus_engine::offices::Power;
use ludus_rules::claims::{NoteKind, Side, host};
use maud::{Markup, html};

use super::actions;
use crate::site::components::{date, person};
use crate::site::forms;
use crate::site::markdown::markdown;
use crate::site::visit::Visit;

/// Deeper replies are listed under their ancestor, so that a phone can show them.
const DEEPEST: usize = 3;

pub(super) fn source(note: &NoteView) -> Markup {
    html! {
        @if let Some(url) = &note.url {
            a.anywhere href=(url) rel="nofollow ugc noreferrer" { (host(url).unwrap_or_default()) }
        }
        @for remark in &note.source_notes { p.remark.unmet { "About this source: " bdi { (remark) } } }
    }
}

fn note(visit: &Visit, view: &ClaimView, note: &NoteView, depth: usize) -> Markup {
    let is_pinned = view.bundle.as_ref().is_some_and(|bundle| bundle.evidence.contains(&note.id));
    let is_open = !note.withdrawn && note.kind != NoteKind::Flag;
    html! {
        article class={ "note depth-" (depth.min(DEEPEST)) } id={ "note-" (note.id) } {
            header {
                small {
                    (person(&note.author)) " · " (date(note.at)) " · " (note.kind) " " (note.id)
                    @if let Some(parent) = note.to { ", to " a href={ "#note-" (parent) } { (parent) } }
                }
                @if is_pinned { span.badge.tier-2 { "Pinned" } }
                @if let Some(weight) = note.weight { span.badge { (format!("Weighs {weight:.1}")) } }
            }
            @if let Some(quote) = &note.quote {
                p { mark { bdi { (quote) } } }
            }
            @if note.withdrawn {
                p.muted { "It was withdrawn." }
            } @else {
                (markdown(&note.text))
                (source(note))
            }
            @if is_open && actions::is_open_to(view, Power::Post) {
                div.inline.quiet {
                    a href={ "?to=" (note.id) "#reply" } { "Reply" }
                    @if visit.is_own(note.author.handle.as_ref()) {
                        (forms::button::<WithdrawNote>(
                            "Withdraw",
                            &[("id", &view.summary.id.to_string()), ("note", &note.id.to_string())],
                        ))
                    }
                }
            }
        }
    }
}

pub(super) fn evidence(visit: &Visit, view: &ClaimView) -> Markup {
    let on = |side| {
        let mut notes: Vec<_> = view.notes.iter().filter(|note| note.side == Some(side)).collect();
        notes.sort_by_key(|note| {
            !view.bundle.as_ref().is_some_and(|bundle| bundle.evidence.contains(&note.id))
        });
        notes
    };
    html! {
        section.card.notes #evidence {
            h2 { "Evidence" }
            @if let Some(bundle) = &view.bundle {
                p.remark #bundle {
                    (person(&bundle.curator)) " " a href={ "/acts/" (bundle.act) } { "pinned a bundle" } ". "
                    @match &bundle.certificate {
                        Some((act, _)) => a href={ "/acts/" (act) } { (bundle.in_words()) },
                        None => (bundle.in_words()),
                    }
                }
            }
            div.sides {
                @for (side, title) in [(Side::For, "For"), (Side::Against, "Against")] {
                    div.notes {
                        h3 class=(side) { (title) }
                        @if on(side).is_empty() { p.muted { "None is attached." } }
                        @for one in on(side) { (note(visit, view, one, 0)) }
                    }
                }
            }
        }
    }
}

/// Each note is followed by its replies.
fn in_order(notes: &[NoteView]) -> Vec<(&NoteView, usize)> {
    let mut ordered: Vec<(&NoteView, usize)> = Vec::new();
    for note in notes
        .iter()
        .filter(|note| matches!(note.kind, NoteKind::Reply | NoteKind::Annotation | NoteKind::Flag))
    {
        match ordered.iter().position(|(other, _)| Some(other.id) == note.to) {
            Some(parent) => {
                let depth = ordered[parent].1 + 1;
                let earlier =
                    ordered[parent + 1..].iter().take_while(|(_, other)| *other >= depth).count();
                ordered.insert(parent + 1 + earlier, (note, depth));
            }
            None => ordered.push((note, 0)),
        }
    }
    ordered
}

pub(super) fn thread(visit: &Visit, view: &ClaimView) -> Markup {
    let notes = in_order(&view.notes);
    let to = visit
        .request
        .query()
        .into_iter()
        .find(|(name, _)| name == "to")
        .map(|(_, note)| note)
        .unwrap_or_default();
    html! {
        section.card.notes #discussion {
            h2 { "Discussion" }
            @if notes.is_empty() { p.muted { "Nobody has replied." } }
            @for (one, depth) in notes { (note(visit, view, one, depth)) }
            @if actions::is_open_to(view, Power::Post) {
                details.tool open[!to.is_empty()] {
                    summary { "Reply" @if !to.is_empty() { " to note " (to) } }
                    (forms::form::<ludus_engine::claims::Reply>(
                        "Reply",
                        &[("id", &view.summary.id.to_string()), ("to", &to)],
                        &[],
                    ))
                }
            }
        }
    }
}
