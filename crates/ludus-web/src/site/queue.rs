//! The review queue, and two of its pull requests side by side.

use ludus_engine::community::Role;
use ludus_engine::queue::{
    ClearRecord, ComparePulls, PullDiff, Queue, QueuedPull, ShowQueue, files_of,
};
use ludus_rules::queue::{NEUTRAL, Stage};
use ludus_rules::wording::{count, list};
use maud::{Markup, html};

use super::components::{date, empty, filters, heading, with_code};
use super::visit::{Reply, Visit};
use super::{diff, forms};

const PAGE: u32 = 50;
const OPEN_FILES: usize = 5;

pub(super) fn show(visit: &Visit) -> Reply {
    let asked: ShowQueue = visit.operation()?;
    let asked = ShowQueue { limit: asked.limit.or(Some(PAGE)), ..asked };
    let queue = visit.run(&asked)?;
    let is_operator = visit.viewer.role == Role::Operator;
    let (title, lead) = if is_operator {
        ("Queue", "Open pull requests, in the order to review them. Only you see this page.")
    } else {
        (
            "Your pull requests",
            "Doubt only orders the maintainers' queue. It is never published, and a maintainer can clear your record.",
        )
    };
    visit.page(title, &html! {
        (heading(title, lead))
        (choices(&asked, &queue, is_operator))
        @if queue.repositories.is_empty() {
            (empty("No repository yet", "Bring one in with `ludus import` or `ludus sync-github`."))
        } @else if queue.total == 0 {
            (empty("No pull request is waiting", "Those that are open appear here, each with its reasons."))
        }
        @for (stage, pulls) in queue.stages() {
            section.stack {
                h2 { (stage.title()) }
                ol.card.rows.queue {
                    @for pull in pulls { (entry(pull, queue.repositories.len() > 1, is_operator)) }
                }
            }
        }
        @if queue.total > queue.pulls.len() as u64 {
            @let longer = ShowQueue { limit: asked.limit.map(|limit| limit.saturating_mul(4)), ..asked.clone() };
            p { a href=(link(&longer)) { "Show more of the " (queue.total) } }
        }
        @for note in &queue.notes { p.muted { (with_code(note)) } }
    })
}

fn link(asked: &ShowQueue) -> String {
    let mut query = form_urlencoded::Serializer::new(String::new());
    query.extend_pairs(asked.repository.iter().map(|name| ("repository", name)));
    query.extend_pairs(asked.all.then_some(("all", "true")));
    query.extend_pairs(asked.limit.map(|limit| ("limit", limit.to_string())));
    format!("/queue?{}", query.finish())
}

fn choices(asked: &ShowQueue, queue: &Queue, is_operator: bool) -> Markup {
    let by_state = [(false, "Open"), (true, "All")].map(|(all, label)| {
        (link(&ShowQueue { all, limit: None, ..asked.clone() }), label.to_owned(), all == asked.all)
    });
    let names = std::iter::once(None).chain(queue.repositories.iter().cloned().map(Some));
    let by_repository = names.map(|repository| {
        let label = repository.clone().unwrap_or_else(|| "Every repository".into());
        let is_chosen = repository == asked.repository;
        (link(&ShowQueue { repository, all: asked.all, limit: None }), label, is_chosen)
    });
    let has_several = is_operator && queue.repositories.len() > 1;
    filters(by_state.into_iter().chain(by_repository.filter(|_| has_several)))
}

fn entry(pull: &QueuedPull, with_repository: bool, is_operator: bool) -> Markup {
    html! {
        li {
            div {
                p.title {
                    span.muted { @if with_repository { (pull.repository) } "#" (pull.number) } " "
                    bdi { (pull.title) }
                }
                small {
                    @if let Some(name) = &pull.author_name { bdi { (name) } " · " }
                    (date(pull.opened))
                    @if let Some(lines) = pull.lines_changed { " · " (count(lines, "line")) }
                    @if !pull.reviewer_names.is_empty() { " · Reviewers: " bdi { (list(&pull.reviewer_names)) } }
                }
                @if !pull.findings.is_empty() { p { (pull.findings.join(" ")) } }
                @if !pull.risks.is_empty() {
                    ul.risks { @for risk in &pull.risks { li { (with_code(&risk.in_words())) } } }
                }
                @if is_operator { (comparisons(pull)) }
                (doubt(pull, is_operator))
            }
            div.badges {
                @if pull.stage == Stage::Closed { span.badge { (pull.state) } }
                @if pull.group.first().is_some_and(|earliest| *earliest != pull.number) {
                    span.badge { "Duplicate" }
                }
                span.badge { "Doubt " (format!("{:.2}", pull.doubt)) }
            }
        }
    }
}

fn comparisons(pull: &QueuedPull) -> Markup {
    let earliest = pull.group.iter().copied().find(|number| *number != pull.number);
    let closest =
        pull.similar.iter().filter(|other| other.is_same_change()).map(|other| other.number);
    let others: std::collections::BTreeSet<_> = earliest.into_iter().chain(closest).collect();
    let link = |other: u64| {
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.append_pair("repository", &pull.repository);
        let (a, b) = (other.min(pull.number), other.max(pull.number));
        format!("/queue/comparison?{}&a={a}&b={b}", query.finish())
    };
    html! {
        @if !others.is_empty() {
            p { "Side by side with" @for other in others { " " a href=(link(other)) { "#" (other) } } }
        }
    }
}

fn doubt(pull: &QueuedPull, is_operator: bool) -> Markup {
    html! {
        @if !pull.factors.is_empty() {
            details {
                summary { "What the doubt is made of" }
                ul {
                    @for factor in &pull.factors {
                        li { (factor.fact) " " span.muted { (format!("{:+.2}", factor.points)) } }
                    }
                }
                small {
                    "With no points the doubt is 0.50, with +1 it is 0.73, and with −1 it is 0.27."
                    @if !pull.verified { " The record is unverified, since anyone can write any author on a commit." }
                }
                @if let Some(author) = pull.author.as_ref().filter(|_| is_operator && pull.doubt > NEUTRAL) {
                    (forms::button::<ClearRecord>("Clear the author's record", &[("account", author)]))
                }
            }
        }
    }
}

pub(super) fn comparison(visit: &Visit) -> Reply {
    let comparison = visit.ask::<ComparePulls>()?;
    let title = format!("#{} and #{}", comparison.a.number, comparison.b.number);
    visit.page(
        &title,
        &html! {
            (heading(&title, "Two pull requests side by side. The lower number was opened first."))
            div.sides { (side(&comparison.a)?) (side(&comparison.b)?) }
            p { a href="/queue" { "Back to the queue" } }
        },
    )
}

fn side(pull: &PullDiff) -> Result<Markup, ludus_engine::Error> {
    let mut files = files_of(&pull.diff)?;
    // In one order on both sides, the same files stand next to each other.
    files.sort_by(|a, b| a.new_path.cmp(&b.new_path));
    Ok(html! {
        section.stack {
            h2 { "#" (pull.number) " " bdi { (pull.title) } }
            @for (index, file) in files.iter().enumerate() { (diff::file(file, index < OPEN_FILES)) }
        }
    })
}
