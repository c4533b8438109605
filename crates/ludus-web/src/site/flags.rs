//! The audit queue, and one flag with its evidence.

use ludus_engine::malice::{FlagDetail, FlagView, ListFlags, ShowFlag};
use ludus_rules::malice::FlagStatus;
use maud::{Markup, html};

use super::components::{date, empty, filters, heading, next_page, person, text_area, words};
use super::diff;
use super::visit::{Reply, Visit};

fn badge(flag: &FlagView) -> Markup {
    let (style, label) = match flag.status {
        FlagStatus::Open if flag.appeal.is_some() => ("appealed", "Appealed".into()),
        FlagStatus::Open => ("pending", "Open".into()),
        FlagStatus::InCourt => ("under_review", words(flag.status.as_str())),
        FlagStatus::Dismissed => ("dismissed", words(flag.status.as_str())),
        FlagStatus::Upheld => ("guilty", words(flag.status.as_str())),
    };
    html! { span class={ "badge status-" (style) } { (label) } }
}

pub(super) fn list(visit: &Visit) -> Reply {
    let query = visit.operation::<ListFlags>()?;
    let page = visit.run(&query)?;
    let shown = query.status.unwrap_or(FlagStatus::Open);
    let title = if visit.viewer.is_auditor || visit.viewer.reads_texts {
        "Audit queue"
    } else {
        "Your flags"
    };
    visit.page(title, &html! {
        (heading(
            title,
            "Automatic findings, which are not public. Each holds back at most the reward for \
             one piece of work, until a person has looked.",
        ))
        (filters(
            FlagStatus::ALL
                .iter()
                .map(|status| (format!("/flags?status={status}"), words(status.as_str()), *status == shown)),
        ))
        @if page.items.is_empty() {
            (empty(
                "Nothing here",
                "Copied code, runs of empty commits and accounts that act together are flagged after an import.",
            ))
        } @else {
            ul.card.rows {
                @for flag in &page.items {
                    li {
                        div {
                            a.title href={ "/flags/" (flag.id) } {
                                span.muted { "#" (flag.id) } " " (words(flag.kind.as_str())) ": " (flag.title)
                            }
                            small {
                                (person(&flag.person)) " · score " (format!("{:.2}", flag.score)) " · "
                                (date(flag.raised_at))
                            }
                            @if let Some(reason) = flag.reasons.first() { small { (reason) } }
                        }
                        (badge(flag))
                    }
                }
            }
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

pub(super) fn show(visit: &Visit) -> Reply {
    let detail = visit.ask::<ShowFlag>()?;
    let flag = &detail.flag;
    visit.page(&format!("Flag {}", flag.id), &html! {
        header.heading {
            p.eyebrow { "Flag " (flag.id) " " span #status { (badge(flag)) } }
            h1 { (words(flag.kind.as_str())) ": " (flag.title) }
            p.lead { (person(&flag.person)) " · raised " (date(flag.raised_at)) }
        }
        section.card.standing {
            p {
                (flag.next)
                @if let Some(dispute) = flag.dispute {
                    " " a href={ "/disputes/" (dispute) } { "See dispute " (dispute) }
                }
            }
            @if flag.scrutiny { p { "Someone in it is under scrutiny, so look closely." } }
            @if !flag.withheld.is_zero() { p { "It withholds " (flag.withheld) ", and nothing else." } }
        }
        @if let Some(appeal) = flag.appeal.as_ref().filter(|_| detail.finding.is_none()) {
            section.card { h2 { "Their answer" } p.words { (appeal) } }
        }
        @match &detail.evidence {
            Some(evidence) => (diff::evidence("Evidence", evidence)?),
            None => section.card { h2 { "Why" } @for reason in &flag.reasons { p { (reason) } } },
        }
        @if let Some(found) = &detail.finding { (super::finding::show(visit, &detail, found)) }
        (forms(&detail))
    })
}

fn forms(detail: &FlagDetail) -> Markup {
    let form = |verb: &str, title: &str, field: Markup, label: &str| {
        html! {
            form.card.call.stack id=(verb) method="post" action={ "/flags/" (detail.flag.id) "/" (verb) } {
                h2 { (title) }
                (field)
                div { button.primary { (label) } }
            }
        }
    };
    html! {
        div.sides {
            @if detail.can_appeal {
                (form(
                    "appeal",
                    "Appeal",
                    text_area(
                        "statement",
                        "Why the flag is wrong",
                        "Only auditors see it. If none acts in time, the flag is dismissed.",
                    ),
                    "Appeal the flag",
                ))
            }
            @if detail.can_confirm {
                (form(
                    "confirm",
                    "Confirm it",
                    text_area(
                        "reason",
                        "What you found",
                        "They are told, and it counts against their anti-abuse reputation.",
                    ),
                    "Confirm the finding",
                ))
            }
            @if detail.can_dismiss {
                (form(
                    "dismiss",
                    "Dismiss it",
                    text_area(
                        "reason",
                        "Why it is no malice",
                        "Anything that it withholds is paid, and they are told.",
                    ),
                    "Dismiss the flag",
                ))
            }
            @if detail.can_escalate {
                (form(
                    "escalate",
                    "Take it to court",
                    text_area(
                        "statement",
                        "What you found",
                        "You become the accuser, and this becomes public.",
                    ),
                    "File the dispute",
                ))
            }
        }
    }
}
