//! A person's notifications.

use ludus_engine::community::Role;
use ludus_engine::inbox::ShowInbox;
use maud::{Markup, html};

use super::components::{button, empty, heading, moment, next_page};
use super::visit::{Reply, Visit};

pub(super) fn show(visit: &Visit) -> Reply {
    let page = visit.ask::<ShowInbox>()?;
    visit.page("Inbox", &html! {
        (heading("Inbox", "Whatever is done to you, or needs you, is told here."))
        @for dispute in &visit.viewer.ballots_due {
            div.card.call.toolbar {
                strong { "Your ballot is needed in dispute " (dispute) }
                a.button.primary href={ "/disputes/" (dispute) "/ballot" } { "Go to your ballot" }
            }
        }
        @for dispute in &visit.viewer.defences_due {
            div.card.call.toolbar {
                strong { "You can answer the charge in dispute " (dispute) }
                a.button.primary href={ "/disputes/" (dispute) "#defend" } { "Go to your defence" }
            }
        }
        @if visit.viewer.role == Role::Member && visit.is_newcomer() { (first_steps()) }
        @if page.items.is_empty() {
            (empty("Nothing yet", "Notices, summonses and changes to your tier arrive here."))
        } @else {
            @if visit.viewer.unread > 0 {
                div.toolbar {
                    span.muted { (visit.viewer.unread) " unread" }
                    (button("/inbox/read", "Mark all as read"))
                }
            }
            ul.card.rows {
                @for message in &page.items {
                    li.unread[!message.read] {
                        div {
                            @match &message.page {
                                Some(page) => a.title href=(page) { (message.subject) },
                                None => span.title { (message.subject) },
                            }
                            p.words { (with_commands(&message.body)) }
                            small { (moment(message.sent_at)) }
                        }
                    }
                }
            }
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

/// Other backticks may be a member's own, and stay.
fn with_commands(text: &str) -> Markup {
    let mut parts = text.split("`ludus ");
    html! {
        (parts.next().unwrap_or_default())
        @for part in parts {
            @match part.split_once('`') {
                Some((command, rest)) => { code { "ludus " (command) } (rest) },
                None => { "`ludus " (part) },
            }
        }
    }
}

fn first_steps() -> Markup {
    html! {
        section.card #first-steps {
            h2 { "First steps" }
            ol.steps {
                li { "Read " a href="/welcome" { "how this community is run" } "." }
                li {
                    "Connect the accounts that you work from on " a href="/account" { "your account page" }
                    ", or ask the operator to link them."
                }
                li {
                    a href="/people/me" { "Your profile" }
                    " shows what you have earned, and what the next tier needs."
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_commands_are_set_as_code() {
        assert_eq!(
            super::with_commands("Run `ludus inbox <N>`. They wrote `a` and `ludus b")
                .into_string(),
            "Run <code>ludus inbox &lt;N&gt;</code>. They wrote `a` and `ludus b"
        );
    }
}
