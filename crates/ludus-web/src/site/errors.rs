//! The page for a refusal.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use maud::html;

use super::components::capitalized;
use super::visit::Visit;
use crate::Problem;

pub(super) const CROSS_SITE: &str = "cross_site";

pub(super) fn page(visit: &Visit, problem: &Problem) -> Response {
    let title = match problem.status() {
        StatusCode::NOT_FOUND => "Not found",
        StatusCode::UNAUTHORIZED => "Please sign in",
        StatusCode::FORBIDDEN => "Not allowed",
        StatusCode::INTERNAL_SERVER_ERROR => "Something went wrong",
        _ => "That did not go through",
    };
    // What was typed comes back, but another site's form must not be offered for sending again.
    let typed = if problem.code == CROSS_SITE { Vec::new() } else { visit.request.form() };
    let content = html! {
        section.narrow.card.stack {
            h1 { (title) }
            p #problem { (capitalized(&problem.detail)) "." }
            @if problem.status() == StatusCode::UNAUTHORIZED {
                p { a href="/account" { "How to sign in" } }
            } @else if let Some(hint) = problem.hint.as_ref().filter(|hint| !hint.contains("--")) {
                p.muted { (hint) }
            }
            @if !typed.is_empty() {
                form.stack method="post" action=(visit.request.uri.path()) {
                    @for (name, value) in &typed {
                        label.field {
                            span { (capitalized(name)) }
                            textarea name=(name) rows=(1 + (value.len() / 60).min(11)) { (value) }
                        }
                    }
                    div { button.primary { "Send again" } }
                }
            }
            p { a href=(visit.previous_page()) { "Go back" } }
        }
    };
    let page = visit.page(title, &content);
    (problem.status(), page.unwrap_or_else(|_| problem.detail.clone().into_response()))
        .into_response()
}
