//! Searching claims, a domain's feed, and what a new claim may repeat.

use ludus_engine::claims::{
    CreateEvent, Discourse, EventSummary, Feed, FeedItem, LiftClaim, ListEvents, OpenDomain,
    PostClaim, ProposeSourceNote, SearchClaims, ShowDiscourse, Suggest,
};
use ludus_engine::community::Role;
use ludus_engine::offices::Power;
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::{cited, factors, feed_link, row, rows, tag};
use crate::site::components::{date, domain_link, empty, heading, next_page};
use crate::site::forms::{folded, form};
use crate::site::visit::{Reply, Visit};

fn search_box(query: &SearchClaims) -> Markup {
    html! {
        form.inline role="search" action="/claims" {
            label.field {
                input type="search" name="query" aria-label="Words to find" placeholder="Search claims"
                    value=[&query.query];
            }
            @for (name, value) in [("domain", &query.domain), ("tag", &query.tag)] {
                @if let Some(value) = value { input type="hidden" name=(name) value=(value); }
            }
            button { "Search" }
        }
    }
}

fn in_words(domain: &Discourse) -> String {
    if domain.claims == 0 {
        return "No claims yet.".into();
    }
    format!(
        "{}, with {:.2} open contradictions for each.",
        count(domain.claims as usize, "claim"),
        domain.contradiction_density
    )
}

pub(super) fn search(visit: &Visit) -> Reply {
    let query = visit.operation::<SearchClaims>()?;
    let found = visit.run(&query)?;
    let mut domains = visit.run(&ShowDiscourse::default())?;
    domains.sort_by_key(|domain| std::cmp::Reverse(domain.claims));
    let narrowed: Vec<_> =
        query.domain.iter().cloned().chain(query.tag.iter().map(|tag| format!("#{tag}"))).collect();
    visit.page("Claims", &html! {
        div.toolbar {
            (heading("Claims", "Say what you think is true, and how sure you are. Others will check."))
            a.button href="/edits" { "Edits" }
        }
        div.columns {
            div.stack {
                (search_box(&query))
                @if !narrowed.is_empty() {
                    p.muted { "Only in " (narrowed.join(" and ")) ". " a href="/claims" { "Show all" } }
                }
                @if !found.items.is_empty() {
                    (rows(&found.items))
                } @else if query.query.is_some() || query.tag.is_some() {
                    (empty("No claim matches", "Try fewer words."))
                } @else {
                    (empty(
                        "No claims yet",
                        if domains.is_empty() {
                            "The operator first opens a domain, or imports a community."
                        } else {
                            "Choose a domain from the list to post the first."
                        },
                    ))
                }
                (next_page(visit, found.next_cursor.as_ref()))
            }
            aside.stack aria-label="Domains" {
                @if !domains.is_empty() {
                    ul.card.rows {
                        @for domain in &domains {
                            li {
                                div {
                                    a.title href=(feed_link(&domain.domain)) { (domain.domain) }
                                    small { (in_words(domain)) }
                                    @if domain.your_powers.contains(&Power::PostWidely) {
                                        small {
                                            a href={ (feed_link(&domain.domain)) "#post" } {
                                                "Post a claim here"
                                            }
                                        }
                                    }
                                }
                            }
                        }
                    }
                }
                @if visit.viewer.role == Role::Operator { (folded::<OpenDomain>("Open a domain", &[])) }
            }
        }
    })
}

/// The script fills `#similar` as one types.
fn post_form(domain: &str) -> Markup {
    html! {
        div data-suggestions={ (domain_link(domain)) "/suggestions" } {
            (form::<PostClaim>("Post it", &[("domain", domain)], &[]))
        }
        script src="/assets/suggest.js" defer {}
    }
}

pub(super) fn feed(visit: &Visit) -> Reply {
    let feed = visit.ask::<Feed>()?;
    let events = visit.ask::<ListEvents>()?;
    let Some(domain) = visit.ask::<ShowDiscourse>()?.pop() else {
        return Err(ludus_rules::Refusal::not_found("this domain").into());
    };
    let name = &domain.domain;
    let may = |power| domain.your_powers.contains(&power);
    let given = &[("domain", name.as_str())];
    visit.page(name, &html! {
        div.toolbar {
            header.heading {
                p.eyebrow { a.plain href="/claims" { "Claims" } }
                h1 { (name) }
                p.lead #density { (in_words(&domain)) }
            }
            div.inline {
                @if visit.viewer.role != Role::Visitor { a.button href=(domain_link(name)) { "Camps" } }
                a.button href={ (domain_link(name)) "/governance" } { "Governance" }
                a.button href="/edits?status=proposed" { "Open edits" }
            }
        }
        div.columns {
            div.stack {
                @if may(Power::PostWidely) {
                    details.card.tool #post { summary { "Post a claim" } (post_form(name)) }
                }
                @if feed.items.is_empty() {
                    (empty("No claims yet", "Any member can post one. It needs no evidence."))
                } @else {
                    ul.card.rows #feed {
                        @for item in &feed.items {
                            (row(&item.summary, &why_shown(item)))
                        }
                    }
                }
                (next_page(visit, feed.next_cursor.as_ref()))
            }
            aside.stack aria-label="About this domain" {
                (search_box(&SearchClaims { domain: Some(name.clone()), ..SearchClaims::default() }))
                @if !domain.tags.is_empty() { p { @for name in &domain.tags { (tag(name)) " " } } }
                @if !domain.on_trial.is_empty() {
                    section.card.notes {
                        h2 { "On trial" }
                        @for claim in &domain.on_trial { p.remark { (cited(claim)) } }
                    }
                }
                @if !events.is_empty() {
                    (event_list(&events))
                }
                @if may(Power::PostWidely) { (folded::<LiftClaim>("Lift a claim from a comment", given)) }
                @if may(Power::Propose) {
                    (folded::<CreateEvent>("Propose an event page", given))
                    (folded::<ProposeSourceNote>("Propose a note on a source", given))
                }
            }
        }
    })
}

pub(super) fn suggestions(visit: &Visit) -> Reply {
    let asked = visit.operation::<Suggest>()?;
    let alike = visit.run(&asked)?;
    visit.page("Similar claims", &html! {
        div.narrow.stack {
            (heading("Similar claims", &asked.claim))
            @if alike.is_empty() { (empty("No claim is like it", "It would be new here.")) }
            div #similar {
                @if !alike.is_empty() {
                    ul.card.rows {
                        @for like in &alike {
                            (row(&like.summary, &html! {
                                small {
                                    (format!("{:.0}% alike. ", 100.0 * like.likeness))
                                    @if like.may_merge {
                                        "If it says the same, take a stance there."
                                    } @else {
                                        "It says something else, and cannot be merged with yours."
                                    }
                                }
                            }))
                        }
                    }
                }
            }
            p { a href=(feed_link(&asked.domain)) { "Back to " (asked.domain) } }
        }
    })
}

fn why_shown(item: &FeedItem) -> Markup {
    html! {
        details.why {
            summary {
                @if item.mixed_in { "From another camp. " }
                "Why is this shown?"
            }
            (factors(&item.factors))
            p {
                (format!("Its reach is their product, {:.3}.", item.reach))
                @if item.mixed_in {
                    " It was moved up so that you hear from other camps."
                }
            }
        }
    }
}

fn event_list(events: &[EventSummary]) -> Markup {
    html! {
        section.card.notes {
            h2 { "Events" }
            @for event in events {
                p {
                    a href={ "/events/" (event.id) } { (event.title) }
                    br;
                    small { "Revised on " (date(event.revised_at)) }
                }
            }
        }
    }
}
