//! The small parts that pages are made of. Each has its style in `assets/ludus.css`.

use ludus_engine::people::{Person, Suppression};
use ludus_rules::Time;
use ludus_rules::court::Status;
use ludus_rules::people::Tier;
use maud::{Markup, html};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::visit::Visit;

fn link_to(section: &str, name: &str) -> String {
    const RESERVED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b':');
    format!("/{section}/{}", utf8_percent_encode(name, RESERVED))
}

pub(super) fn profile_link(handle: &str) -> String {
    link_to("people", handle)
}

pub(super) fn domain_link(name: &str) -> String {
    link_to("domains", name)
}

/// To a text in its thread, and to its place on that page.
pub(super) fn thread_link(id: &str) -> String {
    format!("/thread?id={}#wanted", utf8_percent_encode(id, NON_ALPHANUMERIC))
}

/// Someone by their handle, leading to their reputation.
pub(super) fn reputed(handle: &str) -> Markup {
    html! {
        a.person href={ (profile_link(handle)) "/reputation" } {
            bdi { (handle.strip_prefix("member:").unwrap_or(handle)) }
        }
    }
}

/// A post or comment, under `who` wrote it.
pub(super) fn excerpt(who: &Markup, text: &ludus_engine::forum::Excerpt) -> Markup {
    html! {
        blockquote.excerpt {
            small {
                (who)
                (moment(text.at)) " · " (text.community)
                @if let Some(url) = &text.url { " · " a href=(url) rel="noreferrer nofollow" { "on Reddit" } }
            }
            p.words { (text.text) }
        }
    }
}

pub(super) fn capitalized(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// `vote_closed` reads "Vote closed".
pub(super) fn words(name: &str) -> String {
    capitalized(&name.replace('_', " "))
}

pub(super) fn heading(title: &str, lead: &str) -> Markup {
    html! { header.heading { h1 { (title) } p.lead { (lead) } } }
}

pub(super) fn tier(tier: Tier) -> Markup {
    html! { span class={ "badge tier-" (i64::from(tier)) } { (tier.name()) } }
}

pub(super) fn status(status: Status) -> Markup {
    html! { span class={ "badge status-" (status) } { (capitalized(&status.in_words())) } }
}

pub(super) fn person(person: &Person) -> Markup {
    html! {
        @match &person.handle {
            Some(handle) => a.person href=(profile_link(handle)) { bdi { (person.name) } },
            None => em { (person.name) },
        }
    }
}

pub(super) fn accuser(accuser: Option<&Person>) -> Markup {
    accuser.map_or_else(|| html! { em { "an automatic finding" } }, person)
}

/// Each filter has its link, its label, and whether it is the one in use.
pub(super) fn filters(filters: impl Iterator<Item = (String, String, bool)>) -> Markup {
    html! {
        nav.filters aria-label="Filter by status" {
            @for (link, label, current) in filters {
                a href=(link) aria-current=[current.then_some("true")] { (label) }
            }
        }
    }
}

pub(super) fn avatar(name: &str) -> Markup {
    let words = name.split(|c: char| !c.is_alphanumeric()).filter_map(|word| word.chars().next());
    let initials: String = words.take(2).flat_map(char::to_uppercase).collect();
    let hue = name.bytes().map(usize::from).sum::<usize>() % 6;
    html! { span class={ "avatar hue-" (hue) } aria-hidden="true" { (initials) } }
}

pub(super) fn date(time: Time) -> Markup {
    html! { time datetime=(time) { (time.date()) } }
}

pub(super) fn moment(time: Time) -> Markup {
    html! { time datetime=(time) { (time.format("%Y-%m-%d %H:%M")) } }
}

/// What stands between backticks is set as code.
pub(super) fn with_code(text: &str) -> Markup {
    html! {
        @for (place, part) in text.split('`').enumerate() {
            @if place % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

pub(super) fn empty(title: &str, advice: &str) -> Markup {
    html! { div.empty { h2 { (title) } p { (with_code(advice)) } } }
}

pub(super) fn text_area(name: &str, label: &str, help: &str) -> Markup {
    html! { label.field { span { (label) } small { (help) } textarea name=(name) rows="5" required {} } }
}

/// A line of input that must be filled in.
pub(super) fn field(name: &str, label: &str) -> Markup {
    html! { label.field { span { (label) } input name=(name) required; } }
}

/// A form that stays folded until it is wanted.
pub(super) fn tool(summary: &str, action: &str, submit: &str, fields: &Markup) -> Markup {
    html! {
        details.card.tool {
            summary { (summary) }
            form.stack method="post" action=(action) { (fields) div { button.primary { (submit) } } }
        }
    }
}

pub(super) fn who(someone: &Person) -> Markup {
    html! { div.who { (avatar(&someone.name)) div { (person(someone)) (tier(someone.tier)) } } }
}

/// A form that is only a button.
pub(super) fn button(action: &str, label: &str) -> Markup {
    html! { form method="post" action=(action) { button { (label) } } }
}

/// A button for an act that cannot be undone, which shows only after its consequence is read.
pub(super) fn guarded(summary: &str, consequence: &str, action: &str, label: &str) -> Markup {
    html! { details.guarded { summary { (summary) } p { (consequence) } (button(action, label)) } }
}

pub(super) fn suppression_banner(suppression: &Suppression, own: bool) -> Markup {
    html! {
        section.banner role="alert" {
            h2 {
                @if own { "Your rewards are" } @else { "Rewards are" }
                " suppressed until " (moment(suppression.until))
            }
            p { "The reason is " (suppression.reason) ". New work earns nothing until then." }
            @match suppression.appeal_deadline {
                Some(deadline) => p {
                    "It can be appealed until " (moment(deadline)) ". "
                    a href={ "/disputes/" (suppression.dispute) "#appeal" } {
                        @if own { "Appeal now" } @else { "See the dispute" }
                    }
                },
                None => p {
                    (suppression.appeal) " "
                    a href={ "/disputes/" (suppression.dispute) } { "See the dispute" }
                },
            }
        }
    }
}

pub(super) fn next_page(visit: &Visit, cursor: Option<&String>) -> Markup {
    let link = |cursor: &String| {
        let kept = visit.request.query().into_iter().filter(|(name, _)| name != "cursor");
        format!(
            "?{}",
            form_urlencoded::Serializer::new(String::new())
                .extend_pairs(kept)
                .append_pair("cursor", cursor)
                .finish()
        )
    };
    html! {
        @if let Some(cursor) = cursor {
            p.more { a.button href=(link(cursor)) rel="next" { "Show the next page" } }
        }
    }
}
