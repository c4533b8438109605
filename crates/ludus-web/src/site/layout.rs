//! The frame around every page.

use axum::http::header;
use axum::response::{Html, IntoResponse};
use ludus_engine::community::{Role, Viewer};
use ludus_engine::demo::ListPersonas;
use maud::{DOCTYPE, Markup, html};

use super::components::with_code;
use super::components::{profile_link, suppression_banner};
use super::visit::{Reply, Visit};

impl Visit<'_> {
    pub(super) fn page(&self, title: &str, content: &Markup) -> Reply {
        let viewer = &self.viewer;
        let here = self.request.uri.path();
        // A profile shows its owner's banner itself.
        let banner = viewer.suppression.as_ref().filter(|_| !here.starts_with("/people/"));
        let notice = self.notice();
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta name="color-scheme" content="light dark";
                    title { (title) " · " (viewer.community) }
                    link rel="stylesheet" href="/assets/ludus.css";
                    link rel="icon" href="/assets/mark.svg";
                }
                body {
                    a.skip href="#content" { "Skip to the content" }
                    @if viewer.demo { (self.demo_bar()?) }
                    (masthead(viewer, here))
                    main #content {
                        @if let Some(notice) = &notice {
                            p.card.standing #notice role="status" { (with_code(notice)) }
                        }
                        @if let Some(suppression) = banner { (suppression_banner(suppression, true)) }
                        (content)
                    }
                    footer {
                        span { "Runs on Ludus. Times are in UTC." }
                        a href="/welcome" { "Welcome" }
                        a href="/transparency" { "Transparency" }
                        a href="/appointments" { "Bench" }
                        a href="/policy" { "Policy" }
                        a href="/api/openapi.json" { "API" }
                    }
                }
            }
        };
        let shown = notice.map(|_| {
            [(header::SET_COOKIE, format!("{}=; Path=/; Max-Age=0", super::visit::NOTICE))]
        });
        Ok((shown, Html(page.into_string())).into_response())
    }

    fn demo_bar(&self) -> Result<Markup, ludus_engine::Error> {
        let current = self.viewer.member.as_ref().map(|member| &member.name);
        Ok(html! {
            aside.demo aria-label="Demo controls" {
                p { strong { "Demo." } " Everyone here is fictional." }
                form method="post" action="/demo/persona" {
                    select name="name" aria-label="Persona" required {
                        @if self.viewer.role == Role::Visitor { option value="" { "Choose who to be" } }
                        option value="operator" { "the operator" }
                        @for persona in self.run(&ListPersonas {})? {
                            option value=(persona.name) selected[Some(&persona.name) == current] {
                                (persona.name) " (" (persona.situation) ")"
                            }
                        }
                    }
                    button { "Switch" }
                }
                form method="post" action="/demo/skip-day" {
                    time { (self.viewer.now.date()) }
                    button { "Skip a day" }
                }
            }
        })
    }
}

fn masthead(viewer: &Viewer, here: &str) -> Markup {
    let tab = |path: &str, label: Markup| {
        html! {
            a href=(path) aria-current=[here.starts_with(path).then_some("page")] { (label) }
        }
    };
    html! {
        header.masthead {
            a.brand href="/" {
                img src="/assets/mark.svg" alt="" width="28" height="28";
                span { (viewer.community) }
            }
            nav.sections aria-label="Sections" {
                @if viewer.role != Role::Visitor && viewer.has_repositories && !viewer.demo { (tab("/queue", html! { "Queue" })) }
                (tab("/leaderboard", html! { "Leaderboard" }))
                @if viewer.role == Role::Operator {
                    (tab("/standings", html! { "Standings" }))
                } @else if let Some(view) = viewer.published_views.iter().min() {
                    (tab(view.page(), html! { "Contributors" }))
                }
                @if viewer.role != Role::Visitor { (tab("/domains", html! { "Domains" })) }
                (tab("/claims", html! { "Claims" }))
                (tab("/arenas", html! { "Arenas" }))
                (tab("/quests", html! { "Quests" }))
                (tab("/collegia", html! { "Collegia" }))
                (tab("/disputes", html! { "Docket" }))
                @if viewer.is_auditor { (tab("/flags", html! { "Audit" })) }
                (tab("/acts", html! { "Acts" }))
                (tab("/ledger", html! { "Ledger" }))
            }
            nav.you aria-label="You" {
                @if viewer.role != Role::Visitor {
                    (tab("/desk", html! { "Desk" }))
                    (tab("/inbox", html! {
                        "Inbox"
                        @if viewer.unread > 0 { span.count { (viewer.unread) } }
                    }))
                }
                @if let Some(handle) = viewer.member.as_ref().and_then(|member| member.handle.as_ref()) {
                    a href=(profile_link(handle)) { "Profile" }
                }
                (tab("/account", html! {
                    @if viewer.role == Role::Visitor { "Sign in" } @else { "Account" }
                }))
            }
        }
    }
}
