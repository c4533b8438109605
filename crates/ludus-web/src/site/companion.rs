//! A companion: on a profile, as a badge, and on the page where it is named and dressed.

use axum::http::header;
use axum::response::IntoResponse;
use ludus_engine::companions::{CompanionView, CosmeticView, ListCosmetics, ShowCompanion};
use ludus_engine::people::{ShowStatus, Status};
use maud::{Markup, html};

use super::components::{button, capitalized, heading, profile_link};
use super::visit::{Reply, Visit};
use crate::badge::{companion_badge, portrait};

fn introduction(companion: &CompanionView) -> Markup {
    html! {
        (portrait(companion))
        div.notes {
            h2 { bdi { (companion.name) } }
            p { (companion.in_words()) " " span.muted { (companion.look.reason()) } }
            @for hint in &companion.hints { p.speech { (hint) } }
        }
    }
}

pub(super) fn card(status: &Status, own: bool) -> Markup {
    html! {
        @match &status.companion {
            Some(companion) => section.card.notes #companion {
                div.companion { (introduction(companion)) }
                @if own { p { a href="/companion" { "Rename it, dress it, or get its badge" } } }
            },
            None if own => section.card.notes {
                h2 { "Your companion" }
                p.muted { "An egg is waiting for a name. Its look will follow your work." }
                div { a.button href="/companion" { "Name it" } }
            },
            None => {},
        }
    }
}

pub(super) fn badge(visit: &Visit) -> Reply {
    let companion = visit.ask::<ShowCompanion>()?;
    let status = visit.ask::<ShowStatus>()?;
    let headers = [
        (header::CONTENT_TYPE, "image/svg+xml; charset=utf-8"),
        (header::CACHE_CONTROL, "no-cache"),
    ];
    Ok((headers, companion_badge(&companion, &status.in_brief())).into_response())
}

pub(super) fn show(visit: &Visit) -> Reply {
    let status = visit.run(&ShowStatus { handle: "me".into() })?;
    let profile = profile_link(&status.handle);
    visit.page("Your companion", &html! {
        (heading(
            "Your companion",
            "Its look follows your recent work, and it passes on the hints that your commits \
             get. It changes no reward and no verdict.",
        ))
        section.card.stack {
            @if let Some(companion) = &status.companion { div.companion { (introduction(companion)) } }
            form.inline #name method="post" action="/companion" {
                label.field {
                    span { "Its name" }
                    input name="name" required maxlength="20"
                        value=[status.companion.as_ref().map(|companion| &companion.name)];
                }
                button.primary { "Name it" }
            }
        }
        @if let Some(companion) = &status.companion {
            section {
                h2 { "Cosmetics" }
                p.lead { "You have " (status.crystals) " crystals. They buy these and nothing else." }
                div.shelf {
                    @for item in visit.run(&ListCosmetics {})? {
                        (offer(companion, &item, item.crystals <= status.crystals))
                    }
                }
            }
            section.card.stack {
                h2 { "For your README" }
                p { img src={ (profile) "/companion.svg" } alt=(companion.in_words()); }
                pre.secret {
                    "[![My Ludus companion](" (visit.viewer.url)
                    (profile) "/companion.svg)](" (visit.viewer.url)
                    (profile) ")"
                }
            }
        }
    })
}

fn offer(companion: &CompanionView, offer: &CosmeticView, affordable: bool) -> Markup {
    let here = format!("/cosmetics/{}", offer.item);
    html! {
        div.card id=(offer.item) {
            (portrait(&CompanionView { wearing: vec![offer.item], ..companion.clone() }))
            strong { (capitalized(&offer.item.in_words())) }
            @if offer.worn {
                form method="post" action={ (here) "/wear" } { button name="off" value="on" { "Take off" } }
            } @else if offer.owned {
                (button(&format!("{here}/wear"), "Wear"))
            } @else if affordable {
                (button(&format!("{here}/buy"), &format!("Buy for {}", offer.crystals)))
            } @else {
                small { (offer.crystals) " crystals" }
            }
        }
    }
}
