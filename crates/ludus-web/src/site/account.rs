//! Signing in and out, and API tokens.

use ludus_engine::Credential;
use ludus_engine::access::{Join, Link, ListKeys, ListTokens, NewToken, ShowInvitation, SignOut};
use ludus_engine::community::Role;
use ludus_engine::demo::SwitchPersona;
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::components::{button, capitalized, date, heading, moment};
use super::visit::{Reply, Visit};

pub(super) fn show(visit: &Visit) -> Reply {
    if visit.viewer.role == Role::Visitor {
        return visit.page("Sign in", &html! {
            section.narrow.card.stack {
                h1 { "Sign in" }
                @if visit.viewer.github_sign_in {
                    div { a.button.primary #github href="/auth/github" { "Sign in with GitHub" } }
                    p.muted {
                        "The first time, this makes you a member. Your contributions, and any dispute about them, "
                        "become public under your login. Your e-mail addresses are read to find your commits, "
                        "and are never shown."
                    }
                }
                p { "There are no passwords. You can sign in with a link that works once." }
                p {
                    "Ask this community's operator for one. If you have logged in on the command line, "
                    "you can make your own:"
                }
                pre { "ludus --server " (visit.viewer.url) " sign-in" }
            }
        });
    }
    let name = visit.viewer.member.as_ref().map_or("the operator", |member| &member.name);
    visit.page("Account", &html! {
        div.toolbar {
            (heading("Account", &format!("You are signed in as {name}.")))
            (button("/sign-out", "Sign out"))
        }
        (super::delivery::settings(visit)?)
        form.card.inline method="post" action="/tokens" {
            label.field {
                span { "New API token" }
                small { "For scripts. Say what it is for." }
                input name="label" required;
            }
            button.primary { "Create" }
        }
        @if visit.viewer.role == Role::Member && visit.viewer.github_sign_in {
            section.card.toolbar {
                p { "Connect your GitHub account to claim its history, and to sign in with it." }
                a.button href="/auth/github" { "Connect GitHub" }
            }
        }
        @if visit.viewer.role == Role::Member {
            form.card.inline method="post" action="/reddit/claim" {
                label.field {
                    span { "Claim your Reddit account" }
                    small { "Your name there. You get a one-time code to post from it." }
                    input name="name" required;
                }
                button { "Get a code" }
            }
            (keys(visit)?)
            section.card.toolbar {
                p { "You can take a copy of everything that is stored about you." }
                a.button href="/people/me/data" download="ludus.json" { "Export your data" }
            }
            (super::components::tool(
                "Erase yourself",
                "/people/me/erasure",
                "Erase me for good",
                &html! {
                    p {
                        "Your names and what you wrote are erased, and your accounts cannot join again. "
                        "A penalty stays on them."
                    }
                    (super::components::field(
                        "confirm",
                        &format!("Type member:{name} to show that you mean it"),
                    ))
                },
            ))
        }
        section {
            h2 { "Tokens and sessions" }
            ul.card.rows {
                @for token in visit.ask::<ListTokens>()? {
                    li {
                        div {
                            span.title { (capitalized(&token.label)) }
                            small {
                                "Created " (moment(token.created_at))
                                @if let Some(end) = token.expires_at { " · expires " (date(end)) }
                            }
                        }
                        (button(&format!("/tokens/{}/revoke", token.id), "Revoke"))
                    }
                }
            }
        }
    })
}

fn keys(visit: &Visit) -> Result<Markup, ludus_engine::Error> {
    let keys = visit.run(&ListKeys::default())?;
    Ok(html! {
        section {
            h2 { "Keys" }
            p.lead {
                "A key signs your commands. To add one, create a token above and run "
                code { "ludus --server " (visit.viewer.url) " --token TOKEN login" } "."
            }
            @if !keys.is_empty() {
                ul.card.rows {
                    @for key in &keys {
                        li {
                            div { span.hash { (key.fingerprint) } small { "Added " (moment(key.added_at)) } }
                            @match key.revoked_at {
                                Some(revoked) => span.badge { "Revoked " (date(revoked)) },
                                None => form method="post" action="/keys/revoke" {
                                    button name="fingerprint" value=(key.fingerprint) { "Revoke" }
                                },
                            }
                        }
                    }
                }
            }
        }
    })
}

pub(super) fn secret(visit: &Visit, title: &str, secret: &str, advice: &Markup) -> Reply {
    visit.page(
        title,
        &html! {
            section.narrow.card.stack {
                h1 { (title) }
                p { "Copy it now. It is not shown again." }
                pre.secret #secret { (secret) }
                p.muted { (advice) }
                p { a href=(visit.previous_page()) { "Done" } }
            }
        },
    )
}

pub(super) fn show_token(visit: &Visit, token: NewToken) -> Reply {
    secret(
        visit,
        "Your new token",
        &token.token,
        &html! { "Set it as LUDUS_TOKEN, with LUDUS_SERVER set to " (visit.viewer.url) "." },
    )
}

pub(super) fn show_code(visit: &Visit, claim: ludus_engine::forum::ClaimCode) -> Reply {
    secret(visit, "Your one-time code", &claim.code, &html! { (claim.instructions) })
}

pub(super) fn show_link(visit: &Visit, link: Link) -> Reply {
    let advice = html! {
        "Send it to " (link.handle) " privately. It works once"
        @if let Some(end) = link.expires_at { ", until " (date(end)) }
        "."
    };
    secret(visit, "A one-time link", &link.link, &advice)
}

/// Opening the link uses nothing up, so a mail scanner or a link preview cannot spend it.
pub(super) fn invitation(visit: &Visit) -> Reply {
    let invitation = visit.ask::<ShowInvitation>()?;
    let title = format!(
        "{} {}",
        if invitation.joins { "Join" } else { "Sign in to" },
        visit.viewer.community
    );
    visit.page(&title, &html! {
        form.narrow.card.stack #join method="post" {
            h1 { (title) }
            @if invitation.joins {
                p { a href="/welcome" { "How this community is run" } }
                p {
                    "Joining gives you a public page under your name"
                    @if invitation.contributions > 0 {
                        ", with your " (count(invitation.contributions, "contribution"))
                    }
                    ". Any dispute about your work becomes public too. Your e-mail address is never shown."
                }
            }
            @match &invitation.name {
                Some(name) => p { "This link is for " strong { (name) } ". It works once." },
                None => label.field {
                    span { "Your public name" }
                    small { "Letters, digits, - _ and ." }
                    input name="name" required maxlength="39";
                },
            }
            div { button.primary { @if invitation.joins { "Join" } @else { "Sign in" } } }
        }
    })
}

pub(super) fn start_session(visit: &Visit, session: &NewToken) -> Reply {
    let then = if session.handle == "operator" { "/standings" } else { "/inbox" };
    visit.sign_in(
        &session.token,
        session.expires_at.map_or(0, |end| end.0 - visit.viewer.now.0),
        then,
    )
}

pub(super) fn join(visit: &Visit) -> Reply {
    start_session(visit, &visit.run(&Join { session: true, ..visit.operation()? })?)
}

pub(super) fn switch_persona(visit: &Visit) -> Reply {
    start_session(visit, &visit.ask::<SwitchPersona>()?)
}

pub(super) fn sign_out(visit: &Visit) -> Reply {
    if let Credential::Token(token) = &visit.credential {
        visit.run(&SignOut { token: token.clone() })?;
    }
    visit.sign_in("", 0, "/")
}
