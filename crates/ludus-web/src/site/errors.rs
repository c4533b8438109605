//! The page for a refusal.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use maud::{Markup, html};

use super::components::{capitalized, with_code};
use super::visit::Visit;
use crate::Problem;

/// `form` gives back what was typed.
pub(super) fn page(visit: &Visit, problem: &Problem, form: Option<Markup>) -> Response {
    let title = match problem.status() {
        StatusCode::NOT_FOUND => "Not found",
        StatusCode::UNAUTHORIZED => "Please sign in",
        StatusCode::FORBIDDEN => "Not allowed",
        StatusCode::INTERNAL_SERVER_ERROR => "Something went wrong",
        _ => "That did not go through",
    };
    let content = html! {
        section.narrow.card.stack {
            h1 { (title) }
            p #problem role="alert" { (with_code(&capitalized(&problem.detail))) "." }
            @if problem.status() == StatusCode::UNAUTHORIZED {
                p { a href="/account" { "How to sign in" } }
            } @else if problem.status() == StatusCode::SERVICE_UNAVAILABLE {
                p.muted { "It may have taken effect. Check before you send it again." }
            } @else if let Some(hint) = problem.hint.as_ref().filter(|hint| !hint.contains("--")) {
                p.muted { (with_code(hint)) }
            }
            @if let Some(form) = form { (form) }
            p { a href=(visit.previous_page()) { "Go back" } }
        }
    };
    let page = visit.page(title, &content);
    (problem.status(), page.unwrap_or_else(|_| problem.detail.clone().into_response()))
        .into_response()
}
