//! An event page.

use ludus_engine::claims::{EventView, LockSnapshot, NoteView, ReviseEvent, ShowEvent};
use ludus_engine::offices::Power;
use maud::{Markup, html};

use super::{badge, cited, discussion, edits, feed_link};
use crate::site::components::date;
use crate::site::forms;
use crate::site::markdown::markdown;
use crate::site::visit::{Reply, Visit};

pub(super) fn show(visit: &Visit) -> Reply {
    let view = visit.ask::<ShowEvent>()?;
    let page = &view.summary;
    let id = view.summary.id.to_string();
    let base = view.summary.revision.to_string();
    let may = |power| view.is_current && view.your_powers.contains(&power);
    let standing = view
        .revisions
        .iter()
        .find(|revision| revision.id == page.revision)
        .map(|revision| revision.status);
    visit.page(&page.title, &html! {
        header.heading {
            p.eyebrow { a.plain href=(feed_link(&view.domain)) { (view.domain) } "Event" }
            h1 { bdi { (page.title) } }
            p.lead { "Revised on " (date(page.revised_at)) }
        }
        @if !view.is_current {
            section.card.standing {
                p {
                    "This is revision " (base) ", which is not the current one. "
                    @if let Some(status) = standing { (badge(status.as_str())) }
                }
            }
        }
        div.columns {
            div.stack {
                article.card { (markdown(&view.body)) }
                (timeline(&view))
                @if may(Power::Propose) {
                    details.card.tool {
                        summary { "Propose a revision" }
                        (forms::form::<ReviseEvent>(
                            "Propose it",
                            &[("id", &id), ("base", &base)],
                            &[("title", &page.title), ("body", &view.body), ("timeline", &view.timeline)],
                        ))
                    }
                }
                @if may(Power::Chronicle) {
                    (forms::folded::<LockSnapshot>("Lock a snapshot", &[("id", &id)]))
                }
            }
            (revisions(&view))
        }
    })
}

fn timeline(view: &EventView) -> Markup {
    html! {
        section.card {
            h2 { "Timeline" }
            ol.timeline {
                @for moment in &view.moments {
                    li {
                        (date(moment.at))
                        (markdown(&moment.text))
                        @for claim in &moment.claims {
                            div.excerpt { small { "Claim " (claim.id) } br; (cited(claim)) }
                        }
                        @for note in &moment.evidence {
                            (evidence(note))
                        }
                    }
                }
            }
        }
    }
}

fn revisions(view: &EventView) -> Markup {
    html! {
        aside.card.notes aria-label="Revisions" {
            h2 { "Revisions" }
            @for revision in &view.revisions {
                div.note {
                    header {
                        a href={ "/edits/" (revision.id) } { "Revision " (revision.id) }
                        (badge(revision.status.as_str()))
                    }
                    p.remark { (revision.reason) }
                    small { (edits::byline(revision)) }
                    @for (_, act, sha256) in view.snapshots.iter().filter(|(locked, ..)| *locked == revision.id) {
                        p.remark {
                            a href={ "/acts/" (act) } { "Locked" } " as "
                            a.hash href={ "/events/" (view.summary.id) "?revision=" (revision.id) } {
                                (sha256)
                            }
                        }
                    }
                }
            }
        }
    }
}

fn evidence(note: &NoteView) -> Markup {
    html! {
        div.excerpt {
            small {
                a.plain href={ "/claims/" (note.claim) "#note-" (note.id) } {
                    "Evidence " (note.id)
                }
                @if note.withdrawn { ", since withdrawn" }
            }
            (markdown(&note.text))
            (discussion::source(note))
        }
    }
}
