//! The page for a refusal.

use axum::extract::Request;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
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

/// A refusal that comes before a page can be drawn, such as a limit's, reaches a browser as a sentence.
pub(crate) async fn in_words(request: Request, next: Next) -> Response {
    let accepts = request.headers().get(header::ACCEPT).and_then(|value| value.to_str().ok());
    let is_browser = accepts.is_some_and(|kinds| kinds.contains("text/html"))
        && !request.uri().path().starts_with("/api/");
    let mut response = next.run(request).await;
    if is_browser && let Some(problem) = response.extensions().get::<Problem>() {
        let hint = problem.hint.as_deref().unwrap_or_default();
        *response.body_mut() = format!("{}. {hint}\n", capitalized(&problem.detail)).into();
        let headers = response.headers_mut();
        headers.remove(header::CONTENT_LENGTH);
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("text/plain; charset=utf-8"));
    }
    response
}
