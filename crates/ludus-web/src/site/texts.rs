//! What people wrote: a search, a thread, and the parts that other pages quote texts with.

use ludus_engine::forum::Quoted;
use ludus_engine::moderation::{FoundKind, PersonRecord, Search, ShowThread, TextView};
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::components::{
    capitalized, date, empty, heading, moment, person, profile_link, thread_link,
};
use super::sanctioning;
use super::visit::{Reply, Visit};

/// Deeper answers are not indented further.
const DEEPEST: usize = 6;

/// Someone by their handle, leading to their history.
pub(super) fn author(handle: &str) -> Markup {
    html! {
        a.person href={ (profile_link(handle)) "/record" } { bdi { (handle.strip_prefix("member:").unwrap_or(handle)) } }
    }
}

/// `has_link` says whether the reader can open its thread.
pub(super) fn quoted(text: &Quoted, has_link: bool) -> Markup {
    html! {
        blockquote.excerpt {
            small {
                (moment(text.at)) " · " (text.community)
                @if has_link { " · " a href=(thread_link(&text.id)) { "in its thread" } }
            }
            p.words { (text.text) }
        }
    }
}

pub(super) fn text(text: &TextView, has_link: bool) -> Markup {
    html! {
        blockquote.excerpt {
            small {
                @if let Some(handle) = &text.author { (author(handle)) " · " }
                (moment(text.at)) " · " (text.community)
                @if has_link { " · " a href=(thread_link(&text.id)) { "in its thread" } }
                @if let Some(url) = &text.url { " · " a href=(url) rel="noreferrer nofollow" { "the original" } }
            }
            p.words { (text.text) }
        }
    }
}

/// How long someone has been around, and the acts, findings and notes about them.
pub(super) fn background(record: &PersonRecord) -> Markup {
    html! {
        p {
            @for (domain, first, last) in &record.active { "Active in " (domain) " from " (date(*first)) " to " (date(*last)) ". " }
            a href={ (profile_link(&record.handle)) "/record#texts" } { (count(record.written, "text")) } "."
        }
        @if record.acts.is_empty() && record.findings.is_empty() { p.muted { "There is no act and no finding about them." } }
        @for act in &record.acts {
            p.remark { a href={ "/acts/" (act.id) } { (act.title) } ", " (date(act.proposed_at)) ": " (act.state()) "." }
        }
        @for (flag, finding) in &record.findings { p.remark { a href={ "/flags/" (flag) } { (capitalized(finding)) } } }
        @for note in &record.notes {
            blockquote.excerpt {
                small { "A note by " (person(&note.author)) " · " (date(note.at)) }
                p.words { (note.text) }
            }
        }
    }
}

pub(super) fn search_form(words: &str) -> Markup {
    html! {
        form.card.inline action="/search" role="search" {
            label.field { span { "Search people and texts, or paste a link" } input type="search" name="words" value=(words) required; }
            button { "Search" }
        }
    }
}

pub(super) fn search(visit: &Visit) -> Reply {
    let has_words = visit
        .request
        .query()
        .iter()
        .any(|(name, words)| name == "words" && !words.trim().is_empty());
    let query = if has_words { Some(visit.operation::<Search>()?) } else { None };
    let found = query.as_ref().map(|query| visit.run(query)).transpose()?;
    let lead = if visit.viewer.reads_texts {
        "People by a part of their name, and the latest texts that hold all of your words."
    } else {
        "Members, by a part of their name."
    };
    visit.page("Search", &html! {
        (heading("Search", lead))
        (search_form(query.as_ref().map_or("", |query| &query.words)))
        @match found.as_deref() {
            None => {},
            Some([]) => (empty("Nothing was found", "Try fewer words, or a part of one.")),
            Some(found) => ul.card.rows #found {
                @for one in found {
                    li {
                        div {
                            @if one.kind == FoundKind::Text {
                                a.title.anywhere href=(thread_link(&one.id)) { (one.text) }
                                small {
                                    @if let Some(handle) = &one.handle { (author(handle)) " · " }
                                    (one.domain.as_deref().unwrap_or_default()) " · " (date(one.at.unwrap_or_default()))
                                }
                            } @else if visit.viewer.reads_texts {
                                (author(&one.id)) small { (one.text) }
                            } @else {
                                a.person href=(profile_link(&one.id)) { (one.text) }
                            }
                        }
                        span.badge { (capitalized(one.kind.as_str())) }
                    }
                }
            },
        }
    })
}

pub(super) fn thread(visit: &Visit) -> Reply {
    let thread = visit.ask::<ShowThread>()?;
    let wanted = thread.texts.iter().find(|text| text.id == thread.id);
    let place = wanted.map_or("", |text| &text.community);
    visit.page("Thread", &html! {
        header.heading {
            p.eyebrow { "Thread" }
            h1.anywhere { "A thread in " (place) }
            @if thread.is_cut { p.lead { "It is long, so only the part around this text is shown." } }
        }
        section.card.notes.thread {
            @for one in &thread.texts {
                @let is_wanted = one.id == thread.id;
                div class={ "depth-" (one.depth.min(DEEPEST)) } id=[is_wanted.then_some("wanted")] {
                    (text(one, !is_wanted && visit.viewer.reads_texts))
                    @if let Some(handle) = one.author.as_ref().filter(|handle| is_wanted && !visit.is_own(Some(handle))) {
                        (sanctioning::form(visit, &one.domain, "Sanction its author", &[("handle", handle), ("evidence", &one.id)]))
                    }
                }
            }
        }
    })
}
