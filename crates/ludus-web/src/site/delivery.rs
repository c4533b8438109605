//! Where notifications go besides the inbox: one's mail address, and the operator's webhooks.

use ludus_engine::community::Role;
use ludus_engine::inbox::{ListWebhooks, ShowEmail, WebhookView};
use ludus_engine::{Done, Error};
use maud::{Markup, html};

use super::account::secret;
use super::components::{button, capitalized, tool};
use super::visit::{Reply, Visit};

pub(super) fn settings(visit: &Visit) -> Result<Markup, Error> {
    let email = visit.run(&ShowEmail {})?;
    Ok(html! {
        section.card.stack #email {
            h2 { "Mail" }
            div.toolbar {
                p { (email.message) }
                @if email.address.is_some() { (button("/email/stop", "Turn it off")) }
            }
            @if email.available {
                form.inline method="post" action="/email" {
                    label.field {
                        span { "Your address" }
                        small { "It is shown to nobody else." }
                        input type="email" name="address" required;
                    }
                    button { "Send a confirmation" }
                }
            }
        }
        @if visit.viewer.role == Role::Operator { (webhooks(&visit.run(&ListWebhooks {})?)) }
    })
}

fn webhooks(targets: &[WebhookView]) -> Markup {
    html! {
        section.stack {
            h2 { "Webhooks" }
            @if !targets.is_empty() {
                ul.card.rows {
                    @for target in targets {
                        li {
                            div {
                                span.title { (target.host) }
                                @if target.with_jury { " " span.badge { "With jurors' notices" } }
                                small { (capitalized(&target.state())) " · " (target.waiting) " waiting" }
                            }
                            div.inline {
                                (button(&format!("/webhooks/{}/test", target.id), "Test"))
                                (button(&format!("/webhooks/{}/remove", target.id), "Remove"))
                            }
                        }
                    }
                }
            }
            (tool("Add a webhook", "/webhooks", "Add it", &html! {
                label.field {
                    span { "Address" }
                    small { "It gets every member's notifications, so keep its readers few." }
                    input type="url" name="url" required;
                }
                label.check {
                    input type="checkbox" name="with_jury";
                    "Also send jurors' notices, which tell who sits"
                }
            }))
        }
    }
}

pub(super) fn show_secret(visit: &Visit, target: WebhookView) -> Reply {
    secret(
        visit,
        "The webhook's secret",
        &target.secret.unwrap_or_default(),
        &html! { "Give it to any Standard Webhooks library to check the signatures." },
    )
}

/// Opening the link confirms nothing, so a mail scanner cannot.
pub(super) fn ask_to_confirm(visit: &Visit) -> Reply {
    visit.page(
        "Confirm your address",
        &html! {
            form.narrow.card.stack method="post" {
                h1 { "Confirm your address" }
                p {
                    "Notifications from " (visit.viewer.community)
                    " are then mailed to it. If you did not ask for that, close this page."
                }
                div { button.primary { "Confirm" } }
            }
        },
    )
}

pub(super) fn confirmed(visit: &Visit, done: Done) -> Reply {
    visit.page(
        "Confirmed",
        &html! { section.narrow.card.stack { h1 { "Confirmed" } p { (done.message) } } },
    )
}
