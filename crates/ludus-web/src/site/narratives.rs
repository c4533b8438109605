//! Phrases and links, and their flow over time.

use ludus_engine::forum::{
    ListNarratives, NarrativeSummary, NarrativeView, ShowNarrative, TraceNarrative,
};
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::components::{
    date, domain_link, empty, field, heading, moment, next_page, reputed, words,
};
use super::plots;
use super::visit::{Reply, Visit};

pub(super) fn rows(narratives: &[NarrativeSummary]) -> Markup {
    html! {
        ul.card.rows {
            @for one in narratives {
                li {
                    div {
                        a.title.anywhere href={ "/narratives/" (one.id.unwrap_or_default()) } { (one.text) }
                        small {
                            (count(one.carriers, "person")) " · " (date(one.first_at)) " to "
                            (date(one.last_at))
                        }
                    }
                    span.badge { (words(one.kind.as_str())) }
                }
            }
        }
    }
}

pub(super) fn list(visit: &Visit) -> Reply {
    let page = visit.ask::<ListNarratives>()?;
    visit.page("Narratives", &html! {
        (heading(
            "Narratives",
            "Phrases that spread suddenly, and outside pages that many people linked to. Spreading is no offence.",
        ))
        @if visit.viewer.investigates {
            form.card.inline action="/narrative-trace" {
                (field("text", "Trace any phrase, link or site"))
                button { "Trace" }
            }
        }
        @if page.items.is_empty() {
            (empty(
                "Nothing has spread",
                "A phrase shows here once five people have taken it up in three threads.",
            ))
        } @else {
            (rows(&page.items))
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

pub(super) fn show(visit: &Visit) -> Reply {
    flow(visit, &visit.ask::<ShowNarrative>()?)
}

pub(super) fn trace(visit: &Visit) -> Reply {
    flow(visit, &visit.ask::<TraceNarrative>()?)
}

fn flow(visit: &Visit, narrative: &NarrativeView) -> Reply {
    let summary = &narrative.summary;
    visit.page("Narrative", &html! {
        header.heading {
            p.eyebrow { a.plain href="/narratives" { "Narrative" } }
            h1 { "“" (summary.text) "”" }
            p.lead { (count(summary.carriers, "person")) " used it " (count(summary.uses, "time")) "." }
        }
        (spread(narrative))
    })
}

pub(super) fn spread(narrative: &NarrativeView) -> Markup {
    let summary = &narrative.summary;
    let most = narrative.flows.iter().flat_map(|flow| flow.uses.iter().copied()).max().unwrap_or(1);
    html! {
        section.card #flow {
            h2 { "Where it went, and when" }
            table.bars.lanes {
                @for (index, flow) in narrative.flows.iter().enumerate() {
                    tr {
                        th scope="row" {
                            a.person href=(domain_link(&flow.domain)) { (flow.place()) }
                            small.below { "from " (date(flow.first_at)) }
                        }
                        td { (plots::columns(&flow.uses, most, &plots::ink(index))) }
                        td.number { (flow.uses.iter().sum::<u32>()) }
                    }
                }
                tr { td {} td { small.toolbar { (date(summary.first_at)) (date(summary.last_at)) } } td {} }
            }
        }
        section.card {
            h2 { "Carried first by" }
            ol.timeline {
                @for carrier in &narrative.first_carriers {
                    li {
                        (moment(carrier.at))
                        @match &carrier.handle {
                            Some(handle) => (reputed(handle)),
                            None => "Someone",
                        }
                        " in " (carrier.domain)
                        @if let Some(cluster) = carrier.cluster { ", cluster " (cluster) }
                    }
                }
            }
        }
    }
}
